//! The rows of the two-index LP.

use std::sync::Arc as Shared;

use routebound_model::DEPOT;

use super::Lane;
use crate::{
    cuts::NodeSet,
    flow::{Constraint, Flow, Sense},
    network::{Arc, Network},
};

/// A row other than the degree equations.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ArcRow {
    Flow(Constraint),
    /// `x(within S) <= limit`, of one vehicle type or of all. By the degree equations the latter is a capacity cut, and
    /// sparser for a small set.
    Within {
        set: Shared<NodeSet>,
        limit: usize,
        only: Option<u16>,
    },
    /// A multistar cut in the same form, divided by the capacity.
    Multistar(Shared<NodeSet>, usize),
    /// The routes of one type carry no more than they hold in a compartment, divided by the capacity.
    Carried {
        vehicle: u16,
        compartment: usize,
    },
    /// The arcs of a route that is late or takes too long are not all used, by one vehicle type or by any.
    Path {
        arcs: Shared<[Arc]>,
        only: Option<u16>,
    },
}

impl ArcRow {
    pub(crate) fn rounded_capacity_cut(network: &Network, set: NodeSet) -> Self {
        let size = set.count_ones(..);
        match Constraint::rounded_capacity_cut(network, set) {
            Constraint { flow: Flow::Into(set), value, .. } if 3 * size <= 2 * network.nodes && value <= size => {
                Self::Within { set, limit: size - value, only: None }
            }
            constraint => Self::Flow(constraint),
        }
    }

    fn share(network: &Network, node: usize, compartment: usize) -> f64 {
        network.demand(node)[compartment] as f64 / network.capacity[compartment] as f64
    }

    #[inline]
    pub(crate) fn coefficient(&self, network: &Network, Lane { arc: (from, to), vehicle }: Lane) -> f64 {
        let (tail, head) = (usize::from(from), usize::from(to));
        match self {
            Self::Flow(constraint) => (constraint.flow.counts(vehicle) && constraint.flow.on_arc(from, to)).into(),
            Self::Within { set, only, .. } => (set[tail] & set[head] & only.is_none_or(|only| only == vehicle)).into(),
            Self::Multistar(set, compartment) => match (set[tail], set[head]) {
                (true, true) => 1.0,
                (false, false) => 0.0,
                (is_leaving, _) => Self::share(network, if is_leaving { head } else { tail }, *compartment),
            },
            &Self::Carried { vehicle: only, compartment } if only == vehicle => {
                let capacity = network.instance.fleet().types()[usize::from(vehicle)].capacity()[compartment];
                // A little less, so that rounding cuts off no full vehicle.
                let share = network.demand(head)[compartment] as f64 / capacity.max(1) as f64 * (1.0 - 1e-12);
                share - f64::from(tail == DEPOT)
            }
            Self::Carried { .. } => 0.0,
            Self::Path { arcs, only } => (only.is_none_or(|only| only == vehicle) && arcs.contains(&(from, to))).into(),
        }
    }

    pub(crate) fn side(&self, network: &Network) -> (Sense, f64) {
        match self {
            Self::Flow(constraint) => (constraint.sense, constraint.value as f64),
            Self::Within { limit, .. } => (Sense::AtMost, *limit as f64),
            Self::Multistar(set, compartment) => {
                (Sense::AtMost, set.ones().map(|node| 1.0 - Self::share(network, node, *compartment)).sum())
            }
            Self::Carried { .. } => (Sense::AtMost, 0.0),
            Self::Path { arcs, .. } => (Sense::AtMost, (arcs.len() - 1) as f64),
        }
    }

    /// Calls `visit` with every arc that may have a coefficient for this vehicle type, and that.
    #[inline]
    pub(super) fn for_arcs(&self, network: &Network, vehicle: u16, mut visit: impl FnMut(usize, usize, f64)) {
        let entry = |from: usize, to: usize| self.coefficient(network, Lane { arc: (from as u16, to as u16), vehicle });
        let mut block = |tails: &[usize], heads: &[usize], same: Option<f64>| {
            for &from in tails {
                heads.iter().for_each(|&to| visit(from, to, same.unwrap_or_else(|| entry(from, to))));
            }
        };
        let (inside, outside) =
            (|set: &NodeSet| set.ones().collect::<Vec<_>>(), |set: &NodeSet| set.zeroes().collect::<Vec<_>>());
        let all = || (0..network.nodes).collect::<Vec<_>>();
        match self {
            Self::Within { only: Some(only), .. } if *only != vehicle => {}
            Self::Within { set, .. } => block(&inside(set), &inside(set), Some(1.0)),
            Self::Multistar(set, _) => {
                block(&inside(set), &all(), None);
                block(&outside(set), &inside(set), None);
            }
            Self::Carried { .. } => block(&all(), &all(), None),
            Self::Path { arcs, .. } => arcs.iter().for_each(|&(from, to)| block(&[from.into()], &[to.into()], None)),
            Self::Flow(constraint) => match &constraint.flow {
                Flow::Into(set) => block(&outside(set), &inside(set), Some(1.0)),
                &Flow::Arc(a, b) | &Flow::Edge(a, b) => {
                    [(a, b), (b, a)].into_iter().for_each(|(from, to)| block(&[from.into()], &[to.into()], None))
                }
                &Flow::Serves { customer, .. } => block(&all(), &[customer.into()], None),
                Flow::Routes(_) | Flow::Together(..) => block(&[DEPOT], &all(), None),
            },
        }
    }

    pub(super) fn is_cut(&self) -> bool {
        !matches!(self, Self::Flow(Constraint { is_cut: false, .. }) | Self::Carried { .. })
    }
}
