//! A dive for good routes: keep the route that the LP likes best, price again, and solve the last few routes exactly.
//!
//! Where many solutions tie, the bound is often the optimum from the start and only the routes are missing.
//! A dive proves nothing.

use routebound_model::DEPOT;

use super::{aims::Aims, price_node::Search};
use crate::{
    Halt,
    flow::route_arcs,
    pricing::{
        column::Column,
        expansion::narrow,
        generation::{Generation, Relaxed},
        master::{Master, Snapshot},
        pricer::Pricer,
    },
};

/// So many are solved exactly in a fraction of a second.
const LAST_CUSTOMERS: usize = 50;

/// `turn` varies the routes that are kept. With `is_aimed`, only solutions below the search's aim are sought, and the
/// exact solution takes over as early as the routes can be enumerated.
pub(super) fn dive(
    search: &Search,
    start: Snapshot,
    mut pricer: Pricer,
    turn: usize,
    is_aimed: bool,
) -> Result<(), Halt> {
    let (run, network) = (search.run, search.network);
    let generation =
        Generation { run, network, aim: if is_aimed { search.aim } else { i64::MAX }, others: f64::NEG_INFINITY };
    let mut master = Master::new(run, search.scale, generation.aim, start)?;
    let mut is_fixed = vec![false; network.nodes];
    let last_customers = (network.nodes / 2).min(LAST_CUSTOMERS);
    while is_fixed[1..].iter().filter(|&&is_fixed| !is_fixed).count() > last_customers {
        master.solve()?;
        let is_open = |column: &Column| column.is_elementary() && !is_fixed[usize::from(column.stops[0])];
        let mut open: Vec<(&Column, f64)> = master.used().filter(|(column, _)| is_open(column)).collect();
        open.sort_by(|a, b| b.1.total_cmp(&a.1));
        let rank = if is_fixed.contains(&true) { 0 } else { turn % open.len().clamp(1, 8) };
        let Some(&(route, _)) = open.get(rank) else { return Ok(()) };
        let arcs: Vec<_> = route_arcs(&route.stops).collect();
        let (stops, vehicle) = (route.stops.clone(), route.vehicle);
        stops.iter().for_each(|&stop| is_fixed[usize::from(stop)] = true);
        let is_elsewhere = |node: u16| usize::from(node) == DEPOT || !stops.contains(&node);
        pricer.retain_arcs(|arc, user| {
            (is_elsewhere(arc.0) && is_elsewhere(arc.1)) || (user == vehicle && arcs.contains(&arc))
        });
        master.shed_cuts()?;
        master.retain_columns(|column| pricer.allows(column))?;
        generation.tighten(&mut master, &mut pricer)?;
        if master.objective() > (generation.cutoff() - 1) as f64 + 1e-3 {
            return Ok(());
        }
        if is_aimed {
            let relaxed = generation.prove(&mut master, &pricer)?;
            if finish(search, &master, &pricer, &relaxed, generation.cutoff())? {
                return Ok(());
            }
        }
    }
    let relaxed = generation.prove(&mut master, &pricer)?;
    let (mut aims, mut proven) = (Aims::above(relaxed.bound, network), relaxed.bound);
    while proven.ceil() < generation.cutoff() as f64 {
        let aim = aims.next(proven, generation.cutoff());
        if !finish(search, &master, &pricer, &relaxed, aim)? {
            break;
        }
        proven = aim as f64;
    }
    Ok(())
}

/// Looks through all that is left below the aim. False if that is too much to do without branching.
fn finish(search: &Search, master: &Master, pricer: &Pricer, relaxed: &Relaxed, aim: i64) -> Result<bool, Halt> {
    let (run, limits) = (search.run, search.limits);
    let narrowed = narrow(
        run,
        pricer,
        &relaxed.prices,
        relaxed.gap(aim),
        limits.fixing_size(relaxed.labels),
        limits.pool_routes.0 / 3,
    )?;
    let Some(pool) = narrowed.and_then(|narrowed| narrowed.pool) else { return Ok(false) };
    let generation = Generation { run, network: search.network, aim, others: f64::NEG_INFINITY };
    Ok(search.inspect(&generation, search.for_pool(master.snapshot(), aim)?, pool)?.is_none())
}
