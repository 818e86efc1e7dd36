//! Bidirectional labelling on a bucket graph (Sadykov, Uchoa and Pessoa 2021): paths from the depot, bucket by bucket,
//! under the [dominance rule](super#dominance).
//!
//! The candidates of a bucket meet only the labels of their own node, so nodes can be worked on in parallel, with the
//! same result.

use std::ops::Range;

use routebound_model::DEPOT;

use super::{
    arrivals::{Admission, Arrivals},
    beam::LoadBeam,
    completion::CompletionBounds,
    graph::Graph,
    label::Label,
    opposite::{LabelSet, Opposite},
    pending::{Candidate, Pending},
    store::Store,
    work,
};
use crate::{
    problem::Direction,
    run::{Halt, Workers},
};

/// Links are sifted so many at a time.
const CHUNK: usize = 64;

/// Fewer candidates than this are not worth waking other threads for.
const PARALLEL_CANDIDATES: usize = 2000;

/// With several threads, both directions cross 1 / this of the buckets at the same time.
const STRIDES: usize = 20;

/// The labelling in one direction.
pub(super) struct Labelling<'a> {
    workers: Workers<'a>,
    graph: &'a Graph,
    pub(super) set: LabelSet,
    pending: Pending,
    /// All labels below this bucket are settled.
    pub(super) bucket: usize,
    pub(super) completion: CompletionBounds,
    /// If there are these, they make the extensions over the far links.
    arrivals: Option<Arrivals<'a>>,
    /// Only routes whose labels cost at most this matter.
    max_cost: f64,
    /// These buffers are kept for their allocations.
    spare: (Vec<Candidate>, Batch),
}

/// The new labels of some nodes, node by node.
#[derive(Default)]
struct Batch {
    labels: Vec<Label>,
    /// The candidates of the latest node that no older label dominates.
    undominated: Vec<Label>,
    /// The new labels of the latest node.
    store: Store,
    order: Vec<(f64, u32)>,
}

impl<'a> Labelling<'a> {
    fn new(workers: Workers<'a>, graph: &'a Graph, direction: Direction, max_cost: f64) -> Self {
        let mut set = LabelSet {
            direction,
            labels: vec![graph.origin(direction)],
            stores: vec![Store::default(); graph.nodes()],
        };
        set.stores[DEPOT].push(&set.labels[0], 0, &graph.resources);
        let mut completion = CompletionBounds::of_walks(graph, direction);
        if let Some(known) = &graph.known_parts {
            completion.plain.tighten(graph, direction, &known[direction.opposite() as usize], graph.buckets.count());
        }
        let arrivals = graph.sees_load().then(|| Arrivals::new(graph, direction));
        let mut pending = Pending::new(graph);
        pending.restrict(&completion.plain, max_cost);
        workers.charge(work::BUCKET * (graph.nodes() * graph.buckets.count()) as f64);
        let mut side =
            Self { workers, graph, set, pending, bucket: 0, completion, arrivals, max_cost, spare: Default::default() };
        side.extend_from(0);
        side
    }

    /// Settles and extends the labels of the next bucket. With `opposite`, only those that it can complete.
    pub(super) fn advance(&mut self, opposite: Option<&Opposite>) -> Result<(), Halt> {
        // A light customer can leave a label in the bucket that it came from.
        while let Some(first) = self.settle(opposite)? {
            self.extend_from(first);
        }
        self.bucket += 1;
        Ok(())
    }

    /// Settles all that is pending without extending it: the labels that have just crossed the middle.
    pub(super) fn close(&mut self) -> Result<(), Halt> {
        while !self.is_complete() {
            self.settle(None)?;
            self.bucket += 1;
        }
        Ok(())
    }

    /// Tightens the completion bounds by the opposite direction's labels, which are complete below the bucket `known`.
    pub(super) fn tighten(&mut self, opposite: &CompletionBounds, known: usize) {
        self.completion.tighten(self.graph, self.set.direction, opposite, known);
        self.pending.restrict(&self.completion.plain, self.max_cost);
        if let Some(arrivals) = &mut self.arrivals {
            let has_hope =
                |label: &Label| self.completion.allow(self.graph, label.node, &label.usage, self.max_cost - label.cost);
            arrivals.retain(&self.set.labels, has_hope);
        }
    }

    /// Whether the two have about equally many labels, so that both may go on at the same time.
    fn is_abreast_of(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|side| side.set.labels.len());
        own.max(others) < 2 * own.min(others) + PARALLEL_CANDIDATES
    }

    pub(super) fn is_complete(&self) -> bool {
        self.bucket >= self.graph.buckets.count()
    }

    pub(super) fn as_opposite(&self) -> Opposite<'_> {
        Opposite::new(self.graph, &self.set)
    }

    /// Turns the current bucket's candidates into labels. Returns the index of the first, if there were candidates.
    fn settle(&mut self, opposite: Option<&Opposite>) -> Result<Option<usize>, Halt> {
        let (mut candidates, mut batch) = std::mem::take(&mut self.spare);
        let first = self.set.labels.len();
        if let Some(arrivals) = &mut self.arrivals {
            let admission = Admission {
                bucket: self.bucket,
                labels: &self.set.labels,
                completion: &self.completion,
                max_cost: self.max_cost,
            };
            arrivals
                .due(self.workers, admission)
                .into_iter()
                .for_each(|(bucket, candidate)| self.pending.push(bucket, candidate));
        }
        self.pending.take(self.bucket, &mut candidates);
        let by_node = candidates.chunk_by(|a, b| a.node == b.node);
        batch.labels.clear();
        if self.workers.threads == 1 || candidates.len() < PARALLEL_CANDIDATES {
            by_node.for_each(|candidates| self.add_survivors(candidates, opposite, &mut batch));
        } else {
            let survivors = |candidates| {
                let mut batch = Batch::default();
                self.add_survivors(candidates, opposite, &mut batch);
                batch.labels
            };
            batch.labels = self.workers.map(by_node, survivors).concat();
        }
        self.workers.stop.check()?;
        for (label, index) in batch.labels.iter().zip(first..) {
            self.set.stores[usize::from(label.node)].push(label, index, &self.graph.resources);
        }
        self.set.labels.extend_from_slice(&batch.labels);
        let count = candidates.len() as f64;
        let rivals = first as f64 / self.graph.nodes() as f64;
        self.workers.charge(work::CANDIDATE * count + batch.labels.len() as f64 * (work::LABEL + work::RIVAL * rivals));
        self.spare = (candidates, batch);
        Ok((count > 0.0).then_some(first))
    }

    /// Adds those candidates of one node that nothing dominates.
    fn add_survivors(&self, candidates: &[Candidate], opposite: Option<&Opposite>, batch: &mut Batch) {
        let graph = self.graph;
        let labels = &self.set.labels[..];
        let node = usize::from(candidates[0].node);
        let is_dominated = |label: &Label, store: &Store, rivals: &[Label]| {
            store.any(store.len(), &graph.rivals_of(label), |rival| graph.dominates(&rivals[rival], label, labels))
        };
        let mut beam = LoadBeam::at(graph, node);
        // A beam drops most candidates anyway, so there they meet the older labels only once it has room for them.
        let is_beaten_by_older = |label: &Label| is_dominated(label, &self.set.stores[node], labels);
        batch.undominated.clear();
        for candidate in candidates.iter().take_while(|_| self.workers.stop.check().is_ok()) {
            let from = labels[candidate.parent as usize].node;
            let link = &graph.onward(self.set.direction, from.into())[usize::from(candidate.link)];
            if let Some(label) = graph.extend(labels, candidate.parent, link, self.set.direction, candidate.cost)
                && self.completion.loaded.allow(graph, label.node, &label.usage, self.max_cost - label.cost)
                && (beam.is_some() || !is_beaten_by_older(&label))
            {
                batch.undominated.push(label);
            }
        }
        batch.order.clear();
        // A label that dominates another comes before it in either order.
        let rank = |label: &Label| beam.as_ref().map_or(label.cost, |beam| beam.rank(graph, label));
        batch.order.extend(batch.undominated.iter().map(rank).zip(0..));
        batch.order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        batch.store.clear();
        let has_far_links = !graph.near_and_far(self.set.direction, node).1.is_empty();
        for (rank, &(_, index)) in batch.order.iter().enumerate().take_while(|_| self.workers.stop.check().is_ok()) {
            let label = &batch.undominated[index as usize];
            if beam.as_ref().is_some_and(|beam| !beam.has_room_for(graph, label) || is_beaten_by_older(label))
                || is_dominated(label, &batch.store, &batch.labels)
            {
                continue;
            }
            let is_shadowed = has_far_links
                && (graph.is_shadowed(label, &batch.store, &batch.labels)
                    || graph.is_shadowed(label, &self.set.stores[node], labels));
            let label = Label { is_shadowed, ..*label };
            if opposite.is_some_and(|opposite| !self.can_complete(&label, opposite)) {
                continue;
            }
            if rank + 1 < batch.undominated.len() {
                batch.store.push(&label, batch.labels.len(), &graph.resources);
            }
            beam.iter_mut().for_each(|beam| beam.take(graph, &label));
            batch.labels.push(label);
        }
    }

    /// Whether the opposite labels complete this one across a link that it needs.
    fn can_complete(&self, label: &Label, opposite: &Opposite) -> bool {
        let onward = self.graph.onward(self.set.direction, label.node.into());
        let completes = |link| opposite.completes(label, &self.set.labels, link, self.max_cost);
        self.graph.needed_links(self.set.direction, label).into_iter().any(|range| onward[range].iter().any(completes))
    }

    /// Makes candidates of the labels from this index on.
    fn extend_from(&mut self, first: usize) {
        let graph = self.graph;
        let mut tried = 0;
        let mut sifted = 0;
        let mut promising = [0_u8; CHUNK];
        for (label, parent) in self.set.labels[first..].iter().zip(first as u32..) {
            let onward = graph.onward(self.set.direction, label.node.into());
            let chunks =
                |range: Range<usize>| onward[range.clone()].chunks(CHUNK).zip((range.start as u16..).step_by(CHUNK));
            let [near, mut far] = graph.needed_links(self.set.direction, label);
            if let Some(arrivals) = &mut self.arrivals {
                arrivals.note(label, parent);
                far = 0..0;
            }
            for (links, start) in [near, far].into_iter().flat_map(chunks) {
                tried += links.len();
                // Most links fail on their cost, which no branch could predict.
                let mut count = 0;
                for (link, position) in links.iter().zip(0..) {
                    let bucket = graph.buckets.of(link.leg.main_after(&label.usage));
                    promising[count % CHUNK] = position;
                    count += usize::from(self.pending.may_enter(bucket, link.other, label.cost + link.cost));
                }
                sifted += count;
                for &position in &promising[..count] {
                    let link = &links[usize::from(position)];
                    let Some(usage) = graph.usage_after(label, link, self.set.direction) else { continue };
                    let bucket = graph.buckets.of(usage.main);
                    let node = link.other;
                    let unpenalised = label.cost + link.cost;
                    if self.pending.is_dominated(bucket, node, unpenalised, &usage, graph)
                        || self
                            .arrivals
                            .as_ref()
                            .is_some_and(|arrivals| arrivals.is_dominated(node, unpenalised, &usage))
                    {
                        continue;
                    }
                    let cost = graph.cost_after(label, link);
                    if self.pending.admits(bucket, node, cost)
                        && self.completion.loaded.allow(graph, node, &usage, self.max_cost - cost)
                    {
                        self.pending.push(bucket, Candidate { cost, parent, node, link: start + u16::from(position) });
                        if graph.forgets_all(label, link) {
                            self.pending.add_dominator(bucket, node, cost, usage, graph);
                        }
                    }
                }
            }
        }
        let loaded_work = if graph.sees_load() { work::LOADED_LINK } else { 0.0 };
        self.workers.charge(work::LINK * tried as f64 + loaded_work * sifted as f64);
    }
}

/// Both directions, to be advanced until together they span a full vehicle.
///
/// Any route then has a first label beyond the forward bucket, and the rest of it lies below the backward bucket.
pub(super) struct BothSides<'a> {
    pub(super) forward: Labelling<'a>,
    /// `None` if the graph is mirrored, so that the forward labels serve as both.
    pub(super) backward: Option<Labelling<'a>>,
}

impl<'a> BothSides<'a> {
    /// Labels until the sides meet. `None` if that takes more than `most_labels`.
    pub(super) fn meet(
        workers: Workers<'a>,
        graph: &'a Graph,
        max_cost: f64,
        most_labels: usize,
    ) -> Result<Option<Self>, Halt> {
        let side = |direction| Labelling::new(workers, graph, direction, max_cost);
        let forward = side(Direction::Forward);
        let mut sides = Self { forward, backward: (!graph.is_mirrored).then(|| side(Direction::Backward)) };
        while sides.forward.bucket + sides.backward().bucket < graph.buckets.count() {
            let left = graph.buckets.count() - sides.forward.bucket - sides.backward().bucket;
            let stride = (graph.buckets.count() / STRIDES).max(1);
            // The side with fewer labels goes on, which puts the middle where the work is least.
            match &mut sides.backward {
                Some(backward)
                    if workers.threads > 1 && left >= 2 * stride && sides.forward.is_abreast_of(backward) =>
                {
                    let advance = |side: &mut Labelling| (0..stride).try_for_each(|_| side.advance(None));
                    workers.map([&mut sides.forward, backward], advance).into_iter().collect()
                }
                Some(backward) if backward.set.labels.len() < sides.forward.set.labels.len() => backward.advance(None),
                _ => sides.forward.advance(None),
            }?;
            if sides.labels() > most_labels || workers.is_spent() {
                return Ok(None);
            }
        }
        Ok(Some(sides))
    }

    pub(super) fn backward(&self) -> &Labelling<'a> {
        self.backward.as_ref().unwrap_or(&self.forward)
    }

    pub(super) fn labels(&self) -> usize {
        self.forward.set.labels.len() + self.backward.as_ref().map_or(0, |backward| backward.set.labels.len())
    }
}
