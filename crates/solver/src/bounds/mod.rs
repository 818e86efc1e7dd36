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
pub(crate) mod projection;
pub(crate) mod q_routes;
pub(crate) mod radial;
mod residual;
pub(crate) mod set_partitioning;
#[cfg(test)]
mod tests;

use crate::{Halt, Kind, Method, Run, network::Network};

/// A method that works on the [`Network`], and so relaxes a duration limit and a heterogeneous fleet.
fn on_network(name: &'static str, body: fn(&Run, &Network) -> Result<(), Halt>) -> Method {
    let body = move |run: &Run| {
        let network = Network::new(run.instance());
        network.post_cheapest_entries(&run.board);
        if run.board.is_settled() { Ok(()) } else { body(run, &network) }
    };
    Method::new(name, Kind::Bound, body).handling(Network::handling())
}
