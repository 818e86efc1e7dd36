//! What routes cost, broken rules included.

use routebound_model::{DEPOT, Distances, Instance, Tariff, VehicleType};

use super::{plan::Tour, seen::SeenRoutes, times::Times};
use crate::{flow::route_arcs, network::Network, tuning::heuristic::DETOUR};

pub(super) struct Charges<'a> {
    pub(super) instance: &'a Instance,
    pub(super) times: Option<Times<'a>>,
    distances: &'a Distances,
    /// By vehicle type and customer, the lengths of the legs from the depot and to it.
    legs: Vec<Vec<[i64; 2]>>,
    /// Whether a tour has the same length and times on every vehicle type.
    pub(super) are_types_alike: bool,
    pub(super) tariffs: Vec<Tariff>,
    /// The length of a missing arc.
    detour: i64,
    /// The cost of overloading a vehicle by all its capacity, or of taking twice the time allowed.
    pub(super) penalty: f64,
    /// One over the capacity of each compartment.
    shares: Vec<f64>,
    /// By node and by vehicle type, each by compartment: flat, for the inner loop.
    demands: Vec<i64>,
    capacities: Vec<i64>,
}

impl<'a> Charges<'a> {
    /// With `free`, a matrix whose arcs all have length 0, a missing arc costs 1 and nothing else costs anything.
    pub(super) fn new(network: &Network<'a>, free: Option<&'a Distances>) -> Self {
        let (instance, distances) = (network.instance, free.unwrap_or(network.instance.distances()));
        let lengths = (0..network.nodes).flat_map(|from| distances.row(from)).copied();
        let legs_of = |vehicle| {
            let leg =
                |(from, to)| instance.distance(vehicle, from, to).map(|length| if free.is_some() { 0 } else { length });
            Vec::from_iter((0..network.nodes).map(|node| [(DEPOT, node), (node, DEPOT)].map(leg)))
        };
        let legs = Vec::from_iter((0..instance.tariffs().len()).map(legs_of));
        let lengths = lengths
            .filter(|&length| length != Distances::MISSING)
            .chain(legs.iter().flatten().flatten().flatten().copied());
        let detour = DETOUR * lengths.fold(0, i64::max) + 1;
        let or_detour =
            |legs: Vec<[Option<i64>; 2]>| legs.into_iter().map(|legs| legs.map(|leg| leg.unwrap_or(detour))).collect();
        let timing = |vehicle: &VehicleType| (vehicle.start(), vehicle.end(), vehicle.shift(), vehicle.max_duration());
        let mut tariffs = instance.tariffs().to_vec();
        tariffs.iter_mut().filter(|_| free.is_some()).for_each(|tariff| (tariff.fixed, tariff.per_distance) = (0, 1));
        let shares = network.capacity.iter().map(|&capacity| 1.0 / capacity.max(1) as f64).collect();
        let demands = (0..network.nodes).flat_map(|node| network.demand(node)).copied().collect();
        let capacities = instance.fleet().types().iter().flat_map(|vehicle| vehicle.capacity()).copied().collect();
        Self {
            instance,
            times: Times::new(network),
            distances,
            legs: legs.into_iter().map(or_detour).collect(),
            are_types_alike: instance.fleet().types().windows(2).all(|pair| timing(&pair[0]) == timing(&pair[1])),
            tariffs,
            detour,
            penalty: 0.0,
            shares,
            demands,
            capacities,
        }
    }

    /// Node 0 is the nearest depot.
    #[inline]
    pub(super) fn distance(&self, from: u16, to: u16) -> i64 {
        self.distances.row(from.into())[usize::from(to)].min(self.detour)
    }

    /// The lengths of a vehicle type's legs to a customer and from it.
    #[inline]
    pub(super) fn legs(&self, vehicle: usize, customer: u16) -> [i64; 2] {
        self.legs[vehicle][usize::from(customer)]
    }

    /// The first and the last leg of a tour together.
    #[inline]
    fn ends(&self, tour: &Tour, vehicle: usize) -> i64 {
        tour.stops
            .first()
            .zip(tour.stops.last())
            .map_or(0, |(&first, &last)| self.legs(vehicle, first)[0] + self.legs(vehicle, last)[1])
    }

    #[inline]
    fn demand(&self, node: usize) -> &[i64] {
        &self.demands[node * self.shares.len()..][..self.shares.len()]
    }

    /// By what share of a vehicle the load exceeds the capacity, and what one more node's demand adds to that.
    #[inline]
    pub(super) fn overload(&self, load: &[i64], node: usize, vehicle: usize) -> (f64, f64) {
        let limits = self.capacities[vehicle * self.shares.len()..].iter().zip(&self.shares);
        let (mut present, mut added) = (0.0, 0.0);
        for ((load, demand), (capacity, share)) in load.iter().zip(self.demand(node)).zip(limits) {
            let excess = (load - capacity).max(0);
            present += excess as f64 * share;
            added += ((load + demand - capacity).max(0) - excess) as f64 * share;
        }
        (present, added)
    }

    /// By what share a tour breaks the rules.
    pub(super) fn excess(&self, tour: &Tour) -> f64 {
        self.overload(&tour.load, DEPOT, tour.vehicle).0 + tour.overtime
    }

    /// The tour's cost and penalties if this vehicle type drives it.
    pub(super) fn of_tour(&self, tour: &Tour, vehicle: usize) -> f64 {
        if tour.stops.is_empty() {
            return 0.0;
        }
        let (mut distance, mut overtime) = (tour.distance, tour.overtime);
        if !self.are_types_alike && vehicle != tour.vehicle {
            distance += self.ends(tour, vehicle) - self.ends(tour, tour.vehicle);
            overtime = self.times.as_ref().map_or(0.0, |times| times.on_vehicle(tour, vehicle).1);
        }
        let excess = self.overload(&tour.load, DEPOT, vehicle).0 + overtime;
        self.tariffs[vehicle].route_cost(distance).units() as f64 + self.penalty * excess
    }

    /// Hands a tour to another vehicle type.
    pub(super) fn assign(&self, tour: &mut Tour, vehicle: usize) {
        if std::mem::replace(&mut tour.vehicle, vehicle) != vehicle && !self.are_types_alike {
            self.measure(tour);
        }
    }

    /// Notes a tour if it keeps all rules.
    pub(super) fn note(&self, tour: &Tour, seen: &mut SeenRoutes) {
        let exists = |(from, to): (u16, u16)| self.instance.distance(tour.vehicle, from.into(), to.into()).is_some();
        let has_arcs = || tour.distance < self.detour || route_arcs(&tour.stops).all(exists);
        if !tour.stops.is_empty() && self.excess(tour) == 0.0 && has_arcs() {
            seen.note(&tour.stops, tour.vehicle as u16, self.tariffs[tour.vehicle].route_cost(tour.distance).units());
        }
    }

    /// Recomputes the load, the distance and the duration from the stops.
    pub(super) fn measure(&self, tour: &mut Tour) {
        self.measure_load_and_length(tour);
        self.times.iter().for_each(|times| times.measure(tour, None));
    }

    pub(super) fn insert(&self, tour: &mut Tour, position: usize, customer: u16) {
        tour.stops.insert(position, customer);
        self.measure_load_and_length(tour);
        self.times.iter().for_each(|times| times.measure(tour, Some(position)));
    }

    #[inline]
    fn measure_load_and_length(&self, tour: &mut Tour) {
        tour.load.clear();
        tour.load.resize(self.shares.len(), 0);
        for &stop in &tour.stops {
            tour.load.iter_mut().zip(self.demand(stop.into())).for_each(|(load, demand)| *load += demand);
        }
        tour.distance =
            self.ends(tour, tour.vehicle) + tour.stops.windows(2).map(|arc| self.distance(arc[0], arc[1])).sum::<i64>();
    }
}
