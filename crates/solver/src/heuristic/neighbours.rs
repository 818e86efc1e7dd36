//! The near customers that steps and chains look at.

use routebound_model::DEPOT;
use rustc_hash::FxHashSet;

use crate::{
    network::{NO_ARC, Network},
    tuning::heuristic::{DEAREST_PART, NEIGHBOURS, TYPICAL_NEIGHBOURS},
};

/// The cheapest arcs at a node. They are sifted only now and then, since a large instance offers many.
#[derive(Clone)]
struct Cheapest {
    arcs: Vec<(i64, u16)>,
    /// Enough arcs cost no more than this.
    limit: i64,
}

impl Default for Cheapest {
    fn default() -> Self {
        Self { arcs: Vec::new(), limit: i64::MAX }
    }
}

impl Cheapest {
    #[inline]
    fn offer(&mut self, cost: i64, other: usize) {
        if cost < self.limit {
            self.arcs.push((cost, other as u16));
            if self.arcs.len() == 2 * NEIGHBOURS {
                self.limit = self.arcs.select_nth_unstable(NEIGHBOURS - 1).1.0;
                self.arcs.truncate(NEIGHBOURS);
            }
        }
    }

    fn sorted(mut self) -> Vec<(i64, u16)> {
        self.arcs.sort_unstable();
        self.arcs.truncate(NEIGHBOURS);
        self.arcs
    }
}

/// Each customer's nearest others: in either direction, and as the next stop.
pub(super) struct Neighbours {
    pub(super) around: Vec<Vec<u16>>,
    pub(super) after: Vec<Vec<u16>>,
    /// The mean cost of going to one of the few nearest nodes: the scale of temperatures and penalties.
    pub(super) typical_cost: f64,
    /// Whether short arcs cost about the same both ways, so that a customer often fits between two others.
    pub(super) is_reversible: bool,
}

impl Neighbours {
    pub(super) fn new(network: &Network) -> Self {
        // One pass along the rows, since a column of a large matrix misses the cache at every entry.
        let (mut leaving, mut entering) = (Vec::new(), vec![Cheapest::default(); network.nodes]);
        for from in 0..network.nodes {
            let mut own = Cheapest::default();
            for (to, cost) in network.costs_from(from).enumerate().skip(1).filter(|arc| arc.0 != from) {
                let cost = cost.unwrap_or(NO_ARC);
                own.offer(cost, to);
                if from != DEPOT {
                    entering[to].offer(cost, from);
                }
            }
            leaving.push(own.sorted());
        }
        let entering: Vec<_> = entering.into_iter().map(Cheapest::sorted).collect();
        let either_way = |node: usize| {
            let (mut arcs, mut seen) = ([&leaving[node][..], &entering[node]].concat(), FxHashSet::default());
            arcs.sort_unstable();
            arcs.into_iter().map(|arc| arc.1).filter(|&other| seen.insert(other)).take(NEIGHBOURS).collect()
        };
        let around = (0..network.nodes).map(either_way).collect();
        let after: Vec<Vec<u16>> = leaving.iter().map(|arcs| arcs.iter().map(|arc| arc.1).collect()).collect();
        let near = network
            .customers()
            .flat_map(|node| after[node].iter().take(TYPICAL_NEIGHBOURS).map(move |&other| (node, usize::from(other))));
        let is_two_way = |&(from, to): &(usize, usize)| {
            // Windows rule out the reverse of most arcs, but leave the geometry.
            let distances = network.instance.distances();
            distances.get(from, to).zip(distances.get(to, from)).is_some_and(|(there, back)| back - there <= there / 10)
        };
        let is_reversible = 4 * near.clone().filter(is_two_way).count() > 3 * near.clone().count();
        let mut costs: Vec<i64> = near.filter_map(|(from, to)| network.cost(from, to)).collect();
        costs.sort_unstable();
        costs.truncate(costs.len() - costs.len() / DEAREST_PART);
        Self {
            around,
            after,
            is_reversible,
            typical_cost: (costs.iter().sum::<i64>() as f64 / costs.len().max(1) as f64).max(1.0),
        }
    }
}
