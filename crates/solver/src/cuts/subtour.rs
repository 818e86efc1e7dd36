//! Subtour cuts (thesis 2.8): every set of customers is entered at least once.
//!
//! Separated exactly: a set is entered less than once if and only if the flow from the depot to one of its customers is
//! below 1. Each customer joins the sources after its turn, which loses no set: the first of its members sees it.

use routebound_model::DEPOT;

use super::{FRACTIONAL, NodeSet, Support, max_flow::FlowGraph, node_set};

pub(crate) fn separate(support: &Support) -> Vec<NodeSet> {
    let mut graph = FlowGraph::new(support.nodes, support.arcs.iter().copied());
    let mut sources = node_set(support.nodes, [DEPOT]);
    let mut sets = Vec::new();
    for customer in 1..support.nodes {
        sets.extend(graph.cut_below(&sources, customer, 1.0 - FRACTIONAL));
        sources.insert(customer);
    }
    sets
}
