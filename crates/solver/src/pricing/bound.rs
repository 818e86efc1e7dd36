//! The Lagrangian bound of column generation.
//!
//! For any duals y of the right signs, a solution costs at least `b y + the sum of its routes' reduced costs`. It has
//! at most K routes, so `b y + K min(0, least reduced cost)` is a bound whether or not the master has converged.

use super::duals::Duals;

/// A proven bound, and the duals that prove it.
pub(crate) struct LagrangianBound {
    pub(crate) value: f64,
    pub(crate) duals: Duals,
    /// No route has a lower reduced cost; at most 0.
    pub(crate) least: f64,
    /// The labels that the proof took.
    pub(crate) labels: usize,
}

impl LagrangianBound {
    pub(super) fn new(duals: Duals, least: f64, max_routes: usize, labels: usize) -> Self {
        let (mut value, least) = (duals.objective, least.min(0.0));
        if duals.is_exact {
            let value = (value.value() + (max_routes as f64 * least).next_down()).next_down();
            return Self { value, duals, least, labels };
        }
        value.add(max_routes as f64 * least);
        // Route costs went into the reduced costs, and they are about as large as the bound.
        value.allow_for(value.lower());
        Self { value: value.lower(), duals, least, labels }
    }

    /// The largest reduced cost of a route in a solution that costs less than the cutoff.
    pub(crate) fn gap(&self, cutoff: i64) -> f64 {
        // The reduced cost of a route that is far dearer than the duals may be rounded, and so is the exact cover's work.
        ((cutoff - 1) as f64 - self.value) * (1.0 + 1e-11)
    }
}
