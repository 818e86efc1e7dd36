//! The three levels of pricing, and how hard the heuristic ones look.

use smart_default::SmartDefault;

use crate::pricing::HeuristicPricingParams;

/// Only exact pricing shows that no route is left, so only it gives a bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PricingLevel {
    Light,
    #[default]
    Heavy,
    Exact,
}

/// The shortfall of a pricing is its least reduced cost times the fewest routes: about what the LP has yet to lose.
#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct LevelParams {
    /// Light pricing finds plenty while the duals are far off.
    #[default(HeuristicPricingParams { arcs: 6, labels: 3 })]
    pub(crate) light: HeuristicPricingParams,
    /// Heavy pricing mostly leaves exact pricing little to find. Its labels are multiplied by its breadth.
    #[default(HeuristicPricingParams { arcs: 10, labels: 8 })]
    pub(crate) heavy: HeuristicPricingParams,
    /// Heavy pricing keeps so many more arcs for each unit of its breadth.
    #[default(2)]
    pub(crate) arcs_per_breadth: usize,
    /// Its breadth starts at 1, and grows up to this.
    #[default(32)]
    pub(crate) most_breadth: usize,
    /// If an exact pricing takes less than so many times its work, it narrows, and a bound begins without it.
    #[default(2.0)]
    pub(crate) narrows_below: f64,
    /// It widens if an exact pricing takes over so many times its work, and still finds much.
    #[default(5.0)]
    pub(crate) widens_above: f64,
    /// Exact pricing is put off once it takes so many times the work of a heavy pricing and an LP.
    #[default(2.0)]
    pub(crate) dear_exact: f64,
    /// Heuristic pricing counts the gap as at least this share of the LP's value.
    pub(crate) least_gap: f64,
    /// An estimate ends at a shortfall of so many gaps. It then has a small part of the gap left to lose.
    #[default(3.5)]
    pub(crate) estimate_shortfall: f64,
    /// A bound that is only this share of the gap below the LP is not worth another pricing.
    #[default(0.05)]
    pub(crate) tolerance: f64,
    /// The weight of the best duals so far in dual smoothing. At 0, the trust region alone steadies the duals.
    pub(crate) smoothing: f64,
}

impl LevelParams {
    /// With narrow windows good routes need dear arcs, so heuristic pricing misses much, and the master has a long tail.
    pub(super) fn for_windows() -> Self {
        Self {
            heavy: HeuristicPricingParams { arcs: 20, labels: 8 },
            arcs_per_breadth: 10,
            most_breadth: 2,
            dear_exact: 6.0,
            least_gap: 0.01,
            estimate_shortfall: 5.0,
            tolerance: 0.2,
            smoothing: 0.5,
            ..Self::default()
        }
    }
}

/// What the last pricings cost, and what follows from that. A child node inherits it.
#[derive(Clone, Copy, SmartDefault)]
pub(super) struct PricingWork {
    heavy: f64,
    pub(super) exact: f64,
    #[default(1)]
    breadth: usize,
}

impl PricingWork {
    /// What this level keeps of the labelling. Exact pricing keeps all.
    pub(super) fn heuristic(&self, level: PricingLevel, params: &LevelParams) -> Option<HeuristicPricingParams> {
        let arcs = params.heavy.arcs + params.arcs_per_breadth * self.breadth;
        match level {
            PricingLevel::Light => Some(params.light),
            PricingLevel::Heavy => Some(HeuristicPricingParams { arcs, labels: params.heavy.labels * self.breadth }),
            PricingLevel::Exact => None,
        }
    }

    /// Notes a pricing that took so much work.
    pub(super) fn note(&mut self, level: PricingLevel, work: f64, has_found_much: bool, params: &LevelParams) {
        if level == PricingLevel::Heavy {
            self.heavy = work;
        } else if level == PricingLevel::Exact {
            self.exact = work;
            let times = work / self.heavy;
            if times > params.widens_above && has_found_much {
                let factor = ((times / params.widens_above) as usize).clamp(2, 8);
                self.breadth = (self.breadth * factor).min(params.most_breadth);
            } else if times < params.narrows_below {
                self.breadth = self.breadth.div_ceil(2);
            }
        }
    }

    /// Whether exact pricing has taken so little more than heavy pricing that it may come first.
    pub(super) fn is_exact_cheap(&self, params: &LevelParams) -> bool {
        self.exact > 0.0 && self.exact < params.narrows_below * self.heavy
    }

    /// Whether exact pricing is worth putting off, given the work of an LP.
    pub(super) fn is_exact_dear(&self, lp: f64, params: &LevelParams) -> bool {
        self.exact > params.dear_exact * (self.heavy + lp)
    }
}
