//! Best-first branch and bound, for any kind of node.

use std::{cmp::Ordering, collections::BinaryHeap};

use crate::{Halt, Run};

/// A part of the search that is still to do.
pub(super) struct Open<N> {
    /// No solution in it that is below the cutoff costs less.
    pub(super) bound: f64,
    /// Whether it holds so much memory that it should be finished before any other.
    pub(super) is_urgent: bool,
    pub(super) node: N,
}

struct Queued<N>(Open<N>, usize);

impl<N> Ord for Queued<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        // Costs are whole, so bounds within one unit are alike; the newest of those goes first, which dives.
        other.0.bound.ceil().total_cmp(&self.0.bound.ceil()).then(self.1.cmp(&other.1))
    }
}

impl<N> PartialOrd for Queued<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Queued<N> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<N> Eq for Queued<N> {}

pub(super) struct Tree<N> {
    queue: BinaryHeap<Queued<N>>,
    urgent: Vec<Open<N>>,
    created: usize,
    /// The least that a solution outside this tree may cost.
    others: f64,
    pub(super) processed: usize,
}

impl<N: Send> Tree<N> {
    pub(super) fn new(root: Open<N>, others: f64) -> Self {
        Self { queue: BinaryHeap::from([Queued(root, 0)]), urgent: Vec::new(), created: 1, others, processed: 0 }
    }

    /// Looks for solutions below `aim`, raising the run's bound as it goes. False if `most_nodes` were not enough.
    pub(super) fn search(
        &mut self,
        run: &Run,
        aim: i64,
        most_nodes: usize,
        process: impl Fn(Open<N>) -> Result<Vec<Open<N>>, Halt> + Sync,
    ) -> Result<bool, Halt> {
        // Several nodes for each thread even out their unequal times.
        let batch_size = if run.settings.threads == 1 { 1 } else { 3 * run.settings.threads };
        loop {
            let cutoff = aim.min(run.cutoff());
            let open = self.urgent.iter().chain(self.queue.peek().map(|queued| &queued.0));
            let bound = open.map(|open| open.bound.ceil()).fold(cutoff as f64, f64::min);
            run.raise_bound(bound.min(self.others));
            let is_promising = |open: &Open<N>| open.bound <= (cutoff - 1) as f64;
            if bound > (cutoff - 1) as f64 {
                return Ok(true);
            }
            if self.processed >= most_nodes {
                return Ok(false);
            }
            let next = || self.urgent.pop().or_else(|| self.queue.pop().map(|queued| queued.0));
            let batch: Vec<Open<N>> = std::iter::from_fn(next).filter(is_promising).take(batch_size).collect();
            self.processed += batch.len();
            for children in run.map(batch, &process) {
                children?.into_iter().for_each(|child| self.push(child));
            }
        }
    }

    fn push(&mut self, open: Open<N>) {
        self.created += 1;
        if open.is_urgent { self.urgent.push(open) } else { self.queue.push(Queued(open, self.created)) }
    }
}
