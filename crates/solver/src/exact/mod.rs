//! `exact`: a proof of optimality, by branch-cut-and-price, or by branch-and-cut where routes are long.
//!
//! ```text
//! bound by the assignment, find routes, and narrow the gap of a large instance         large
//! if routes are long: branch-and-cut, for as long as it closes the gap quickly         choice, branch_and_cut
//! while some node's bound is below the incumbent, take the best:                       tree, search
//!     price, cut and fix arcs, until its routes can be enumerated                      priced_node
//!     now and then, search only the routes just above its bound                        probe
//!     price enumerated routes by inspection and cut, until an exact cover can finish   pooled_node
//!     if the cuts tail off first, branch                                               branching, strong_branching
//! beside that, look for better routes                                                  errands, schedule, dive
//! if a small fleet is nearly full, list all its routes instead                         full_routes
//! once the bound reaches the incumbent, it is optimal; with none, nothing is feasible
//! ```
//!
//! Every choice rests on counts of [work](crate::run::Meter), so one thread gives the same result on every run. Only a
//! run that nears its time limit, or has too little for the instance, goes by the clock. The thresholds are in
//! [`crate::tuning`].

mod branch_and_cut;
mod branching;
mod choice;
mod context;
mod dive;
mod errands;
mod full_routes;
mod history;
mod large;
mod ledger;
mod limits;
mod node;
mod part;
mod pool_dive;
mod pooled_node;
mod priced_node;
mod probe;
mod progress;
mod schedule;
mod search;
mod strong_branching;
#[cfg(test)]
pub(crate) mod tests;
mod tree;

use self::{context::Context, errands::Errands, ledger::Ledger, limits::Limits};
use crate::{
    Halt, Handling, Kind, Method, Run, assignment,
    bounds::radial,
    heuristic::Improver,
    network::Network,
    pricing::generation::Pause,
    site::Site,
    tuning::{choice::FRESH_STARTS, large::SLOW_ASSIGNMENT_FROM},
};

pub(crate) fn method() -> Method {
    Method::new("exact", Kind::Exact, |run| solve(run, &Limits::default()))
        .handling(Handling::of_routes())
        .with_version(2)
        .writing_proofs()
        .described(
            "Branch-cut-and-price: proves the optimum, by branch-and-cut where routes are long",
            "exponential; under a second at 50 customers",
        )
}

fn solve(run: &Run, limits: &Limits) -> Result<(), Halt> {
    run.offer_start();
    let (instance, board) = (run.instance(), &run.board);
    let network = &if board.recorder.is_on() {
        Network::for_proof(instance, board.ceiling())
    } else {
        Network::with_times(instance)
    };
    let site = Site { network, board, control: &run.control };
    settle(site, limits, run.seed, &|| Ok(()))
}

/// Works until the bounds meet, or `pause` fails.
fn settle(site: Site, limits: &Limits, seed: u64, pause: Pause) -> Result<(), Halt> {
    let Site { network, board, control } = site;
    let mut improver = Improver::new(site, seed, limits.uses_heuristic);
    let assignment = first_answer(site, &mut improver)?;
    let (errands, ledger) = (&Errands::new(site, improver), &Ledger::default());
    // A fresh start keeps the bound and the routes. Its LPs have another scale and other columns, so they differ.
    let attempt = |failures: u32| {
        match failures {
            0 => large::narrow_gap(site, assignment, &mut errands.improver()),
            _ => errands.improver().advance(site),
        }?;
        if board.is_settled() {
            return Ok(());
        }
        let scale = network.lp_scale() * f64::from(1 << failures);
        let context = Context { network, board, control, limits, ledger, errands, pause, scale };
        errands.beside(context, || choice::search(context))
    };
    (0..=FRESH_STARTS).map(attempt).find(|ending| *ending != Err(Halt::UnsolvedLp)).unwrap_or(Err(Halt::UnsolvedLp))
}

/// Posts routes and a bound, the cheapest to get first. Returns the bound of the assignment.
fn first_answer(site: Site, improver: &mut Improver) -> Result<f64, Halt> {
    let Site { network, board, control } = site;
    let assign = || {
        let solved = control.timed("assignment", || assignment::solve(network, board, &control.stop))?;
        Ok(solved.map_or(f64::INFINITY, |(_, flow)| flow.cost() as f64))
    };
    let early = if network.instance.customers() > SLOW_ASSIGNMENT_FROM {
        network.post_cheapest_entries(board);
        control.timed("radial bound", || board.prove_bound(radial::bound(network), || "radial\n".to_owned()));
        None
    } else {
        Some(assign()?)
    };
    if !board.is_settled() {
        improver.begin(site)?;
    }
    early.map_or_else(assign, Ok)
}
