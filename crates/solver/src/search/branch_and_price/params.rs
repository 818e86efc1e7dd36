//! The parameters of a [priced node](super::priced).

use std::ops::RangeInclusive;

use smart_default::SmartDefault;

use crate::{
    algorithms::clamp_to,
    cuts::{RankOneCuts, Separators, TailingOff, route_families},
    search::branching::BranchingParams,
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct PricedParams {
    /// About half of a round's rank-1 cuts stay, and each slows the LP.
    #[default(route_families(RankOneCuts::default()))]
    pub(crate) families: Separators,
    /// The cuts of the root serve the whole tree, so it cuts longer.
    #[default(TailingOff { rounds: 3, least_share: 0.015, widest_gap: 0.01 })]
    pub(crate) root_tailing_off: TailingOff,
    /// Below the root, branching soon gains more than cutting.
    #[default(TailingOff { rounds: 2, least_share: 0.03, widest_gap: 0.01 })]
    pub(crate) tailing_off: TailingOff,
    /// At most so many rounds of cuts come between two exact pricings.
    #[default(2)]
    pub(crate) rounds_in_a_row: usize,
    /// The exact pricing comes sooner once those rounds have closed this share of the gap.
    #[default(0.4)]
    pub(crate) enough_share: f64,
    /// A round of cuts is taken to cost this much work until one has been measured.
    #[default(2e7)]
    pub(crate) first_round_work: f64,
    /// Once a pricing takes so many labels, new cuts remember arcs in place of nodes, which slows the labelling less.
    #[default(20_000)]
    pub(crate) arc_memory_labels: usize,
    /// Cuts are rolled back if pricing then takes so many times as many labels as before.
    #[default(2)]
    pub(crate) rollback_growth: usize,
    /// They are never rolled back below so many labels.
    #[default(400_000)]
    pub(crate) rollback_labels: usize,
    /// A node waits once its bound has gone this share of the way from that of the other nodes to the cutoff.
    #[default(0.3)]
    pub(crate) wait_share: f64,
    /// For that, the cutoff counts as at most so many times the bound of the other nodes.
    #[default(1.005)]
    pub(crate) wait_horizon: f64,
    /// Whether later pricings are left only the arcs of the routes within the gap.
    #[default(true)]
    pub(crate) fixes_arcs: bool,
    /// Whether routes are enumerated, for the whole gap or for a probe. They always are where nothing else can close a node.
    #[default(true)]
    pub(crate) enumerates: bool,
    /// Arcs are fixed only once the gap is below so many steps between near customers. A wider gap rules out hardly any.
    #[default(3.5)]
    pub(crate) fixing_steps: f64,
    /// Arc fixing costs several pricings, so it waits until the gap is this share of what it was the last time.
    #[default(0.65)]
    pub(crate) fix_again_at: f64,
    /// Arc fixing may take so many times the labels of a pricing.
    #[default(8)]
    pub(crate) fixing_effort: usize,
    /// It may take the start of this range besides, and never more than its end.
    #[default(50_000..=2_000_000)]
    pub(crate) fixing_labels: RangeInclusive<usize>,
    /// A pool may hold one route for so much of the work of a round, since it spares several rounds.
    #[default(400.0)]
    pub(crate) work_per_route: f64,
    /// The limit on its size stays within this range.
    #[default(40_000..=2_000_000)]
    pub(crate) pool_routes: RangeInclusive<usize>,
    #[default(BranchingParams::for_pricing())]
    pub(crate) branching: BranchingParams,
    /// The best so many candidates are tried with pricing, where a trial costs half a round of cuts.
    #[default(3)]
    pub(crate) finalists: usize,
}

impl PricedParams {
    /// The labels that are worth spending on fixing arcs where one pricing takes this many.
    pub(super) fn fixing_size(&self, labels: usize) -> usize {
        (self.fixing_effort * labels + self.fixing_labels.start()).min(*self.fixing_labels.end())
    }

    /// The routes that are worth enumerating for this much work.
    pub(super) fn pool_size(&self, work: f64) -> usize {
        if self.enumerates { clamp_to((work / self.work_per_route) as usize, &self.pool_routes) } else { 0 }
    }
}
