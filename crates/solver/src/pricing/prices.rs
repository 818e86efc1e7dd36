//! Duals in the form that pricing needs, and the bound that they give.
//!
//! For any duals y of the right signs, a solution costs at least `b y + the sum of its routes' reduced costs`. It has
//! at most K routes, so `b y + K min(0, least reduced cost)` is a bound whether or not the master has converged.

use std::sync::Arc;

use super::column::Row;
use crate::{
    cuts::subset_row::SubsetRow,
    flow::{Flow, route_arcs},
    network::Network,
    safe_sum::SafeSum,
};

/// Which of 64 subset-row cuts a customer belongs to, and which remember it.
#[derive(Clone, Copy, Default)]
pub(crate) struct CutBits {
    pub(crate) member: u64,
    pub(crate) memory: u64,
}

pub(crate) struct Prices {
    nodes: usize,
    /// What the duals pay for each arc. A customer's dual is split over both its arcs, which keeps symmetry.
    credit: Vec<f64>,
    /// What they pay for a route of each vehicle type.
    route_credit: Vec<f64>,
    /// `(customer, vehicle type, dual)`.
    serves: Vec<(u16, u16, f64)>,
    together: Vec<(u16, u16, f64)>,
    /// The subset-row cuts that have a dual, the dearest first.
    pub(crate) cuts: Vec<Arc<SubsetRow>>,
    /// What a pair costs in each of those cuts.
    pub(crate) penalties: Vec<f64>,
    /// For each 64 cuts, the bits of each node.
    pub(crate) cut_bits: Vec<Vec<CutBits>>,
    pub(crate) is_symmetric: bool,
    dual_objective: SafeSum,
    max_routes: usize,
}

impl Prices {
    pub(crate) fn new(network: &Network, rows: &[Row], duals: &[f64]) -> Self {
        let nodes = network.nodes;
        let mut prices = Self {
            nodes,
            credit: vec![0.0; nodes * nodes],
            route_credit: vec![0.0; network.instance.fleet().types().len()],
            serves: Vec::new(),
            together: Vec::new(),
            cuts: Vec::new(),
            penalties: Vec::new(),
            cut_bits: Vec::new(),
            is_symmetric: !rows
                .iter()
                .any(|row| matches!(row, Row::Flow(constraint) if matches!(constraint.flow, Flow::Arc(..)))),
            dual_objective: SafeSum::default(),
            max_routes: network.max_routes,
        };
        let (covers, others) = duals.split_at(nodes - 1);
        let mut visit_credit = [&[0.0], covers].concat();
        covers.iter().for_each(|&dual| prices.dual_objective.add(dual));
        let mut cuts = Vec::new();
        for (row, &dual) in rows.iter().zip(others).filter(|(_, dual)| **dual != 0.0) {
            prices.dual_objective.add(dual * row.side().1);
            prices.dual_objective.allow_for(dual * network.max_routes as f64);
            match row {
                Row::Flow(constraint) => prices.credit_flow(&constraint.flow, dual, &mut visit_credit),
                Row::SubsetRow(cut) => cuts.push((Arc::clone(cut), -dual)),
            }
        }
        for (row, from) in prices.credit.chunks_mut(nodes).zip(&visit_credit) {
            row.iter_mut().zip(&visit_credit).for_each(|(credit, to)| *credit += (from + to) / 2.0);
        }
        cuts.sort_by(|a, b| b.1.total_cmp(&a.1));
        (prices.cuts, prices.penalties) = cuts.into_iter().unzip();
        prices.cut_bits = prices.cuts.chunks(64).map(|cuts| cut_bits(nodes, cuts)).collect();
        prices
    }

    fn credit_flow(&mut self, flow: &Flow, dual: f64, visit_credit: &mut [f64]) {
        let mut credit_arc = |from: u16, to: u16| self.credit[usize::from(from) * self.nodes + usize::from(to)] += dual;
        match *flow {
            Flow::Arc(from, to) => credit_arc(from, to),
            Flow::Edge(a, b) => [(a, b), (b, a)].into_iter().for_each(|(from, to)| credit_arc(from, to)),
            // The arcs into a set are its visits less the arcs within it.
            Flow::Into(ref set) => {
                let members: Vec<usize> = set.ones().collect();
                for &from in &members {
                    visit_credit[from] += dual;
                    members.iter().for_each(|&to| self.credit[from * self.nodes + to] -= dual);
                }
            }
            Flow::Routes(Some(vehicle)) => self.route_credit[usize::from(vehicle)] += dual,
            Flow::Routes(None) => self.route_credit.iter_mut().for_each(|credit| *credit += dual),
            Flow::Serves { customer, vehicle } => self.serves.push((customer, vehicle, dual)),
            Flow::Together(a, b) => self.together.push((a, b, dual)),
        }
    }

    #[inline]
    pub(crate) fn arc_credit(&self, from: u16, to: u16, vehicle: u16) -> f64 {
        let serves = self.serves.iter().filter(|served| served.1 == vehicle && (served.0 == from || served.0 == to));
        serves.fold(self.credit[usize::from(from) * self.nodes + usize::from(to)], |credit, served| {
            credit + served.2 / 2.0
        })
    }

    pub(crate) fn route_credit(&self, vehicle: u16) -> f64 {
        self.route_credit[usize::from(vehicle)]
    }

    pub(crate) fn reduced_cost(&self, stops: &[u16], vehicle: u16, cost: i64) -> f64 {
        let mut reduced = cost as f64 - self.route_credit(vehicle);
        reduced -= route_arcs(stops).map(|(from, to)| self.arc_credit(from, to, vehicle)).sum::<f64>();
        for (a, b, dual) in &self.together {
            reduced -= if stops.contains(a) && stops.contains(b) { *dual } else { 0.0 };
        }
        for (bits, penalties) in self.cut_bits.iter().zip(self.penalties.chunks(64)) {
            let mut halves = 0;
            for &stop in stops {
                let CutBits { member, memory } = bits[usize::from(stop)];
                reduced += penalty(halves & member, penalties);
                halves = (halves & memory) ^ member;
            }
        }
        reduced
    }

    /// Which of 64 cuts the route has a pair in.
    pub(crate) fn pairs(&self, stops: &[u16], word: usize) -> u64 {
        let Some(bits) = self.cut_bits.get(word) else { return 0 };
        let visit = |(pairs, halves): (u64, u64), bits: CutBits| {
            (pairs | (halves & bits.member), (halves & bits.memory) ^ bits.member)
        };
        stops.iter().map(|&stop| bits[usize::from(stop)]).fold((0, 0), visit).0
    }

    /// The Lagrangian bound, given that no route has a reduced cost below `least`.
    pub(crate) fn bound(&self, least: f64) -> f64 {
        let mut bound = self.dual_objective;
        bound.add(self.max_routes as f64 * least.min(0.0));
        // Route costs went into the reduced costs, and they are about as large as the bound.
        bound.allow_for(bound.lower());
        bound.lower()
    }
}

/// The sum of the penalties whose bits are set.
#[inline]
pub(crate) fn penalty(mut cuts: u64, penalties: &[f64]) -> f64 {
    let mut sum = 0.0;
    while cuts != 0 {
        sum += penalties[cuts.trailing_zeros() as usize];
        cuts &= cuts - 1;
    }
    sum
}

fn cut_bits(nodes: usize, cuts: &[Arc<SubsetRow>]) -> Vec<CutBits> {
    let mut bits = vec![CutBits::default(); nodes];
    for (cut, bit) in cuts.iter().zip(0..) {
        cut.members.iter().for_each(|&member| bits[usize::from(member)].member |= 1 << bit);
        (1..nodes).filter(|&node| cut.remembers(node)).for_each(|node| bits[node].memory |= 1 << bit);
    }
    bits
}
