//! 2-path cuts (Kohl, Desrosiers, Madsen, Solomon and Soumis 1999): if no vehicle can serve a set S of customers in one
//! stretch and keep its times, then
//!
//! ```text
//! x(into S)  >=  2
//! ```
//!
//! From each customer a set is grown by the best-connected neighbour. Whenever it is entered less than twice, dynamic
//! programming looks for an order that keeps the times.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smart_default::SmartDefault;

use super::{Cut, Separator, TWO_PATH, growth::Growth, support::Point};
use crate::{
    algorithms::NodeSet,
    problem::{Constraint, Network, PathClock},
    run::Meter,
};

/// A proof's checker cannot derive these cuts, so a recorded search gets none.
#[derive(Debug, SmartDefault)]
pub(crate) struct TwoPathCuts {
    /// A cut that is violated by less would grow the LP for nothing.
    #[default(0.02)]
    pub(crate) least_violation: f64,
    /// Sets grow to at most so many customers, which must be 64 or fewer.
    #[default(20)]
    pub(crate) largest_set: usize,
    /// The search for an order gives up after so many paths. The set then has so much slack that it likely has one.
    #[default(2000)]
    pub(crate) most_paths: usize,
}

impl Separator for TwoPathCuts {
    fn name(&self) -> Option<&'static str> {
        Some(TWO_PATH)
    }

    fn separate(&self, network: &Network, Point { support, .. }: &Point, _: &[Cut], _: &Meter) -> Vec<Cut> {
        let Some(clock) = PathClock::new(network).filter(|_| !network.is_proving()) else { return Vec::new() };
        let no_bonus = vec![0.0; network.nodes];
        let mut has_order = FxHashMap::<NodeSet, bool>::default();
        let mut cuts = Vec::new();
        for seed in network.customers() {
            let mut growth = Growth::new(network, support, seed);
            // A set that needs two vehicles for its load has a capacity cut.
            while growth.size < self.largest_set && growth.grow(&no_bonus) && growth.needed == 1 {
                if growth.violation() + 1.0 > self.least_violation {
                    let is_new = !has_order.contains_key(&growth.set);
                    if !*has_order.entry(growth.set.clone()).or_insert_with(|| self.may_have_order(&clock, &growth.set))
                    {
                        cuts.extend(is_new.then(|| Cut::Flow(Constraint::entered_at_least(growth.set.clone(), 2))));
                        break;
                    }
                }
            }
        }
        cuts
    }
}

impl TwoPathCuts {
    /// Returns false only if no order of the set keeps the times.
    fn may_have_order(&self, clock: &PathClock, set: &NodeSet) -> bool {
        let members = Vec::from_iter(set.ones());
        // Each layer has the earliest times of the paths of one length, by their members and the position of their last.
        let mut layer = BTreeMap::from_iter((0..members.len()).map(|at| ((1_u64 << at, at), clock.start(members[at]))));
        let mut paths = 0;
        for _ in 1..members.len() {
            let mut longer = BTreeMap::new();
            for (&(visited, last), &times) in &layer {
                for next in (0..members.len()).filter(|next| visited >> next & 1 == 0) {
                    let Some(times) = clock.extend(times, members[last], members[next]) else { continue };
                    let known = longer.entry((visited | 1 << next, next)).or_insert(times);
                    *known = known.earliest(times);
                }
            }
            paths += longer.len();
            if paths > self.most_paths {
                return true;
            }
            layer = longer;
        }
        !layer.is_empty()
    }
}
