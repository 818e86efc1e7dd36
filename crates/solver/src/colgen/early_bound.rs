//! A bound from column generation that has not converged (Farley 1990), for a run that may be stopped before it does.
//!
//! In the [Lagrangian bound](crate::pricing::LagrangianBound), a negative reduced cost counts for each of the most routes that there can
//! be, which may be many times too often. So all duals are first scaled down, until the routes that are known to be
//! negative no longer are. The bound then loses only that share, and exact pricing finds next to nothing.

use smart_default::SmartDefault;

use super::{
    ColGenParams,
    generation::ColumnGeneration,
    restricted_master::{MasterSetup, RestrictedMaster},
};
use crate::{
    pricing::{Duals, Priced, Query},
    run::{Halt, Scope},
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct EarlyBoundParams {
    /// An early bound is due after so much work without any bound.
    #[default(8e8)]
    pub(crate) after_work: f64,
    /// It also waits for so many times the work of the last bound.
    #[default(4.0)]
    pub(crate) after_last: f64,
    /// An exact pricing pays only if the LP is above the run's bound by this share.
    #[default(0.01)]
    pub(crate) least_lead: f64,
    /// The duals are scaled down this many times as far as the known routes ask, since heuristics miss the cheapest ones.
    #[default(1.3)]
    pub(crate) caution: f64,
    /// They are scaled down by this share besides.
    #[default(1e-3)]
    pub(crate) margin: f64,
    /// There are at most so many exact pricings. The second knows the cheapest routes.
    #[default(2)]
    pub(crate) attempts: usize,
    /// Each returns so many routes, to find the one that needs most scaling.
    #[default(30)]
    pub(crate) routes: usize,
    /// Each may take so many labels, which is about a second.
    #[default(400_000)]
    pub(crate) most_labels: usize,
}

impl RestrictedMaster<'_> {
    /// Sets the time of the next early bound, after a bound that took so much work.
    pub(super) fn put_off_early_bound(&mut self, work: f64) {
        let EarlyBoundParams { after_work, after_last, .. } = self.setup.params.early_bound;
        self.early_bound_due = self.setup.control.meter.total() + after_work.max(after_last * work);
    }
}

impl ColumnGeneration<'_> {
    /// Posts an early bound if that may raise the run's by much. The duals with these `values` gave `priced`.
    pub(super) fn bound_early_if_due(&mut self, mut values: Vec<f64>, priced: &Priced) -> Result<(), Halt> {
        let MasterSetup { network, bounds, control, params: ColGenParams { early_bound: params, .. }, .. } =
            self.master.setup;
        let before = control.meter.total();
        let is_due = self.master.subproblem.scope != Scope::Local && before > self.master.early_bound_due;
        let value = self.master.lp.objective();
        let mut excess = excess_of(priced);
        for _ in (0..params.attempts).filter(|_| is_due) {
            values.iter_mut().for_each(|dual| *dual *= (1.0 - params.caution * excess - params.margin).max(0.0));
            let duals = Duals::new(network, &self.master.lp.rows, &values);
            let lead = value - bounds.lower();
            let is_worth_it = lead > params.least_lead * value && value - duals.objective.value() < lead / 2.0;
            if !is_worth_it || value > self.master.cutoff() as f64 {
                break;
            }
            let priced =
                self.price_exactly(duals, &Query { labels: params.most_labels, ..self.query(params.routes) })?;
            self.master.put_off_early_bound(control.meter.total() - before);
            let Some((priced, _)) = priced.filter(|(priced, _)| !priced.columns.is_empty()) else { break };
            excess = excess_of(&priced);
        }
        Ok(())
    }
}

/// The largest share of a route's duals by which they exceed its cost.
fn excess_of(priced: &Priced) -> f64 {
    let negative = priced.columns.iter().take_while(|(reduced, _)| *reduced < 0.0);
    negative.map(|(reduced, column)| -reduced / (column.cost as f64 - reduced)).fold(0.0, f64::max)
}
