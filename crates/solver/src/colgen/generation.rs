//! A restricted master with its pricer: what the searches and the set-partitioning bounds call.

use super::{
    convergence::Convergence,
    levels::PricingLevel,
    restricted_master::{MasterSetup, RestrictedMaster},
};
use crate::{
    cuts::{Cut, CutLoop, MemoryKind, Point, Relaxation, Solved},
    pricing::{Duals, LagrangianBound, Priced, Pricer, Query},
    run::Halt,
};

/// When column generation ends. Cuts can be separated from any solution, so between their rounds an estimate will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// It ends near the optimum that this level of heuristic pricing can reach.
    Estimate(PricingLevel),
    /// It ends with a bound that is nearly the LP's value, or that reaches the cutoff.
    Bound,
    /// It ends with such a bound too, or without one if an exact pricing would take over so many labels.
    BoundWithin { labels: usize },
    /// It ends with the LP's value itself as the bound, once no route is left to add.
    Optimum,
}

pub(crate) struct ColumnGeneration<'a> {
    pub(crate) master: RestrictedMaster<'a>,
    pub(crate) pricer: Pricer,
    /// What it works towards. Change it only once it has been reached.
    pub(crate) goal: Goal,
    /// The bound that the last goal has ended with, if it gave one.
    pub(crate) bound: Option<LagrangianBound>,
    /// How much new rank-1 cuts may remember.
    pub(crate) memory: MemoryKind,
    pub(super) state: Convergence,
}

impl<'a> ColumnGeneration<'a> {
    pub(crate) fn new(master: RestrictedMaster<'a>, pricer: Pricer) -> Self {
        Self {
            master,
            pricer,
            goal: Goal::Bound,
            bound: None,
            memory: MemoryKind::Nodes,
            state: Convergence::default(),
        }
    }

    /// Takes all the steps to this goal.
    pub(crate) fn reach(&mut self, goal: Goal) -> Result<(), Halt> {
        self.goal = goal;
        while self.step()? {}
        Ok(())
    }

    /// Drops the columns that the pricer no longer allows.
    pub(crate) fn drop_forbidden_columns(&mut self) -> Result<(), Halt> {
        self.master.retain_columns(|column| self.pricer.allows(column))
    }

    /// Begins the robust cuts that come before the first exact pricing. [`Self::step_robust_cuts`] runs the loop.
    pub(crate) fn begin_robust_cuts(&mut self) -> CutLoop<'a> {
        // Light pricing does not see what rank-1 cuts charge until it is too late.
        let has_rank_one = self.master.lp.rows.iter().any(|row| row.rank_one().is_some());
        self.robust_cuts(if has_rank_one { PricingLevel::Heavy } else { PricingLevel::Light })
    }

    /// A loop of robust cuts with this level of pricing between its rounds.
    pub(crate) fn robust_cuts(&mut self, level: PricingLevel) -> CutLoop<'a> {
        let MasterSetup { network, control, params, .. } = self.master.setup;
        self.goal = Goal::Estimate(level);
        CutLoop::new(network, control, &params.robust_families, params.robust_tailing_off)
    }

    /// Adds robust cuts while that helps, with light pricing and then with heavy. Tells whether that goes on.
    pub(crate) fn step_robust_cuts(&mut self, cuts: &mut CutLoop<'a>) -> Result<bool, Halt> {
        if cuts.step(self)? {
            return Ok(true);
        }
        let was_light = self.goal == Goal::Estimate(PricingLevel::Light);
        *cuts = self.robust_cuts(PricingLevel::Heavy);
        Ok(was_light)
    }

    /// An exact pricing, with the bound that it gives and posts. `None` if it takes too many labels.
    pub(super) fn price_exactly(&self, duals: Duals, query: &Query) -> Result<Option<(Priced, LagrangianBound)>, Halt> {
        let MasterSetup { network, control, .. } = self.master.setup;
        let price = || self.pricer.price(control.workers(), &duals, query);
        let Some(priced) = control.timed("exact pricing", price)? else { return Ok(None) };
        let bound = LagrangianBound::of_pricing(network, &self.master.lp.rows, duals, &priced, query.threshold);
        Ok(Some((priced, self.master.post(bound, self.pricer.neighbourhoods()))))
    }

    /// The query for all negative routes, of which it returns so many.
    pub(super) fn query(&self, routes: usize) -> Query {
        // The threshold is nearer to 0 than the LP's noise, since the bound gives up this much for each route.
        Query { threshold: -1e-3 * self.master.tolerance(), routes, ..Query::default() }
    }
}

impl Relaxation for ColumnGeneration<'_> {
    fn solve(&mut self) -> Result<Solved, Halt> {
        if self.step()? {
            return Ok(Solved::NotYet);
        }
        self.master.log("round");
        let value = self.bound.as_ref().map_or(self.master.lp.objective(), |bound| bound.value);
        let is_slow =
            self.bound.as_ref().is_some_and(|bound| bound.labels > self.master.setup.params.most_labels_for_cuts);
        let cutoff = self.master.cutoff() as f64;
        let is_closing = value > cutoff - 1.0 + self.master.tolerance();
        Ok(if is_slow || is_closing { Solved::Final } else { Solved::Open { value, gap: cutoff - value } })
    }

    fn point(&self) -> Point<'_> {
        Point { memory: self.memory, ..self.master.point() }
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>) -> Result<bool, Halt> {
        let cycles =
            cuts.iter().filter_map(|cut| if let Cut::Cycle(route) = cut { Some(&route.stops[..]) } else { None });
        let has_grown = self.pricer.forbid_cycles(cycles);
        let has_cut = self.master.add_cuts(cuts)?;
        if has_grown {
            self.master.retain_columns(|column| self.pricer.is_ng_route(column))?;
        }
        Ok(has_cut || has_grown)
    }
}
