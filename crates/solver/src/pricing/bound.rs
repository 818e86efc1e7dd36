//! The Lagrangian bound of column generation.
//!
//! For any duals y of the right signs, a solution costs at least `b y + the sum of its routes' reduced costs`. It has
//! at most K routes, so `b y + K min(0, least reduced cost)` is a bound whether or not the master has converged.

use super::{column::Row, duals::Duals};
use crate::proof::{Lines, lines::DualLines};

/// A proven bound, and the duals that prove it.
pub(crate) struct LagrangianBound {
    pub(crate) value: f64,
    pub(crate) duals: Duals,
    /// No route has a lower reduced cost; at most 0.
    pub(crate) least: f64,
    /// The labels that the proof took.
    pub(crate) labels: usize,
    /// Once it is recorded.
    pub(crate) lines: Option<Lines>,
}

impl LagrangianBound {
    pub(super) fn new(duals: Duals, least: f64, max_routes: usize, labels: usize) -> Self {
        let (mut value, least) = (duals.objective, least.min(0.0));
        if duals.is_exact {
            let value = (value.value() + (max_routes as f64 * least).next_down()).next_down();
            return Self { value, duals, least, labels, lines: None };
        }
        value.add(max_routes as f64 * least);
        // Route costs went into the reduced costs, and they are about as large as the bound.
        value.allow_for(value.lower());
        Self { value: value.lower(), duals, least, labels, lines: None }
    }

    /// Its duals for a proof, given the rows that they are of.
    pub(super) fn dual_lines(&self, rows: &[Row], max_routes: usize) -> DualLines {
        // Off the grid, half of the bound's margin goes to the rounding of `least`.
        let spare = self.duals.objective.value() + max_routes as f64 * self.least - self.value;
        self.duals.lines(rows, self.least - if self.duals.is_exact { 0.0 } else { spare / 2.0 / max_routes as f64 })
    }

    /// The largest reduced cost of a route in a solution that costs less than the cutoff.
    pub(crate) fn gap(&self, cutoff: i64) -> f64 {
        // The reduced cost of a route that is far dearer than the duals may be rounded, and so is the exact cover's work.
        ((cutoff - 1) as f64 - self.value) * (1.0 + 1e-11)
    }
}
