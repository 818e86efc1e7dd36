//! Reduced-cost fixing of bucket arcs: removes the arcs that lie on no route within the gap, and narrows the others to
//! the buckets in which they do.
//!
//! A solution below the cutoff has no route whose reduced cost exceeds the gap between the bound and the cutoff. So
//! the labelling runs to the end in both directions. Past the middle, the other direction's labels tell exactly which
//! paths can still be part of such a route, so few are kept. The same labels then guide the enumeration.
//!
//! Each part of such a route is dominated by a label, which has no more of the main resource. So the lightest label
//! that can be completed across an arc is as light as any route there.

use super::{
    arcs::{ArcSet, BucketArc},
    completion::{Completion, CompletionBounds},
    duals::Duals,
    enumeration::Enumerator,
    graph::{Graph, Link},
    labelling::{BothSides, Labelling},
    opposite::{LabelSet, Opposite},
    pricer::{Pricer, Query},
    work,
};
use crate::{
    problem::Arc,
    run::{Control, Halt, Workers},
};

/// All labels of one vehicle type that lie on a route within the gap.
pub(super) struct Labelled {
    pub(super) graph: Graph,
    forward: LabelSet,
    /// This is `None` if the graph is mirrored, so that the forward labels serve as both.
    backward: Option<LabelSet>,
}

/// The labels of a vehicle type as the ways to complete a path.
pub(super) struct Completions<'a> {
    pub(super) of_forward: Opposite<'a>,
    /// This is `None` if the graph is mirrored.
    pub(super) of_backward: Option<Opposite<'a>>,
}

impl Pricer {
    /// Labels all routes within the gap. The result narrows a pricer to their arcs, and enumerates them.
    ///
    /// `None` if the labels of a vehicle type exceed `most_labels`, so that nothing is known.
    pub(crate) fn fix_arcs(
        &self,
        control: &Control,
        duals: &Duals,
        gap: f64,
        most_labels: usize,
    ) -> Result<Option<Enumerator>, Halt> {
        control.timed("arc fixing", || self.label_within(control.workers(), duals, gap, most_labels))
    }

    /// The same without booking its time. It is also `None` if the workers have spent their work.
    pub(crate) fn label_within(
        &self,
        workers: Workers,
        duals: &Duals,
        gap: f64,
        most_labels: usize,
    ) -> Result<Option<Enumerator>, Halt> {
        let label = |graph| Labelled::new(workers, graph, gap, most_labels);
        let Some(types) = self.for_graphs(workers, duals, &Query::default(), label)? else { return Ok(None) };
        let arcs = types.iter().map(|labelled| labelled.useful_arcs(workers, gap)).collect();
        workers.stop.check().map(|()| Some(Enumerator { types, arcs, gap }))
    }
}

impl Labelled {
    /// `None` if the labels exceed `most_labels` at the middle, or a multiple of that at the end.
    fn new(workers: Workers, graph: Graph, gap: f64, most_labels: usize) -> Result<Option<Self>, Halt> {
        let Some(BothSides { mut forward, mut backward }) =
            BothSides::meet(workers, &graph, gap - graph.start, most_labels)?
        else {
            return Ok(None);
        };
        let finish = |side: &mut Labelling, opposite: &Opposite, known: usize| {
            side.tighten(&opposite.cheapest, known);
            while !side.is_complete()
                && !workers.is_spent()
                && side.set.labels.len() <= most_labels.saturating_mul(graph.params.full_over_half)
            {
                side.advance(Some(opposite))?;
            }
            Ok(side.is_complete())
        };
        let is_complete = if let Some(backward) = &mut backward {
            finish(&mut forward, &backward.as_opposite(), backward.bucket)?
                && finish(backward, &forward.as_opposite(), forward.bucket)?
        } else {
            let mirror = forward.set.clone();
            let known = forward.bucket;
            finish(&mut forward, &Opposite::new(&graph, &mirror), known)?
        };
        let forward = forward.set;
        let backward = backward.map(|backward| backward.set);
        Ok(is_complete.then_some(Self { graph, forward, backward }))
    }

    pub(super) fn labels(&self) -> usize {
        self.forward.labels.len() + self.backward.as_ref().map_or(0, |backward| backward.labels.len())
    }

    /// The cheapest labels in each direction.
    pub(super) fn cheapest_parts(&self) -> [Completion; 2] {
        let sets = [&self.forward, self.backward.as_ref().unwrap_or(&self.forward)];
        sets.map(|set| Completion::of_labels(&self.graph, set.labels.iter()))
    }

    pub(super) fn completions(&self) -> Completions<'_> {
        let of_forward = Opposite::new(&self.graph, self.backward.as_ref().unwrap_or(&self.forward));
        Completions {
            of_forward,
            of_backward: self.backward.as_ref().map(|_| Opposite::new(&self.graph, &self.forward)),
        }
    }

    fn useful_arcs(&self, workers: Workers, gap: f64) -> ArcSet {
        let Completions { of_forward, of_backward } = self.completions();
        let before = lightest_uses(workers, &self.forward, &of_forward, gap);
        let mut after = match self.backward.as_ref().zip(of_backward) {
            Some((backward, completions)) => lightest_uses(workers, backward, &completions, gap),
            None => before.iter().map(|&((from, to), main)| ((to, from), main)).collect(),
        };
        after.sort_unstable();
        // An arc that rounding shows to one direction alone lies on no route that is within the gap by the safety margin.
        let both = |&(arc, before): &(Arc, u32)| {
            let index = after.binary_search_by_key(&arc, |&(arc, _)| arc).ok()?;
            Some(BucketArc { arc, earliest: [before, after[index].1] })
        };
        ArcSet::new(self.graph.nodes(), before.iter().filter_map(both).collect())
    }
}

/// Each arc across which one of these labels can be completed within the gap, with the bucket of the lightest.
fn lightest_uses(workers: Workers, set: &LabelSet, opposite: &Opposite, gap: f64) -> Vec<(Arc, u32)> {
    let graph = opposite.graph;
    // Most labels have no completion at all, which is quicker to see than that each link has none.
    let mut bounds = graph.sees_load().then(|| CompletionBounds::unbounded(graph));
    bounds
        .iter_mut()
        .for_each(|bounds| bounds.tighten(graph, set.direction, &opposite.cheapest, graph.buckets.count()));
    let from_node = |node: usize| {
        let (near, far) = graph.near_and_far(set.direction, node);
        let mut unused = [near, far].map(Vec::from_iter);
        let mut uses = Vec::new();
        let mut tried = 0;
        for index in set.stores[node].indices().take_while(|_| workers.stop.check().is_ok()) {
            let label = &set.labels[index];
            let most = gap - graph.start - label.cost;
            if bounds.as_ref().is_some_and(|bounds| !bounds.allow(graph, label.node, &label.usage, most)) {
                continue;
            }
            let completes = |link: &mut &Link| opposite.completes(label, &set.labels, link, gap - graph.start);
            for unused in &mut unused[..if label.is_shadowed { 1 } else { 2 }] {
                tried += unused.len();
                for link in unused.extract_if(.., completes) {
                    uses.push((set.direction.arc(label.node, link.other), graph.buckets.floor(label.usage.main)));
                }
            }
        }
        workers.charge(work::LINK * tried as f64);
        uses.sort_unstable();
        uses
    };
    workers.map(0..graph.nodes(), from_node).concat()
}
