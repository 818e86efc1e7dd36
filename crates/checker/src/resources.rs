//! What a path from either end of a route uses up, and so when a route is feasible.
//!
//! A path's *usage* is its loads, and with times three more numbers:
//!
//! | number | of a path from the start |
//! | --- | --- |
//! | clock | the earliest end of its last service |
//! | duration | the least time that it takes, waiting included |
//! | haste | minus the latest moment at which it can start |
//!
//! A path from the end has the same with time running backwards. Less of each is never worse. Two paths make a route if,
//! with the arc between them, their loads fit, their clocks add up to at most 0, and their durations and their hastes each
//! add up to at most the limit: a route takes its driving and service, or else from its latest start to its earliest end.

use crate::checked::Checked;
use crate::problem::{DEPOT, NEVER, Problem, Vehicle, arcs_of};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// Those of one vehicle type.
pub(crate) struct Resources<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) vehicle: &'a Vehicle,
    pub(crate) capacity: Vec<i64>,
    /// By node, one for each capacity.
    pub(crate) demands: Vec<Vec<i64>>,
    pub(crate) is_timed: bool,
}

impl<'a> Resources<'a> {
    pub(crate) fn new(problem: &'a Problem, vehicle: usize) -> Self {
        let (vehicle, demands) =
            (&problem.vehicles[vehicle], (0..problem.nodes).map(|node| problem.demand(node).to_vec()));
        let is_timed = problem.has_windows || vehicle.limit != NEVER;
        Self { problem, vehicle, capacity: vehicle.capacity.clone(), demands: demands.collect(), is_timed }
    }

    /// The usage of the depot alone.
    pub(crate) fn origin(&self, direction: Direction) -> Vec<i64> {
        let [opens, closes] = mirrored(self.vehicle.hours[direction as usize], 0, direction);
        let is_bound = self.problem.counts_depot_legs && self.vehicle.limit != NEVER;
        let times =
            [if self.problem.has_windows { opens } else { 0 }, 0, if is_bound { closes.negated() } else { -NEVER }];
        vec![0; self.capacity.len()].into_iter().chain(times.into_iter().filter(|_| self.is_timed)).collect()
    }

    #[inline]
    pub(crate) fn window(&self, customer: usize, direction: Direction) -> [i64; 2] {
        mirrored(self.problem.window(customer), self.problem.service(customer), direction)
    }

    /// Drives on to a customer. False if that breaks a rule.
    #[inline]
    pub(crate) fn extend(
        &self,
        usage: &mut [i64],
        [ticks, counted]: [i64; 2],
        to: usize,
        direction: Direction,
    ) -> bool {
        let (loads, times) = usage.split_at_mut(self.capacity.len());
        for ((load, demand), capacity) in loads.iter_mut().zip(&self.demands[to]).zip(&self.capacity) {
            load.increase(*demand);
            if *load > *capacity {
                return false;
            }
        }
        let [clock, duration, haste] = times else { return true };
        let ([opens, closes], service) = (self.window(to, direction), self.problem.service(to));
        if self.problem.has_windows {
            if clock.plus(ticks) > closes {
                return false;
            }
            *clock = clock.plus(ticks).max(opens).plus(service);
        }
        if self.vehicle.limit != NEVER {
            *haste = if self.problem.has_windows { duration.plus(counted).minus(closes).max(*haste) } else { -NEVER };
            *duration = duration.plus(counted).plus(service).max(clock.plus(*haste));
        }
        *duration <= self.vehicle.limit
    }

    /// Whether paths from both ends make a feasible route with an arc between them.
    #[inline]
    pub(crate) fn join(&self, own: &[i64], [ticks, counted]: [i64; 2], other: &[i64]) -> bool {
        let (loads, limit) = (self.capacity.len(), self.vehicle.limit);
        let sum = |at: usize| own[at].plus(other[at]);
        (0..loads).all(|at| sum(at) <= self.capacity[at])
            && (!self.problem.has_windows || sum(loads).plus(ticks) <= 0)
            && (limit == NEVER || (sum(loads.plus(1)).plus(counted) <= limit && sum(loads.plus(2)) <= limit))
    }
}

#[inline]
fn mirrored([opens, closes]: [i64; 2], service: i64, direction: Direction) -> [i64; 2] {
    if direction == Direction::Forward {
        [opens, closes]
    } else {
        [closes.negated().minus(service), opens.negated().minus(service)]
    }
}

impl Problem<'_> {
    /// False for some arcs that no feasible route of this type has, and for all that do not exist.
    #[inline]
    pub(crate) fn may_drive(&self, vehicle: usize, from: usize, to: usize) -> bool {
        let Vehicle { capacity, hours, .. } = &self.vehicles[vehicle];
        let leaving = || self.window(from)[0].plus(self.service(from)).max(hours[0][0]);
        self.length(vehicle, from, to).is_some()
            && self.demand(from).iter().zip(self.demand(to)).zip(capacity).all(|((a, b), room)| a.plus(*b) <= *room)
            && hours.iter().all(|[opens, closes]| opens <= closes)
            && (from == DEPOT || to == DEPOT || leaving().plus(self.travel(vehicle, from, to)[0]) <= self.window(to)[1])
    }

    /// Of a route without repeats; `None` if it is infeasible.
    pub(crate) fn route_cost(&self, vehicle: usize, stops: &[usize]) -> Option<i64> {
        let resources = Resources::new(self, vehicle);
        let (mut usage, end) = (resources.origin(Direction::Forward), resources.origin(Direction::Backward));
        let mut drive = |from, to| match self.travel(vehicle, from, to) {
            travel if to == DEPOT => resources.join(&usage, travel, &end),
            travel => resources.extend(&mut usage, travel, to, Direction::Forward),
        };
        let cost =
            |(from, to)| self.cost(vehicle, from, to).filter(|_| self.may_drive(vehicle, from, to) && drive(from, to));
        arcs_of(stops).map(cost).try_fold(0, |sum, cost| Some(cost?.plus(sum)))
    }
}
