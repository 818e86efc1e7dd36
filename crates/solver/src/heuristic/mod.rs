//! `heuristic`: good routes fast, with no bound.
//!
//! Simulated annealing over ruin-and-recreate steps, after Christiaens and Vanden Berghe (2020). Two things are added
//! for this problem. A step may first hand a whole string to another route, because with asymmetric costs insertions
//! rarely rebuild one; [`chain`]s of such exchanges come between the steps. And a plan may be overloaded, late or too long at a
//! price that adapts, which lets the search move even when the fleet is almost full.
//!
//! A step costs O(n) for each of a few customers; on a large instance, which starts from [`savings`], it looks
//! beyond the nearby tours only if none of them has room.
//!
//! A round can end without any routes that keep the rules: the fleet is tight, or breaking a rule saves more than its
//! price. Then a [bin packing](packed) or a search that ignores costs finds some, and the next round is
//! [strict](plan::Mode).
//!
//! The rounds form a [`series`], whose routes are [recombined](recombination) by set partitioning.

mod anneal;
mod chain;
mod charges;
mod improver;
mod insertion;
mod neighbours;
mod packed;
mod plan;
mod recombination;
mod rounds;
mod savings;
mod seen;
mod segment;
mod series;
mod step;
#[cfg(test)]
mod tests;
mod times;

use routebound_model::Route;

pub(crate) use self::improver::Improver;
use self::{
    anneal::{Round, anneal},
    neighbours::Neighbours,
    plan::Mode,
    series::Series,
};
use crate::{
    Halt, Handling, Kind, Method, Run,
    network::Network,
    run::Control,
    site::Site,
    tuning::{heuristic as tuning, series::MOST_CUSTOMERS},
};

pub(crate) fn method() -> Method {
    Method::new("heuristic", Kind::Heuristic, solve).handling(Handling::of_routes()).with_version(3).described(
        "Ruin and recreate under simulated annealing, and set partitioning over its routes; no bound",
        "seconds, or its time limit",
    )
}

fn solve(run: &Run) -> Result<(), Halt> {
    run.offer_start();
    let (network, board, control) = (&Network::with_times(run.instance()), &run.board, &*run.control);
    let site = Site { network, board, control };
    let mut series = Series::new(site, run.seed);
    while !series.is_finished(network, control.threads) && !board.is_settled() {
        if network.instance.customers() > MOST_CUSTOMERS {
            series.run_long(site, control.time_left(), control.threads);
        } else {
            series.advance(site, control.threads)?;
        }
        control.check()?;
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
