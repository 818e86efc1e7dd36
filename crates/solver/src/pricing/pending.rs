//! The extensions that wait for their bucket's turn, and the most that one may cost at each node and bucket.

use super::{
    completion::Completion,
    graph::Graph,
    resources::{Resources, Usage},
};
use crate::tuning::windows::CROWNED_BUCKETS;

/// An extension that has yet to face dominance.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub(super) cost: f64,
    pub(super) parent: u32,
    pub(super) node: u16,
    /// The position of its arc among those that leave the parent's node.
    pub(super) link: u16,
}

pub(super) struct Pending {
    nodes: usize,
    by_bucket: Vec<Vec<Candidate>>,
    /// By bucket and node: what the completion bounds and the beam leave. One more bucket admits nothing.
    ceilings: Vec<f64>,
    /// Likewise, before the cuts' penalties at the node: less where a champion is sure to dominate.
    entries: Vec<f64>,
    /// Likewise, the cheapest extension up to there that remembers nothing, with its cost. It dominates all that cost no
    /// less and have used no less, and most extensions over long arcs are such.
    champions: Vec<(f64, Usage)>,
    /// How many of the cheapest heuristic pricing keeps for each bucket and node; 0 keeps all.
    beam: usize,
    /// Their costs, sorted.
    beam_costs: Vec<f32>,
    /// Kept for its allocation.
    ends: Vec<usize>,
}

impl Pending {
    pub(super) fn new(graph: &Graph) -> Self {
        let (nodes, buckets) = (graph.nodes(), graph.buckets.count());
        let beam = graph.narrowing.map_or(0, |narrowing| narrowing.labels);
        let (mut ceilings, beam_costs) =
            (vec![f64::INFINITY; nodes * buckets], vec![f32::INFINITY; nodes * buckets * beam]);
        ceilings.resize(nodes * (buckets + 1), f64::NEG_INFINITY);
        ceilings.iter_mut().step_by(nodes).for_each(|at_depot| *at_depot = f64::NEG_INFINITY);
        let (entries, champions) = (ceilings.clone(), vec![(f64::INFINITY, Usage::default()); nodes * buckets]);
        Self {
            nodes,
            by_bucket: vec![Vec::new(); buckets],
            ceilings,
            entries,
            champions,
            beam,
            beam_costs,
            ends: Vec::new(),
        }
    }

    /// Admits only what these bounds can complete within `max_cost`.
    pub(super) fn restrict(&mut self, completion: &Completion, max_cost: f64) {
        for (ceilings, room) in self.ceilings.chunks_mut(self.nodes).zip((0..self.by_bucket.len()).rev()) {
            for (node, ceiling) in ceilings.iter_mut().enumerate() {
                let most = max_cost - completion.at(node, room);
                *ceiling = if most < *ceiling { most } else { *ceiling };
            }
        }
        self.entries
            .iter_mut()
            .zip(&self.ceilings)
            .for_each(|(entry, &most)| *entry = if most < *entry { most } else { *entry });
    }

    /// Whether an extension of this cost, before any penalties, may be kept. The bucket may lie past the last.
    #[inline]
    pub(super) fn may_enter(&self, bucket: usize, node: u16, cost: f64) -> bool {
        cost <= self.entries[bucket.min(self.by_bucket.len()) * self.nodes + usize::from(node)]
    }

    /// Whether a champion dominates such an extension.
    #[inline]
    pub(super) fn is_beaten(
        &self,
        bucket: usize,
        node: u16,
        (cost, usage): (f64, &Usage),
        resources: &Resources,
    ) -> bool {
        let beats = |bucket: usize| {
            let (least, used) = &self.champions[bucket * self.nodes + usize::from(node)];
            (*least <= cost) & resources.dominates(used, usage)
        };
        beats(bucket) | beats(bucket.saturating_sub(1))
    }

    /// Takes in an extension that remembers nothing, and is kept.
    #[inline]
    pub(super) fn crown(&mut self, bucket: usize, node: u16, (cost, usage): (f64, Usage), resources: &Resources) {
        let first = bucket * self.nodes + usize::from(node);
        let end = if resources.is_time() { first + CROWNED_BUCKETS * self.nodes } else { usize::MAX };
        for cell in (first..end.min(self.champions.len())).step_by(self.nodes) {
            if self.champions[cell].0 <= cost {
                break;
            }
            self.champions[cell] = (cost, usage);
            if cell > first && resources.is_single() && cost < self.entries[cell] {
                self.entries[cell] = cost;
            }
        }
    }

    /// Whether a candidate of this cost is kept.
    #[inline]
    pub(super) fn admits(&self, bucket: usize, node: u16, cost: f64) -> bool {
        cost <= self.ceilings[bucket * self.nodes + usize::from(node)]
    }

    #[inline]
    pub(super) fn push(&mut self, bucket: usize, candidate: Candidate) {
        self.by_bucket[bucket].push(candidate);
        if self.beam > 0 {
            let (cell, cost) = (bucket * self.nodes + usize::from(candidate.node), (candidate.cost as f32).next_up());
            let mut below = f32::NEG_INFINITY;
            for kept in &mut self.beam_costs[cell * self.beam..][..self.beam] {
                let shifted = if below > cost { below } else { cost };
                (below, *kept) = (*kept, if shifted < *kept { shifted } else { *kept });
            }
            let dearest = f64::from(self.beam_costs[(cell + 1) * self.beam - 1]);
            for most in [&mut self.ceilings[cell], &mut self.entries[cell]] {
                *most = if dearest < *most { dearest } else { *most };
            }
        }
    }

    /// Moves the candidates of a bucket to `sorted`, in the order of their nodes.
    pub(super) fn take(&mut self, bucket: usize, sorted: &mut Vec<Candidate>) {
        let mut candidates = std::mem::take(&mut self.by_bucket[bucket]);
        sorted.clear();
        let mut kept = 0;
        for at in 0..candidates.len() {
            let candidate = candidates[at];
            candidates[kept] = candidate;
            kept += usize::from(self.admits(bucket, candidate.node, candidate.cost));
        }
        if kept == 0 {
            return;
        }
        self.ends.clear();
        self.ends.resize(self.nodes + 1, 0);
        candidates[..kept].iter().for_each(|candidate| self.ends[usize::from(candidate.node) + 1] += 1);
        (1..self.nodes).for_each(|node| self.ends[node] += self.ends[node - 1]);
        sorted.resize(kept, Candidate::default());
        for candidate in &candidates[..kept] {
            let end = &mut self.ends[usize::from(candidate.node)];
            sorted[*end] = *candidate;
            *end += 1;
        }
    }
}
