//! Column generation over enumerated routes, which are priced by looking at each.

use std::ops::RangeInclusive;

use smart_default::SmartDefault;

use super::restricted_master::{MasterSetup, RestrictedMaster};
use crate::{
    algorithms::clamp_to,
    pricing::{Duals, Inspection, LagrangianBound, Pool},
    run::Halt,
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct InspectionParams {
    /// A round adds two columns for each node, within this range, since each round prices the whole pool.
    #[default(100..=400)]
    pub(crate) columns: RangeInclusive<usize>,
    /// An LP that is within this share of the gap from its bound is not worth another solve.
    #[default(0.05)]
    pub(crate) tolerance: f64,
}

impl RestrictedMaster<'_> {
    /// Adds routes of the pool until the bound is nearly the LP's value. Posts that bound, and returns it with the reduced
    /// cost of each route.
    pub(crate) fn converge_on_pool(&mut self, pool: &Pool) -> Result<(LagrangianBound, Vec<f64>), Halt> {
        let MasterSetup { network, control, params, .. } = self.setup;
        let most = clamp_to(2 * network.nodes, &params.inspection.columns);
        let mut inspection = Inspection::new(pool, &self.lp.rows);
        loop {
            control.check()?;
            self.lp.solve()?;
            let duals = Duals::new(network, &self.lp.rows, &self.lp.duals());
            let costs = control.timed("pool pricing", || inspection.reduced_costs(control.workers(), &duals));
            let bound = LagrangianBound::new(duals, costs.iter().copied().fold(0.0, f64::min), network.max_routes, 0);
            let mut cheap: Vec<usize> = (0..costs.len()).filter(|&route| costs[route] < -self.tolerance()).collect();
            if cheap.len() > most {
                cheap.select_nth_unstable_by(most, |&a, &b| costs[a].total_cmp(&costs[b]));
            }
            let gap = bound.gap(self.cutoff());
            let is_boxed = self.missed() > 0.0;
            let is_done =
                gap < 0.0 || (!is_boxed && self.lp.objective() - bound.value < params.inspection.tolerance * gap);
            let columns = cheap.iter().take(if is_done { 0 } else { most }).map(|&route| pool.column(route));
            let added = self.add_if_improving(columns.collect())?;
            if is_done || (added == 0 && !is_boxed) {
                let bound = self.post(bound, &[]);
                return self.settle_region().map(|()| (bound, costs));
            }
            if is_boxed && added < most {
                self.widen_region()?;
            }
        }
    }
}
