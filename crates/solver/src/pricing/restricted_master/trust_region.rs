//! A box around the customers' duals (Marsten, Hogan and Blankenship 1975; du Merle et al. 1999).
//!
//! New cuts leave the columns at hand with hardly any solution, so the duals would jump far, although the next optimum
//! is near the last. Here each customer may be missed or served twice, at prices just above and below its last dual.
//! That keeps the dual between them. A box that binds once pricing has little to add is moved and widened. Bounds never
//! depend on it, since any duals give one.

use routebound_model::DEPOT;

use super::RestrictedMaster;
use crate::{
    Halt,
    cuts::FRACTIONAL,
    highs::{Line, Simplex},
    network::Network,
    shortlist::keep_least,
    tuning::trust_region as tuning,
};

/// The range of one customer's dual, in cost units.
#[derive(Clone, Copy)]
struct Range {
    centre: f64,
    /// What a step to or from the customer costs, and how many of those its dual may move.
    step: f64,
    radius: f64,
}

#[derive(Clone)]
pub(super) struct TrustRegion(Vec<Range>);

impl TrustRegion {
    /// Around a guess: each customer pays its share of a round trip, and for a step, scaled to the cost of a solution.
    pub(super) fn guess(network: &Network, cost: Option<i64>) -> Self {
        let of_customers =
            |of_one: &dyn Fn(usize) -> Option<f64>| without_outliers(network.customers().map(of_one).collect());
        let steps = of_customers(&|node| step(network, node));
        let out = of_customers(&|node| network.cost(DEPOT, node).map(|cost| cost as f64));
        let back = of_customers(&|node| network.cost(node, DEPOT).map(|cost| cost as f64));
        let share = |node: usize| {
            let shares = network.demand(node).iter().zip(&network.capacity).map(|(&d, &q)| d as f64 / q.max(1) as f64);
            shares.sum::<f64>() / network.capacity.len() as f64
        };
        let dual = |at: usize| tuning::STEP_SHARE * steps[at] + share(at + 1) * (out[at] + back[at]);
        let total: f64 = (0..steps.len()).map(dual).sum();
        let factor = cost.map_or(1.0, |cost| (cost as f64 / total.max(1.0)).min(tuning::MOST_SCALE));
        let mean = (steps.iter().sum::<f64>() + tuning::DUAL_SHARE * factor * total) / steps.len() as f64;
        let range = |at| Range {
            centre: factor * dual(at),
            step: (steps[at] + mean + 1.0) / 2.0,
            radius: tuning::FIRST_RADIUS,
        };
        Self((0..steps.len()).map(range).collect())
    }

    pub(super) fn customers(&self) -> usize {
        self.0.len()
    }

    /// For each customer, the cost of missing it and that of serving it twice, in the units of the LP.
    fn costs(&self, scale: f64) -> impl Iterator<Item = f64> + '_ {
        self.0
            .iter()
            .flat_map(move |range| [1.0, -1.0].map(|sign| (sign * range.centre + range.step * range.radius) / scale))
    }

    pub(super) fn columns(&self, scale: f64) -> Vec<Line> {
        let column =
            |(at, cost): (usize, f64)| Line { upper: 1.0, ..Line::column(cost, vec![(at / 2, [1.0, -1.0][at % 2])]) };
        self.costs(scale).enumerate().map(column).collect()
    }
}

/// The mean cost of a customer's few cheapest arcs.
fn step(network: &Network, node: usize) -> Option<f64> {
    let (mut out, mut into) = (Vec::new(), Vec::new());
    for other in (0..network.nodes).filter(|&other| other != node) {
        network.cost(node, other).into_iter().for_each(|cost| keep_least(&mut out, cost, tuning::NEAREST));
        network.cost(other, node).into_iter().for_each(|cost| keep_least(&mut into, cost, tuning::NEAREST));
    }
    out.iter()
        .chain(&into)
        .map(|&cost| cost as f64)
        .reduce(|a, b| a + b)
        .map(|sum| sum / (out.len() + into.len()) as f64)
}

/// An arc may be missing, or all but forbidden by its cost.
fn without_outliers(costs: Vec<Option<f64>>) -> Vec<f64> {
    let mut known: Vec<f64> = costs.iter().flatten().copied().collect();
    known.sort_by(f64::total_cmp);
    let most = known.get(known.len() / 4).map_or(0.0, |low| tuning::OUTLIER * (low + 1.0));
    costs.into_iter().map(|cost| cost.map_or(most, |cost| cost.min(most))).collect()
}

impl RestrictedMaster<'_> {
    /// For each customer, by how much the LP's solution misses it or serves it twice.
    fn misses(&self) -> impl Iterator<Item = f64> + '_ {
        let pairs = self.solution.values[1..self.first_route()].chunks(2);
        pairs.map(|pair| Some(pair[0] + pair[1]).filter(|&miss| miss > FRACTIONAL).unwrap_or(0.0))
    }

    /// The same in all. Only if that is 0 does the trust region leave the LP its own optimum.
    pub(in crate::pricing) fn missed(&self) -> f64 {
        self.misses().sum()
    }

    /// Moves the trust region to the LP's duals, and widens it, most where it binds. Follows a solve.
    pub(in crate::pricing) fn widen_region(&mut self) -> Result<(), Halt> {
        self.pending.get_or_insert(Simplex::Primal);
        self.move_region(|radius, miss| radius * if miss > 0.0 { tuning::GROWTH.0 } else { tuning::GROWTH.1 })
    }

    /// Makes it a small box around the duals, for the next change to the LP. Follows a solve.
    pub(in crate::pricing) fn settle_region(&mut self) -> Result<(), Halt> {
        self.move_region(|_, _| tuning::RADIUS)
    }

    fn move_region(&mut self, radius: impl Fn(f64, f64) -> f64) -> Result<(), Halt> {
        let (duals, misses): (_, Vec<f64>) = (self.duals(), self.misses().collect());
        for ((range, centre), miss) in self.region.0.iter_mut().zip(duals).zip(misses) {
            *range = Range { centre, radius: radius(range.radius, miss), ..*range };
        }
        self.lp.set_costs(1, &self.region.costs(self.scale).collect::<Vec<_>>())
    }

    /// How far a dual may move, on average.
    pub(in crate::pricing) fn leeway(&self) -> f64 {
        self.region.0.iter().map(|range| range.step * range.radius).sum::<f64>() / self.customers as f64
    }

    /// What a step from a customer to a near one costs, on average.
    pub(crate) fn typical_step(&self) -> f64 {
        self.region.0.iter().map(|range| range.step).sum::<f64>() / self.customers as f64
    }
}
