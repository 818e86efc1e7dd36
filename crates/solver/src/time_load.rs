//! Time as one more load, which bounds the routes that a set S of customers needs under a duration limit or
//! within the opening hours.
//!
//! A route that serves some of S takes at least the least step to each of those, and besides that the way out to the
//! first and home from the last:
//!
//! ```text
//! routes into S  >=  sum of step(i) / (limit - least (outward(i) - step(i)) - least homeward(i)),     over i in S
//! ```

use crate::timing::Times;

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
