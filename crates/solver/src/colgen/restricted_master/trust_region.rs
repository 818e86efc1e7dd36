//! A box around the customers' duals (Marsten, Hogan and Blankenship 1975; du Merle et al. 1999).
//!
//! New cuts leave the columns at hand with hardly any solution, so the duals would jump far, although the next optimum
//! is near the last. Here each customer may be missed or served twice, at prices just above and below its last dual.
//! That keeps the dual between them. A box that binds once pricing has little to add is moved and widened. Bounds never
//! depend on it, since any duals give one.

use routebound_model::DEPOT;
use smart_default::SmartDefault;

use super::RestrictedMaster;
use crate::{
    algorithms::keep_least,
    cuts::FRACTIONAL,
    lp::{Line, Simplex},
    problem::Network,
    run::Halt,
};

/// The radius of the box is measured in steps, and a step is about what it costs to go to a near customer.
#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct TrustRegionParams {
    /// A step is the mean of so many cheapest arcs out of a customer, and of as many into it.
    #[default(3)]
    pub(crate) nearest: usize,
    /// The first guess at a dual has this share of a step, since the round trips to the depot cover some of the way.
    #[default(0.6)]
    pub(crate) step_share: f64,
    /// This share of the mean dual is added to each step, since duals move more if the depot is far.
    #[default(0.05)]
    pub(crate) dual_share: f64,
    /// An arc that costs over so many times the lower quartile says nothing of the duals.
    #[default(10.0)]
    pub(crate) outlier: f64,
    /// The guess is scaled to the cost of the best routes, but at most by this factor.
    #[default(2.0)]
    pub(crate) most_scale: f64,
    /// The radius around the guess, which is about so far off.
    #[default(0.3)]
    pub(crate) first_radius: f64,
    /// The radius around converged duals. A round of cuts moves most duals less.
    #[default(0.25)]
    pub(crate) radius: f64,
    /// At each move, the radius grows by this factor where the box binds.
    #[default(2.0)]
    pub(crate) growth_where_binding: f64,
    /// At each move, the radius grows by this factor where the box does not bind.
    #[default(1.3)]
    pub(crate) growth_elsewhere: f64,
    /// A box that binds is moved once no route is negative by more than this many times its mean radius.
    #[default(2.0)]
    pub(crate) move_at: f64,
    /// After so many moves without a new column comes an exact pricing, since the LP may lack columns that no heuristic finds.
    #[default(4)]
    pub(crate) fruitless_moves: usize,
}

/// The range of one customer's dual, in cost units.
#[derive(Clone, Copy)]
struct DualRange {
    centre: f64,
    /// What a step to or from the customer costs, and how many of those its dual may move.
    step: f64,
    radius: f64,
}

#[derive(Clone)]
pub(super) struct TrustRegion(Vec<DualRange>);

impl TrustRegion {
    /// Around a guess: each customer pays its share of a round trip, and for a step, scaled to the cost of a solution.
    pub(super) fn guess(network: &Network, cost: Option<i64>, params: &TrustRegionParams) -> Self {
        let of_customers = |of_one: &dyn Fn(usize) -> Option<f64>| {
            without_outliers(network.customers().map(of_one).collect(), params.outlier)
        };
        let steps = of_customers(&|node| step(network, node, params.nearest));
        let out = of_customers(&|node| network.cost(DEPOT, node).map(|cost| cost as f64));
        let back = of_customers(&|node| network.cost(node, DEPOT).map(|cost| cost as f64));
        let share = |node: usize| network.demand_share(node) / network.capacity.len() as f64;
        let dual = |at: usize| params.step_share * steps[at] + share(at + 1) * (out[at] + back[at]);
        let total: f64 = (0..steps.len()).map(dual).sum();
        let factor = cost.map_or(1.0, |cost| (cost as f64 / total.max(1.0)).min(params.most_scale));
        let mean = (steps.iter().sum::<f64>() + params.dual_share * factor * total) / steps.len() as f64;
        let radius = params.first_radius;
        let range = |at| DualRange { centre: factor * dual(at), step: (steps[at] + mean + 1.0) / 2.0, radius };
        Self((0..steps.len()).map(range).collect())
    }

    /// Puts it around duals that have nearly converged.
    pub(super) fn centre_on(&mut self, duals: &[f64], radius: f64) {
        self.0.iter_mut().zip(duals).for_each(|(range, &centre)| *range = DualRange { centre, radius, ..*range });
    }

    /// For each customer, the cost of missing it and that of serving it twice, in the units of the LP.
    fn costs(&self, scale: f64) -> impl Iterator<Item = f64> + '_ {
        let cost = move |range: &DualRange, sign: f64| (sign * range.centre + range.step * range.radius) / scale;
        self.0.iter().flat_map(move |range| [cost(range, 1.0), cost(range, -1.0)])
    }

    pub(super) fn columns(&self, scale: f64) -> Vec<Line> {
        let column =
            |(at, cost): (usize, f64)| Line { upper: 1.0, ..Line::column(cost, vec![(at / 2, [1.0, -1.0][at % 2])]) };
        self.costs(scale).enumerate().map(column).collect()
    }
}

/// The mean cost of a customer's few cheapest arcs.
fn step(network: &Network, node: usize, nearest: usize) -> Option<f64> {
    let mut out = Vec::new();
    let mut into = Vec::new();
    for other in (0..network.nodes).filter(|&other| other != node) {
        network.cost(node, other).into_iter().for_each(|cost| keep_least(&mut out, cost, nearest));
        network.cost(other, node).into_iter().for_each(|cost| keep_least(&mut into, cost, nearest));
    }
    let count = out.len() + into.len();
    (count > 0).then(|| out.iter().chain(&into).map(|&cost| cost as f64).sum::<f64>() / count as f64)
}

/// Caps the costs at so many times their lower quartile, since an arc may be missing, or all but forbidden by its cost.
fn without_outliers(costs: Vec<Option<f64>>, outlier: f64) -> Vec<f64> {
    let mut known: Vec<f64> = costs.iter().flatten().copied().collect();
    known.sort_by(f64::total_cmp);
    let most = known.get(known.len() / 4).map_or(0.0, |low| outlier * (low + 1.0));
    costs.into_iter().map(|cost| cost.map_or(most, |cost| cost.min(most))).collect()
}

impl RestrictedMaster<'_> {
    /// For each customer, by how much the LP's solution misses it or serves it twice.
    fn misses(&self) -> impl Iterator<Item = f64> + '_ {
        let pairs = self.lp.solution.values[1..self.lp.first_column].chunks(2);
        pairs.map(|pair| Some(pair[0] + pair[1]).filter(|&miss| miss > FRACTIONAL).unwrap_or(0.0))
    }

    /// By how much the LP's solution misses customers in all. Only if that is 0 does the trust region leave the LP its own optimum.
    pub(in crate::colgen) fn missed(&self) -> f64 {
        self.misses().sum()
    }

    /// Moves the trust region to the LP's duals, and widens it, most where it binds. Call it after a solve.
    pub(in crate::colgen) fn widen_region(&mut self) -> Result<(), Halt> {
        let TrustRegionParams { growth_where_binding, growth_elsewhere, .. } = self.setup.params.trust_region;
        self.lp.pending.get_or_insert(Simplex::Primal);
        self.move_region(|radius, miss| radius * if miss > 0.0 { growth_where_binding } else { growth_elsewhere })
    }

    /// Makes it a small box around the duals, for the next change to the LP. Call it after a solve.
    pub(in crate::colgen) fn settle_region(&mut self) -> Result<(), Halt> {
        let radius = self.setup.params.trust_region.radius;
        self.move_region(|_, _| radius)
    }

    fn move_region(&mut self, radius: impl Fn(f64, f64) -> f64) -> Result<(), Halt> {
        let duals = self.lp.duals();
        let misses: Vec<f64> = self.misses().collect();
        for ((range, centre), miss) in self.region.0.iter_mut().zip(duals).zip(misses) {
            *range = DualRange { centre, radius: radius(range.radius, miss), ..*range };
        }
        self.lp.engine.set_costs(1, &self.region.costs(self.lp.scale).collect::<Vec<_>>())
    }

    /// How far a dual may move, on average.
    pub(in crate::colgen) fn leeway(&self) -> f64 {
        self.region.0.iter().map(|range| range.step * range.radius).sum::<f64>() / self.region.0.len() as f64
    }

    /// What a step from a customer to a near one costs, on average.
    pub(crate) fn typical_step(&self) -> f64 {
        self.region.0.iter().map(|range| range.step).sum::<f64>() / self.region.0.len() as f64
    }
}
