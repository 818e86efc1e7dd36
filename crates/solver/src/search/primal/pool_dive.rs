//! A dive through enumerated routes: keep one that the LP likes, and search the rest the same way.
//!
//! Where many routes tie, the bound does not rise as the tree grows, and only a solution is missing. The exact cover
//! finds one once few routes are left, and the LP knows best which to keep until then.

use std::sync::Arc;

use smart_default::SmartDefault;

use crate::{
    algorithms::node_set,
    colgen::{MasterSetup, Snapshot},
    cover::{CoverParams, Coverage, ExactCover},
    pricing::Pool,
    run::{Halt, Meter, Subproblem, Target},
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct PoolDiveParams {
    /// These dives get up to this share of the work, since branching gains nothing where they run.
    #[default(0.5)]
    pub(crate) share: f64,
    /// One dive takes at most so much work. The next starts from another node.
    #[default(3e8)]
    pub(crate) most_work: f64,
    /// At each depth it tries so many of the LP's routes.
    #[default(3)]
    pub(crate) favourites: usize,
    /// With at most so many routes left, the exact cover is quicker than more LPs.
    #[default(10_000)]
    pub(crate) cover_routes: usize,
    /// The exact cover gets so many times the work of the LP before it.
    #[default(3.0)]
    pub(crate) cover_share: f64,
}

/// A pooled node whose bound is no higher than its parent's.
pub(in crate::search) struct StalledNode {
    pub(in crate::search) target: Target,
    pub(in crate::search) master: Arc<Snapshot>,
    pub(in crate::search) pool: Arc<Pool>,
}

pub(super) struct PoolDive<'a> {
    masters: MasterSetup<'a>,
    params: &'a PoolDiveParams,
    cover: ExactCover<'a>,
    subproblem: Subproblem,
    /// The work of this task at which it gives up.
    end: f64,
}

impl<'a> PoolDive<'a> {
    pub(super) fn new(
        masters: MasterSetup<'a>,
        params: &'a PoolDiveParams,
        cover: &'a CoverParams,
        target: Target,
        work: f64,
    ) -> Self {
        let MasterSetup { network, bounds, control, .. } = masters;
        let cover = ExactCover { network, bounds, control, params: cover };
        let end = Meter::of_this_task() + work.min(params.most_work);
        Self { masters, params, cover, subproblem: Subproblem::heuristic(target), end }
    }

    /// `kept` has a customer of each route that the dive has kept so far.
    pub(super) fn descend(&self, start: Snapshot, pool: &Pool, kept: &[u16]) -> Result<(), Halt> {
        let MasterSetup { network, control, .. } = self.masters;
        let work_before = Meter::of_this_task();
        let mut master = self.masters.open(self.subproblem, start)?;
        let (bound, costs) = master.converge_on_pool(pool)?;
        let cutoff = master.cutoff();
        if master.offer_if_integral() || bound.gap(cutoff) < 0.0 {
            return Ok(());
        }
        let routes = pool.up_to(&costs, bound.gap(cutoff));
        let work = self.params.cover_share * (Meter::of_this_task() - work_before);
        let cover = || control.timed("exact cover", || self.cover.search(self.subproblem, &routes, &bound, work));
        if !kept.is_empty() && routes.pool.len() <= self.params.cover_routes && cover()? == Coverage::Complete {
            return Ok(());
        }
        let favourites = master.favourites(|column| !column.stops.iter().any(|stop| kept.contains(stop)));
        master.drop_slack_cuts()?;
        for (route, _) in favourites.into_iter().take(self.params.favourites) {
            if Meter::of_this_task() > self.end || master.cutoff() < cutoff {
                break;
            }
            let taken = node_set(network.nodes, route.customers());
            let is_apart = |stops: &[u16]| stops.iter().all(|&stop| !taken[usize::from(stop)]);
            let mut rest = routes.pool.listing(|other| is_apart(routes.pool.stops(other)));
            rest.push(&route.stops, route.vehicle, route.cost);
            let start = master.snapshot_of(|column| *column == route || is_apart(&column.stops));
            self.descend(start, &Pool::new(network.nodes, rest), &[kept, &route.stops[..1]].concat())?;
        }
        Ok(())
    }
}
