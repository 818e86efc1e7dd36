//! What a column of the two-index LP stands for, and the degree equations that go with that.

use routebound_model::DEPOT;

use crate::network::{Arc, Network, length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// An arc of the [`Network`]. Each customer is left once and entered once.
    Directed,
    /// An edge of a symmetric instance: half of an arc and half of its reverse. That halves the LP. It is valid while
    /// every row that holds for a solution also holds for its reverse.
    Folded,
    /// An arc driven by one vehicle type. Each customer is entered once, and left by the type that entered it.
    Typed,
}

/// A column. Only the typed form has other vehicle types than 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lane {
    pub(crate) arc: Arc,
    pub(crate) vehicle: u16,
}

impl Form {
    pub(super) fn types(self, network: &Network) -> usize {
        if self == Self::Typed { network.instance.tariffs().len() } else { 1 }
    }

    /// All lanes, sorted.
    pub(super) fn lanes(self, network: &Network) -> Vec<Lane> {
        let of_type = |arcs: Vec<Arc>, vehicle| arcs.into_iter().map(move |arc| Lane { arc, vehicle });
        if self != Self::Typed {
            return of_type(network.arcs_within(&network.capacity), 0)
                .filter(|lane| lane.arc == self.fold(lane.arc))
                .collect();
        }
        let mut lanes: Vec<Lane> =
            (0..self.types(network)).flat_map(|kind| of_type(network.arcs_of(kind), kind as u16)).collect();
        lanes.sort_unstable();
        lanes
    }

    /// The arc of the lanes that hold this one.
    pub(super) fn fold(self, (from, to): Arc) -> Arc {
        if self == Self::Folded { (from.min(to), from.max(to)) } else { (from, to) }
    }

    /// The mean of something over the arcs of a lane.
    #[inline]
    pub(super) fn mean(self, (from, to): Arc, of_arc: impl Fn(Arc) -> f64) -> f64 {
        if self == Self::Folded { (of_arc((from, to)) + of_arc((to, from))) / 2.0 } else { of_arc((from, to)) }
    }

    #[inline]
    pub(super) fn cost(self, network: &Network, Lane { arc, vehicle }: Lane) -> f64 {
        if self != Self::Typed {
            return self.mean(arc, |(from, to)| {
                network.cost(from.into(), to.into()).map_or(f64::INFINITY, |cost| cost as f64)
            });
        }
        let (tariff, from) = (network.instance.tariffs()[usize::from(vehicle)], usize::from(arc.0));
        (tariff.per_distance * length(network.instance, arc, vehicle) + if from == DEPOT { tariff.fixed } else { 0 })
            as f64
    }

    /// The most that a solution uses a lane, where the degree equations would allow more.
    pub(super) fn limit(self, lane: Lane) -> f64 {
        if self == Self::Folded && usize::from(lane.arc.0) != DEPOT { 1.0 } else { f64::INFINITY }
    }

    /// The right-hand sides of one customer's equations.
    pub(super) fn degrees(self, network: &Network) -> Vec<f64> {
        match self {
            Self::Directed => vec![1.0; 2],
            Self::Folded => vec![2.0],
            Self::Typed => [vec![0.0; self.types(network)], vec![1.0]].concat(),
        }
    }

    /// Calls `entry` with a lane's rows among the equations, of which each customer has `width`.
    #[inline]
    pub(super) fn for_degrees(self, width: usize, Lane { arc, vehicle }: Lane, mut entry: impl FnMut(usize, f64)) {
        let first_row = |node: u16| usize::from(node).checked_sub(1).map(|customer| width * customer);
        first_row(arc.0).inspect(|first| entry(first + usize::from(vehicle), 1.0));
        if let Some(first) = first_row(arc.1) {
            entry(first + width - 1, 1.0);
            if self == Self::Typed {
                entry(first + usize::from(vehicle), -1.0);
            }
        }
    }
}
