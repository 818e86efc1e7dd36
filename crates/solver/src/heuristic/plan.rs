//! Routes under construction. They may overload a vehicle, take too long or use a missing arc, at a price.

use routebound_model::{DEPOT, Distances, Instance, Route, RouteClock, Solution, Tariff};

use super::seen::SeenRoutes;
use crate::{flow::route_arcs, network::Network, tuning::heuristic::DETOUR};

#[derive(Default)]
pub(super) struct Tour {
    pub(super) stops: Vec<u16>,
    pub(super) vehicle: usize,
    pub(super) load: Vec<i64>,
    pub(super) distance: i64,
    pub(super) ticks: i64,
}

impl Clone for Tour {
    fn clone(&self) -> Self {
        Self { stops: self.stops.clone(), load: self.load.clone(), ..*self }
    }

    /// Reuses the allocations: this runs for every tour that a step touches.
    fn clone_from(&mut self, source: &Self) {
        self.stops.clone_from(&source.stops);
        self.load.clone_from(&source.load);
        (self.vehicle, self.distance, self.ticks) = (source.vehicle, source.distance, source.ticks);
    }
}

/// How a round weighs costs against broken rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// A broken rule starts at the price of a few arcs.
    Usual,
    /// Likewise, from routes that show how many to use and roughly where, so the round starts cooler.
    Guided,
    /// Likewise, and with just their vehicles. A tight but cheap fleet is otherwise left at the first overload.
    FixedFleet,
    /// The least excess starts at this cost, of whole routes, so that no fixed cost is worth saving by it.
    Strict { cost: i64 },
    /// Only broken rules count, missing arcs among them. The round ends at the first routes that break none.
    Repair,
}

impl Mode {
    pub(super) fn is_guided(self) -> bool {
        matches!(self, Self::Guided | Self::FixedFleet)
    }
}

/// What routes cost, broken rules included.
pub(super) struct Charges<'a> {
    pub(super) instance: &'a Instance,
    pub(super) clock: Option<RouteClock>,
    distances: &'a Distances,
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
    pub(super) fn new(network: &Network<'a>, free: Option<&'a Distances>, penalty: f64) -> Self {
        let (instance, distances) = (network.instance, free.unwrap_or(network.instance.distances()));
        let lengths = (0..network.nodes).flat_map(|from| distances.row(from)).copied();
        let longest = lengths.filter(|&length| length != Distances::MISSING).fold(0, i64::max);
        let mut tariffs = instance.tariffs().to_vec();
        tariffs.iter_mut().filter(|_| free.is_some()).for_each(|tariff| (tariff.fixed, tariff.per_distance) = (0, 1));
        let shares = network.capacity.iter().map(|&capacity| 1.0 / capacity.max(1) as f64).collect();
        let demands = (0..network.nodes).flat_map(|node| network.demand(node)).copied().collect();
        let capacities = instance.fleet().types().iter().flat_map(|vehicle| vehicle.capacity()).copied().collect();
        Self {
            instance,
            clock: instance.clock().copied(),
            distances,
            tariffs,
            detour: DETOUR * longest + 1,
            penalty,
            shares,
            demands,
            capacities,
        }
    }

    #[inline]
    pub(super) fn distance(&self, from: u16, to: u16) -> i64 {
        self.distances.row(from.into())[usize::from(to)].min(self.detour)
    }

    #[inline]
    pub(super) fn ticks(&self, clock: &RouteClock, from: u16, to: u16) -> i64 {
        clock.leg(from.into(), to.into(), self.instance.distances().get(from.into(), to.into()).unwrap_or(0))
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

    #[inline]
    pub(super) fn overtime(&self, ticks: i64) -> f64 {
        self.clock.map_or(0.0, |clock| (ticks - clock.limit()).max(0) as f64 / clock.limit().max(1) as f64)
    }

    pub(super) fn excess(&self, tour: &Tour, vehicle: usize) -> f64 {
        self.overload(&tour.load, DEPOT, vehicle).0 + self.overtime(tour.ticks)
    }

    /// The tour's cost and penalties if this vehicle type drives it.
    pub(super) fn of_tour(&self, tour: &Tour, vehicle: usize) -> f64 {
        if tour.stops.is_empty() {
            return 0.0;
        }
        self.tariffs[vehicle].route_cost(tour.distance).units() as f64 + self.penalty * self.excess(tour, vehicle)
    }

    /// Notes a tour if it keeps all rules.
    pub(super) fn note(&self, tour: &Tour, seen: &mut SeenRoutes) {
        let exists = |(from, to): (u16, u16)| self.instance.distances().get(from.into(), to.into()).is_some();
        let has_arcs = || tour.distance < self.detour || route_arcs(&tour.stops).all(exists);
        if !tour.stops.is_empty() && self.excess(tour, tour.vehicle) == 0.0 && has_arcs() {
            seen.note(&tour.stops, tour.vehicle as u16, self.tariffs[tour.vehicle].route_cost(tour.distance).units());
        }
    }

    /// Recomputes the load, the distance and the duration from the stops.
    pub(super) fn measure(&self, tour: &mut Tour) {
        tour.load.clear();
        tour.load.resize(self.shares.len(), 0);
        for &stop in &tour.stops {
            tour.load.iter_mut().zip(self.demand(stop.into())).for_each(|(load, demand)| *load += demand);
        }
        let arcs = || route_arcs(&tour.stops).filter(|(from, to)| from != to);
        let (last, driven) = tour.stops.iter().fold((0, 0), |(from, sum), &to| (to, sum + self.distance(from, to)));
        tour.distance = if tour.stops.is_empty() { 0 } else { driven + self.distance(last, 0) };
        tour.ticks = self.clock.map_or(0, |clock| arcs().map(|(from, to)| self.ticks(&clock, from, to)).sum());
    }
}

/// All tours, some of them empty, with a way to take back the current step.
pub(super) struct Plan {
    pub(super) tours: Vec<Tour>,
    /// Each customer's tour, as of the last finished step.
    pub(super) tour_of: Vec<usize>,
    pub(super) position_of: Vec<usize>,
    /// The tours that the step has changed.
    pub(super) touched: Vec<usize>,
    /// Those tours as they were, in the same order.
    before: Vec<Tour>,
    /// How many of each type it may use, if that is limited.
    vehicles: Vec<Option<usize>>,
}

impl Plan {
    pub(super) fn new(nodes: usize, vehicles: Vec<Option<usize>>) -> Self {
        Self {
            tours: Vec::new(),
            tour_of: vec![0; nodes],
            position_of: vec![0; nodes],
            touched: Vec::new(),
            before: Vec::new(),
            vehicles,
        }
    }

    /// A tour to change.
    pub(super) fn edit(&mut self, index: usize) -> &mut Tour {
        if !self.touched.contains(&index) {
            self.before.resize_with(self.before.len().max(self.touched.len() + 1), Tour::default);
            self.before[self.touched.len()].clone_from(&self.tours[index]);
            self.touched.push(index);
        }
        &mut self.tours[index]
    }

    /// The index of an empty tour.
    pub(super) fn spare(&mut self, charges: &Charges) -> usize {
        self.tours.iter().position(|tour| tour.stops.is_empty()).unwrap_or_else(|| {
            let mut tour = Tour::default();
            charges.measure(&mut tour);
            self.tours.push(tour);
            self.tours.len() - 1
        })
    }

    pub(super) fn driven(&self) -> impl Iterator<Item = &Tour> {
        self.tours.iter().filter(|tour| !tour.stops.is_empty())
    }

    /// Whether one more vehicle of this type is there.
    pub(super) fn has_idle(&self, vehicle: usize) -> bool {
        self.vehicles[vehicle].is_none_or(|count| self.driven().filter(|tour| tour.vehicle == vehicle).count() < count)
    }

    /// What the step adds to the charges.
    pub(super) fn change(&self, charges: &Charges) -> f64 {
        let charge = |tour: &Tour| charges.of_tour(tour, tour.vehicle);
        self.touched.iter().zip(&self.before).map(|(&index, before)| charge(&self.tours[index]) - charge(before)).sum()
    }

    pub(super) fn keep(&mut self) {
        for index in self.touched.drain(..) {
            for (position, &stop) in self.tours[index].stops.iter().enumerate() {
                (self.tour_of[usize::from(stop)], self.position_of[usize::from(stop)]) = (index, position);
            }
        }
    }

    pub(super) fn undo(&mut self) {
        for (index, before) in self.touched.drain(..).zip(&mut self.before) {
            std::mem::swap(&mut self.tours[index], before);
        }
    }

    pub(super) fn solution(&self) -> Solution {
        let route = |tour: &Tour| {
            Route::new(tour.stops.iter().map(|&stop| stop.into()).collect()).with_vehicle_type(tour.vehicle)
        };
        Solution::new(self.driven().map(route).collect())
    }
}
