//! Time as one more load, which bounds the routes that a set S of customers needs under a duration limit.
//!
//! A route that serves some of S takes at least the least step to each of those, and besides that the way out to the
//! first and home from the last:
//!
//! ```text
//! routes into S  >=  sum of step(i) / (limit - least (outward(i) - step(i)) - least homeward(i)),     over i in S
//! ```

use routebound_model::{DEPOT, Instance, shortest_paths};

/// The least ticks that a customer takes. Service counts on the way to it.
#[derive(Clone, Copy)]
pub(crate) struct Times {
    /// From any other node.
    pub(crate) step: i64,
    /// From the depot, and back to it. These are shortest paths, which a direct arc need not be.
    pub(crate) outward: i64,
    pub(crate) homeward: i64,
}

impl Times {
    /// By node, each at most just over the limit; none without a limit.
    pub(crate) fn of_nodes(instance: &Instance) -> Vec<Self> {
        let (Some(clock), nodes) = (instance.clock(), instance.nodes()) else { return Vec::new() };
        let leg = |from, to| instance.distances().get(from, to).map(|distance| clock.leg(from, to, distance));
        let least = |leg: &dyn Fn(usize, usize) -> Option<i64>| {
            shortest_paths(nodes, DEPOT, |node| (0..nodes).filter_map(move |other| Some((other, leg(node, other)?))))
        };
        let (outward, homeward, over) = (least(&leg), least(&|to, from| leg(from, to)), clock.limit() + 1);
        let step = |to| (1..nodes).filter_map(|from| leg(from, to)).fold(over, i64::min);
        let times =
            |node| Self { step: step(node), outward: outward[node].min(over), homeward: homeward[node].min(over) };
        (0..nodes).map(times).collect()
    }
}

/// Of a set of customers.
#[derive(Clone, Copy)]
pub(crate) struct TimeLoad {
    steps: i64,
    /// The least of any member, or less. The first is negative if a route's first customer is quicker than a step.
    lead: i64,
    homeward: i64,
}

impl TimeLoad {
    pub(crate) const EMPTY: Self = Self { steps: 0, lead: i64::MAX / 4, homeward: i64::MAX / 4 };

    /// With one customer more.
    #[inline]
    pub(crate) fn with(self, times: &Times) -> Self {
        let (lead, homeward) = (self.lead.min(times.outward - times.step), self.homeward.min(times.homeward));
        Self { steps: self.steps.saturating_add(times.step), lead, homeward }
    }

    /// With these customers of it less, or a little weaker than that.
    #[inline]
    pub(crate) fn without(self, part: Self) -> Self {
        Self { steps: self.steps - part.steps, ..self }
    }

    /// At least how many routes of this limit the set needs.
    #[inline]
    pub(crate) fn routes(self, limit: i64) -> usize {
        let room = limit - self.lead - self.homeward;
        if self.steps <= room.max(0) { 1 } else { (self.steps as u64).div_ceil(room.max(1) as u64) as usize }
    }
}
