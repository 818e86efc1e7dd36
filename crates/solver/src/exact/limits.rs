//! The part of the [tuning](crate::tuning) that decides which way the search takes. Tests change it to force each way.

use crate::tuning::{choice, cover, full_routes, pooled_node, priced_node};

#[derive(Clone, Debug)]
pub(super) struct Limits {
    pub(super) uses_heuristic: bool,
    /// Not so at the end of a dive.
    pub(super) dives: bool,
    pub(super) long_route: f64,
    pub(super) very_long_route: f64,
    pub(super) trial: f64,
    /// The work after which full routes are listed, and the share of their own that must have gone by to order them.
    pub(super) full_routes: (f64, f64),
    pub(super) fixing_labels: usize,
    pub(super) pool_routes: (usize, usize),
    pub(super) cover_routes: usize,
    pub(super) cover_share: f64,
    pub(super) cover_credit: (f64, f64),
    pub(super) priced_cuts: usize,
    pub(super) pool_cuts: usize,
    pub(super) thrifty_labels: usize,
    pub(super) rollback_labels: (usize, usize),
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            uses_heuristic: true,
            dives: true,
            long_route: choice::LONG_ROUTE,
            very_long_route: choice::VERY_LONG_ROUTE,
            trial: choice::TRIAL,
            full_routes: full_routes::AFTER,
            fixing_labels: priced_node::FIXING_LABELS.1,
            pool_routes: priced_node::POOL_ROUTES,
            cover_routes: pooled_node::COVER_ROUTES,
            cover_share: pooled_node::COVER_SHARE,
            cover_credit: cover::CREDIT,
            priced_cuts: priced_node::CUTS,
            pool_cuts: pooled_node::CUTS,
            thrifty_labels: priced_node::THRIFTY_LABELS,
            rollback_labels: priced_node::ROLLBACK_LABELS,
        }
    }
}

impl Limits {
    /// The labels worth spending on fixing arcs where one pricing takes this many.
    pub(super) fn fixing_size(&self, labels: usize) -> usize {
        (priced_node::EFFORT_PER_LABEL * labels + priced_node::FIXING_LABELS.0).min(self.fixing_labels)
    }

    /// The routes worth enumerating for this much work.
    pub(super) fn pool_size(&self, work: f64) -> usize {
        ((work / priced_node::WORK_PER_ROUTE) as usize).clamp(self.pool_routes.0, self.pool_routes.1)
    }
}
