//! The instance's numbers. Costs and loads are whole units, and times whole ticks; the model keeps their totals below 2^53.
//!
//! Node 0 is a vehicle type's own start and end. The way back of an open route has length 0.

use routebound_model::{FleetSize, Instance, Packing, SideConstraint, Timetable, pack_any};

use crate::{Fault, checked::Checked, refusal::Result};

pub(crate) const DEPOT: usize = 0;
/// The end of a window that never closes, and the limit where there is none.
pub(crate) const NEVER: i64 = Timetable::NEVER;

/// The side constraints that this crate has rules for.
const KNOWN_CONSTRAINTS: [SideConstraint; 7] = [
    SideConstraint::RouteDuration,
    SideConstraint::HeterogeneousFleet,
    SideConstraint::OwnTimes,
    SideConstraint::TimeWindows,
    SideConstraint::SeveralDepots,
    SideConstraint::OpenRoutes,
    SideConstraint::RouteDistance,
];

pub(crate) struct Vehicle {
    pub(crate) capacity: Vec<i64>,
    /// The number of such vehicles, capped at the number of customers.
    pub(crate) count: usize,
    pub(crate) fixed_cost: i64,
    pub(crate) rate: i64,
    /// When its routes may start, and when they may end.
    pub(crate) hours: [[i64; 2]; 2],
    /// The most ticks that a route may take, or [`NEVER`].
    pub(crate) max_duration: i64,
    /// The greatest length of a route, depot legs included.
    pub(crate) max_distance: Option<i64>,
}

/// What driving one arc uses up.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    pub(crate) length: i64,
    pub(crate) ticks: i64,
    /// The ticks that count towards a route's duration. A depot leg may count none.
    pub(crate) counted_ticks: i64,
}

pub(crate) struct Problem<'a> {
    instance: &'a Instance,
    /// The instance's times, if they can rule out a route.
    times: Option<&'a Timetable>,
    pub(crate) nodes: usize,
    pub(crate) compartments: usize,
    pub(crate) vehicles: Vec<Vehicle>,
    pub(crate) fleet: FleetSize,
    pub(crate) has_windows: bool,
    pub(crate) counts_depot_legs: bool,
}

impl<'a> Problem<'a> {
    /// Refuses an instance with a constraint that the checker lacks, since it would accept routes that break it.
    pub(crate) fn new(instance: &'a Instance) -> Result<Self> {
        if let Some(unknown) = instance.side_constraints().find(|constraint| !KNOWN_CONSTRAINTS.contains(constraint)) {
            return Err(Fault::Unreadable.because(format!("this checker has no rule for: {}", unknown.name())));
        }
        let times = instance.timetable().filter(|times| times.has_windows() || times.has_limit());
        let vehicle = |index: usize| {
            let kind = &instance.fleet().types()[index];
            let tariff = instance.tariffs()[index];
            let shift = times.map(|times| times.shift(index));
            Vehicle {
                capacity: kind.capacity().to_vec(),
                count: kind.count().unwrap_or(usize::MAX).min(instance.customers()),
                fixed_cost: tariff.fixed,
                rate: tariff.per_distance,
                hours: shift
                    .map_or([[0, NEVER]; 2], |shift| [shift.start, shift.end].map(|end| [end.opens, end.closes])),
                max_duration: shift.map_or(NEVER, |shift| shift.limit),
                max_distance: instance.max_distance(index),
            }
        };
        Ok(Self {
            instance,
            times,
            nodes: instance.nodes(),
            compartments: instance.compartments(),
            vehicles: (0..instance.tariffs().len()).map(vehicle).collect(),
            fleet: instance.fleet().size(),
            has_windows: times.is_some_and(Timetable::has_windows),
            counts_depot_legs: times.is_none_or(Timetable::counts_depot_legs),
        })
    }

    #[inline]
    pub(crate) fn demand(&self, node: usize) -> &'a [i64] {
        self.instance.demand(node)
    }

    /// The length of an arc, or `None` if there is no such arc.
    #[inline]
    pub(crate) fn length(&self, vehicle: usize, from: usize, to: usize) -> Option<i64> {
        self.instance.distance(vehicle, from, to)
    }

    /// A route's fixed cost rides on its first arc.
    #[inline]
    pub(crate) fn cost(&self, vehicle: usize, from: usize, to: usize) -> Option<i64> {
        let Vehicle { fixed_cost, rate, .. } = self.vehicles[vehicle];
        Some(rate.times(self.length(vehicle, from, to)?).plus(if from == DEPOT { fixed_cost } else { 0 }))
    }

    #[inline]
    fn ticks(&self, vehicle: usize, from: usize, to: usize) -> i64 {
        self.times.and_then(|times| times.travel(vehicle, from, to)).unwrap_or(0)
    }

    /// What driving an arc uses up. The arc must exist.
    #[inline]
    pub(crate) fn leg(&self, vehicle: usize, from: usize, to: usize) -> Leg {
        let ticks = self.ticks(vehicle, from, to);
        let counts = self.counts_depot_legs || (from != DEPOT && to != DEPOT);
        Leg {
            length: self.length(vehicle, from, to).unwrap_or(0),
            ticks,
            counted_ticks: if counts { ticks } else { 0 },
        }
    }

    pub(crate) fn has_distance_limit(&self) -> bool {
        self.vehicles.iter().any(|vehicle| vehicle.max_distance.is_some())
    }

    #[inline]
    pub(crate) fn service(&self, node: usize) -> i64 {
        self.times.map_or(0, |times| times.service(node))
    }

    /// When a customer's service may start.
    #[inline]
    pub(crate) fn window(&self, customer: usize) -> [i64; 2] {
        self.times.map_or([0, NEVER], |times| [times.window(customer).opens, times.window(customer).closes])
    }

    /// K_min by the model's bin packing, which is outside the proof. `None` if there is none, or no time to find it.
    pub(crate) fn fewest_vehicles(&self, mut keep_going: impl FnMut() -> bool) -> Option<usize> {
        let demands = Vec::from_iter((1..self.nodes).map(|customer| self.demand(customer).to_vec()));
        let packing = pack_any(&demands, self.instance.fleet().types(), &mut keep_going);
        if let Packing::Fewest(vehicles) = packing { Some(vehicles.len()) } else { None }
    }

    /// A hash by which a proof of another instance is refused at once. No rule rests on it, as every step is checked on
    /// this instance.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hash = 0_u64;
        let mut add = |words: &[i64]| words.iter().for_each(|&word| hash = mix(hash.wrapping_add(word as u64)));
        let arc = |vehicle, from, to| {
            self.length(vehicle, from, to).map_or([-1, 0], |length| [length, self.ticks(vehicle, from, to)])
        };
        add(&[self.nodes as i64, self.compartments as i64, self.counts_depot_legs.into()]);
        for from in 1..self.nodes {
            [self.demand(from), &self.window(from), &[self.service(from)]].into_iter().for_each(&mut add);
            (1..self.nodes).for_each(|to| add(&arc(0, from, to)));
        }
        for (index, vehicle) in self.vehicles.iter().enumerate() {
            let numbers = [vehicle.count as i64, vehicle.fixed_cost, vehicle.rate, vehicle.max_duration];
            [&vehicle.capacity, &numbers[..], vehicle.hours.as_flattened()].into_iter().for_each(&mut add);
            (1..self.nodes).for_each(|node| add([arc(index, DEPOT, node), arc(index, node, DEPOT)].as_flattened()));
        }
        // An instance without a distance limit keeps the fingerprint that stored proofs have.
        if self.has_distance_limit() {
            self.vehicles.iter().for_each(|vehicle| add(&[vehicle.max_distance.unwrap_or(NEVER)]));
        }
        hash
    }
}

/// A hash of one word, after SplitMix64 (Steele, Lea and Flood 2014). It is part of the proof format.
#[inline]
pub(crate) fn mix(word: u64) -> u64 {
    let rounds = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)];
    let start = word.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    rounds.into_iter().fold(start, |word, (shift, factor)| (word ^ (word >> shift)).wrapping_mul(factor))
}

/// The arcs of a route, from the depot and back.
pub(crate) fn arcs_of<T: Copy + Into<usize>>(stops: &[T]) -> impl Iterator<Item = (usize, usize)> + '_ {
    let node = |at: usize| stops.get(at).map_or(DEPOT, |&stop| stop.into());
    (0..=stops.len()).map(move |at| (node(at.wrapping_sub(1)), node(at)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checker_has_rules_for_every_side_constraint() {
        assert_eq!(KNOWN_CONSTRAINTS, SideConstraint::ALL);
    }
}
