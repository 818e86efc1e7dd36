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
