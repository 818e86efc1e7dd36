//! The assignment relaxation by shortest augmenting paths, which many methods start from.
//!
//! [`transport`] solves the transportation problem, and a [`partition`] of the nodes states one.

pub(crate) mod partition;
pub(crate) mod transport;

use routebound_model::DEPOT;

use self::{partition::Partition, transport::Transport};
use crate::{
    Halt,
    network::{Arc, Network, is_arc},
    proof::lines::DualLines,
    run::{Board, Stop},
    shortlist::keep_least,
};

/// Solves the assignment and posts its cost as a bound. `None` if there is none.
pub(crate) fn solve(network: &Network, board: &Board, stop: &Stop) -> Result<Option<(Partition, Transport)>, Halt> {
    let partition = Partition::singletons(network);
    let flow = partition.solve(stop, &|from, costs: &mut [i64]| network.fill_costs(from, costs))?;
    match &flow {
        Some(flow) => board.prove_bound(flow.cost() as f64, || step(network, flow)),
        // There are no duals to show for that.
        None if board.recorder.is_on() => {}
        None => board.prove_infeasible(),
    }
    Ok(flow.map(|flow| (partition, flow)))
}

/// The duals as a step of a proof. Potentials make up for the depot, which has no dual there.
fn step(network: &Network, Transport { row_dual, column_dual, .. }: &Transport) -> String {
    let mut lines = DualLines::new(1.0, network.customers().map(|node| (row_dual[node] + column_dual[node]) as f64));
    lines.potentials(None, network.customers().map(|node| (row_dual[node] + column_dual[DEPOT]) as f64));
    lines.row((row_dual[DEPOT] + column_dual[DEPOT]) as f64, "routes 0");
    lines.end("arcs")
}

/// The assignment's arcs, and each node's `per_node` arcs out and in of least reduced cost; sorted, each once.
///
/// Posts its bound too. Empty if there is no assignment.
pub(crate) fn cheapest_arcs(network: &Network, board: &Board, stop: &Stop, per_node: usize) -> Result<Vec<Arc>, Halt> {
    let Some((partition, flow)) = solve(network, board, stop)? else { return Ok(Vec::new()) };
    let nodes = network.nodes;
    let (mut leaving, mut entering) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    let mut costs = vec![0; nodes];
    for (from, leaving) in leaving.iter_mut().enumerate() {
        stop.check()?;
        network.fill_costs(from, &mut costs);
        for (to, &cost) in costs.iter().enumerate().filter(|&(_, &cost)| is_arc(cost)) {
            // Ties go to the next nodes in a circle, so that they do not all go to the same few.
            let turn = if to > from { to - from } else { to + nodes - from };
            let entry = (cost - flow.row_dual[from] - flow.column_dual[to], turn as u16, (from as u16, to as u16));
            keep_least(leaving, entry, per_node);
            keep_least(&mut entering[to], entry, per_node);
        }
    }
    let mut arcs: Vec<Arc> = leaving.into_iter().chain(entering).flatten().map(|(.., arc)| arc).collect();
    arcs.extend(partition.arcs(&flow).map(|(from, to)| (from as u16, to as u16)));
    arcs.sort_unstable();
    arcs.dedup();
    Ok(arcs)
}
