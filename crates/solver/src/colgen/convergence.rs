//! One iteration of column generation: solve the master, price, add columns, and choose the next level of pricing.
//!
//! Exact pricing is put off for as long as heuristic pricing finds the columns.
//!
//! The LP's value settles long before its duals do, and each further pricing would find only a few routes. Those were mostly
//! almost negative before. So a pricing also hands the LP a *reserve* of routes whose reduced cost is just above 0.

use super::{
    generation::{ColumnGeneration, Goal},
    levels::{LevelParams, PricingLevel},
    restricted_master::{MasterSetup, TrustRegionParams},
    smoothing::Smoothing,
};
use crate::{
    algorithms::clamp_to,
    pricing::{Duals, Priced},
    run::{Halt, Meter, Scope},
};

/// How far column generation has come on the way to its goal.
#[derive(Default)]
pub(super) struct Convergence {
    has_begun: bool,
    /// The exact pricings that have given up on the way to this goal.
    attempts: u32,
    /// The level of the next pricing, and that of the last.
    level: PricingLevel,
    last_level: PricingLevel,
    /// Whether the last pricing had other duals than the LP's.
    was_smoothed: bool,
    /// The vehicle types that the next pricing passes over, since the last found nothing for them.
    skipped: Vec<u16>,
    /// How often in a row the trust region has moved without any new column.
    fruitless_moves: usize,
    smoothing: Option<Smoothing>,
}

impl<'a> ColumnGeneration<'a> {
    /// Takes one iteration towards the goal. Tells whether more are needed.
    pub(crate) fn step(&mut self) -> Result<bool, Halt> {
        if !self.state.has_begun {
            self.begin()?;
        }
        let (solved, lp_work) = Meter::measure(|| self.master.lp.solve());
        solved.and_then(|()| self.master.drop_dear_columns(f64::INFINITY))?;
        let is_exact_dear = self.master.pricing_work.is_exact_dear(lp_work, self.levels());
        let Some(priced) = self.price()? else {
            let retries = matches!(self.goal, Goal::Bound | Goal::Optimum);
            self.state =
                Convergence { attempts: if retries { self.state.attempts + 1 } else { 0 }, ..Default::default() };
            return Ok(retries);
        };
        if self.master.subproblem.scope == Scope::Global {
            self.master.log("pricing");
        }
        let is_pruned = self.bound.as_ref().is_some_and(|bound| bound.gap(self.master.cutoff()) < 0.0);
        let goes_on = !is_pruned && self.take_in(priced, is_exact_dear)?;
        if !goes_on {
            self.state = Convergence::default();
        }
        Ok(goes_on)
    }

    fn levels(&self) -> &'a LevelParams {
        if self.pricer.is_timed() { &self.master.setup.params.timed } else { &self.master.setup.params.blended }
    }

    fn begin(&mut self) -> Result<(), Halt> {
        self.master.lp.solve()?;
        let leftover = std::mem::take(&mut self.master.leftover);
        self.master.add_if_improving(leftover.into_iter().filter(|column| self.pricer.allows(column)).collect())?;
        self.state.level = match self.goal {
            Goal::Estimate(level) => level,
            _ if self.master.pricing_work.is_exact_cheap(self.levels()) => PricingLevel::Exact,
            _ => PricingLevel::Heavy,
        };
        self.state.last_level = self.state.level;
        self.state.smoothing = Smoothing::new(self.levels().smoothing);
        self.state.has_begun = true;
        Ok(())
    }

    /// Prices at the present level, and keeps the bound if that is exact. `None` if it takes too many labels.
    fn price(&mut self) -> Result<Option<Priced>, Halt> {
        let MasterSetup { network, control, params, .. } = self.master.setup;
        let before = Meter::of_this_task();
        let mut values = self.master.lp.duals();
        self.state.was_smoothed = self.state.smoothing.as_ref().is_some_and(|smoothing| smoothing.apply(&mut values));
        let duals = Duals::new(network, &self.master.lp.rows, &values);
        let objective = duals.objective.value();
        let level = self.state.level;
        let mut query = self.query(clamp_to(network.nodes, &params.columns));
        if level != PricingLevel::Light && self.master.setup.lp.sifts {
            query.threshold += params.reserve_steps * self.master.typical_step();
            query.routes *= params.reserve_columns;
        }
        let priced = if level == PricingLevel::Exact {
            let growing = params.first_labels.saturating_mul(params.label_growth.saturating_pow(self.state.attempts));
            query.labels = if let Goal::BoundWithin { labels } = self.goal { labels } else { growing };
            let (priced, bound) = self.price_exactly(duals, &query)?.unzip();
            self.bound = bound;
            priced
        } else {
            query.heuristic = self.master.pricing_work.heuristic(level, self.levels());
            query.favoured = self.master.pairs();
            query.skipped.clone_from(&self.state.skipped);
            self.bound = None;
            control.timed("heuristic pricing", || self.pricer.price(control.workers(), &duals, &query))?
        };
        let Some(mut priced) = priced else { return Ok(None) };
        priced.least = priced.least.min(0.0);
        if let Some(smoothing) = &mut self.state.smoothing {
            let routes = self.master.lp.used().map(|(_, value)| value).sum::<f64>().max(1.0);
            smoothing.note(values.clone(), objective + routes * priced.least, level > self.state.last_level);
            // Smoothed duals are worth less than the LP, and that too is left to gain for each route.
            let loss = (self.master.lp.objective() - objective).max(0.0) / routes;
            priced.least -= if self.state.was_smoothed { loss } else { 0.0 };
        }
        self.state.last_level = level;
        let has_found_much = self.has_found_much(&priced);
        self.master.pricing_work.note(level, Meter::of_this_task() - before, has_found_much, self.levels());
        if level == PricingLevel::Heavy {
            self.bound_early_if_due(values, &priced)?;
        }
        Ok(Some(priced))
    }

    /// Adds the columns of a pricing, and moves the trust region if it is in the way. Tells whether to go on.
    fn take_in(&mut self, priced: Priced, is_exact_dear: bool) -> Result<bool, Halt> {
        let MasterSetup { network, params, .. } = self.master.setup;
        let missed = self.master.missed();
        let wants_bound = !matches!(self.goal, Goal::Estimate(_));
        let is_boxed = missed > if wants_bound { 0.0 } else { params.estimate_misses };
        let can_end = !is_boxed && (!wants_bound || self.bound.is_some());
        let mut is_near = self.is_near(&priced, is_exact_dear);
        let columns = priced.columns.iter().map(|(_, column)| column.clone()).collect();
        if is_near && can_end {
            self.master.leftover = columns;
            return self.end();
        }
        let added = self.master.add_if_improving(columns)?;
        self.state.smoothing.iter_mut().for_each(|smoothing| smoothing.note_columns(added));
        is_near |= added == 0 && self.state.skipped.is_empty() && !self.state.was_smoothed;
        if is_near && can_end {
            return self.end();
        }
        let is_meagre = (added as f64) < params.meagre_share * clamp_to(network.nodes, &params.columns) as f64;
        let TrustRegionParams { move_at, fruitless_moves, .. } = params.trust_region;
        let moves = missed > 0.0 && (is_near || is_meagre || -priced.least < move_at * self.master.leeway());
        if moves {
            self.master.widen_region()?;
        }
        self.state.fruitless_moves = if moves && added == 0 { self.state.fruitless_moves + 1 } else { 0 };
        let is_stuck = self.state.fruitless_moves % fruitless_moves == fruitless_moves - 1;
        self.state.level = match self.state.level {
            PricingLevel::Heavy if wants_bound && ((is_near && !is_boxed) || is_stuck) => PricingLevel::Exact,
            PricingLevel::Exact if is_exact_dear && (is_boxed || self.has_found_much(&priced)) => PricingLevel::Heavy,
            same => same,
        };
        let may_skip = self.state.level != PricingLevel::Exact && added > 0 && !moves;
        let negative = || priced.columns.iter().take_while(|(cost, _)| *cost < 0.0);
        let is_barren = |vehicle: &u16| may_skip && negative().all(|(_, column)| column.vehicle != *vehicle);
        self.state.skipped = (0..network.instance.tariffs().len() as u16).filter(is_barren).collect();
        Ok(true)
    }

    fn end(&mut self) -> Result<bool, Halt> {
        if self.bound.is_some() {
            self.master.put_off_early_bound(self.master.pricing_work.exact);
        }
        self.master.settle_region().map(|()| false)
    }

    /// The distance from the LP's value to the cutoff, as far as it matters.
    fn gap(&self) -> f64 {
        let value = self.master.lp.objective();
        ((self.master.cutoff() - 1) as f64 - value).abs().min(self.master.setup.params.widest_gap * value)
    }

    /// Whether a solution of routes like the best one would gain less than so many gaps.
    fn is_short_by_less(&self, priced: &Priced, gaps: f64) -> bool {
        let gap = self.gap().max(self.levels().least_gap * self.master.lp.objective());
        -priced.least * (self.master.setup.network.min_routes as f64) < gaps * gap
    }

    fn has_found_much(&self, priced: &Priced) -> bool {
        !self.is_short_by_less(priced, self.master.setup.params.before_dear_exact)
    }

    /// Whether this level of pricing has little left to gain.
    fn is_near(&self, priced: &Priced, is_exact_dear: bool) -> bool {
        let MasterSetup { network, params, .. } = self.master.setup;
        let value = self.master.lp.objective();
        match (self.goal, &self.bound) {
            (Goal::Estimate(_), _) => self.is_short_by_less(priced, self.levels().estimate_shortfall),
            (Goal::Optimum, Some(bound)) => value - bound.value < self.master.tolerance(),
            // An LP above the cutoff must converge to close its node.
            (_, Some(bound)) => {
                let gap = self.gap().min(params.route_gap * value / network.min_routes as f64);
                value - bound.value < self.levels().tolerance * gap && value <= (self.master.cutoff() - 1) as f64
            }
            (_, None) if !self.state.skipped.is_empty() => false,
            (_, None) if is_exact_dear => !self.has_found_much(priced),
            (_, None) => self.is_short_by_less(priced, 1.0),
        }
    }
}
