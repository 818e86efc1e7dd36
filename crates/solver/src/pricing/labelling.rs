//! One direction of the labelling: paths from the depot, taken level by level of progress.
//!
//! A label is dropped if another at its node costs no more, even after paying every cut that it is closer to, has no
//! more of any resource, and remembers no more customers. Each node pulls from its predecessors and writes only its own
//! lists, so nodes can be worked on in parallel, with the same result.

use routebound_model::DEPOT;

use super::{
    completion::Completion,
    graph::{Direction, Graph},
    join::Opposite,
    store::{Filter, Label, Store},
};
use crate::{Halt, Run};

/// Fewer candidates than this are not worth waking other threads for.
const PARALLEL_WORK: usize = 2000;

/// An extension that has yet to face dominance.
#[derive(Clone, Copy)]
struct Candidate {
    cost: f64,
    parent: u32,
    /// The position of its arc among those arriving at the node.
    link: u16,
}

pub(super) struct Side<'a> {
    run: &'a Run,
    graph: &'a Graph<'a>,
    pub(super) direction: Direction,
    pub(super) stores: Vec<Store>,
    /// By node, then by level.
    pending: Vec<Vec<Vec<Candidate>>>,
    /// All labels below this level are settled.
    pub(super) level: usize,
    pub(super) completion: Completion,
    /// Only routes whose labels cost at most this matter.
    max_cost: f64,
    /// The most labels that a node keeps of one batch.
    beam: usize,
    pub(super) labels: usize,
}

impl<'a> Side<'a> {
    pub(super) fn new(run: &'a Run, graph: &'a Graph<'a>, direction: Direction, max_cost: f64, beam: usize) -> Self {
        let mut stores: Vec<Store> = (0..graph.nodes()).map(|_| Store::new(graph.resources)).collect();
        stores[DEPOT].add_batch(&[Label::default()], &graph.resources.spill_demand[DEPOT]);
        let pending = vec![vec![Vec::new(); graph.resources.levels()]; graph.nodes()];
        let completion = Completion::of_walks(graph, direction, beam == usize::MAX);
        let mut side = Self { run, graph, direction, stores, pending, level: 0, completion, max_cost, beam, labels: 0 };
        side.extend_fresh(0);
        side
    }

    /// Settles and extends the labels of the next level. With `opposite`, only those that it can complete.
    pub(super) fn advance(&mut self, opposite: Option<&Opposite>) -> Result<(), Halt> {
        // A light customer can leave a label in the level that it came from.
        while let Some(work) = self.settle(opposite)? {
            self.extend_fresh(work);
        }
        self.level += 1;
        Ok(())
    }

    /// Settles all that is pending without extending it: the labels that have just crossed the middle.
    pub(super) fn close(&mut self) -> Result<(), Halt> {
        while !self.is_complete() {
            self.settle(None)?;
            self.level += 1;
        }
        Ok(())
    }

    pub(super) fn is_complete(&self) -> bool {
        self.level >= self.graph.resources.levels()
    }

    /// The customers of a label's path, from its node to the depot.
    pub(super) fn path(&self, node: u16, index: usize) -> impl Iterator<Item = u16> + '_ {
        let parent = |&(node, index): &(u16, u32)| Some(self.stores[usize::from(node)].labels[index as usize].parent);
        std::iter::successors(Some((node, index as u32)), parent).map(|(node, _)| node).take_while(|&node| node != 0)
    }

    fn for_nodes<T: Send, U: Send>(
        &self,
        work: usize,
        items: impl Iterator<Item = T>,
        each: impl Fn(T) -> U + Send + Sync,
    ) -> Vec<U> {
        if work < PARALLEL_WORK { items.map(each).collect() } else { self.run.map(items, each) }
    }

    /// Turns the current level's candidates into labels. Returns how many candidates there were, if any.
    fn settle(&mut self, opposite: Option<&Opposite>) -> Result<Option<usize>, Halt> {
        let work: usize = self.pending.iter().map(|levels| levels[self.level].len()).sum();
        if work == 0 {
            return Ok(None);
        }
        let candidates: Vec<_> =
            self.pending.iter_mut().map(|levels| std::mem::take(&mut levels[self.level])).collect();
        let batches = self.for_nodes(work, candidates.into_iter().enumerate(), |(node, candidates)| {
            self.survivors(node, candidates, opposite)
        });
        self.run.check()?;
        for (store, (labels, spills)) in self.stores.iter_mut().zip(batches) {
            self.labels += labels.len();
            store.add_batch(&labels, &spills);
        }
        Ok(Some(work))
    }

    fn survivors(
        &self,
        node: usize,
        mut candidates: Vec<Candidate>,
        opposite: Option<&Opposite>,
    ) -> (Vec<Label>, Vec<i64>) {
        let (graph, resources, store) = (self.graph, self.graph.resources, &self.stores[node]);
        let (mut labels, mut spills, mut spill) = (Vec::<Label>::new(), Vec::new(), Vec::new());
        let (arriving, completion) = (graph.arriving(self.direction, node), self.completion.row(node));
        candidates.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        for Candidate { cost, parent, link } in candidates {
            if labels.len() == self.beam || self.run.check().is_err() {
                break;
            }
            let (link, index) = (&arriving[usize::from(link)], parent as usize);
            let origin = &self.stores[usize::from(link.other)];
            let before = &origin.labels[index];
            let label = Label {
                cost,
                load: before.load + resources.demand[node],
                memory: (before.memory & link.shared) | graph.neighbourhoods.bit[node],
                progress: before.progress + resources.progress[node],
                halves: graph.visit(&before.halves, node),
                parent: (link.other, parent),
            };
            // The bounds may have been tightened since the candidate was made.
            if cost + completion[resources.level(resources.total - label.progress)] > self.max_cost {
                continue;
            }
            spill.clear();
            resources.push_spill(&mut spill, origin.spill(index), node, link.ticks);
            let outdoes = |rival: &Label, used: &[i64]| {
                graph.handicap_within(&rival.halves, &label.halves, cost - rival.cost)
                    && used.iter().zip(&spill).all(|(a, b)| a <= b)
            };
            let filter = Filter { max_cost: cost, max_load: label.load, forbidden: !label.memory };
            let in_batch = |(at, rival): (usize, &Label)| {
                rival.memory & filter.forbidden == 0
                    && resources.fits(rival.load, label.load)
                    && outdoes(rival, &spills[at * spill.len()..])
            };
            let is_dominated = store.any(filter, resources, |rival| outdoes(&store.labels[rival], store.spill(rival)))
                || labels.iter().enumerate().any(in_batch);
            let completes = |opposite: &Opposite| {
                graph
                    .onward(self.direction, node)
                    .iter()
                    .any(|link| opposite.completes(&label, &spill, link, self.max_cost))
            };
            if !is_dominated && opposite.is_none_or(completes) {
                labels.push(label);
                spills.extend_from_slice(&spill);
            }
        }
        (labels, spills)
    }

    fn extend_fresh(&mut self, work: usize) {
        let mut pending = std::mem::take(&mut self.pending);
        self.for_nodes(work, pending.iter_mut().enumerate().skip(1), |(node, levels)| self.pull(node, levels));
        self.pending = pending;
    }

    /// Extends the fresh labels of all predecessors to this node.
    fn pull(&self, node: usize, levels: &mut [Vec<Candidate>]) {
        let (graph, resources) = (self.graph, self.graph.resources);
        let (step, bit, completion) =
            (resources.progress[node], graph.neighbourhoods.bit[node], self.completion.row(node));
        let Some(most_room) = resources.total.checked_sub(self.level as u64 * resources.width + step) else { return };
        let max_cost = self.max_cost - completion[resources.level(most_room)];
        let room = resources.capacity - resources.demand[node];
        let ticks_to_come = resources.least_ticks[usize::from(self.direction == Direction::Backward)][node];
        for (position, link) in graph.arriving(self.direction, node).iter().enumerate() {
            let origin = &self.stores[usize::from(link.other)];
            let fresh = origin.labels.iter().enumerate().skip(origin.fresh);
            for (index, label) in fresh.take_while(|(_, label)| label.cost + link.cost <= max_cost) {
                let is_allowed = label.memory & link.shared & bit == 0
                    && resources.fits(label.load, room)
                    && resources.spill_fits(
                        origin.spill(index),
                        &resources.spill_demand[node],
                        link.ticks + ticks_to_come,
                    );
                if is_allowed {
                    let cost = label.cost + link.cost + graph.visit_penalty(&label.halves, node);
                    if cost <= max_cost {
                        levels[resources.level(label.progress + step)].push(Candidate {
                            cost,
                            parent: index as u32,
                            link: position as u16,
                        });
                    }
                }
            }
        }
    }
}

/// Both directions, advanced until together they span a full vehicle.
///
/// Any route then has a first label beyond the forward level, and the rest of it lies below the backward level.
pub(super) struct BothSides<'a> {
    pub(super) forward: Side<'a>,
    /// `None` if the graph is mirrored, so that the forward labels serve as both.
    pub(super) backward: Option<Side<'a>>,
}

impl<'a> BothSides<'a> {
    /// `None` if that takes more than `most_labels`.
    pub(super) fn new(
        run: &'a Run,
        graph: &'a Graph<'a>,
        max_cost: f64,
        beam: usize,
        most_labels: usize,
    ) -> Result<Option<Self>, Halt> {
        let side = |direction| Side::new(run, graph, direction, max_cost, beam);
        let mut sides = Self {
            forward: side(Direction::Forward),
            backward: (!graph.is_mirrored).then(|| side(Direction::Backward)),
        };
        while sides.forward.level + sides.backward().level < graph.resources.levels() {
            // The side with fewer labels goes on, which puts the middle where the work is least.
            match &mut sides.backward {
                Some(backward) if backward.labels < sides.forward.labels => backward.advance(None)?,
                _ => sides.forward.advance(None)?,
            }
            if sides.labels() > most_labels {
                return Ok(None);
            }
        }
        Ok(Some(sides))
    }

    pub(super) fn backward(&self) -> &Side<'a> {
        self.backward.as_ref().unwrap_or(&self.forward)
    }

    pub(super) fn labels(&self) -> usize {
        self.forward.labels + self.backward.as_ref().map_or(0, |backward| backward.labels)
    }
}
