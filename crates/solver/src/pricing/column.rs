//! The columns and rows of the set-partitioning model.

use std::sync::Arc;

use routebound_model::{Instance, Route};

use crate::{
    cuts::rank_one::RankOne,
    flow::{Constraint, Flow, Sense, route_arcs},
    network::length,
};

/// A route. It may visit a customer twice, as ng-routes do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Column {
    pub(crate) stops: Arc<[u16]>,
    pub(crate) vehicle: u16,
    pub(crate) cost: i64,
}

impl Column {
    /// All arcs of the route must exist.
    pub(crate) fn new(instance: &Instance, stops: &[u16], vehicle: u16) -> Self {
        let distance = route_arcs(stops).map(|arc| length(instance, arc, vehicle));
        let cost = instance.tariffs()[usize::from(vehicle)].route_cost(distance.fold(0, i64::saturating_add)).units();
        Self { stops: stops.into(), vehicle, cost }
    }

    pub(crate) fn of_route(instance: &Instance, route: &Route) -> Self {
        let stops: Vec<u16> = route.customers().iter().map(|&customer| customer as u16).collect();
        Self::new(instance, &stops, route.vehicle_type() as u16)
    }

    pub(crate) fn route(&self) -> Route {
        Route::new(self.stops.iter().map(|&stop| stop.into()).collect()).with_vehicle_type(self.vehicle.into())
    }

    pub(crate) fn is_elementary(&self) -> bool {
        (1..self.stops.len()).all(|at| !self.stops[..at].contains(&self.stops[at]))
    }
}

/// Whether a vehicle type has room for these stops.
pub(super) fn fits(instance: &Instance, stops: &[u16], vehicle: u16) -> bool {
    let mut capacities = instance.fleet().types()[usize::from(vehicle)].capacity().iter().enumerate();
    capacities
        .all(|(at, &capacity)| stops.iter().map(|&stop| instance.demand(stop.into())[at]).sum::<i64>() <= capacity)
}

/// A row of the master other than those that cover the customers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Row {
    Flow(Constraint),
    RankOne(Arc<RankOne>),
}

impl Row {
    pub(crate) fn coefficient(&self, column: &Column) -> u32 {
        match self {
            Self::Flow(constraint) => constraint.flow.on_route(&column.stops, column.vehicle),
            Self::RankOne(cut) => cut.coefficient(&column.stops),
        }
    }

    pub(crate) fn side(&self) -> (Sense, f64) {
        match self {
            Self::Flow(constraint) => (constraint.sense, constraint.value as f64),
            Self::RankOne(cut) => (Sense::AtMost, cut.limit().into()),
        }
    }

    /// Whether a route and its reverse have the same coefficient.
    pub(crate) fn is_symmetric(&self) -> bool {
        match self {
            Self::Flow(constraint) => !matches!(constraint.flow, Flow::Arc(..)),
            Self::RankOne(cut) => cut.memory.as_ref().is_none_or(|memory| memory.is_symmetric),
        }
    }

    /// Gives a rank-1 cut full memory.
    pub(crate) fn remember_all(&mut self) {
        if let Self::RankOne(cut) = self {
            Arc::make_mut(cut).memory = None;
        }
    }

    pub(crate) fn is_cut(&self) -> bool {
        !matches!(self, Self::Flow(Constraint { is_cut: false, .. }))
    }
}
