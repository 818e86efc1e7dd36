//! A dive through enumerated routes: keep one that the LP likes, and search the rest the same way.
//!
//! Where many routes tie, the bound does not rise as the tree grows, and only a solution is missing. The exact cover
//! finds one once few routes are left, and the LP knows best which to keep until then. A dive proves nothing.

use super::context::Context;
use crate::{
    Halt,
    cover::Coverage,
    cuts::node_set,
    pricing::{column::Column, pool::Pool, restricted_master::Snapshot},
    proof::Place,
    run::Meter,
    scope::{Scope, Target},
    tuning::pool_dive as tuning,
};

struct PoolDive<'a> {
    context: Context<'a>,
    target: Target,
    /// This thread's meter at which it gives up.
    end: f64,
}

/// Dives unless such dives have had their share of the work.
pub(super) fn dive_if_due(context: Context, target: Target, start: &Snapshot, pool: &Pool) -> Result<(), Halt> {
    let (spent, before) = (&context.ledger.pool_diving, Meter::of_this_thread());
    let credit = tuning::SHARE * context.control.meter.total() - spent.total();
    if credit > 0.0 && context.limits.uses_heuristic {
        PoolDive { context, target, end: before + credit.min(tuning::MOST_WORK) }.descend(start.clone(), pool, &[])?;
        spent.book(Meter::of_this_thread() - before);
    }
    Ok(())
}

impl PoolDive<'_> {
    /// `kept` has a customer of each route that it has kept so far.
    fn descend(&self, start: Snapshot, pool: &Pool, kept: &[u16]) -> Result<(), Halt> {
        let (context, before) = (self.context, Meter::of_this_thread());
        let (generation, mut master) =
            (context.generation(self.target, Scope::Local, Place::NONE), context.master(self.target, start)?);
        let (bound, costs) = generation.converge_on_pool(&mut master, pool)?;
        let (cutoff, gap) = (generation.cutoff(), bound.gap(generation.cutoff()));
        if generation.offer_if_integral(&master) || gap < 0.0 {
            return Ok(());
        }
        let ((pool, costs), work) = (pool.up_to(costs, gap), tuning::COVER_SHARE * (Meter::of_this_thread() - before));
        if !kept.is_empty()
            && pool.len() <= tuning::COVER_ROUTES
            && context.cover((self.target, Place::NONE), &pool, (&bound, &costs), work)? == Coverage::Complete
        {
            return Ok(());
        }
        let open = master.used().filter(|(column, _)| !column.stops.iter().any(|stop| kept.contains(stop)));
        let mut favourites: Vec<(Column, f64)> = open.map(|(column, value)| (column.clone(), value)).collect();
        favourites.sort_by(|a, b| b.1.total_cmp(&a.1));
        master.shed_cuts()?;
        for (route, _) in favourites.into_iter().take(tuning::FAVOURITES) {
            if Meter::of_this_thread() > self.end || generation.cutoff() < cutoff {
                break;
            }
            let taken = node_set(context.network.nodes, route.stops.iter().map(|&stop| stop.into()));
            let is_apart = |stops: &[u16]| stops.iter().all(|&stop| !taken[usize::from(stop)]);
            let mut rest = pool.listing(|other| is_apart(pool.stops(other)));
            rest.push(&route.stops, route.vehicle, route.cost);
            let start = master.snapshot_of(|column| *column == route || is_apart(&column.stops));
            self.descend(start, &Pool::new(context.network.nodes, rest), &[kept, &route.stops[..1]].concat())?;
        }
        Ok(())
    }
}
