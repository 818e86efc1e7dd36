//! Tells when rounds of cuts have stopped paying.

pub(crate) struct Progress {
    least_share: f64,
    patience: usize,
    last: f64,
}

impl Progress {
    /// Gives up after `patience` rounds that each closed less than `least_share` of the gap.
    pub(crate) fn new(least_share: f64, patience: usize) -> Self {
        Self { least_share, patience, last: f64::NEG_INFINITY }
    }

    pub(crate) fn has_stalled(&mut self, bound: f64, gap: f64) -> bool {
        if bound - self.last <= self.least_share * gap.max(0.0) {
            self.patience = self.patience.saturating_sub(1);
        }
        self.last = bound;
        self.patience == 0
    }
}
