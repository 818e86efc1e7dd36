//! Lists every elementary route within the gap, the cheapest for each set of customers.
//!
//! Paths grow one customer at a time, and only where a backward label completes them within the gap. Of two paths over
//! the same customers to the same node, the dearer is dropped by its true cost. Equal costs are decided by the order
//! of the stops, the same in every node of the search, so one optimal solution is never dropped anywhere.

use std::{cmp::Ordering, collections::hash_map::Entry};

use routebound_model::DEPOT;
use rustc_hash::FxHashMap;

use super::{
    graph::{Direction, Graph, Link},
    join::Opposite,
    pool::Pool,
    store::Label,
};
use crate::{Halt, Run, network::Arc};

/// The paths that may be made for each route allowed.
const PATHS_PER_ROUTE: usize = 6;
const CHUNK: usize = 256;

/// The paths of one length.
#[derive(Default)]
struct Layer {
    /// The `parent` is the path's last node, and the index of the path before it in the previous layer.
    labels: Vec<Label>,
    distances: Vec<i64>,
    /// Of the set of customers.
    hashes: Vec<u64>,
    sets: Vec<u64>,
    spills: Vec<i64>,
    is_dropped: Vec<bool>,
}

struct Enumeration<'a> {
    run: &'a Run,
    graph: &'a Graph<'a>,
    links: Vec<Vec<Link>>,
    opposite: &'a Opposite<'a>,
    max_cost: f64,
    words: usize,
    /// The `parent` of each path of each finished layer.
    parents: Vec<Vec<(u16, u32)>>,
}

/// Adds the routes of one vehicle type to the pool; false if the pool would exceed `most_routes`.
pub(super) fn enumerate(
    run: &Run,
    graph: &Graph,
    arcs: &[Arc],
    opposite: &Opposite,
    limits: (f64, usize),
    pool: &mut Pool,
) -> Result<bool, Halt> {
    let (max_cost, most_routes) = limits;
    let useful = |node: usize| {
        graph
            .onward(Direction::Forward, node)
            .iter()
            .copied()
            .filter(move |link| arcs.binary_search(&(node as u16, link.other)).is_ok())
    };
    let links = (0..graph.nodes()).map(|node| useful(node).collect()).collect();
    let words = graph.nodes().div_ceil(64);
    let mut search = Enumeration { run, graph, links, opposite, max_cost, words, parents: Vec::new() };
    let spills = graph.resources.spill_demand[DEPOT].clone();
    let mut layer = Layer {
        labels: vec![Label::default()],
        distances: vec![0],
        hashes: vec![0],
        sets: vec![0; words],
        spills,
        is_dropped: vec![false],
    };
    let mut paths_left = PATHS_PER_ROUTE.saturating_mul(most_routes);
    while !layer.labels.is_empty() {
        search.parents.push(layer.labels.iter().map(|label| label.parent).collect());
        let (mut next, mut paths, mut routes) = (Layer::default(), FxHashMap::default(), Routes::default());
        // In slices, so that a hopeless enumeration is given up early.
        for start in (0..layer.labels.len()).step_by(64 * CHUNK) {
            let end = layer.labels.len().min(start + 64 * CHUNK);
            let steps =
                run.map((start..end).step_by(CHUNK), |first| search.steps(&layer, first..end.min(first + CHUNK)));
            run.check()?;
            for (index, link) in steps.into_iter().flatten() {
                match usize::from(link.other) {
                    DEPOT => search.close(&layer, index, &mut routes),
                    _ => search.extend(&layer, index, link, &mut next, &mut paths),
                }
            }
            if next.labels.len() > paths_left || pool.len() + routes.best.len() > most_routes {
                return Ok(false);
            }
        }
        for (index, distance) in routes.best {
            let mut stops: Vec<u16> = search.stops_backward(index).collect();
            stops.reverse();
            pool.push(
                &stops,
                graph.vehicle,
                run.instance.tariffs()[usize::from(graph.vehicle)].route_cost(distance).units(),
            );
        }
        paths_left -= next.labels.len();
        layer = next;
    }
    Ok(true)
}

/// The best path to close for each set of customers, with the route's distance.
#[derive(Default)]
struct Routes {
    best: Vec<(usize, i64)>,
    by_hash: FxHashMap<u64, usize>,
}

/// Spreads a node over 64 bits (the finaliser of SplitMix64).
fn scatter(node: u64) -> u64 {
    let mixed = (node + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb)
}

impl Enumeration<'_> {
    fn set<'l>(&self, layer: &'l Layer, index: usize) -> &'l [u64] {
        &layer.sets[index * self.words..][..self.words]
    }

    fn spill<'l>(&self, layer: &'l Layer, index: usize) -> &'l [i64] {
        let length = self.graph.resources.spill_capacity.len();
        &layer.spills[index * length..][..length]
    }

    /// The stops of a path of the latest finished layer, the last first.
    fn stops_backward(&self, mut index: usize) -> impl Iterator<Item = u16> + '_ {
        self.parents[1..].iter().rev().map(move |layer| {
            let (node, parent) = layer[index];
            index = parent as usize;
            node
        })
    }

    fn distance(&self, layer: &Layer, index: usize, to: u16) -> i64 {
        layer.distances[index] + self.run.instance.distances().row(layer.labels[index].parent.0.into())[usize::from(to)]
    }

    /// The arcs by which these paths can go on within the gap.
    fn steps(&self, layer: &Layer, paths: std::ops::Range<usize>) -> Vec<(usize, &Link)> {
        let neighbourhoods = self.graph.neighbourhoods;
        let mut steps = Vec::new();
        for index in paths.filter(|&index| !layer.is_dropped[index]) {
            let (label, set) = (&layer.labels[index], self.set(layer, index));
            let has_visited = |node: u16| set[usize::from(node) / 64] >> (node % 64) & 1;
            for link in &self.links[usize::from(label.parent.0)] {
                if has_visited(link.other) == 0 && self.opposite.is_promising(label, link, self.max_cost) {
                    let members = neighbourhoods.members[usize::from(link.other)].iter();
                    let visited = members.fold(0, |bits, &member| {
                        bits | (has_visited(member) * neighbourhoods.bit[usize::from(member)])
                    });
                    if self.opposite.any(label, self.spill(layer, index), link, (visited, self.max_cost), |_, _| true) {
                        steps.push((index, link));
                    }
                }
            }
        }
        steps
    }

    /// Orders two paths of the latest finished layer that would reach the same place at these distances.
    fn compare(&self, first: (usize, i64), second: (usize, i64)) -> Ordering {
        first.1.cmp(&second.1).then_with(|| self.stops_backward(first.0).cmp(self.stops_backward(second.0)))
    }

    fn close(&self, layer: &Layer, index: usize, routes: &mut Routes) {
        let route = (index, self.distance(layer, index, 0));
        let slot = *routes.by_hash.entry(layer.hashes[index]).or_insert(routes.best.len());
        match routes.best.get(slot).filter(|rival| self.set(layer, rival.0) == self.set(layer, index)) {
            Some(&rival) if self.compare(route, rival).is_lt() => routes.best[slot] = route,
            Some(_) => {}
            None => routes.best.push(route),
        }
    }

    fn extend(
        &self,
        layer: &Layer,
        index: usize,
        link: &Link,
        next: &mut Layer,
        paths: &mut FxHashMap<(u64, u16), usize>,
    ) {
        let (graph, before, node) = (self.graph, &layer.labels[index], usize::from(link.other));
        let (new, hash) = (next.labels.len(), layer.hashes[index] ^ scatter(link.other.into()));
        let distance = self.distance(layer, index, link.other);
        next.sets.extend_from_slice(self.set(layer, index));
        next.sets[new * self.words + node / 64] |= 1 << (node % 64);
        graph.resources.push_spill(&mut next.spills, self.spill(layer, index), node, link.ticks);
        match paths.entry((hash, link.other)) {
            Entry::Occupied(mut known) if self.set(next, *known.get()) == self.set(next, new) => {
                let rival = *known.get();
                let is_better = self
                    .compare((index, distance), (next.labels[rival].parent.1 as usize, next.distances[rival]))
                    .is_lt();
                let (better, worse) = if is_better { (new, rival) } else { (rival, new) };
                // The loads are equal, but the cheaper path may have taken longer.
                let is_dominated = self.spill(next, better).iter().zip(self.spill(next, worse)).all(|(a, b)| a <= b);
                if is_better {
                    next.is_dropped[rival] = is_dominated;
                    known.insert(new);
                } else if is_dominated {
                    next.sets.truncate(new * self.words);
                    return next.spills.truncate(new * graph.resources.spill_capacity.len());
                }
            }
            entry => _ = entry.or_insert(new),
        }
        next.labels.push(Label {
            cost: before.cost + link.cost + graph.visit_penalty(&before.halves, node),
            load: before.load + graph.resources.demand[node],
            memory: 0,
            progress: before.progress + graph.resources.progress[node],
            halves: graph.visit(&before.halves, node),
            parent: (link.other, index as u32),
        });
        next.distances.push(distance);
        next.hashes.push(hash);
        next.is_dropped.push(false);
    }
}
