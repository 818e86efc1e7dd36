//! The duals of the restricted master, in the form that the [reduced cost](super#the-subproblem) needs.

use std::sync::Arc;

use super::column::Row;
use crate::{
    cuts::rank_one::RankOne,
    flow::{Constraint, Flow},
    network::Network,
    proof::lines::{DualLines, quantity},
    safe_sum::{Grid, SafeSum},
};

pub(crate) struct Duals {
    nodes: usize,
    /// The sum of the duals on each arc. A customer's dual is split over both its arcs, which keeps symmetry.
    arcs: Vec<f64>,
    /// Of those on a route of each vehicle type.
    routes: Vec<f64>,
    /// `(customer, vehicle type, dual)`.
    serves: Vec<(u16, u16, f64)>,
    /// The rank-1 cuts that have a dual, with what a unit of each costs, the dearest first.
    pub(crate) cuts: Vec<(Arc<RankOne>, f64)>,
    pub(crate) is_symmetric: bool,
    /// `b y`: the right-hand sides at these duals.
    pub(super) objective: SafeSum,
    /// Whether they lie on a [`Grid`], so that the objective and the reduced costs near 0 have no rounding error.
    pub(super) is_exact: bool,
    pub(super) of_rows: Vec<f64>,
    /// Each is a multiple of this, if a proof is wanted.
    step: f64,
    of_customers: Vec<f64>,
}

impl Duals {
    pub(crate) fn new(network: &Network, rows: &[Row], values: &[f64]) -> Self {
        let nodes = network.nodes;
        // No sum over one route, nor the objective, has more than this many times a row's dual in it.
        let times = |row: &Row| match row {
            Row::Flow(Constraint { flow: Flow::Routes(_), value, .. }) => (*value).max(1),
            Row::Flow(_) => 2 * nodes,
            Row::RankOne(_) => 2,
        };
        let times = std::iter::repeat_n(1, nodes - 1).chain(rows.iter().map(times));
        let magnitude: f64 = values.iter().zip(times).map(|(value, times)| value.abs() * times as f64).sum();
        let grid = Grid::for_sums_up_to(magnitude.max(network.proof_magnitude.unwrap_or(0.0)));
        let rounding = grid.or(network.is_proving().then_some(Grid::WHOLE));
        let values: Vec<f64> = values.iter().map(|&value| rounding.map_or(value, |grid| grid.below(value))).collect();
        let mut duals = Self {
            nodes,
            arcs: vec![0.0; nodes * nodes],
            routes: vec![0.0; network.instance.fleet().types().len()],
            serves: Vec::new(),
            cuts: Vec::new(),
            is_symmetric: rows.iter().all(Row::is_symmetric),
            objective: SafeSum::default(),
            is_exact: grid.is_some(),
            of_rows: values[nodes - 1..].to_vec(),
            step: rounding.map_or(1.0, Grid::step),
            of_customers: values[..nodes - 1].to_vec(),
        };
        let (covers, others) = values.split_at(nodes - 1);
        let mut visits = [&[0.0], covers].concat();
        covers.iter().for_each(|&dual| duals.objective.add(dual));
        for (row, &dual) in rows.iter().zip(others).filter(|(_, dual)| **dual != 0.0) {
            duals.objective.add(dual * row.side().1);
            duals.objective.allow_for(dual * network.max_routes as f64);
            match row {
                Row::Flow(constraint) => duals.add_flow(&constraint.flow, dual, &mut visits),
                Row::RankOne(cut) => duals.cuts.push((Arc::clone(cut), -dual)),
            }
        }
        for (row, from) in duals.arcs.chunks_mut(nodes).zip(&visits) {
            row.iter_mut().zip(&visits).for_each(|(sum, to)| *sum += (from + to) / 2.0);
        }
        duals.cuts.sort_by(|a, b| b.1.total_cmp(&a.1));
        duals
    }

    /// As a proof has them. `least` is added to the dual of each route, so that none is negative.
    pub(super) fn lines(&self, rows: &[Row], least: f64) -> DualLines {
        let mut lines = DualLines::new(self.step, self.of_customers.iter().copied());
        for (row, &dual) in rows.iter().zip(&self.of_rows).filter(|row| *row.1 != 0.0) {
            match row {
                Row::Flow(constraint) => lines.row(dual, quantity(&constraint.flow)),
                Row::RankOne(cut) => lines.rank_one(dual, cut),
            }
        }
        // Reduced costs are multiples of the step too.
        lines.row((least / self.step).ceil() * self.step, "routes 0");
        lines
    }

    fn add_flow(&mut self, flow: &Flow, dual: f64, visits: &mut [f64]) {
        let mut add_to_arc = |from: u16, to: u16| self.arcs[usize::from(from) * self.nodes + usize::from(to)] += dual;
        match *flow {
            Flow::Arc(from, to) => add_to_arc(from, to),
            Flow::Edge(a, b) => [(a, b), (b, a)].into_iter().for_each(|(from, to)| add_to_arc(from, to)),
            // A route enters a set as often as it enters the rest: the visits to either, less the arcs within it.
            Flow::Into(ref set) => {
                let is_small = 2 * set.count_ones(..) <= self.nodes;
                let members: Vec<usize> = if is_small { set.ones().collect() } else { set.zeroes().collect() };
                for &from in &members {
                    visits[from] += dual;
                    let row = &mut self.arcs[from * self.nodes..][..self.nodes];
                    members.iter().for_each(|&to| row[to] -= dual);
                }
            }
            Flow::Routes(Some(vehicle)) => self.routes[usize::from(vehicle)] += dual,
            Flow::Routes(None) => self.routes.iter_mut().for_each(|sum| *sum += dual),
            Flow::Serves { customer, vehicle } => self.serves.push((customer, vehicle, dual)),
            // Only a pool has such rows, and it prices them itself.
            Flow::Together(..) => {}
        }
    }

    #[inline]
    pub(crate) fn of_arc(&self, from: u16, to: u16, vehicle: u16) -> f64 {
        let serves = self.serves.iter().filter(|served| served.1 == vehicle && (served.0 == from || served.0 == to));
        serves.fold(self.arcs[usize::from(from) * self.nodes + usize::from(to)], |sum, served| sum + served.2 / 2.0)
    }

    pub(crate) fn of_route(&self, vehicle: u16) -> f64 {
        self.routes[usize::from(vehicle)]
    }

    /// The sum on a route, of all rows that are sums over arcs.
    #[inline]
    pub(super) fn of_arcs(&self, stops: &[u16], vehicle: u16) -> f64 {
        let add = |(sum, from): (f64, u16), &to: &u16| (sum + self.of_arc(from, to, vehicle), to);
        let (sum, last) = stops.iter().fold((self.of_route(vehicle), 0), add);
        sum + self.of_arc(last, 0, vehicle)
    }
}
