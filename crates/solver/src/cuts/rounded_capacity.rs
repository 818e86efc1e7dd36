//! Rounded capacity cuts (thesis 2.16): a set S of customers is entered by as many vehicles as its demand needs.
//!
//! ```text
//! x(into S)  >=  gamma(S) = max(1, max over compartments of ceil(d(S) / Q))
//! ```
//!
//! Finding the most violated set is NP-hard. From each customer a set is grown by the best-connected neighbour, and
//! each set on the way is tried along with its complement; a short tabu walk then polishes the near misses.

use rustc_hash::FxHashMap;

use super::{NodeSet, Support};
use crate::{
    network::Network,
    time_load::TimeLoad,
    tuning::{
        branching::{SET_SIZE_APPEAL, SET_SURPLUS},
        capacity_cuts::{DEMAND_WEIGHTS, DISTINCT_PART, MOST_SEEDS, NEAR_MISS, SIZE_PENALTY, WALK_STEPS},
    },
};

/// A set that changes one customer at a time.
struct Growth<'a> {
    network: &'a Network<'a>,
    support: &'a Support,
    set: NodeSet,
    size: usize,
    load: Vec<i64>,
    time: TimeLoad,
    /// `x(into S) = |S| - x(within S)`.
    entering: f64,
    depot_flow: f64,
    /// For each customer, its flow to and from the set.
    connection: Vec<f64>,
    /// The customers that are in the set or have been next to it.
    touched: Vec<usize>,
    is_touched: NodeSet,
    /// Those of them that it has not grown by.
    frontier: Vec<usize>,
}

impl<'a> Growth<'a> {
    fn new(network: &'a Network, support: &'a Support, seed: usize) -> Self {
        let (set, load) = (NodeSet::with_capacity(support.nodes), vec![0; network.capacity.len()]);
        let (is_touched, connection) = (super::node_set(support.nodes, [seed]), vec![0.0; support.nodes]);
        let mut growth = Self {
            network,
            support,
            set,
            size: 0,
            load,
            time: TimeLoad::EMPTY,
            entering: 0.0,
            depot_flow: 0.0,
            connection,
            touched: vec![seed],
            is_touched,
            frontier: Vec::new(),
        };
        growth.toggle(seed);
        growth
    }

    fn sign(&self, customer: usize) -> i64 {
        if self.set[customer] { -1 } else { 1 }
    }

    fn time_after(&self, customer: usize) -> TimeLoad {
        match self.network.times.get(customer) {
            Some(times) if self.set[customer] => self.time.without(TimeLoad::EMPTY.with(times)),
            Some(times) => self.time.with(times),
            None => self.time,
        }
    }

    fn needed(&self) -> usize {
        self.network.vehicles_for(&self.load).max(self.network.routes_for_time(self.time))
    }

    fn toggle(&mut self, customer: usize) {
        let sign = self.sign(customer);
        self.time = self.time_after(customer);
        self.set.toggle(customer);
        self.size = self.size.wrapping_add_signed(sign as isize);
        self.load.iter_mut().zip(self.network.demand(customer)).for_each(|(load, demand)| *load += sign * demand);
        self.entering += sign as f64 * (1.0 - self.connection[customer]);
        self.depot_flow += sign as f64 * self.support.depot_flow[customer];
        for &(other, value) in &self.support.neighbours[customer] {
            self.connection[other] += sign as f64 * value;
            if !self.is_touched.put(other) {
                self.touched.push(other);
                self.frontier.push(other);
            }
        }
    }

    /// Adds the best neighbour; false if there is none.
    fn grow(&mut self, appeal: &[f64]) -> bool {
        let mut best: Option<(f64, usize)> = None;
        for (at, &customer) in self.frontier.iter().enumerate() {
            let score = self.connection[customer] + appeal[customer];
            best = if best.is_none_or(|best| score >= best.0) { Some((score, at)) } else { best };
        }
        let best = best.map(|(_, at)| self.frontier.swap_remove(at));
        best.map(|customer| self.toggle(customer)).is_some()
    }

    fn violation(&self) -> f64 {
        self.needed() as f64 - self.entering
    }

    /// What the customers outside the set lack: they are entered from the depot or from the set.
    fn complement_violation(&self, total: &[i64], rest: &mut Vec<i64>) -> f64 {
        if self.size + 1 == self.support.nodes {
            return 0.0;
        }
        rest.clear();
        rest.extend(total.iter().zip(&self.load).map(|(total, load)| total - load));
        self.network.vehicles_for(rest) as f64 - (self.entering + self.support.routes - self.depot_flow)
    }

    /// Takes the best single change again and again, never of the same customer, and reports each set on the way.
    fn walk(&mut self, mut report: impl FnMut(&Self)) {
        let (mut tabu, mut load) = (Vec::new(), self.load.clone());
        for _ in 0..WALK_STEPS {
            let violation_after = |&customer: &usize| {
                let sign = self.sign(customer);
                load.clear();
                load.extend(
                    self.load.iter().zip(self.network.demand(customer)).map(|(load, demand)| load + sign * demand),
                );
                (
                    customer,
                    self.network.vehicles_for(&load).max(self.network.routes_for_time(self.time_after(customer)))
                        as f64
                        - sign as f64 * (1.0 - self.connection[customer]),
                )
            };
            // Only a change at the rim of the set can gain.
            let is_at_rim = |customer: usize| {
                if self.set[customer] {
                    self.connection[customer] < 1.9 && self.size > 2
                } else {
                    self.connection[customer] > 0.1
                }
            };
            let allowed = |customer: &&usize| is_at_rim(**customer) && !tabu.contains(*customer);
            let Some((best, _)) =
                self.touched.iter().filter(allowed).map(violation_after).max_by(|a, b| a.1.total_cmp(&b.1))
            else {
                break;
            };
            self.toggle(best);
            tabu.push(best);
            report(self);
        }
    }
}

fn seeds(support: &Support) -> impl Iterator<Item = usize> {
    // Customers that are sure to follow each other grow the same sets.
    let follows = |node: usize| {
        support.neighbours[node].iter().any(|&(other, flow)| other < node && flow > 1.0 - super::FRACTIONAL)
    };
    let seeds: Vec<usize> = (1..support.nodes).filter(|&node| !follows(node)).collect();
    let step = seeds.len().div_ceil(MOST_SEEDS).max(1);
    seeds.into_iter().step_by(step)
}

/// Up to `most` sets that lack more than `least_violation` vehicles, the worst first.
pub(crate) fn separate(network: &Network, support: &Support, least_violation: f64, most: usize) -> Vec<NodeSet> {
    let total = network.instance.load(network.customers());
    let share = |node| {
        network.demand(node).iter().zip(&network.capacity).map(|(&d, &q)| d as f64 / q.max(1) as f64).sum::<f64>()
    };
    let mut found = FxHashMap::<NodeSet, f64>::default();
    let mut rest = Vec::new();
    for weight in DEMAND_WEIGHTS {
        let appeal: Vec<f64> = (0..support.nodes).map(|node| weight * share(node) / total.len() as f64).collect();
        for seed in seeds(support) {
            let mut growth = Growth::new(network, support, seed);
            // Of the nested sets that need equally many vehicles only the worst is kept: the rest are nearly the same
            // cut.
            let mut worst = FxHashMap::<(usize, bool), (f64, NodeSet)>::default();
            let mut report = |growth: &Growth| {
                for (is_complement, violation) in
                    [(false, growth.violation()), (true, growth.complement_violation(&total, &mut rest))]
                {
                    let key = (if is_complement { 0 } else { growth.needed() }, is_complement);
                    if violation > least_violation && worst.get(&key).is_none_or(|known| violation > known.0 + 1e-9) {
                        worst.insert(key, (violation, growth.set.clone()));
                    }
                }
            };
            let (mut nearest, mut members) = (NEAR_MISS, None);
            report(&growth);
            while growth.grow(&appeal) {
                report(&growth);
                let violation = growth.violation();
                if growth.needed() > 1 && violation > nearest + 1e-9 {
                    (nearest, members) = (violation, Some(growth.set.clone()));
                }
            }
            if let Some(members) = members {
                let mut growth = Growth::new(network, support, seed);
                members.ones().filter(|&customer| customer != seed).for_each(|customer| growth.toggle(customer));
                growth.walk(&mut report);
            }
            for ((_, is_complement), (violation, mut set)) in worst {
                if is_complement {
                    set.toggle_range(1..);
                }
                found.insert(set, violation);
            }
        }
    }
    let mut found: Vec<_> = found.into_iter().collect();
    let merit = |(set, violation): &(NodeSet, f64)| violation - SIZE_PENALTY * set.count_ones(..) as f64;
    found.sort_by(|a, b| merit(b).total_cmp(&merit(a)).then_with(|| a.0.cmp(&b.0)));
    distinct(found.into_iter().map(|(set, _)| set), most)
}

/// The first sets that are not nearly equal to an earlier one.
fn distinct(sets: impl Iterator<Item = NodeSet>, most: usize) -> Vec<NodeSet> {
    let mut kept: Vec<NodeSet> = Vec::new();
    for set in sets {
        let size = set.count_ones(..).min(set.count_zeroes(..));
        if kept.len() < most && kept.iter().all(|known| known.symmetric_difference_count(&set) * DISTINCT_PART > size) {
            kept.push(set);
        }
    }
    kept
}

/// Sets to branch on: their inflow is near halfway between two whole numbers, and their load is high.
pub(crate) fn fractional_sets(network: &Network, support: &Support, most: usize) -> Vec<NodeSet> {
    let appeal = vec![0.0; support.nodes];
    let mut found = Vec::new();
    for seed in seeds(support) {
        let mut growth = Growth::new(network, support, seed);
        let mut best: Option<(f64, NodeSet)> = None;
        while growth.grow(&appeal) {
            let surplus = -growth.violation();
            let imbalance = (surplus - 0.5).abs() - SET_SIZE_APPEAL * growth.size as f64 / support.nodes as f64;
            if (SET_SURPLUS.0..SET_SURPLUS.1).contains(&surplus)
                && growth.size > 2
                && best.as_ref().is_none_or(|known| imbalance < known.0)
            {
                best = Some((imbalance, growth.set.clone()));
            }
        }
        found.extend(best);
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    distinct(found.into_iter().map(|(_, set)| set), most)
}
