//! `heuristic`: good routes fast, with no bound.
//!
//! Simulated annealing over ruin-and-recreate steps, after Christiaens and Vanden Berghe (2020). Two things are added
//! for this problem. A step may first hand a whole string to another route, because with asymmetric costs insertions
//! rarely rebuild one; [`chain`]s of such exchanges come between the steps. And a plan may be overloaded or too long at a
//! price that adapts, which lets the search move even when the fleet is almost full.
//!
//! A step costs O(n) for each of a few customers; on a large instance, which starts from [`savings`], it looks
//! beyond the nearby tours only if none of them has room.
//!
//! A round can end without any routes that keep the rules: the fleet is tight, or breaking a rule saves more than its
//! price. Then a [bin packing](packed) or a search that ignores costs finds some, and later rounds are
//! [strict](plan::Mode).

mod anneal;
mod chain;
mod improver;
mod packed;
mod plan;
mod rounds;
mod savings;
mod seen;
mod step;
#[cfg(test)]
mod tests;

use routebound_model::{
    Route,
    SideConstraint::{HeterogeneousFleet, RouteDuration},
};

use self::{
    anneal::{Round, anneal},
    plan::Mode,
    rounds::Rounds,
    step::Neighbours,
};
pub(crate) use self::{improver::Improver, rounds::Site, seen::SeenRoutes};
use crate::{Halt, Handling, Kind, Method, Run, network::Network, run::Control, tuning::heuristic as tuning};

pub(crate) fn method() -> Method {
    Method::new("heuristic", Kind::Heuristic, solve)
        .handling(Handling::none().models([RouteDuration, HeterogeneousFleet]))
        .with_version(3)
        .described(
            "Ruin and recreate: string removals under simulated annealing; routes only, no bound",
            "seconds, or its time limit",
        )
}

fn solve(run: &Run) -> Result<(), Halt> {
    let (network, board, control) = (&Network::new(run.instance()), &run.board, &*run.control);
    let (rounds, site) = (Rounds::new(run.seed), Site { network, board, control });
    run.offer_start();
    let steps = (tuning::STEPS_PER_PAIR * network.instance.customers().pow(2)).max(tuning::LEAST_STEPS);
    let (mut start, mut mode) = (board.incumbent(), Mode::Usual);
    for seed in 0..tuning::ROUNDS {
        let time = || control.time_left().map(|left| left.mul_f64(tuning::TIME_SHARE));
        if rounds
            .run(
                site,
                Round { threads: control.threads, seed, steps, time: time(), mode, start: start.take().as_ref() },
                None,
            )
            .is_empty()
        {
            rounds.find_any_routes(
                site,
                Some(Round { threads: control.threads, seed, steps, time: time(), mode: Mode::Repair, start: None }),
            );
            (start, mode) = (board.incumbent(), Mode::Strict { cost: board.cutoff() });
        }
        control.check()?;
        if board.is_settled() {
            break;
        }
    }
    Ok(())
}

/// Routes to start a master from. They are not offered to the run.
pub(crate) fn first_routes(network: &Network, control: &Control) -> Vec<Route> {
    let steps = tuning::QUICK_STEPS_PER_PAIR * network.nodes.min(tuning::QUICK_NODES).pow(2);
    let time = control.time_left().map(|left| left / tuning::QUICK_TIME_PART);
    let round = Round { threads: 1, seed: 0, steps, time, mode: Mode::Usual, start: None };
    let solution = control
        .timed("heuristic", || anneal(network, &Neighbours::new(network), control.workers(), round, |_| {}, None));
    solution.map_or_else(Vec::new, |solution| solution.routes().to_vec())
}
