//! The instance as the two-index models see it: one kind of vehicle, and a cost on each arc.
//!
//! A heterogeneous fleet becomes vehicles with the largest capacity of each compartment at the lowest charges, each leg
//! from or to a depot becomes the shortest of any type, and all times are left out. That only adds solutions or makes them
//! cheaper, so every bound on the network is valid. The way home of an open route is an arc of length 0.

use std::{
    ops::{Range, RangeInclusive},
    sync::OnceLock,
};

use routebound_model::{DEPOT, Distances, FleetSize, Instance};

use super::{
    Blocks,
    time_load::TimeLoad,
    timing::{Budget, Times, arcs_in_time, has_windows},
};

/// An arc as `(from, to)`. Nodes fit 16 bits, which keeps long lists in the cache.
pub(crate) type Arc = (u16, u16);

/// The cost of an arc that does not exist. Sums of real costs stay far below half of it.
pub(crate) const NO_ARC: i64 = 1 << 61;

/// With this, the duals of a proof have at most 24 binary places, which costs no bound and keeps the file short.
const LEAST_PROOF_MAGNITUDE: f64 = 3e7;

/// Whether a cost, even after duals were added or taken off, is that of a real arc.
#[inline]
pub(crate) fn is_arc(cost: i64) -> bool {
    cost < NO_ARC / 2
}

/// The length of an arc for a vehicle type that can drive it.
#[inline]
pub(crate) fn arc_length(instance: &Instance, (from, to): Arc, vehicle: u16) -> i64 {
    instance.distance(vehicle.into(), from.into(), to.into()).unwrap_or(Distances::MISSING)
}

/// The complete graph on the depot and the customers, with the fleet reduced to one kind of vehicle.
pub(crate) struct Network<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) nodes: usize,
    pub(crate) capacity: Vec<i64>,
    pub(crate) min_routes: usize,
    pub(crate) max_routes: usize,
    pub(crate) fixed_cost: i64,
    pub(crate) cost_per_distance: i64,
    /// The instance's distances, without the arcs that no route can drive.
    pub(crate) distances: Distances,
    /// The least times of each node. This is empty unless time bounds the number of routes that customers need.
    pub(crate) times: Vec<Times>,
    /// The longest that a route can take, if there are such times.
    pub(super) most_ticks: i64,
    /// If a proof is wanted, duals are rounded to the grid for sums of at least this, so that its gaps fit 64 bits.
    pub(crate) proof_magnitude: Option<f64>,
    /// These take a pass over all arcs, so they wait until they are needed.
    blocks: OnceLock<Blocks>,
}

impl<'a> Network<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let types = instance.fleet().types();
        let tariffs = instance.tariffs();
        let largest = |compartment: usize| types.iter().map(|vehicle| vehicle.capacity()[compartment]).max();
        let available =
            types.iter().map(|vehicle| vehicle.count().unwrap_or(usize::MAX)).fold(0, usize::saturating_add);
        let size = instance.fleet().size();
        let mut network = Self {
            instance,
            nodes: instance.nodes(),
            capacity: (0..instance.compartments()).filter_map(largest).collect(),
            min_routes: if let FleetSize::Exactly(count) = size { count } else { 1 },
            max_routes: size.vehicles().unwrap_or(usize::MAX).min(available).min(instance.customers()),
            fixed_cost: tariffs.iter().map(|tariff| tariff.fixed).min().unwrap_or(0),
            cost_per_distance: tariffs.iter().map(|tariff| tariff.per_distance).min().unwrap_or(1),
            distances: instance.distances().clone(),
            times: Vec::new(),
            most_ticks: 0,
            proof_magnitude: None,
            blocks: OnceLock::new(),
        };
        network.min_routes = network.min_routes.max(network.vehicles_for(&instance.load(network.customers())));
        network
    }

    /// The network for a method that models times. Time then also bounds the number of routes and strengthens the
    /// capacity cuts, and windows rule out arcs.
    pub(crate) fn with_times(instance: &'a Instance) -> Self {
        let Some(budget) = Budget::of_fleet(instance) else { return Self::new(instance) };
        let times = budget.times();
        Self::new(instance).without_late_arcs(&times).within(budget.limit, times)
    }

    /// The network with only those deductions from the times that a proof's checker makes too.
    /// Every solution must cost less than `ceiling`.
    pub(crate) fn for_proof(instance: &'a Instance, ceiling: i64) -> Self {
        let magnitude = (ceiling as f64 / 128.0).max(LEAST_PROOF_MAGNITUDE);
        let network = Self { proof_magnitude: Some(magnitude), ..Self::new(instance).without_late_arcs(&[]) };
        let Some(budget) = Budget::as_stated(instance) else { return network };
        network.within(budget.limit, budget.times())
    }

    pub(crate) fn is_proving(&self) -> bool {
        self.proof_magnitude.is_some()
    }

    fn without_late_arcs(self, times: &[Times]) -> Self {
        Self { distances: arcs_in_time(self.instance, times).unwrap_or(self.distances), ..self }
    }

    fn within(self, most_ticks: i64, times: Vec<Times>) -> Self {
        let network = Self { times, most_ticks, ..self };
        // A method has to find out for itself that the fleet is too small.
        let needed = network.routes_for(network.customers()).min(network.max_routes);
        Self { min_routes: network.min_routes.max(needed), ..network }
    }

    /// The fewest routes for a non-empty set of customers, by its load and its time.
    pub(crate) fn routes_for(&self, customers: impl Iterator<Item = usize>) -> usize {
        let customers: Vec<usize> = customers.collect();
        let by_time = self.routes_for_time(self.time_load(customers.iter().copied())).min(customers.len() + 1);
        self.vehicles_for(&self.instance.load(customers)).max(by_time)
    }

    #[inline]
    pub(crate) fn time_load(&self, customers: impl IntoIterator<Item = usize>) -> TimeLoad {
        customers.into_iter().filter_map(|customer| self.times.get(customer)).fold(TimeLoad::EMPTY, TimeLoad::with)
    }

    #[inline]
    pub(crate) fn routes_for_time(&self, time: TimeLoad) -> usize {
        if self.times.is_empty() { 1 } else { time.routes(self.most_ticks) }
    }

    /// About how many customers a route has at most.
    pub(crate) fn route_length(&self) -> f64 {
        let by_time = self.routes_for_time(self.time_load(self.customers()));
        self.instance.customers() as f64 / self.fullness().max(by_time as f64)
    }

    /// The share of the arcs that the windows rule out.
    pub(crate) fn share_of_late_arcs(&self) -> f64 {
        let count = |distances: &Distances| {
            (0..self.nodes)
                .flat_map(|from| distances.entries_from(from))
                .filter(|&entry| entry != Distances::MISSING)
                .count()
        };
        let kept = || count(&self.distances) as f64 / count(self.instance.distances()).max(1) as f64;
        if has_windows(self.instance) { 1.0 - kept() } else { 0.0 }
    }

    /// The customers in blocks of near ones. `None` if `keep_going` says to stop while they are set up.
    pub(crate) fn blocks(&self, keep_going: impl Fn() -> bool) -> Option<&Blocks> {
        if self.blocks.get().is_none() {
            _ = self.blocks.set(Blocks::new(&self.distances, keep_going)?);
        }
        self.blocks.get()
    }

    pub(crate) fn customers(&self) -> Range<usize> {
        1..self.nodes
    }

    /// The possible numbers of routes; empty if the fleet's rule cannot be met.
    pub(crate) fn routes(&self) -> RangeInclusive<usize> {
        self.min_routes..=self.max_routes
    }

    /// An arc's cost in whole units. A route's fixed cost rides on its first arc.
    #[inline]
    pub(crate) fn cost(&self, from: usize, to: usize) -> Option<i64> {
        let distance = self.distances.get(from, to)?;
        Some(distance * self.cost_per_distance + if from == DEPOT { self.fixed_cost } else { 0 })
    }

    /// The cost of the arc from one node to each node in turn.
    #[inline]
    pub(crate) fn costs_from(&self, from: usize) -> impl Iterator<Item = Option<i64>> + '_ {
        let rate = self.cost_per_distance;
        let fixed = if from == DEPOT { self.fixed_cost } else { 0 };
        let cost = move |distance: i64| (distance != Distances::MISSING).then(|| distance * rate + fixed);
        self.distances.entries_from(from).map(cost)
    }

    /// The costs of the arcs out of a node, with [`NO_ARC`] where there is none.
    pub(crate) fn fill_costs(&self, from: usize, costs: &mut [i64]) {
        costs.iter_mut().zip(self.costs_from(from)).for_each(|(cost, arc)| *cost = arc.unwrap_or(NO_ARC));
    }

    /// Every arc that exists, with its cost, row by row.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (usize, usize, i64)> + '_ {
        (0..self.nodes)
            .flat_map(move |from| (0..self.nodes).filter_map(move |to| Some((from, to, self.cost(from, to)?))))
    }

    /// The arcs whose two ends fit one vehicle of this capacity.
    pub(crate) fn arcs_within(&self, capacity: &[i64]) -> Vec<Arc> {
        let fits =
            |from, to| self.demand(from).iter().zip(self.demand(to)).zip(capacity).all(|((a, b), room)| a + b <= *room);
        self.arcs().filter(|&(from, to, _)| fits(from, to)).map(|(from, to, _)| (from as u16, to as u16)).collect()
    }

    /// The arcs that one vehicle type can drive, and whose two ends fit it.
    pub(crate) fn arcs_of(&self, vehicle: usize) -> Vec<Arc> {
        let mut arcs = self.arcs_within(self.instance.fleet().types()[vehicle].capacity());
        arcs.retain(|&(from, to)| self.instance.distance(vehicle, from.into(), to.into()).is_some());
        arcs
    }

    #[inline]
    pub(crate) fn demand(&self, node: usize) -> &'a [i64] {
        self.instance.demand(node)
    }

    /// The thesis's gamma: the fewest vehicles for a non-empty set of customers with this load.
    #[inline]
    pub(crate) fn vehicles_for(&self, load: &[i64]) -> usize {
        let needed =
            |(&load, &capacity): (&i64, &i64)| if load <= capacity { 1 } else { (load + capacity - 1) / capacity };
        load.iter().zip(&self.capacity).map(needed).max().unwrap_or(1) as usize
    }

    /// How many vehicles the total demand fills in its tightest compartment.
    pub(crate) fn fullness(&self) -> f64 {
        let load = self.instance.load(self.customers());
        let filled = load.iter().zip(&self.capacity).map(|(&load, &capacity)| load as f64 / capacity.max(1) as f64);
        filled.fold(0.0, f64::max)
    }

    /// The shares of a vehicle that a customer's demand takes, summed over the compartments.
    pub(crate) fn demand_share(&self, node: usize) -> f64 {
        let shares = self.demand(node).iter().zip(&self.capacity);
        shares.map(|(&demand, &capacity)| demand as f64 / capacity.max(1) as f64).sum()
    }
}
