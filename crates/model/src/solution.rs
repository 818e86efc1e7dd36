//! Routes, which may or may not be feasible.

use crate::DEPOT;

/// The customers that one vehicle visits, in order, the depot left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Route {
    customers: Vec<usize>,
    vehicle_type: usize,
}

impl Route {
    /// A route of the first vehicle type.
    pub fn new(customers: Vec<usize>) -> Self {
        Self { customers, vehicle_type: 0 }
    }

    /// Gives the route to the type at this index of [`Fleet::types`](crate::Fleet::types).
    pub fn with_vehicle_type(self, vehicle_type: usize) -> Self {
        Self { vehicle_type, ..self }
    }

    /// The customers, numbered from 1.
    pub fn customers(&self) -> &[usize] {
        &self.customers
    }

    /// The index of the vehicle type that drives it.
    pub fn vehicle_type(&self) -> usize {
        self.vehicle_type
    }

    /// The arcs driven, from the depot and back to it.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let stops = || self.customers.iter().copied();
        [DEPOT].into_iter().chain(stops()).zip(stops().chain([DEPOT]))
    }
}

/// A list of routes. Only [`Instance::check`](crate::Instance::check) says whether it is feasible.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Solution {
    routes: Vec<Route>,
}

impl Solution {
    /// These routes, in this order.
    pub fn new(routes: Vec<Route>) -> Self {
        Self { routes }
    }

    /// Routes of the first vehicle type, from lists of customers.
    pub fn from_customers(routes: impl IntoIterator<Item = Vec<usize>>) -> Self {
        Self::new(routes.into_iter().map(Route::new).collect())
    }

    /// The routes.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }
}
