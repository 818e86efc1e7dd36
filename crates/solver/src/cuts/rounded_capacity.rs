//! Rounded capacity cuts (thesis 2.16): a set S of customers is entered by as many vehicles as its demand needs.
//!
//! ```text
//! x(into S)  >=  gamma(S) = max(1, max over compartments of ceil(d(S) / Q))
//! ```
//!
//! Finding the most violated set is NP-hard. From each customer a set is grown by the best-connected neighbour, and
//! each set on the way is tried along with its complement; a short tabu walk then polishes the near misses.

use std::ops::{Range, RangeInclusive};

use rustc_hash::{FxHashMap, FxHashSet};
use smart_default::SmartDefault;

use super::{
    CAPACITY, Cut, Separator,
    growth::Growth,
    support::{FRACTIONAL, Point, Support},
};
use crate::{
    algorithms::{NodeSet, clamp_to},
    problem::{Constraint, Network},
    run::Meter,
};

/// The work of a separation, for each node and each arc in use.
const SEPARATION_WORK: f64 = 90.0;

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct CapacityCuts {
    /// A set must lack more than this many vehicles. Weaker cuts grow the LP for nothing.
    #[default(0.02)]
    pub(crate) least_violation: f64,
    /// A round adds one cut for so many nodes, within the range of `most_cuts`. More would mostly overlap.
    #[default(4)]
    pub(crate) nodes_per_cut: usize,
    #[default(10..=50)]
    pub(crate) most_cuts: RangeInclusive<usize>,
    /// Whether an instance with one vehicle is left to the subtour cuts, which are separated exactly.
    pub(crate) skips_tours: bool,
    /// Whether a set stops growing once it is one that another seed has led to. That is twice as quick, and finds a few cuts less.
    pub(crate) stops_at_known_sets: bool,
    /// Sets are grown once for each of these weights on demand: by flow alone, and then preferring heavy customers.
    #[default([1e-3, 0.7])]
    pub(crate) demand_weights: [f64; 2],
    /// The tabu search starts from a set whose violation is above this, which is often a few changes from a cut.
    #[default(-0.3)]
    pub(crate) near_miss: f64,
    /// The tabu search tries so many changes.
    #[default(12)]
    pub(crate) tabu_steps: usize,
    /// Sets are grown from at most so many customers. Near customers grow the same sets, so a sample will do.
    #[default(250)]
    pub(crate) most_seeds: usize,
    /// Each member takes this off a set's merit, since the smaller of two equally violated sets has the sparser row.
    #[default(1e-3)]
    pub(crate) size_penalty: f64,
    /// Two sets are nearly the same cut if they differ in less than 1 / this of their size.
    #[default(8)]
    pub(crate) distinct_part: usize,
}

/// The rounded capacity cut of a set.
pub(super) fn capacity_cut(network: &Network, set: NodeSet) -> Constraint {
    let routes = network.routes_for(set.ones());
    Constraint::entered_at_least(set, routes)
}

impl Separator for CapacityCuts {
    fn name(&self) -> Option<&'static str> {
        Some(CAPACITY)
    }

    fn separate(&self, network: &Network, point: &Point, _: &[Cut], meter: &Meter) -> Vec<Cut> {
        meter.charge(SEPARATION_WORK * (network.nodes.min(self.most_seeds) * point.support.arcs.len()) as f64);
        if self.skips_tours && network.max_routes == 1 {
            return Vec::new();
        }
        self.violated_sets(network, &point.support)
            .into_iter()
            .map(|set| Cut::Flow(capacity_cut(network, set)))
            .collect()
    }
}

impl CapacityCuts {
    /// A search separates so often that speed counts for more than the last few cuts.
    pub(crate) fn for_searches() -> Self {
        Self { stops_at_known_sets: true, ..Self::default() }
    }

    /// A proximal master takes many cuts at once, but its solution is too rough to show slight violations.
    pub(crate) fn for_large_masters() -> Self {
        Self { least_violation: 0.1, most_cuts: 10..=100, most_seeds: 60, ..Self::default() }
    }

    /// The sets of one round, the worst first.
    pub(crate) fn violated_sets(&self, network: &Network, support: &Support) -> Vec<NodeSet> {
        let total = network.instance.load(network.customers());
        let mut found = FxHashMap::default();
        for weight in self.demand_weights {
            let bonus =
                Vec::from_iter((0..support.nodes).map(|node| weight * network.demand_share(node) / total.len() as f64));
            let mut met = FxHashSet::default();
            for seed in self.seeds(support) {
                found.extend(self.grow_from(|| Growth::new(network, support, seed), &bonus, &total, &mut met));
            }
        }
        let mut found = Vec::from_iter(found);
        let merit = |(set, violation): &(NodeSet, f64)| violation - self.size_penalty * set.count_ones(..) as f64;
        found.sort_by(|a, b| merit(b).total_cmp(&merit(a)).then_with(|| a.0.cmp(&b.0)));
        self.distinct(found, clamp_to(network.nodes / self.nodes_per_cut, &self.most_cuts))
    }

    /// The violated sets that grow from one start, and their complements, each with its violation. `met` has the hashes of the
    /// sets that earlier starts have grown to.
    fn grow_from<'a>(
        &self,
        start: impl Fn() -> Growth<'a>,
        bonus: &[f64],
        total: &[i64],
        met: &mut FxHashSet<u64>,
    ) -> Vec<(NodeSet, f64)> {
        // Nested sets that need equally many routes are nearly the same cut, so only the worst is kept. The complement has key 0.
        let mut worst = FxHashMap::<usize, (NodeSet, f64)>::default();
        let mut buffer = Vec::new();
        let mut report = |growth: &Growth| {
            let of_complement = growth.complement_violation(total, &mut buffer);
            for (key, violation) in [(growth.needed, growth.violation()), (0, of_complement)] {
                if violation > self.least_violation
                    && worst.get(&key).is_none_or(|&(_, known)| violation > known + 1e-9)
                {
                    worst.insert(key, (growth.set.clone(), violation));
                }
            }
        };
        let mut growth = start();
        let mut nearest = (None, self.near_miss);
        report(&growth);
        while growth.grow(bonus) && (!self.stops_at_known_sets || met.insert(growth.hash)) {
            report(&growth);
            if growth.needed > 1 && growth.violation() > nearest.1 + 1e-9 {
                nearest = (Some(growth.set.clone()), growth.violation());
            }
        }
        if let (Some(mut members), _) = nearest {
            let mut growth = start();
            members.difference_with(&growth.set);
            members.ones().for_each(|customer| growth.toggle(customer));
            growth.walk(self.tabu_steps, &mut report);
        }
        worst.entry(0).and_modify(|(set, _)| set.toggle_range(1..));
        worst.into_values().collect()
    }

    /// Up to `most` sets to branch on. The flow into each exceeds its need by an amount in `surplus`, the nearest to a half
    /// first. A set gains `size_bonus` times its share of the nodes.
    pub(crate) fn fractional_sets(
        &self,
        network: &Network,
        support: &Support,
        surplus: &Range<f64>,
        size_bonus: f64,
        most: usize,
    ) -> Vec<NodeSet> {
        let no_bonus = vec![0.0; support.nodes];
        let mut found = Vec::new();
        for seed in self.seeds(support) {
            let mut growth = Growth::new(network, support, seed);
            let mut best: Option<(NodeSet, f64)> = None;
            while growth.grow(&no_bonus) {
                let excess = -growth.violation();
                let imbalance = (excess - 0.5).abs() - size_bonus * growth.size as f64 / support.nodes as f64;
                if surplus.contains(&excess) && growth.size > 2 && best.as_ref().is_none_or(|best| imbalance < best.1) {
                    best = Some((growth.set.clone(), imbalance));
                }
            }
            found.extend(best);
        }
        found.sort_by(|a, b| a.1.total_cmp(&b.1));
        self.distinct(found, most)
    }

    fn seeds(&self, support: &Support) -> impl Iterator<Item = usize> {
        // Customers that are sure to follow each other grow the same sets.
        let follows =
            |node: usize| support.neighbours[node].iter().any(|&(other, x)| other < node && x > 1.0 - FRACTIONAL);
        let seeds: Vec<usize> = (1..support.nodes).filter(|&node| !follows(node)).collect();
        let step = seeds.len().div_ceil(self.most_seeds).max(1);
        seeds.into_iter().step_by(step)
    }

    /// The first sets that are not nearly equal to an earlier one.
    fn distinct(&self, ranked: Vec<(NodeSet, f64)>, most: usize) -> Vec<NodeSet> {
        let mut kept: Vec<NodeSet> = Vec::new();
        for (set, _) in ranked {
            let size = set.count_ones(..).min(set.count_zeroes(..));
            let differs = |known: &NodeSet| known.symmetric_difference_count(&set) * self.distinct_part > size;
            if kept.len() < most && kept.iter().all(differs) {
                kept.push(set);
            }
        }
        kept
    }
}
