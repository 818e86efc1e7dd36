//! Set partitioning over the routes that the heuristic has met: the best routes of different solutions often fit
//! together. It proves nothing.

use super::{
    context::Context,
    cover::{self, Coverage},
};
use crate::{
    Halt,
    heuristic::SeenRoutes,
    pricing::{
        column::Column,
        pool::{Listing, Pool},
        restricted_master::Snapshot,
    },
    run::Meter,
    scope::{Scope, Target},
    tuning::errands::RECOMBINATION_REACH,
};

/// Searches under a widening target, for about so much work. `columns` are further routes to choose from.
pub(super) fn recombine(context: Context, seen: &mut SeenRoutes, columns: &[Column], work: f64) -> Result<(), Halt> {
    let (Context { network, board, control, .. }, mut listing) = (context, Listing::default());
    let Some(best) = board.incumbent().filter(|_| !board.is_settled()) else { return Ok(()) };
    for column in columns.iter().filter(|column| column.is_elementary()) {
        seen.note(&column.stops, column.vehicle, column.cost);
    }
    seen.routes().for_each(|(stops, vehicle, cost)| listing.push(stops, vehicle, cost));
    let pool = Pool::new(network.nodes, listing);
    let mut master = context.master(Target::Incumbent, Snapshot::root(network, best.routes(), best.routes()))?;
    let (bound, costs) = context.generation(Target::Incumbent, Scope::Local).converge_on_pool(&mut master, &pool)?;
    let (end, mut reach) = (Meter::of_this_thread() + work, RECOMBINATION_REACH.0 * bound.gap(board.cutoff()));
    while reach >= 0.0 && Meter::of_this_thread() < end {
        let target = Target::Below((bound.value + reach) as i64 + 1);
        let (pool, costs) = pool.up_to(costs.clone(), bound.gap(target.cutoff(board)));
        let search = || cover::search(context, target, &pool, (&bound, &costs), end - Meter::of_this_thread());
        if control.timed("recombination", search)? != Coverage::Complete || target.cutoff(board) == board.cutoff() {
            break;
        }
        reach = RECOMBINATION_REACH.1 * reach + 1.0;
    }
    Ok(())
}
