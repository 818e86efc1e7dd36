//! What the nodes of a run keep for each other.

use std::sync::atomic::AtomicBool;

use super::history::History;
use crate::run::Meter;

#[derive(Default)]
pub(super) struct Ledger {
    /// The work that has gone into probes, into exact covers that gave up, and into dives through pools.
    pub(super) probing: Meter,
    pub(super) failed_covers: Meter,
    pub(super) pool_diving: Meter,
    /// Of branch-cut-and-price, and of branch-and-cut.
    pub(super) history: History,
    pub(super) cut_history: History,
    pub(super) has_priced_bound: AtomicBool,
}
