//! A dive for good routes: keep the routes that the LP likes best, price again, and solve the last few exactly.
//!
//! Where many solutions tie, the bound is often the optimum from the start and only the routes are missing.

use routebound_model::Route;
use smart_default::SmartDefault;

use super::part;
use crate::{
    algorithms::{NodeSet, node_set},
    colgen::{ColumnGeneration, Goal, MasterSetup, PricingLevel, Snapshot},
    pricing::Pricer,
    problem::Column,
    run::{Halt, Subproblem, Target},
    search::ExactParams,
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct DiveParams {
    /// Dives take turns in which of so many top routes of the LP they keep first.
    #[default(8)]
    pub(crate) favourites: usize,
    /// A step also keeps every route whose value is above this.
    #[default(0.9)]
    pub(crate) sure_value: f64,
    /// It also keeps some routes whose value is above this, since a large instance would take too many steps otherwise.
    #[default(0.3)]
    pub(crate) likely_value: f64,
    /// Those may hold 1 / this of the open customers.
    #[default(10)]
    pub(crate) likely_part: usize,
    /// The last so many customers are solved exactly, which mostly takes a fraction of a second.
    #[default(45)]
    pub(crate) last_customers: usize,
    /// They get so much work. Their best routes come long before their bound.
    #[default(4e8)]
    pub(crate) last_work: f64,
}

/// The master and the pricer of a node.
pub(in crate::search) struct DiveStart {
    pub(in crate::search) master: Snapshot,
    pub(in crate::search) pricer: Pricer,
    /// Whether the node's bound is no higher than its parent's. That suggests ties, where only the routes are missing.
    pub(in crate::search) has_stalled: bool,
}

pub(super) struct Dive<'a> {
    params: &'a ExactParams,
    generation: ColumnGeneration<'a>,
    /// This chooses the route that the next step keeps first.
    turn: usize,
    /// The customers that are on none of the kept routes.
    open: NodeSet,
    kept: Vec<Route>,
}

impl<'a> Dive<'a> {
    pub(super) fn new(
        masters: MasterSetup<'a>,
        params: &'a ExactParams,
        start: &DiveStart,
        turn: usize,
    ) -> Result<Self, Halt> {
        let master = masters.open(Subproblem::heuristic(Target::Incumbent), start.master.clone())?;
        let open = node_set(masters.network.nodes, masters.network.customers());
        Ok(Self {
            params,
            generation: ColumnGeneration::new(master, start.pricer.clone()),
            turn,
            open,
            kept: Vec::new(),
        })
    }

    /// Keeps some routes and prices again. Tells whether the dive goes on.
    pub(super) fn step(&mut self) -> Result<bool, Halt> {
        self.generation.master.lp.solve()?;
        let kept = self.choose_routes();
        if kept.is_empty() {
            return Ok(false);
        }
        self.kept.extend(kept.iter().map(Column::route));
        let generation = &mut self.generation;
        generation.pricer.forbid_cycles(generation.master.lp.used().map(|(column, _)| &column.stops[..]));
        generation.pricer.keep_routes(&kept);
        generation.master.drop_slack_cuts()?;
        generation.drop_forbidden_columns()?;
        generation.reach(Goal::Estimate(PricingLevel::Light))?;
        // With fewer customers open, other sets need a vehicle more.
        if generation.robust_cuts(PricingLevel::Light).cut(generation)? {
            generation.reach(Goal::Estimate(PricingLevel::Light))?;
        }
        if generation.master.lp.objective() > (generation.master.cutoff() - 1) as f64 + 1e-3 {
            return Ok(false);
        }
        let MasterSetup { network, bounds, control, .. } = generation.master.setup;
        if self.open.count_ones(..) > self.params.primal.dive.last_customers.min(2 * network.nodes / 3) {
            return Ok(true);
        }
        part::complete(bounds, control, self.params, &self.kept).map(|()| false)
    }

    /// Takes some of the LP's favourite routes, which share no customer.
    fn choose_routes(&mut self) -> Vec<Column> {
        let params = &self.params.primal.dive;
        let is_open = |column: &Column| column.is_elementary() && self.open[column.stops[0].into()];
        let mut favourites = self.generation.master.favourites(is_open);
        let Some(first) = std::mem::take(&mut self.turn).checked_rem(favourites.len().min(params.favourites)) else {
            return Vec::new();
        };
        favourites[..=first].rotate_right(1);
        let mut open = self.open.count_ones(..);
        let to_leave = open - open / params.likely_part;
        let mut kept = Vec::new();
        for (route, value) in favourites {
            let is_sure = value > params.sure_value && open > params.last_customers;
            let is_likely = value > params.likely_value && open > to_leave + route.stops.len();
            if (kept.is_empty() || is_sure || is_likely) && route.customers().all(|customer| self.open[customer]) {
                route.customers().for_each(|customer| self.open.remove(customer));
                open -= route.stops.len();
                kept.push(route);
            }
        }
        kept
    }
}
