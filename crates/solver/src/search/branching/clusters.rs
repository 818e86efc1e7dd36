//! Branching on how often a cluster of customers is entered (Silva, Uchoa and Subramanian 2025).
//!
//! The clusters come from the costs alone, by single linkage. One that lies apart from the rest is dear to enter, so each
//! side of such a branching changes the routes more than that of an edge does.

use smart_default::SmartDefault;

use super::{BranchingRule, Candidate};
use crate::{
    algorithms::{NodeSet, node_set},
    cuts::{FRACTIONAL, Point, fractionality},
    problem::{Flow, Network},
};

#[derive(Debug, SmartDefault)]
pub(super) struct Clusters {
    /// It proposes so many.
    #[default(10)]
    pub(super) most: usize,
}

impl BranchingRule for Clusters {
    fn candidates(&self, network: &Network, Point { support, .. }: &Point) -> Vec<Candidate> {
        let mut scored = Vec::new();
        for Cluster { members, distance } in single_linkage(network) {
            let value = support.entering(&members);
            if fractionality(value) > FRACTIONAL {
                scored.push((fractionality(value) * distance, Candidate { flow: Flow::Into(members.into()), value }));
            }
        }
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().take(self.most).map(|(_, candidate)| candidate).collect()
    }
}

struct Cluster {
    members: NodeSet,
    /// The cost of the round trip to the nearest customer outside.
    distance: f64,
}

/// Each group of several customers that there is at some time, while the two nearest groups are joined again and again.
fn single_linkage(network: &Network) -> Vec<Cluster> {
    let mut edges = spanning_tree(network);
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut groups = Vec::from_iter((0..network.nodes).map(|node| node_set(network.nodes, [node])));
    let mut group_of = Vec::from_iter(0..network.nodes);
    let mut clusters = Vec::new();
    for (distance, first, second) in edges {
        let [kept, joined] = [group_of[first], group_of[second]];
        for group in [kept, joined].into_iter().filter(|&group| groups[group].count_ones(..) > 1) {
            clusters.push(Cluster { members: groups[group].clone(), distance });
        }
        let members = std::mem::take(&mut groups[joined]);
        members.ones().for_each(|member| group_of[member] = kept);
        groups[kept].union_with(&members);
    }
    clusters
}

/// The edges of a cheapest tree over the customers, each with its round trip and its ends, by the method of Prim.
fn spanning_tree(network: &Network) -> Vec<(f64, usize, usize)> {
    let leg = |from, to| network.cost(from, to).unwrap_or(i64::MAX) as f64;
    let mut waiting = Vec::from_iter(network.customers().skip(1).map(|customer| (f64::INFINITY, 1, customer)));
    let mut edges = Vec::new();
    let mut last = 1;
    while !waiting.is_empty() {
        for (distance, nearest, customer) in &mut waiting {
            let round_trip = leg(last, *customer) + leg(*customer, last);
            if round_trip < *distance {
                *distance = round_trip;
                *nearest = last;
            }
        }
        let next = (0..waiting.len()).min_by(|&a, &b| waiting[a].0.total_cmp(&waiting[b].0)).unwrap_or(0);
        last = waiting[next].2;
        edges.push(waiting.swap_remove(next));
    }
    edges
}

#[cfg(test)]
mod tests {
    use routebound_model::{Distances, Fleet, FleetSize, Instance};

    use super::*;
    use crate::cuts::Support;

    #[test]
    fn the_cluster_that_lies_furthest_apart_comes_first() {
        let positions: [i64; 8] = [0, 10, 11, 15, 16, 50, 51, 52];
        let distances = Distances::from_fn(8, 0, |from, to| Some((positions[from] - positions[to]).abs())).unwrap();
        let instance = Instance::builder(distances, Fleet::new(vec![9], FleetSize::Free)).demands(vec![vec![1]; 7]);
        let instance = instance.build().unwrap();
        let arcs = [(0, 1, 1.0), (0, 2, 0.5), (2, 3, 1.0), (0, 5, 1.0), (0, 7, 0.5)];
        let point = Point { support: Support::new(8, arcs), ..Point::default() };
        let candidates = Clusters::default().candidates(&Network::new(&instance), &point);
        let expected = [node_set(8, 1..=4), node_set(8, 5..=7), node_set(8, 1..=2)].map(|set| Flow::Into(set.into()));
        let flows = Vec::from_iter(candidates.into_iter().map(|candidate| candidate.flow));
        assert!(flows.len() == 3 && flows[2] == expected[2] && expected.iter().all(|flow| flows.contains(flow)));
    }
}
