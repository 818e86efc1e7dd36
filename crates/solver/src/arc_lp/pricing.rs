//! The bound of the two-index LP's duals over all lanes, and the lanes that they ask for.

use routebound_model::DEPOT;

use super::{ArcLp, Form, Lane};
use crate::{
    cuts::node_set,
    highs::signed_dual,
    safe_sum::SafeSum,
    tuning::{arc_lp as tuning, work},
};

impl ArcLp<'_> {
    /// The place of a lane among the reduced costs.
    #[inline]
    pub(super) fn slot(&self, Lane { arc: (from, to), vehicle }: Lane) -> usize {
        (usize::from(vehicle) * self.network.nodes + usize::from(from)) * self.network.nodes + usize::from(to)
    }

    /// The bound of the current duals, and the cheapest lanes out of each node that the LP lacks and wants.
    ///
    /// A customer is left once and the depot at most K times, each at no less than its least reduced cost. An edge is
    /// used once at most, or twice at the depot.
    pub(super) fn price(&mut self) -> (f64, Vec<Lane>) {
        let (network, form, width) = (self.network, self.state.form, self.degrees.len());
        let mut duals: Vec<f64> = self.solution.duals.iter().map(|dual| dual * self.scale).collect();
        let mut bound = SafeSum::default();
        if let Some(magnitude) = network.proof_magnitude {
            let (rounded, margin) = self.round_duals(duals, magnitude);
            (duals, self.rounded) = (rounded.values.clone(), rounded);
            bound.add(-margin);
        }
        duals[..self.first_row()].iter().zip(self.degrees.iter().cycle()).for_each(|(dual, side)| {
            bound.add(dual * side);
            bound.allow_for(dual * (1.0 - side).max(0.0));
        });
        let mut costs = self.charge_rows(&duals[self.first_row()..], &mut bound);
        let present = node_set(costs.len(), self.state.columns.iter().map(|&lane| self.slot(lane)));
        let mut wanted = Vec::new();
        for lanes in self.state.allowed.chunk_by(|a, b| a.arc.0 == b.arc.0) {
            for &lane in lanes {
                let mut cost =
                    form.cost(network, lane) + form.mean(lane.arc, |arc| costs[self.slot(Lane { arc, ..lane })]);
                form.for_degrees(width, lane, |row, entry| cost -= entry * duals[row]);
                costs[self.slot(lane)] = cost;
            }
            let (cost, is_depot) = (|lane: &Lane| costs[self.slot(*lane)], usize::from(lanes[0].arc.0) == DEPOT);
            let times = if is_depot { network.max_routes } else { 1 };
            let mut negative: Vec<Lane> = lanes.iter().copied().filter(|lane| cost(lane) < 0.0).collect();
            negative.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            if form == Form::Folded {
                negative.iter().for_each(|lane| bound.add(cost(lane) * if is_depot { 2.0 } else { 1.0 }));
            } else {
                negative.iter().take(times).for_each(|lane| bound.add(cost(lane)));
            }
            let is_wanted = |lane: &Lane| !present[self.slot(*lane)] && cost(lane) < -1e-6 * self.scale;
            wanted.extend(
                negative.into_iter().filter(is_wanted).take(tuning::NEW_ARCS + times.min(tuning::MOST_DEPOT_ARCS)),
            );
        }
        self.control.meter.charge(work::ARC * (costs.len() + self.state.allowed.len()) as f64);
        self.reduced_costs = costs;
        bound.allow_for(bound.lower());
        (bound.lower(), wanted)
    }

    /// Adds the other rows' terms to the bound. Returns what their duals add to the reduced cost of each arc.
    fn charge_rows(&mut self, duals: &[f64], bound: &mut SafeSum) -> Vec<f64> {
        let (network, types, mut costs) =
            (self.network, self.state.form.types(self.network), std::mem::take(&mut self.reduced_costs));
        costs.clear();
        costs.resize(types * network.nodes * network.nodes, 0.0);
        for (row, &dual) in self.state.rows.iter().zip(duals).filter(|(_, dual)| **dual != 0.0) {
            let (sense, value) = row.side(network);
            let (lower, upper) = sense.bounds(value);
            let (dual, term) = signed_dual(dual, lower, upper);
            bound.add(term);
            bound.allow_for(dual * network.max_routes as f64);
            for (costs, vehicle) in costs.chunks_mut(network.nodes * network.nodes).zip(0..) {
                row.for_arcs(network, vehicle, |from, to, entry| costs[from * network.nodes + to] -= dual * entry);
            }
        }
        costs
    }
}
