//! The methods that users can name, each an assembly of parts, and what runs one within its limits.
//!
//! A new method is one file here and one line in the [`registry`].

mod ap_direct;
mod combinatorial;
mod compact;
mod diagnosis;
pub(crate) mod exact;
mod explain;
mod export;
mod handling;
mod heuristic;
mod kssa;
mod lp_cuts;
mod method;
mod p_step;
mod q_routes;
mod registry;
mod relations;
#[cfg(any(test, feature = "bench"))]
pub(crate) mod replay;
mod set_partitioning;
mod supervisor;

pub use self::{
    export::{export, export_warnings},
    handling::Handling,
    method::{Kind, Method},
    registry::Registry,
    relations::{Relation, Setting},
};
use crate::{
    assignment::post_cheapest_entries,
    problem::Network,
    run::{Halt, Run},
};

/// A bound that sees only the [`Network`], and so relaxes all but the capacities.
fn on_network(name: &'static str, body: impl Fn(&Run, &Network) -> Result<(), Halt> + Send + Sync + 'static) -> Method {
    let body = move |run: &Run| {
        let network = Network::new(run.instance());
        post_cheapest_entries(&network, &run.bounds);
        if run.bounds.is_settled() { Ok(()) } else { body(run, &network) }
    };
    Method::new(name, Kind::Bound, body).handling(Handling::of_network())
}
