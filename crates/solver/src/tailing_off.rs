//! Tells when rounds of cuts have stopped paying.

use crate::tuning::Patience;

#[derive(Clone)]
pub(crate) struct TailingOff {
    patience: Patience,
    last_bound: f64,
}

impl TailingOff {
    pub(crate) fn new(patience: Patience) -> Self {
        Self { patience, last_bound: f64::NEG_INFINITY }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.patience.rounds == 0
    }

    /// Spends the patience at once.
    pub(crate) fn give_up(&mut self) {
        self.patience.rounds = 0;
    }

    /// Takes the bound after a round and the gap that is left. True once the patience is spent.
    pub(crate) fn has_set_in(&mut self, bound: f64, gap: f64) -> bool {
        if bound - self.last_bound <= self.patience.least_share * gap.max(0.0) {
            self.patience.rounds = self.patience.rounds.saturating_sub(1);
        }
        self.last_bound = bound;
        self.patience.rounds == 0
    }
}
