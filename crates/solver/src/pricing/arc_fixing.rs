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
    duals::Duals,
    enumeration::Enumerator,
    graph::Graph,
    labelling::{BothSides, Side},
    opposite::Opposite,
    pricer::{Pricer, Query},
    resources::Direction,
    states::CutTable,
};
use crate::{
    Halt,
    network::{Arc, Network},
    run::{Control, Workers},
    tuning::{priced_node::FULL_OVER_HALF, work},
};

/// The pricer with just the arcs of the routes within the gap, and what `list` makes of those routes.
///
/// `None` if the labels of a vehicle type exceed `most_labels`, so that nothing is known.
pub(crate) fn fix_arcs<T>(
    (network, control): (&Network, &Control),
    (pricer, duals): (&Pricer, &Duals),
    gap: f64,
    most_labels: usize,
    list: impl FnOnce(&Enumerator) -> Result<T, Halt>,
) -> Result<Option<(Pricer, T)>, Halt> {
    let (workers, cuts) = (control.workers(), CutTable::new(network.nodes, duals));
    let graphs: Vec<Graph> = pricer.graphs(network.instance, (duals, &cuts), Query::exact(0.0, 0)).collect();
    let label = |graph| label_fully(workers, graph, gap, most_labels).transpose();
    let labelled: Option<Result<Vec<BothSides>, Halt>> =
        control.timed("arc fixing", || graphs.iter().map(label).collect());
    let Some(labelled) = labelled.transpose()? else { return Ok(None) };
    let (mut sets, mut opposites) = (Vec::new(), Vec::new());
    control.timed("arc fixing", || {
        for sides in &labelled {
            let (backward, forward) =
                (sides.backward().as_opposite(), sides.backward.as_ref().map(|_| sides.forward.as_opposite()));
            sets.push(useful_arcs(workers, sides, (&backward, forward.as_ref()), gap - backward.graph.start));
            opposites.push((backward, forward));
        }
    });
    control.check()?;
    let listed = list(&Enumerator { network, control, sets: &sets, opposites: &opposites, gap })?;
    // A proof has no step for this, and its checker would have to label anew each time.
    Ok(Some((if network.is_proving() { pricer.clone() } else { pricer.with_arcs(sets) }, listed)))
}

/// All labels of both directions that lie on a route within the gap; `None` if they exceed `most_labels` at the
/// middle, or a multiple of that at the end.
fn label_fully<'a>(
    workers: Workers<'a>,
    graph: &'a Graph<'a>,
    gap: f64,
    most_labels: usize,
) -> Result<Option<BothSides<'a>>, Halt> {
    let Some(mut sides) = BothSides::meet(workers, graph, gap - graph.start, most_labels)? else { return Ok(None) };
    let finish = |side: &mut Side, opposite: &Opposite, known: usize| {
        side.tighten(&opposite.cheapest, known);
        while !side.is_complete() && side.labels.len() <= most_labels.saturating_mul(FULL_OVER_HALF) {
            side.advance(Some(opposite))?;
        }
        Ok(side.is_complete())
    };
    let BothSides { forward, backward } = &mut sides;
    let is_complete = match backward {
        Some(backward) => {
            finish(forward, &backward.as_opposite(), backward.bucket)?
                && finish(backward, &forward.as_opposite(), forward.bucket)?
        }
        None => {
            let (labels, stores, known) = (forward.labels.clone(), forward.stores.clone(), forward.bucket);
            finish(forward, &Opposite::new(graph, &labels, &stores), known)?
        }
    };
    Ok(is_complete.then_some(sides))
}

fn useful_arcs(
    workers: Workers,
    sides: &BothSides,
    (backward, forward): (&Opposite, Option<&Opposite>),
    max_cost: f64,
) -> ArcSet {
    let before = lightest_uses(workers, &sides.forward, backward, max_cost);
    let mut after = match forward {
        Some(forward) => lightest_uses(workers, sides.backward(), forward, max_cost),
        None => before.iter().map(|&((from, to), main)| ((to, from), main)).collect(),
    };
    after.sort_unstable();
    // An arc that rounding shows to one direction alone lies on no route that is within the gap by the safety margin.
    let both = |&(arc, before): &(Arc, u32)| {
        let index = after.binary_search_by_key(&arc, |entry| entry.0).ok()?;
        Some(BucketArc { arc, earliest: [before, after[index].1] })
    };
    ArcSet::new(backward.graph.nodes(), before.iter().filter_map(both).collect())
}

/// Each arc across which some label of this side can be completed, with the bucket of the lightest.
fn lightest_uses(workers: Workers, side: &Side, opposite: &Opposite, max_cost: f64) -> Vec<(Arc, u32)> {
    let graph = opposite.graph;
    let from_node = |node: usize| {
        let (mut unused, mut uses): (Vec<_>, _) = (graph.onward(side.direction, node).iter().collect(), Vec::new());
        let mut tried = 0;
        for label in
            side.stores[node].indices().map(|index| &side.labels[index]).take_while(|_| workers.stop.check().is_ok())
        {
            tried += unused.len();
            for link in unused.extract_if(.., |link| opposite.completes(label, &side.labels, link, max_cost)) {
                let arc = if side.direction == Direction::Forward {
                    (label.node, link.other)
                } else {
                    (link.other, label.node)
                };
                uses.push((arc, graph.buckets.floor(label.usage.main)));
            }
        }
        workers.charge(work::LINK * tried as f64);
        uses.sort_unstable();
        uses
    };
    workers.map(0..graph.nodes(), from_node).concat()
}
