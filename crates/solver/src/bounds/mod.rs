//! Bounds that have an algorithm of their own, where a [formulation](crate::formulations) is handed to HiGHS.
//!
//! Those that need no LP work in whole numbers, so their values are exact.

pub(crate) mod additive;
pub(crate) mod ap_direct;
mod arborescence;
pub(crate) mod disjunctive;
pub(crate) mod kssa;
pub(crate) mod lagrangian;
pub(crate) mod lp_cuts;
mod partition;
pub(crate) mod projection;
pub(crate) mod q_routes;
mod residual;
pub(crate) mod set_partitioning;
#[cfg(test)]
mod tests;
mod transport;

use crate::{Halt, Kind, Method, Run, method::Handling, network::Network};

/// The cost of an arc that does not exist. Sums of real costs stay far below half of it.
const NO_ARC: i64 = 1 << 61;

/// Whether a cost, even after prices were added or taken off, is that of a real arc.
#[inline]
fn is_arc(cost: i64) -> bool {
    cost < NO_ARC / 2
}

/// The costs of the arcs out of a node.
fn fill_costs(network: &Network, from: usize, costs: &mut [i64]) {
    costs.iter_mut().zip(network.costs_from(from)).for_each(|(cost, arc)| *cost = arc.unwrap_or(NO_ARC));
}

/// A method that works on the [`Network`], and so relaxes a duration limit and a mixed fleet.
fn on_network(name: &'static str, body: fn(&Run, &Network) -> Result<(), Halt>) -> Method {
    let body = move |run: &Run| {
        let network = Network::new(run.instance());
        raise_to_cheapest_entries(run, &network);
        if run.is_settled() { Ok(()) } else { body(run, &network) }
    };
    Method::new(name, Kind::Bound, body).handling(Handling::Relaxes, Handling::Relaxes)
}

/// Each customer is entered once. Every relaxation keeps that, so this can stand in until it has a value of its own.
pub(crate) fn raise_to_cheapest_entries(run: &Run, network: &Network) {
    let (mut cheapest, mut costs) = (vec![NO_ARC; network.nodes], vec![0; network.nodes]);
    for from in 0..network.nodes {
        fill_costs(network, from, &mut costs);
        cheapest.iter_mut().zip(&costs).for_each(|(cheapest, &cost)| *cheapest = cost.min(*cheapest));
    }
    let total = cheapest[1..].iter().map(|&cost| is_arc(cost).then_some(cost)).sum::<Option<i64>>();
    run.raise_bound(total.map_or(f64::INFINITY, |total| total as f64));
}
