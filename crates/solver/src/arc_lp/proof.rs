//! The duals of the two-index LP as a step of a proof, which knows only directed arcs of each vehicle type.

use routebound_model::{DEPOT, Instance, Solution};

use super::{ArcLp, ArcRow, Form};
use crate::{
    flow::Flow,
    highs::signed_dual,
    proof::lines::{DualLines, numbers, quantity, types},
    safe_sum::Grid,
};

/// Duals in cost units that are multiples of `step`.
#[derive(Default)]
pub(super) struct RoundedDuals {
    pub(super) values: Vec<f64>,
    step: f64,
}

impl ArcLp<'_> {
    /// Rounds the duals before they are used, so that the checker sees the same numbers. Returns them with what its own
    /// rounding of the rows of loads may take off the bound.
    pub(super) fn round_duals(&self, mut values: Vec<f64>, least_magnitude: f64) -> (RoundedDuals, f64) {
        let magnitude = least_magnitude + 2.0 * values.iter().map(|dual| dual.abs()).sum::<f64>();
        let step = Grid::for_sums_up_to(magnitude).map_or(1.0, Grid::step);
        values.iter_mut().for_each(|dual| *dual = (*dual / step).round() * step);
        let mut margin = 0.0;
        for (row, dual) in self.state.rows.iter().zip(&mut values[self.first_row()..]) {
            let (sense, value) = row.side(self.network);
            *dual = signed_dual(*dual, sense.bounds(value).0, sense.bounds(value).1).0;
            let is_rounded = matches!(row, ArcRow::Carried { .. }) && *dual != 0.0;
            margin += if is_rounded { step * self.network.nodes as f64 } else { 0.0 };
        }
        (RoundedDuals { values, step }, margin)
    }

    /// The lines of the last bound. No row may have come or gone since.
    pub(crate) fn step(&self) -> String {
        let (RoundedDuals { values, step }, form, width) = (&self.rounded, self.state.form, self.degrees.len());
        let (customers, others) = values.split_at(self.first_row());
        let rows = || self.state.rows.iter().zip(others.iter().copied()).filter(|row| row.1 != 0.0);
        let visit = |duals: &[f64]| if form == Form::Typed { duals[width - 1] } else { duals[0] + duals[width - 1] };
        let mut lines = DualLines::new(step / 2.0, customers.chunks(width).map(visit));
        for vehicle in 0..form.types(self.network) {
            let mut potentials = Vec::from_iter(customers.chunks(width).map(|duals| duals[vehicle]));
            if form == Form::Folded {
                self.even_out(&mut potentials, rows());
            }
            lines.potentials((form == Form::Typed).then_some(vehicle as u16), potentials);
        }
        rows().for_each(|(row, dual)| lines.row(dual, counted_by(row)));
        // An edge at its upper bound has a negative reduced cost, which is the dual of that bound.
        for &lane in self.state.allowed.iter().filter(|_| form == Form::Folded) {
            lines.row(self.reduced_costs[self.slot(lane)].min(0.0), format_args!("edge {} {}", lane.arc.0, lane.arc.1));
        }
        lines.end("arcs")
    }

    /// An edge has half of what is charged to one of its arcs. These potentials move that half to the other.
    fn even_out<'r>(&self, potentials: &mut [f64], rows: impl Iterator<Item = (&'r ArcRow, f64)>) {
        let mut at_depot = self.network.fixed_cost as f64;
        for (row, dual) in rows {
            let ArcRow::Flow(constraint) = row else { continue };
            match &constraint.flow {
                Flow::Into(set) => set.ones().for_each(|customer| potentials[customer - 1] += dual / 2.0),
                Flow::Routes(_) => at_depot -= dual,
                _ => {}
            }
        }
        potentials.iter_mut().for_each(|potential| *potential -= at_depot / 2.0);
    }
}

fn counted_by(row: &ArcRow) -> String {
    match row {
        ArcRow::Flow(constraint) => quantity(&constraint.flow),
        ArcRow::Within { set, only, .. } => format!("within {}{}", types(*only), numbers(set.ones())),
        ArcRow::Carried { vehicle, compartment } => format!("carried {} {}", vehicle + 1, compartment + 1),
        ArcRow::Path { arcs, only } => format!("path {}{}", types(*only), numbers(arcs[1..].iter().map(|arc| arc.0))),
        ArcRow::Multistar(..) => unreachable!("a search that is recorded separates no multistars"),
    }
}

/// The step that proves the cost of a solution whose arcs are all required: each route's first customer pays for it, and a
/// customer's potential is what the rest of its route costs.
pub(crate) fn step_of_fixed(instance: &Instance, solution: &Solution) -> String {
    let mut visits = vec![0.0; instance.nodes()];
    for route in solution.routes() {
        visits[route.customers()[0]] = instance.route_cost(route).map_or(0, |cost| cost.units()) as f64;
    }
    let mut lines = DualLines::new(1.0, visits.into_iter().skip(1));
    for (vehicle, tariff) in instance.tariffs().iter().enumerate() {
        let mut rests = vec![0; instance.nodes()];
        for route in solution.routes() {
            let arcs = Vec::from_iter(route.arcs().filter(|arc| arc.0 != DEPOT));
            for &(from, to) in arcs.iter().rev() {
                rests[from] = rests[to] + tariff.per_distance * instance.distance(vehicle, from, to).unwrap_or(0);
            }
        }
        lines.potentials(Some(vehicle as u16), rests[1..].iter().map(|&rest| rest as f64));
    }
    lines.end("arcs")
}
