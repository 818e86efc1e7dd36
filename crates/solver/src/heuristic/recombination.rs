//! Set partitioning over the routes that the heuristic has met: the best routes of different solutions often fit
//! together. It proves nothing.

use super::seen::SeenRoutes;
use crate::{
    Halt,
    cover::{self, Coverage},
    pricing::{
        generation::ColumnGeneration,
        pool::{Listing, Pool},
        restricted_master::{RestrictedMaster, Snapshot},
    },
    proof::Place,
    run::Meter,
    scope::{Scope, Target},
    site::Site,
    tuning::series::RECOMBINATION_REACH,
};

/// Searches under a widening target, for about so much work.
pub(super) fn recombine(site: Site, seen: &SeenRoutes, work: f64) -> Result<(), Halt> {
    // An LP that fails costs only the routes that it might have shown.
    search(site, seen, work).or_else(|halt| if halt == Halt::UnsolvedLp { Ok(()) } else { Err(halt) })
}

fn search(site: Site, seen: &SeenRoutes, work: f64) -> Result<(), Halt> {
    let (Site { network, board, control }, mut listing) = (site, Listing::default());
    let Some(best) = board.incumbent().filter(|_| !board.is_settled()) else { return Ok(()) };
    seen.routes().for_each(|(stops, vehicle, cost)| listing.push(stops, vehicle, cost));
    let pool = Pool::new(network.nodes, listing);
    let start = Snapshot::root(network, best.routes(), best.routes());
    let mut master = RestrictedMaster::new(control, network.lp_scale(), board.cutoff(), start)?;
    let (target, scope) = (Target::Incumbent, Scope::Local);
    let generation = ColumnGeneration { network, board, control, target, scope, place: Place::NONE, pause: &|| Ok(()) };
    let (bound, costs) = generation.converge_on_pool(&mut master, &pool)?;
    let (end, mut reach) = (Meter::of_this_thread() + work, RECOMBINATION_REACH.0 * bound.gap(board.cutoff()));
    while reach >= 0.0 && Meter::of_this_thread() < end {
        let target = Target::Below((bound.value + reach) as i64 + 1);
        let (pool, costs) = pool.up_to(costs.clone(), bound.gap(target.cutoff(board)));
        let search = || cover::search(site, target, &pool, (&bound, &costs), end - Meter::of_this_thread());
        if control.timed("recombination", search)? != Coverage::Complete || target.cutoff(board) == board.cutoff() {
            break;
        }
        reach = RECOMBINATION_REACH.1 * reach + 1.0;
    }
    Ok(())
}
