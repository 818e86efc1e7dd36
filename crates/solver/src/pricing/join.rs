//! Joins a path from the depot with one back to it, across one arc.

use routebound_model::DEPOT;

use super::{
    completion::Completion,
    graph::{Direction, Graph, Link},
    labelling::{BothSides, Side},
    store::{Filter, Label, Store},
};
use crate::{Halt, Run};

/// The labels of the other direction, ready to be searched.
pub(super) struct Opposite<'a> {
    graph: &'a Graph<'a>,
    stores: &'a [Store],
    pub(super) cheapest: Completion,
}

impl<'a> Opposite<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, stores: &'a [Store]) -> Self {
        Self { graph, stores, cheapest: Completion::of_labels(graph, stores) }
    }

    /// Whether some label across the link completes this one at no more than `max_cost`.
    #[inline]
    pub(super) fn completes(&self, label: &Label, spill: &[i64], link: &Link, max_cost: f64) -> bool {
        self.is_promising(label, link, max_cost)
            && self.any(label, spill, link, (label.memory & link.shared, max_cost), |_, _| true)
    }

    /// Whether the cheapest label that has room leaves hope of that.
    #[inline]
    pub(super) fn is_promising(&self, label: &Label, link: &Link, max_cost: f64) -> bool {
        let resources = self.graph.resources;
        label.cost + link.cost + self.cheapest.row(link.other.into())[resources.level(resources.total - label.progress)]
            <= max_cost
    }

    /// Calls `accept` with the index and total cost of each completion within `(forbidden, max_cost)`, until it says yes.
    #[inline]
    pub(super) fn any(
        &self,
        label: &Label,
        spill: &[i64],
        link: &Link,
        limits: (u64, f64),
        mut accept: impl FnMut(usize, f64) -> bool,
    ) -> bool {
        let (resources, store, (forbidden, max_cost)) =
            (self.graph.resources, &self.stores[usize::from(link.other)], limits);
        let so_far = label.cost + link.cost;
        store.any(
            Filter { max_cost: max_cost - so_far, max_load: resources.capacity - label.load, forbidden },
            resources,
            |index| {
                let rest = &store.labels[index];
                let cost = so_far + rest.cost + self.graph.pair_penalty(&label.halves, &rest.halves);
                cost <= max_cost && resources.spill_fits(spill, store.spill(index), link.ticks) && accept(index, cost)
            },
        )
    }
}

/// A forward label, and its best completion.
#[derive(Clone, Copy)]
struct Joint {
    cost: f64,
    forward: (u16, usize),
    backward: (u16, usize),
}

/// The cheapest routes with labels of at most `max_cost`, as their reduced cost and stops; the very cheapest is first.
pub(super) fn best_routes(
    run: &Run,
    graph: &Graph,
    mut sides: BothSides,
    max_cost: f64,
    most: usize,
) -> Result<Vec<(f64, Vec<u16>)>, Halt> {
    let (middle, known) = (sides.forward.level, sides.backward().level);
    let cheapest = Completion::of_labels(graph, &sides.backward().stores);
    sides.forward.completion.tighten(graph, Direction::Forward, &cheapest, known);
    sides.forward.close()?;
    let opposite = Opposite { graph, stores: &sides.backward().stores, cheapest };
    // A few routes from each node make better columns than many from the best one.
    let per_node = (4 * most).div_ceil(graph.nodes()).max(2);
    let at_node = |node| joints_at(run, &sides.forward, &opposite, node, middle, (max_cost, per_node));
    let mut joints = run.map(0..graph.nodes(), at_node).concat();
    run.check()?;
    joints.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let route = |joint: &Joint| {
        let mut stops: Vec<u16> = sides.forward.path(joint.forward.0, joint.forward.1).collect();
        stops.reverse();
        stops.extend(sides.backward().path(joint.backward.0, joint.backward.1));
        if graph.is_mirrored && stops.iter().rev().lt(&stops) {
            stops.reverse();
        }
        (graph.start + joint.cost, stops)
    };
    let mut seen = rustc_hash::FxHashSet::default();
    Ok(joints.iter().map(route).filter(|(_, stops)| seen.insert(stops.clone())).take(most).collect())
}

fn joints_at(
    run: &Run,
    forward: &Side,
    opposite: &Opposite,
    node: usize,
    middle: usize,
    (mut max_cost, most): (f64, usize),
) -> Vec<Joint> {
    let (graph, store) = (opposite.graph, &forward.stores[node]);
    let mut joints: Vec<Joint> = Vec::new();
    for index in store.by_cost().take_while(|_| run.check().is_ok()) {
        let label = &store.labels[index];
        // A label below the middle was extended to every customer, so only the way home is left to try.
        let is_beyond = graph.resources.level(label.progress) >= middle;
        let mut best: Option<Joint> = None;
        for link in graph
            .onward(Direction::Forward, node)
            .iter()
            .take_while(|link| is_beyond || usize::from(link.other) == DEPOT)
        {
            let limit = best.map_or(max_cost, |best| best.cost);
            if opposite.is_promising(label, link, limit) {
                opposite.any(label, store.spill(index), link, (label.memory & link.shared, limit), |rest, cost| {
                    if best.is_none_or(|best| cost < best.cost) {
                        best = Some(Joint { cost, forward: (node as u16, index), backward: (link.other, rest) });
                    }
                    // Later labels cost more, so only a cut's penalty leaves room for a better one.
                    cost <= label.cost + link.cost + opposite.stores[usize::from(link.other)].labels[rest].cost
                });
            }
        }
        if let Some(best) = best {
            joints.insert(joints.partition_point(|joint| joint.cost <= best.cost), best);
            joints.truncate(most);
            max_cost = joints.get(most - 1).map_or(max_cost, |last| last.cost);
        }
    }
    joints
}
