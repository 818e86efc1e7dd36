//! The column generation loop: solve the master, price, add columns, until little is left to gain.
//!
//! Cuts can be separated from any solution, so between their rounds a rough one will do. Only a proof runs until the
//! bound is as good as the LP, and it puts exact pricing off for as long as a heuristic finds the columns.

use super::{
    bound::LagrangianBound,
    column::{Column, Row},
    duals::Duals,
    effort::Effort,
    generation::ColumnGeneration,
    pricer::{Priced, Pricer, Query},
    restricted_master::RestrictedMaster,
    smoothing::Smoothing,
};
use crate::{
    Halt,
    run::Meter,
    scope::Scope,
    tuning::{Temper, pricing as tuning},
};

#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// Near the optimum that this heuristic pricing can reach.
    Estimate(Effort),
    /// A bound, unless one pricing would take more than so many labels.
    Proof { labels: usize },
}

struct Convergence<'a, 'm> {
    generation: &'a ColumnGeneration<'a>,
    master: &'a mut RestrictedMaster<'m>,
    pricer: &'a Pricer,
    temper: &'static Temper,
    goal: Goal,
    effort: Effort,
    /// The vehicle types that the next pricing passes over, since the last found nothing for them.
    skipped: Vec<u16>,
    /// How often in a row the trust region has moved without any new column.
    fruitless_moves: usize,
    smoothing: Option<Smoothing>,
    /// Of the last pricing: its effort, and whether its duals were not the LP's.
    last: (Effort, bool),
}

impl ColumnGeneration<'_> {
    /// Returns the bound of a proof that succeeds.
    pub(super) fn converge(
        &self,
        master: &mut RestrictedMaster,
        pricer: &Pricer,
        goal: Goal,
    ) -> Result<Option<LagrangianBound>, Halt> {
        let effort = if let Goal::Estimate(effort) = goal { effort } else { Effort::Thorough };
        master.solve()?;
        let leftover = std::mem::take(&mut master.leftover);
        master.add_improving(leftover.into_iter().filter(|column| pricer.allows(column)).collect())?;
        let (smoothing, last) = (Smoothing::new(pricer.temper().smoothing), (effort, false));
        Convergence {
            temper: pricer.temper(),
            smoothing,
            last,
            generation: self,
            master,
            pricer,
            goal,
            effort,
            skipped: Vec::new(),
            fruitless_moves: 0,
        }
        .run()
    }

    /// Exact pricing, and its bound, which it posts.
    pub(super) fn price_exactly(
        &self,
        pricer: &Pricer,
        (duals, rows): (Duals, &[Row]),
        query: Query,
    ) -> Result<Option<(Priced, LagrangianBound)>, Halt> {
        let price = || pricer.price(self.network.instance, self.control.workers(), &duals, query);
        let Some(priced) = self.control.timed("exact pricing", price)? else { return Ok(None) };
        let bound = LagrangianBound::new(duals, priced.least, self.network.max_routes, priced.labels);
        Ok(Some((priced, self.post(bound, rows, Some(pricer)))))
    }
}

impl Convergence<'_, '_> {
    fn run(mut self) -> Result<Option<LagrangianBound>, Halt> {
        loop {
            (self.generation.pause)()?;
            let before = Meter::of_this_thread();
            self.master.solve()?;
            self.master.shed_columns(None)?;
            let is_exact_dear = self.master.pace.is_exact_dear(Meter::of_this_thread() - before, self.temper);
            let Some((priced, bound)) = self.price(is_exact_dear)? else { return Ok(None) };
            if bound.as_ref().is_some_and(|bound| bound.gap(self.generation.cutoff()) < 0.0) {
                return Ok(bound);
            }
            let (missed, is_proof) = (self.master.missed(), matches!(self.goal, Goal::Proof { .. }));
            let is_boxed = missed > if is_proof { 0.0 } else { tuning::ESTIMATE_MISSES };
            let can_end = !is_boxed && (!is_proof || bound.is_some());
            let mut is_near = self.is_near(&priced, bound.as_ref(), is_exact_dear);
            let columns: Vec<Column> = priced.columns.iter().map(|(_, column)| column.clone()).collect();
            if is_near && can_end {
                self.master.leftover = columns;
                return self.end(bound);
            }
            let added = self.master.add_improving(columns)?;
            self.smoothing.iter_mut().for_each(|smoothing| smoothing.note_columns(added));
            is_near |= added == 0 && self.skipped.is_empty() && !self.last.1;
            if is_near && can_end {
                return self.end(bound);
            }
            let is_meagre =
                (added as f64) < tuning::MEAGRE_SHARE * tuning::COLUMNS.of(self.generation.network.nodes) as f64;
            let moves =
                missed > 0.0 && (is_near || is_meagre || -priced.least < tuning::MOVE_AT * self.master.leeway());
            if moves {
                self.master.widen_region()?;
            }
            self.fruitless_moves = if moves && added == 0 { self.fruitless_moves + 1 } else { 0 };
            // A box that keeps binding may lack columns that no heuristic finds.
            let is_stuck = self.fruitless_moves % tuning::FRUITLESS_MOVES == tuning::FRUITLESS_MOVES - 1;
            self.effort = match self.effort {
                Effort::Thorough if is_proof && ((is_near && !is_boxed) || is_stuck) => Effort::Exact,
                Effort::Exact if is_exact_dear && (is_boxed || self.has_found_much(&priced)) => Effort::Thorough,
                same => same,
            };
            let types = 0..self.generation.network.instance.tariffs().len() as u16;
            let may_skip = self.effort != Effort::Exact && added > 0 && !moves;
            self.skipped =
                types.filter(|&kind| may_skip && priced.columns.iter().all(|found| found.1.vehicle != kind)).collect();
        }
    }

    fn end(self, bound: Option<LagrangianBound>) -> Result<Option<LagrangianBound>, Halt> {
        if bound.is_some() {
            self.master.pace.bounded_at(self.generation.control.meter.total(), self.master.pace.exact);
        }
        self.master.settle_region().map(|()| bound)
    }

    /// `None` if exact pricing takes too many labels.
    fn price(&mut self, is_exact_dear: bool) -> Result<Option<(Priced, Option<LagrangianBound>)>, Halt> {
        let (generation, master) = (self.generation, &*self.master);
        let (ColumnGeneration { network, control, .. }, before) = (*generation, generation.control.meter.total());
        let mut values = master.duals();
        let is_smoothed = self.smoothing.as_ref().is_some_and(|smoothing| smoothing.apply(&mut values));
        let duals = Duals::new(network, master.rows(), &values);
        let objective = duals.objective.value();
        let mut query = Query::exact(master.tolerance(), tuning::COLUMNS.of(network.nodes));
        let (mut priced, bound) = if let (Effort::Exact, Goal::Proof { labels }) = (self.effort, self.goal) {
            query.routes *= if is_exact_dear { tuning::DEAR_COLUMNS } else { 1 };
            let Some((priced, bound)) =
                generation.price_exactly(self.pricer, (duals, master.rows()), Query { labels, ..query })?
            else {
                return Ok(None);
            };
            (priced, Some(bound))
        } else {
            let (narrowing, favoured) = (master.pace.narrowing(self.effort, self.temper), &master.pairs());
            let query = Query { narrowing, favoured, skipped: &self.skipped, ..query };
            let price = || self.pricer.price(network.instance, control.workers(), &duals, query);
            let Some(priced) = control.timed("heuristic pricing", price)? else { return Ok(None) };
            (priced, None)
        };
        if let Some(smoothing) = &mut self.smoothing {
            let routes = master.used().map(|(_, value)| value).sum::<f64>().max(1.0);
            smoothing.note(values.clone(), objective + routes * priced.least, self.effort > self.last.0);
            // What is left to gain at these duals, for each route.
            priced.least -= if is_smoothed { (master.objective() - objective).max(0.0) / routes } else { 0.0 };
        }
        self.last = (self.effort, is_smoothed);
        let has_found_much = self.has_found_much(&priced);
        self.master.pace.note(self.effort, control.meter.total() - before, has_found_much, self.temper);
        if self.effort == Effort::Thorough
            && generation.scope != Scope::Local
            && control.meter.total() > self.master.pace.bound_due
        {
            generation.bound_early(self.master, self.pricer, (values, &priced))?;
        }
        Ok(Some((priced, bound)))
    }

    /// The distance from the LP's value to the cutoff, as far as it matters.
    fn gap(&self) -> f64 {
        let value = self.master.objective();
        ((self.generation.cutoff() - 1) as f64 - value).abs().min(tuning::WIDEST_GAP * value)
    }

    /// The same for heuristic pricing.
    fn rough_gap(&self) -> f64 {
        self.gap().max(self.temper.least_gap * self.master.objective())
    }

    /// How much of the gap a solution of routes like the best one would gain.
    fn shortfall(&self, priced: &Priced) -> f64 {
        -priced.least * self.generation.network.min_routes as f64
    }

    fn has_found_much(&self, priced: &Priced) -> bool {
        self.shortfall(priced) > tuning::BEFORE_DEAR_EXACT * self.rough_gap()
    }

    /// Whether this effort has little left to gain.
    fn is_near(&self, priced: &Priced, bound: Option<&LagrangianBound>, is_exact_dear: bool) -> bool {
        let (value, routes) = (self.master.objective(), self.generation.network.min_routes as f64);
        match (self.goal, bound) {
            (Goal::Estimate(_), _) => self.shortfall(priced) < self.temper.estimate_shortfall * self.rough_gap(),
            // An LP above the cutoff must converge to close its node.
            (_, Some(bound)) => {
                let scale = self.gap().min(tuning::PROOF_SCALE * value / routes);
                value - bound.value < self.temper.proof_sliver * scale && value <= (self.generation.cutoff() - 1) as f64
            }
            (_, None) if !self.skipped.is_empty() => false,
            (_, None) if is_exact_dear => !self.has_found_much(priced),
            (_, None) => self.shortfall(priced) < self.rough_gap(),
        }
    }
}
