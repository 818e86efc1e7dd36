//! The Lagrangian bound of column generation.
//!
//! For any duals y of the right signs, a solution costs at least `b y + the sum of its routes' reduced costs`. It has
//! at most K routes, so `b y + K min(0, least reduced cost)` is a bound whether or not the master has converged.
//!
//! Where few routes are negative, that counts them far too often. Each was joined at one of its customers, and lowering that
//! customer's dual by a *toll* makes it negative no more. The bound then loses each toll once.

use super::{duals::Duals, pricer::Priced, row::Row};
use crate::{
    problem::Network,
    proof::{DualSolution, RecordedStep},
};

/// A valid bound, and the duals that give it.
pub(crate) struct LagrangianBound {
    pub(crate) value: f64,
    pub(crate) duals: Duals,
    /// No route has a lower reduced cost than this, which is at most 0.
    pub(crate) least: f64,
    /// The labels that the exact pricing took.
    pub(crate) labels: usize,
    /// Its step in the proof, once that is recorded.
    pub(crate) step: Option<RecordedStep>,
}

impl LagrangianBound {
    pub(crate) fn new(duals: Duals, least: f64, max_routes: usize, labels: usize) -> Self {
        let least = least.min(0.0);
        let mut sum = duals.objective;
        let value = if duals.is_exact {
            (sum.value() + (max_routes as f64 * least).next_down()).next_down()
        } else {
            sum.add(max_routes as f64 * least);
            // Route costs went into the reduced costs, and they are about as large as the bound.
            sum.allow_for(sum.lower());
            sum.lower()
        };
        Self { value, duals, least, labels, step: None }
    }

    /// The better of the two bounds, from an exact pricing with this threshold at duals of these rows.
    pub(crate) fn of_pricing(network: &Network, rows: &[Row], duals: Duals, priced: &Priced, threshold: f64) -> Self {
        let mut tolls = vec![0.0_f64; network.nodes];
        priced.least_at.iter().for_each(|&(customer, least)| tolls[customer] = tolls[customer].max(-least));
        if tolls.iter().sum::<f64>() >= -priced.least * network.max_routes as f64 {
            return Self::new(duals, priced.least, network.max_routes, priced.labels);
        }
        let mut values = duals.values();
        values.iter_mut().zip(&tolls[1..]).for_each(|(dual, toll)| *dual -= toll);
        Self::new(Duals::new(network, rows, &values), threshold, network.max_routes, priced.labels)
    }

    /// Its duals for a proof, given the rows that they are of.
    pub(crate) fn for_proof(&self, rows: &[Row], max_routes: usize) -> DualSolution {
        // Off the grid, half of the bound's margin goes to the rounding of `least`.
        let spare = self.duals.objective.value() + max_routes as f64 * self.least - self.value;
        self.duals.for_proof(rows, self.least - if self.duals.is_exact { 0.0 } else { spare / 2.0 / max_routes as f64 })
    }

    /// The largest reduced cost of a route in a solution that costs less than the cutoff.
    pub(crate) fn gap(&self, cutoff: i64) -> f64 {
        // The reduced cost of a route that is far dearer than the duals may be rounded, and so is the exact cover's work.
        ((cutoff - 1) as f64 - self.value) * (1.0 + 1e-11)
    }
}
