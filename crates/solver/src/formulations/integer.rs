//! Solves a model with whole arcs by HiGHS's branch and cut.
//!
//! HiGHS works to tolerances, and large loads reach it rounded down, so its optimum may break a rule by a hair. Such a
//! solution is cut off and the solve repeated. Its bound is taken less a tolerance; if costs are so large that this
//! exceeds a unit, the best solution is set aside too, until the rest are clearly no better.

use routebound_model::{DEPOT, Route};

use super::Model;
use crate::{
    Halt, Status,
    cuts::{Support, node_set, subtour},
    highs::{Ending, Line, MipEvents},
};

/// Costs up to this reach HiGHS unchanged.
const LARGEST_PLAIN_COST: f64 = (1 << 24) as f64;
/// One cost unit must stay well above HiGHS's tolerances.
const LARGEST_SCALE: u64 = 1 << 10;
const ABSOLUTE_TOLERANCE: f64 = 1e-4;
/// For the bound of an open search, which is an LP's objective.
const OPEN_TOLERANCE: f64 = 1e-7;
/// For the bound of a finished search, which is a sum of costs.
const CLOSED_TOLERANCE: f64 = 1e-13;

/// A model whose true cost is `offset + scale * objective`.
struct Search<'a> {
    model: Model<'a>,
    offset: f64,
    scale: f64,
}

pub(super) fn solve(model: Model) -> Result<(), Halt> {
    let (run, mut search) = (model.run, Search::new(model));
    loop {
        let mut highs = search.model.to_highs()?;
        highs.make_integer(search.model.arcs.len())?;
        highs.set("mip_rel_gap", 0.0)?;
        highs.set("mip_abs_gap", 0.0)?;
        if let Some(left) = run.time_left() {
            // Presolve makes no callbacks, so only HiGHS's own clock can stop it.
            highs.set("time_limit", left.as_secs_f64())?;
        }
        match highs.solve_mip(&search) {
            Ending::Optimal => {}
            Ending::Infeasible => {
                run.raise_bound(run.cutoff() as f64);
                return Ok(());
            }
            Ending::Stopped => {
                search.dual_bound(highs.mip_dual_bound());
                return Err(run.stop(Status::TimeLimit));
            }
            Ending::Unknown => return Err(Halt::Failed("HiGHS could not solve the MIP".to_owned())),
        }
        let values = highs.solution().values;
        search.solution(&values);
        search.raise_bound(highs.mip_dual_bound(), CLOSED_TOLERANCE);
        if run.is_settled() {
            run.raise_bound(run.cutoff() as f64);
            return Ok(());
        }
        search.cut_off(&search.support(&values));
    }
}

impl<'a> Search<'a> {
    fn new(mut model: Model<'a>) -> Self {
        if model.dearest_cost() <= LARGEST_PLAIN_COST {
            return Self { model, offset: 0.0, scale: 1.0 };
        }
        let offset = take_off_cheapest(&mut model, |arc| arc.1) + take_off_cheapest(&mut model, |arc| arc.0);
        let scale = ((model.dearest_cost() / LARGEST_PLAIN_COST) as u64).next_power_of_two().min(LARGEST_SCALE) as f64;
        model.divide_costs(scale);
        Self { model, offset, scale }
    }

    fn support(&self, values: &[f64]) -> Support {
        let used = self.model.arc_values(values).filter(|arc| arc.2 > 0.5);
        Support::new(self.model.network.nodes, used.map(|(from, to, _)| (from, to, 1.0)))
    }

    /// Feasible solutions that were set aside cost at least the cutoff, and all others at least HiGHS's bound.
    fn raise_bound(&self, objective: f64, tolerance: f64) {
        if objective.is_finite() {
            let above_offset = (objective - ABSOLUTE_TOLERANCE - tolerance * objective.abs()) * self.scale;
            self.model.run.raise_bound((self.offset + above_offset.ceil()).min(self.model.run.cutoff() as f64));
        }
    }

    /// Adds a row for each rule that a solution breaks or, if it breaks none, one against this very solution.
    fn cut_off(&mut self, support: &Support) {
        let (network, rows) = (self.model.network, self.model.rows.len());
        let mut sets = subtour::separate(support);
        for route in support.solution().unwrap_or_default().routes() {
            sets.push(node_set(network.nodes, route.customers().iter().copied()));
            if self.is_too_long(route) {
                self.forbid_together(route.arcs());
            }
        }
        for set in sets {
            let needed = network.vehicles_for(&network.instance.load(set.ones())) as f64;
            if support.entering(&set) < needed {
                let entering = self.model.each_arc().filter(|&(_, from, to)| set[to] && !set[from]);
                self.model.rows.push(Line::row(needed, f64::INFINITY, entering.map(|(x, ..)| (x, 1.0)).collect()));
            }
        }
        if self.model.rows.len() == rows {
            self.forbid_together(support.arcs.iter().map(|&(from, to, _)| (from, to)));
        }
    }

    fn is_too_long(&self, route: &Route) -> bool {
        let instance = self.model.network.instance;
        instance.clock().is_some_and(|clock| instance.route_ticks(route) > Some(clock.limit()))
    }

    fn forbid_together(&mut self, arcs: impl Iterator<Item = (usize, usize)>) {
        let entries: Vec<_> = arcs.filter_map(|(from, to)| Some((self.model.x(from, to)?, 1.0))).collect();
        self.model.rows.push(Line::row(f64::NEG_INFINITY, entries.len() as f64 - 1.0, entries));
    }
}

impl MipEvents for Search<'_> {
    fn solution(&self, values: &[f64]) {
        if let Some(routes) = self.support(values).solution() {
            self.model.run.offer_routes(&routes);
        }
    }

    fn dual_bound(&self, bound: f64) {
        self.raise_bound(bound, OPEN_TOLERANCE);
    }
}

/// Takes the cheapest cost at each node off all arcs with that end. Returns what every solution saves by this.
fn take_off_cheapest(model: &mut Model, end: fn(&(usize, usize)) -> usize) -> f64 {
    let network = model.network;
    let mut cheapest = vec![f64::INFINITY; network.nodes];
    for (node, column) in model.arcs.iter().map(end).zip(&model.columns) {
        cheapest[node] = cheapest[node].min(column.cost);
    }
    if network.min_routes != network.max_routes {
        cheapest[DEPOT] = 0.0;
    }
    model.arcs.iter().map(end).zip(&mut model.columns).for_each(|(node, column)| column.cost -= cheapest[node]);
    cheapest[DEPOT] *= network.min_routes as f64;
    cheapest.into_iter().filter(|cost| cost.is_finite()).sum()
}
