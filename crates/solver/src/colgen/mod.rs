//! Column generation for the set-partitioning model.
//!
//! The [`restricted_master`] is that LP over the routes found so far. [`ColumnGeneration`] takes it to its optimum an
//! [iteration](convergence) at a time, with three [`levels`] of pricing and, where windows are narrow, [`smoothing`].
//! Each exact pricing gives a Lagrangian bound, and slow convergence an [`early_bound`]. Once all routes that matter are in a
//! pool, they are priced by [`inspection`].

mod convergence;
mod early_bound;
mod generation;
mod inspection;
mod levels;
pub(crate) mod proximal;
mod restricted_master;
mod smoothing;

use std::ops::RangeInclusive;

use smart_default::SmartDefault;

#[cfg(test)]
pub(crate) use self::restricted_master::RowIndex;
use self::{
    early_bound::EarlyBoundParams,
    inspection::InspectionParams,
    restricted_master::{MasterParams, TrustRegionParams},
};
pub(crate) use self::{
    generation::{ColumnGeneration, Goal},
    levels::{LevelParams, PricingLevel},
    restricted_master::{MasterSetup, RestrictedMaster, Snapshot, round_routes},
};
use crate::{
    cuts::{Separators, TailingOff, robust_families},
    pricing::PricingParams,
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct ColGenParams {
    /// A pricing adds one column for each node, within this range. More would slow the LP by more than they spare.
    #[default(30..=300)]
    pub(crate) columns: RangeInclusive<usize>,
    /// For an engine that sifts, heavy and exact pricing also return the routes whose reduced cost is below so many steps between near customers.
    #[default(0.1)]
    pub(crate) reserve_steps: f64,
    /// For those they have room for so many times as many columns.
    #[default(4)]
    pub(crate) reserve_columns: usize,
    /// A pricing that finds less than this share of its columns is near its end.
    #[default(0.1)]
    pub(crate) meagre_share: f64,
    /// The gap counts as at most this share of the LP's value, since a poor incumbent inflates it.
    #[default(0.01)]
    pub(crate) widest_gap: f64,
    /// Near the end of exact pricing, the gap counts as at most this share of a route's cost, which is what probes span.
    #[default(0.03)]
    pub(crate) route_gap: f64,
    /// An estimate may end while the trust region lets so many customers be missed. It still shows the right cuts.
    #[default(0.3)]
    pub(crate) estimate_misses: f64,
    /// Before a dear exact pricing, heuristic pricing goes on until its shortfall is below this many gaps.
    #[default(0.1)]
    pub(crate) before_dear_exact: f64,
    /// An exact pricing gives up at so many labels, so that heuristic pricing can improve the duals first.
    #[default(100_000)]
    pub(crate) first_labels: usize,
    /// Each further attempt may take so many times as many labels.
    #[default(3)]
    pub(crate) label_growth: usize,
    /// No more cuts are added once an exact pricing takes over so many labels.
    #[default(150_000)]
    pub(crate) most_labels_for_cuts: usize,
    /// The cuts that are added before the first exact pricing.
    #[default(robust_families())]
    pub(crate) robust_families: Separators,
    /// Those cuts end early, since later rounds add what is left of them.
    #[default(TailingOff { rounds: 1, least_share: 0.03, widest_gap: 0.02 })]
    pub(crate) robust_tailing_off: TailingOff,
    /// How the levels of pricing alternate where the main resource is a blend, and where it is time.
    pub(crate) blended: LevelParams,
    #[default(LevelParams::for_windows())]
    pub(crate) timed: LevelParams,
    pub(crate) master: MasterParams,
    pub(crate) trust_region: TrustRegionParams,
    pub(crate) early_bound: EarlyBoundParams,
    pub(crate) inspection: InspectionParams,
    pub(crate) pricing: PricingParams,
}
