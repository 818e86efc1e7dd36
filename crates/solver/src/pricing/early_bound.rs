//! A bound from column generation that has not converged (Farley 1990), for a run that may be stopped before it does.
//!
//! In the [Lagrangian bound](super::bound), a negative reduced cost counts for each of the most routes that there can
//! be, which may be many times too often. So all duals are first scaled down, until the routes that are known to be
//! negative no longer are. The bound then loses only that share, and exact pricing finds next to nothing.

use super::{
    duals::Duals,
    generation::ColumnGeneration,
    pricer::{Priced, Pricer, Query},
    restricted_master::RestrictedMaster,
};
use crate::{Halt, tuning::early_bound as tuning};

impl ColumnGeneration<'_> {
    /// Posts one if that may raise the run's by much. The duals' `values` gave `priced`.
    pub(super) fn bound_early(
        &self,
        master: &mut RestrictedMaster,
        pricer: &Pricer,
        (mut values, priced): (Vec<f64>, &Priced),
    ) -> Result<(), Halt> {
        let (value, meter) = (master.objective(), &self.control.meter);
        let (mut excess, before) = (excess_of(priced), meter.total());
        for _ in 0..tuning::ATTEMPTS {
            values.iter_mut().for_each(|dual| *dual *= (1.0 - tuning::CAUTION.0 * excess - tuning::CAUTION.1).max(0.0));
            let (duals, lead) = (Duals::new(self.network, master.rows(), &values), value - self.board.bound());
            let is_worth_it = lead > tuning::LEAST_LEAD * value && value - duals.objective.value() < lead / 2.0;
            if !is_worth_it || value > self.cutoff() as f64 {
                break;
            }
            let query = Query { labels: tuning::MOST_LABELS, ..Query::exact(master.tolerance(), tuning::ROUTES) };
            let priced = self.price_exactly(pricer, (duals, master.rows()), query)?;
            master.pace.bounded_at(meter.total(), meter.total() - before);
            let Some((priced, _)) = priced.filter(|(priced, _)| !priced.columns.is_empty()) else { break };
            excess = excess_of(&priced);
        }
        Ok(())
    }
}

/// The largest share of a route's duals by which they exceed its cost.
fn excess_of(priced: &Priced) -> f64 {
    priced.columns.iter().map(|(reduced, column)| -reduced / (column.cost as f64 - reduced)).fold(0.0, f64::max)
}
