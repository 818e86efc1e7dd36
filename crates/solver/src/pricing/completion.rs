//! Completion bounds: the least that it can cost to bring a path back to the depot with the room that it has left.
//!
//! The table is over the progress, one number, so its size does not grow with capacities or compartments.

use routebound_model::DEPOT;

use super::{
    graph::{Direction, Graph},
    store::Store,
};

pub(super) struct Completion {
    levels: usize,
    /// By node, then by the level of the room left.
    bounds: Vec<f64>,
}

impl Completion {
    pub(super) fn unknown(graph: &Graph) -> Self {
        let levels = graph.resources.levels();
        Self { levels, bounds: vec![f64::NEG_INFINITY; graph.nodes() * levels] }
    }

    /// The cheapest walks that never turn straight back to a neighbour, whatever else they revisit, and whatever the cuts charge.
    ///
    /// Unless it `is_exact`, a light customer counts as a whole level, which can overstate a bound.
    pub(super) fn of_walks(graph: &Graph, direction: Direction, is_exact: bool) -> Self {
        let (mut table, nodes) = (Self::unknown(graph), graph.nodes());
        let step = |&progress: &u64| graph.resources.level(progress).max(usize::from(!is_exact && progress > 0));
        let steps: Vec<usize> = graph.resources.progress.iter().map(step).collect();
        // A customer that takes no whole level could be circled for ever.
        if (1..nodes).any(|node| steps[node] == 0 && !graph.onward(direction, node).is_empty()) {
            return table;
        }
        // By level and node: the best walk, its next node, and the best walk with another next node.
        let mut walks = vec![(f64::INFINITY, 0_u16, f64::INFINITY); nodes * table.levels];
        for level in 0..table.levels {
            walks[level * nodes + DEPOT].0 = 0.0;
            for node in 1..nodes {
                let mut best = (f64::INFINITY, 0, f64::INFINITY);
                for link in graph.onward(direction, node) {
                    let next = usize::from(link.other);
                    let Some(left) = level.checked_sub(steps[next]) else { continue };
                    let (cheapest, after, second) = walks[left * nodes + next];
                    let turns_back = usize::from(after) == node && link.shared & graph.neighbourhoods.bit[node] != 0;
                    let cost = link.cost + if turns_back { second } else { cheapest };
                    if cost < best.2 {
                        best = if cost < best.0 { (cost, link.other, best.0) } else { (best.0, best.1, cost) };
                    }
                }
                walks[level * nodes + node] = best;
                table.bounds[node * table.levels + level] = best.0;
            }
        }
        table
    }

    /// For each node, the cheapest of its labels up to each level.
    pub(super) fn of_labels(graph: &Graph, stores: &[Store]) -> Self {
        let levels = graph.resources.levels();
        let mut bounds = vec![f64::INFINITY; stores.len() * levels];
        for (store, row) in stores.iter().zip(bounds.chunks_mut(levels)) {
            for label in &store.labels {
                let level = graph.resources.level(label.progress);
                row[level] = row[level].min(label.cost);
            }
            (1..levels).for_each(|level| row[level] = row[level].min(row[level - 1]));
        }
        Self { levels, bounds }
    }

    /// Tightens the bounds by the opposite direction's labels, which are complete below the level `known`.
    pub(super) fn tighten(&mut self, graph: &Graph, direction: Direction, opposite: &Self, known: usize) {
        let known = known.min(self.levels);
        let mut cheapest = vec![0.0; known];
        for node in 1..graph.nodes() {
            cheapest.fill(f64::INFINITY);
            for link in graph.onward(direction, node) {
                let rest = opposite.row(link.other.into());
                cheapest.iter_mut().zip(rest).for_each(|(cheapest, rest)| {
                    *cheapest = if link.cost + rest < *cheapest { link.cost + rest } else { *cheapest }
                });
            }
            self.bounds[node * self.levels..]
                .iter_mut()
                .zip(&cheapest)
                .for_each(|(bound, &cheapest)| *bound = bound.max(cheapest));
        }
    }

    #[inline]
    pub(super) fn row(&self, node: usize) -> &[f64] {
        &self.bounds[node * self.levels..][..self.levels]
    }
}
