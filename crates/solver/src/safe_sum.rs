//! Sums that may be trusted as lower bounds.
//!
//! No bound in this crate is an LP solver's objective value. Each is recomputed from the duals, which gives a valid
//! bound for any duals of the right sign, so the solver's tolerances do not matter. What is left is the rounding of our
//! own additions, which this takes off.

/// Each addition errs by at most 2^-53 of the magnitude, so this covers chains of 9,000 even if all err one way.
const RELATIVE_ERROR: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SafeSum {
    value: f64,
    magnitude: f64,
}

impl SafeSum {
    #[inline]
    pub(crate) fn add(&mut self, term: f64) {
        self.value += term;
        self.magnitude += term.abs();
    }

    /// Widens the margin for terms of this size that went into other sums, such as reduced costs.
    pub(crate) fn allow_for(&mut self, magnitude: f64) {
        self.magnitude += magnitude.abs();
    }

    /// At most the exact sum.
    pub(crate) fn lower(self) -> f64 {
        self.value - RELATIVE_ERROR * self.magnitude
    }
}
