//! Several depots and open routes. Routes name only customers, and their vehicle type says where they start and end.

use crate::{DEPOT, Distances, Fleet, Instance, ModelError, Route, VehicleType};

/// Checks the depots against the matrix and the fleet, and returns the number of nodes.
pub(crate) fn validate(roads: &Distances, depots: usize, fleet: &Fleet) -> Result<usize, ModelError> {
    ModelError::require(
        (1..roads.nodes()).contains(&depots),
        "the number of depots",
        "at least 1, and leave a customer",
    )?;
    let exists = |vehicle: &VehicleType| vehicle.start().max(vehicle.end().unwrap_or(0)) < depots;
    ModelError::require(fleet.types().iter().all(exists), "a vehicle's depot", "one of the depots")?;
    Ok(roads.nodes() + 1 - depots)
}

/// The rows of a vehicle type's depots, in a matrix of all places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ends {
    pub(crate) start: usize,
    pub(crate) end: Option<usize>,
}

impl Ends {
    #[inline]
    pub(crate) fn of(vehicle: &VehicleType, nodes: usize) -> Self {
        Self { start: place_of(vehicle.start(), nodes), end: vehicle.end().map(|end| place_of(end, nodes)) }
    }

    /// The entry of such a matrix for an arc between nodes.
    #[inline]
    pub(crate) fn entry(self, matrix: &Distances, from: usize, to: usize) -> Option<i64> {
        match (from, to) {
            (DEPOT, DEPOT) => None,
            (DEPOT, _) => matrix.get(self.start, to),
            (_, DEPOT) => self.end.map_or(Some(0), |end| matrix.get(from, end)),
            _ => matrix.get(from, to),
        }
    }
}

#[inline]
fn place_of(depot: usize, nodes: usize) -> usize {
    if depot == 0 { DEPOT } else { nodes + depot - 1 }
}

/// The matrix of the nodes, with the shortest of all types' legs from and to node 0.
pub(crate) fn nearest_legs(roads: &Distances, nodes: usize, fleet: &Fleet) -> Result<Distances, ModelError> {
    let ends = || fleet.types().iter().map(|vehicle| Ends::of(vehicle, nodes));
    if nodes == roads.nodes() && ends().all(|ends| ends.end.is_some()) {
        return Ok(roads.clone());
    }
    let shortest = |(from, to)| ends().filter_map(|ends| ends.entry(roads, from, to)).min();
    roads.with_depot_legs(nodes, |customer| [(DEPOT, customer), (customer, DEPOT)].map(shortest))
}

impl Instance {
    /// The number of depots.
    pub fn depots(&self) -> usize {
        self.data.depots
    }

    /// The number of customers and depots. Places are numbered like nodes, with the further depots after the customers.
    pub fn places(&self) -> usize {
        self.roads().nodes()
    }

    /// The distances between all places, as they were given.
    #[inline]
    pub fn roads(&self) -> &Distances {
        &self.data.distances
    }

    /// The place of a depot.
    pub fn depot_place(&self, depot: usize) -> usize {
        place_of(depot, self.nodes())
    }

    /// A depot's name, or else its number from 1.
    pub fn depot_name(&self, depot: usize) -> String {
        self.node_names().map_or((depot + 1).to_string(), |names| names[self.depot_place(depot)].clone())
    }

    /// The depot at a place, if it is one.
    pub fn depot_at(&self, place: usize) -> Option<usize> {
        (0..self.depots()).find(|&depot| self.depot_place(depot) == place)
    }

    /// The length of an arc for a vehicle type, to which node 0 is its own start or end; `None` for a missing arc.
    #[inline]
    pub fn distance(&self, vehicle_type: usize, from: usize, to: usize) -> Option<i64> {
        // All types drive the same roads between customers.
        if from != DEPOT && to != DEPOT {
            return self.roads().get(from, to);
        }
        Ends::of(&self.fleet().types()[vehicle_type], self.nodes()).entry(self.roads(), from, to)
    }

    /// The places at which a route starts and ends. An open route ends at its last customer.
    pub fn route_ends(&self, route: &Route) -> [usize; 2] {
        let Some(vehicle) = self.fleet().types().get(route.vehicle_type()) else { return [DEPOT; 2] };
        let Ends { start, end } = Ends::of(vehicle, self.nodes());
        [start, end.or(route.customers().last().copied()).unwrap_or(start)]
    }

    /// The places that a route passes, from its start to its end, without any customer that does not exist.
    pub fn route_places(&self, route: &Route) -> Vec<usize> {
        let [start, end] = self.route_ends(route);
        let is_open = self.fleet().types().get(route.vehicle_type()).is_some_and(|vehicle| vehicle.end().is_none());
        let customers = route.customers().iter().copied().filter(|&customer| customer < self.nodes());
        [start].into_iter().chain(customers).chain((!is_open).then_some(end)).collect()
    }
}
