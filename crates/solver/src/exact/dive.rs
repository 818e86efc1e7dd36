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

/// So many are mostly solved exactly in a fraction of a second.
const LAST_CUSTOMERS: usize = 50;

struct Dive<'a> {
    search: &'a Search<'a>,
    generation: Generation<'a>,
    master: Master<'a>,
    pricer: Pricer,
    is_fixed: Vec<bool>,
    cover_work: i64,
}

/// `turn` varies the routes that are kept. With `is_aimed`, only solutions below the search's aim are sought, and the
/// exact solution takes over as early as the routes can be enumerated.
pub(super) fn dive(search: &Search, start: Snapshot, pricer: Pricer, turn: usize, is_aimed: bool) -> Result<(), Halt> {
    let (run, network, aim) = (search.run, search.network, if is_aimed { search.aim } else { i64::MAX });
    let generation = Generation { run, network, aim, others: f64::NEG_INFINITY };
    let master = Master::new(run, search.scale, aim, start)?;
    // An aimed dive may end the whole search, where another only improves the routes.
    let cover_work = search.limits.cover_work / if is_aimed { 1 } else { 30 };
    let mut dive = Dive { search, generation, master, pricer, cover_work, is_fixed: vec![false; network.nodes] };

    let mut turn = Some(turn);
    while dive.fix_route(turn.take().unwrap_or(0))? {
        let open = dive.is_fixed[1..].iter().filter(|&&is_fixed| !is_fixed).count();
        if (is_aimed || open <= LAST_CUSTOMERS.min(network.nodes / 2)) && dive.finish()? {
            break;
        }
    }
    Ok(())
}

impl Dive<'_> {
    /// Keeps one of the LP's favourite routes and prices again. False if no better solution lies that way.
    fn fix_route(&mut self, turn: usize) -> Result<bool, Halt> {
        self.master.solve()?;
        let is_open = |column: &Column| column.is_elementary() && !self.is_fixed[usize::from(column.stops[0])];
        let mut open: Vec<(&Column, f64)> = self.master.used().filter(|(column, _)| is_open(column)).collect();
        open.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some(route) = open.get(turn % open.len().clamp(1, 8)).map(|&(route, _)| route.clone()) else {
            return Ok(false);
        };
        route.stops.iter().for_each(|&stop| self.is_fixed[usize::from(stop)] = true);
        let arcs: Vec<_> = route_arcs(&route.stops).collect();
        let is_elsewhere = |node: u16| usize::from(node) == DEPOT || !route.stops.contains(&node);
        self.pricer.retain_arcs(|arc, vehicle| {
            (is_elsewhere(arc.0) && is_elsewhere(arc.1)) || (vehicle == route.vehicle && arcs.contains(&arc))
        });
        self.master.shed_cuts()?;
        self.master.retain_columns(|column| self.pricer.allows(column))?;
        self.generation.tighten(&mut self.master, &mut self.pricer)?;
        Ok(self.master.objective() <= (self.generation.cutoff() - 1) as f64 + 1e-3)
    }

    /// Solves what is left under a widening aim. False if that is too much to do without branching.
    fn finish(&mut self) -> Result<bool, Halt> {
        let relaxed = self.generation.prove(&mut self.master, &self.pricer)?;
        let (mut aims, mut proven) = (Aims::above(relaxed.bound, self.search.network), relaxed.bound);
        while proven.ceil() < self.generation.cutoff() as f64 {
            let aim = aims.next(proven, self.generation.cutoff());
            if !self.search_below(aim, &relaxed)? {
                return Ok(false);
            }
            proven = aim as f64;
        }
        Ok(true)
    }

    fn search_below(&self, aim: i64, relaxed: &Relaxed) -> Result<bool, Halt> {
        let Search { run, limits, .. } = *self.search;
        let (labels, routes) = (limits.fixing_size(relaxed.labels), limits.pool_routes.0 / 3);
        let narrowed = narrow(run, &self.pricer, &relaxed.prices, relaxed.gap(aim), labels, routes)?;
        let Some(pool) = narrowed.and_then(|narrowed| narrowed.pool) else { return Ok(false) };
        let master = self.search.for_pool(self.master.snapshot(), aim)?;
        Ok(self.search.inspect(&Generation { aim, ..self.generation }, master, pool, self.cover_work)?.is_none())
    }
}
