//! The extensions over [far links](super::graph), where a load binds beside the time.
//!
//! Each node then has hundreds of labels that need its far links, and few of those extensions survive. Tried label by label,
//! each would meet the tables of another node, before most of its dominators are there. So they wait until their bucket is due.
//! One node after another then takes in what arrives, by the quickest arcs first. It needs only its own [`Staircase`]s for that.

use std::cmp::Ordering;

use super::{
    completion::CompletionBounds,
    graph::Graph,
    label::Label,
    pending::Candidate,
    staircase::{Ceilings, LoadClasses, Staircase},
    work,
};
use crate::{
    problem::{Direction, Leg, Usage},
    run::Workers,
};

/// A far link, as the node that it leads to sees it.
struct Inlet {
    from: u16,
    /// Its position among the links that leave there.
    position: u16,
    cost: f64,
    leg: Leg,
}

/// A label that needs the far links of its node.
#[derive(Clone, Copy)]
struct Departure {
    /// Its cost and its class of load, both rounded down.
    cost: f32,
    class: u16,
    label: u32,
}

/// The departures of one node and bucket, with a time that none of them is before.
#[derive(Clone)]
struct Group {
    bucket: usize,
    earliest: Usage,
    departures: Vec<Departure>,
}

/// What the candidates of a bucket must meet.
#[derive(Clone, Copy)]
pub(super) struct Admission<'a> {
    pub(super) bucket: usize,
    pub(super) labels: &'a [Label],
    pub(super) completion: &'a CompletionBounds,
    pub(super) max_cost: f64,
}

pub(super) struct Arrivals<'a> {
    graph: &'a Graph,
    direction: Direction,
    classes: LoadClasses,
    /// For each node, the far links that lead to it, the quickest first.
    inlets: Vec<Vec<Inlet>>,
    /// For each node, its groups in the order of their buckets, and for each bucket how many of them are in earlier ones.
    groups: Vec<Vec<Group>>,
    groups_before: Vec<Vec<u16>>,
    /// For each node, its labels that remember nothing.
    settled: Vec<Staircase>,
    /// The buckets below this one have had their arrivals.
    next_bucket: usize,
}

impl<'a> Arrivals<'a> {
    /// Each far link of the graph must lead to a later bucket.
    pub(super) fn new(graph: &'a Graph, direction: Direction) -> Self {
        let nodes = graph.nodes();
        let mut inlets = Vec::from_iter((0..nodes).map(|_| Vec::new()));
        for from in 0..nodes {
            let (near, far) = graph.near_and_far(direction, from);
            for (link, position) in far.iter().zip(near.len() as u16..) {
                let inlet = Inlet { from: from as u16, position, cost: link.cost, leg: link.leg };
                inlets[usize::from(link.other)].push(inlet);
            }
        }
        inlets.iter_mut().for_each(|inlets| inlets.sort_by_key(|inlet| inlet.leg.step));
        let classes = LoadClasses::new(&graph.resources);
        Self {
            graph,
            direction,
            classes,
            inlets,
            groups: vec![Vec::new(); nodes],
            groups_before: vec![Vec::new(); nodes],
            settled: vec![Staircase::new(classes); nodes],
            next_bucket: 0,
        }
    }

    /// Takes in a settled label, with its index. They must come in the order of their buckets.
    pub(super) fn note(&mut self, label: &Label, index: u32) {
        let Graph { resources, buckets, .. } = self.graph;
        let node = usize::from(label.node);
        if self.graph.remembers_nothing(label) {
            self.settled[node].add(label.cost, &label.usage, resources);
        }
        if label.is_shadowed {
            return;
        }
        let bucket = buckets.of(label.usage.main);
        let class = self.classes.below(resources.load(&label.usage)) as u16;
        let departure = Departure { cost: (label.cost as f32).next_down(), class, label: index };
        let groups = &mut self.groups[node];
        self.groups_before[node].resize(bucket + 1, groups.len() as u16);
        match groups.last_mut().filter(|group| group.bucket == bucket) {
            Some(group) => {
                group.earliest = group.earliest.earlier_time(&label.usage);
                group.departures.push(departure);
            }
            None => groups.push(Group { bucket, earliest: label.usage, departures: vec![departure] }),
        }
    }

    /// Keeps only the departures of those labels that pass the test.
    pub(super) fn retain(&mut self, labels: &[Label], keep: impl Fn(&Label) -> bool) {
        for group in self.groups.iter_mut().flatten() {
            group.departures.retain(|departure| keep(&labels[departure.label as usize]));
        }
    }

    /// Whether a label that remembers nothing dominates an extension to this node, whose cost is without any penalties.
    #[inline]
    pub(super) fn is_dominated(&self, node: u16, cost: f64, usage: &Usage) -> bool {
        self.settled[usize::from(node)].dominates(cost, usage, &self.graph.resources)
    }

    /// The extensions that may arrive in the admission's bucket, unless it has had them. Each comes with its own bucket, which
    /// can be the next one.
    pub(super) fn due(&mut self, workers: Workers, admission: Admission) -> Vec<(usize, Candidate)> {
        if admission.bucket < self.next_bucket {
            return Vec::new();
        }
        self.next_bucket = admission.bucket + 1;
        let Graph { resources, buckets, .. } = self.graph;
        let is_open = |&node: &usize| {
            let range = resources.main_range(node, self.direction).map(|range| range.map(|main| buckets.of(main)));
            !self.inlets[node].is_empty()
                && range.is_none_or(|[first, last]| (first..=last).contains(&admission.bucket))
        };
        workers.map((1..self.graph.nodes()).filter(is_open), |node| self.at(workers, node as u16, admission)).concat()
    }

    /// The groups whose first extensions along an inlet fall into this bucket.
    #[inline]
    fn groups_for(&self, Inlet { from, leg, .. }: &Inlet, bucket: usize) -> &[Group] {
        let buckets = self.graph.buckets;
        let Some(last) = bucket.checked_sub(buckets.of(leg.step)) else { return &[] };
        // All labels that have to wait arrive together.
        let first = match buckets.of(leg.main_after(&Usage::default())).cmp(&bucket) {
            Ordering::Greater => return &[],
            Ordering::Equal => 0,
            Ordering::Less => last,
        };
        let groups = &self.groups[usize::from(*from)];
        let before = |bucket| {
            self.groups_before[usize::from(*from)].get(bucket).map_or(groups.len(), |&count: &u16| count.into())
        };
        &groups[before(first)..before(last + 1)]
    }

    /// The candidates at one node, each with its bucket.
    fn at(&self, workers: Workers, node: u16, admission: Admission) -> Vec<(usize, Candidate)> {
        let Admission { bucket, labels, completion, max_cost } = admission;
        let Graph { resources, buckets, .. } = self.graph;
        let settled = &self.settled[usize::from(node)];
        let most_at = |load| max_cost - completion.least(self.graph, node, buckets.start(bucket), load);
        let opening = resources.opening(node.into(), self.direction);
        let Some(mut ceilings) = Ceilings::new(settled, &opening, resources, most_at) else { return Vec::new() };
        let own_class = self.classes.below(resources.load_of(node.into()));
        let mut fresh = Staircase::new(self.classes);
        let mut candidates = Vec::new();
        let mut sifted = 0;
        let mut tried = 0;
        for inlet in &self.inlets[usize::from(node)] {
            let crossing = inlet.leg.crossing(self.direction, inlet.from, node);
            for group in self.groups_for(inlet, bucket).iter().rev().filter(|group| !group.departures.is_empty()) {
                let Some(earliest) = resources.extend_time(&group.earliest, &inlet.leg, crossing) else { continue };
                let are_ceilings_valid = ceilings.hold_from(&earliest);
                sifted += group.departures.len();
                for departure in &group.departures {
                    let class = usize::from(departure.class) + own_class;
                    if f64::from(departure.cost) + inlet.cost > ceilings.at(class) && are_ceilings_valid {
                        continue;
                    }
                    tried += 1;
                    let label = &labels[departure.label as usize];
                    let cost = label.cost + inlet.cost;
                    if let Some(usage) = resources.extend(&label.usage, &inlet.leg, crossing)
                        && !fresh.dominates(cost, &usage, resources)
                        && !settled.dominates(cost, &usage, resources)
                        && completion.allow(self.graph, node, &usage, max_cost - cost)
                    {
                        fresh.add(cost, &usage, resources);
                        ceilings.add(cost, &usage, resources);
                        let candidate = Candidate { cost, parent: departure.label, node, link: inlet.position };
                        candidates.push((buckets.of(usage.main), candidate));
                    }
                }
            }
        }
        let inlets = self.inlets[usize::from(node)].len();
        workers
            .charge(work::INLET * inlets as f64 + work::DEPARTURE * sifted as f64 + work::LOADED_LINK * tried as f64);
        candidates
    }
}
