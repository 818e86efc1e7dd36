//! How far the work has come in a priced node and above it, which decides what is worth doing next.

use crate::{tailing_off::TailingOff, tuning::priced_node as tuning};

#[derive(Clone)]
pub(super) struct Progress {
    /// Whether only numbers of routes have been branched on.
    pub(super) is_top: bool,
    pub(super) tailing_off: TailingOff,
    /// The gap at the last arc fixing.
    pub(super) fixed_gap: f64,
    /// The work of the last round of cuts.
    pub(super) round_work: f64,
    /// Whether pricing has grown slow enough for cuts to remember only arcs.
    pub(super) is_thrifty: bool,
    /// How far above the bound the next probe should look, and the work that it is expected to take.
    pub(super) probe_reach: f64,
    pub(super) probe_work: f64,
}

impl Progress {
    pub(super) fn root() -> Self {
        Self {
            is_top: true,
            tailing_off: TailingOff::new(tuning::ROOT_PATIENCE),
            fixed_gap: f64::INFINITY,
            round_work: tuning::FIRST_ROUND_WORK,
            is_thrifty: false,
            probe_reach: 0.0,
            probe_work: 0.0,
        }
    }

    /// Becomes that of a child.
    pub(super) fn descend(&mut self, is_on_count: bool) {
        self.is_top &= is_on_count;
        self.tailing_off = TailingOff::new(if self.is_top { tuning::ROOT_PATIENCE } else { tuning::PATIENCE });
    }
}
