//! One step of the search: take strings of customers out of neighbouring tours, and put them back at their best places.

use rand::{Rng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use routebound_model::DEPOT;

use super::{
    neighbours::Neighbours,
    plan::{Charges, Plan, Tour},
};
use crate::{
    network::Network,
    tuning::{
        Ruin,
        heuristic::{
            BLINK, FOLLOWER_RANKS, LARGE_RUIN, LARGE_RUIN_SHARE, MANY_CUSTOMERS, NEARBY_CUSTOMERS, ORDER_WEIGHTS,
            SMALL_RUIN,
        },
        work,
    },
};

/// Where a string of customers could go.
#[derive(Clone, Copy)]
enum Place {
    Within { tour: usize, position: usize, vehicle: usize },
    NewTour { vehicle: usize },
}

pub(super) struct Stepper<'a> {
    pub(super) network: &'a Network<'a>,
    pub(super) neighbours: &'a Neighbours,
    pub(super) charges: Charges<'a>,
    pub(super) plan: Plan,
    pub(super) max_routes: usize,
    /// Since it was last charged.
    pub(super) work: f64,
    pub(super) random: ChaCha8Rng,
    pub(super) removed: Vec<u16>,
    /// Kept for its allocation.
    pub(super) nearby: Vec<usize>,
    /// The vehicle types of a heterogeneous fleet that a tour can change to.
    pub(super) idle: Vec<usize>,
}

impl Stepper<'_> {
    /// Changes the plan by a step, or else by a chain that adds less than `allowed` to its cost. Tells whether it did.
    /// The caller keeps or undoes the change.
    pub(super) fn propose(&mut self, is_chain: bool, allowed: f64) -> bool {
        self.work += if is_chain { work::CHAIN } else { work::ANNEALING_STEP };
        if is_chain {
            return self.chain((allowed / self.network.cost_per_distance.max(1) as f64).ceil().min(1e15) as i64);
        }
        self.step();
        true
    }

    fn step(&mut self) {
        let seed = self.random.random_range(1..self.network.nodes) as u16;
        if self.random.random_bool(LARGE_RUIN_SHARE) {
            self.ruin(seed, LARGE_RUIN);
        } else {
            let seam = self.reconnect(seed);
            self.ruin(seam, SMALL_RUIN);
        }
        self.recreate();
    }

    fn position(&self, customer: u16) -> Option<(usize, usize)> {
        let within =
            |&tour: &usize| Some((tour, self.plan.tours[tour].stops.iter().position(|&stop| stop == customer)?));
        [self.plan.tour_of[usize::from(customer)]].iter().chain(&self.plan.touched).find_map(within)
    }

    /// Makes a near customer follow this one, with what comes after it. Returns a customer at the seam that this tears.
    ///
    /// With asymmetric costs a good string is worth keeping whole, and insertions one by one would rarely rebuild it.
    fn reconnect(&mut self, customer: u16) -> u16 {
        let after = &self.neighbours.after[usize::from(customer)];
        let rank = self.random.random_range(0..FOLLOWER_RANKS.0).min(self.random.random_range(0..FOLLOWER_RANKS.1));
        let Some(&follower) = after.get(rank) else { return customer };
        let (Some((first, end)), Some((second, start))) = (self.position(customer), self.position(follower)) else {
            return customer;
        };
        let seam = start.checked_sub(1).map_or(customer, |before| self.plan.tours[second].stops[before]);
        let rest =
            if first == second && start < end { end - start } else { self.plan.tours[second].stops.len() - start };
        if first != second && self.random.random() {
            let tail = self.plan.edit(first).stops.split_off(end + 1);
            let taken: Vec<u16> = self.plan.edit(second).stops.splice(start.., tail).collect();
            self.plan.edit(first).stops.extend(taken);
        } else {
            let length = self.random.random_range(1..=rest);
            let string: Vec<u16> = self.plan.edit(second).stops.drain(start..start + length).collect();
            let at = if first == second && start < end { end + 1 - length } else { end + 1 };
            self.plan.edit(first).stops.splice(at..at, string);
        }
        [first, second].into_iter().for_each(|tour| self.charges.measure(self.plan.edit(tour)));
        seam
    }

    /// Removes a string from each of a few tours near the centre (Christiaens and Vanden Berghe 2020).
    fn ruin(&mut self, centre: u16, Ruin { mean_removed, longest_string }: Ruin) {
        let longest = ((self.network.nodes - 1) as f64 / self.plan.driven().count().max(1) as f64).min(longest_string);
        let strings = 1 + (self.random.random::<f64>() * (4.0 * mean_removed / (1.0 + longest) - 1.0)) as usize;
        let mut ruined = Vec::with_capacity(strings);
        for &customer in [centre].iter().chain(&self.neighbours.around[usize::from(centre)]) {
            let Some((tour, position)) = self.position(customer).filter(|(tour, _)| !ruined.contains(tour)) else {
                continue;
            };
            let size = self.plan.tours[tour].stops.len();
            let length = 1 + (self.random.random::<f64>() * longest.min(size as f64)) as usize;
            // Half the time a part in the middle of the string stays.
            let spared = if length > 1 && length < size && self.random.random() {
                self.random.random_range(1..=size - length)
            } else {
                0
            };
            let span = length + spared;
            let start = self.random.random_range((position + 1).saturating_sub(span)..=position.min(size - span));
            let front = self.random.random_range(1..=length);
            let stops = &mut self.plan.edit(tour).stops;
            self.removed.extend(stops.drain(start + front + spared..start + span));
            self.removed.extend(stops.drain(start..start + front));
            self.charges.measure(self.plan.edit(tour));
            ruined.push(tour);
            if ruined.len() == strings {
                break;
            }
        }
    }

    /// Inserts the removed customers one by one: the largest, the farthest or the nearest first, or at random.
    pub(super) fn recreate(&mut self) {
        let mut removed = std::mem::take(&mut self.removed);
        removed.shuffle(&mut self.random);
        let mut draw = self.random.random_range(0..ORDER_WEIGHTS.iter().sum::<i32>());
        let is_drawn = |weight: &i32| {
            draw -= weight;
            draw < 0
        };
        match ORDER_WEIGHTS.iter().position(is_drawn) {
            Some(0) => removed.sort_by_key(|&customer| -self.network.demand(customer.into()).iter().sum::<i64>()),
            Some(1) => removed.sort_by_key(|&customer| -self.charges.distance(0, customer)),
            Some(2) => removed.sort_by_key(|&customer| self.charges.distance(0, customer)),
            _ => {}
        }
        // A smaller vehicle shows what the next customers really add, but may leave them no room.
        if self.network.instance.fleet().is_mixed() && self.random.random() {
            (0..self.plan.touched.len()).for_each(|index| self.change_vehicle(self.plan.touched[index]));
        }
        let mut routes = self.plan.driven().count();
        for customer in removed.drain(..) {
            let (tour, position) = match self.best_place(customer, routes) {
                Place::Within { tour, position, vehicle } => {
                    self.plan.edit(tour).vehicle = vehicle;
                    (tour, position)
                }
                Place::NewTour { vehicle } => {
                    let tour = self.plan.spare(&self.charges);
                    self.plan.edit(tour).vehicle = vehicle;
                    routes += 1;
                    (tour, 0)
                }
            };
            self.plan.edit(tour).stops.insert(position, customer);
            self.charges.measure(self.plan.edit(tour));
        }
        self.removed = removed;
        if self.network.instance.fleet().is_mixed() {
            (0..self.plan.touched.len()).for_each(|index| self.change_vehicle(self.plan.touched[index]));
        }
    }

    fn best_place(&mut self, customer: u16, routes: usize) -> Place {
        let (charges, instance) = (&self.charges, self.network.instance);
        if instance.tariffs().len() > 1 {
            self.idle.clear();
            self.idle.extend((0..instance.tariffs().len()).filter(|&vehicle| self.plan.has_idle(vehicle)));
        }
        let mut best = (f64::INFINITY, Place::NewTour { vehicle: 0 });
        if routes < self.max_routes {
            let alone = Tour {
                distance: charges.distance(0, customer) + charges.distance(customer, 0),
                ticks: charges
                    .clock
                    .map_or(0, |clock| charges.ticks(&clock, 0, customer) + charges.ticks(&clock, customer, 0)),
                ..Tour::default()
            };
            for vehicle in (0..instance.tariffs().len()).filter(|&vehicle| self.plan.has_idle(vehicle)) {
                let excess = charges.overload(instance.demand(DEPOT), customer.into(), vehicle).1
                    + charges.overtime(alone.ticks);
                let cost =
                    charges.tariffs[vehicle].route_cost(alone.distance).units() as f64 + charges.penalty * excess;
                best = if cost < best.0 { (cost, Place::NewTour { vehicle }) } else { best };
            }
        }
        if routes < self.network.min_routes {
            return best.1;
        }
        let mut nearby = std::mem::take(&mut self.nearby);
        self.list_nearby_tours(customer, &mut nearby);
        let mut has_room = false;
        for &index in &nearby {
            has_room |= self.try_tour(customer, index, &mut best);
        }
        if !has_room {
            for index in (0..self.plan.tours.len()).filter(|index| !nearby.contains(index)) {
                self.try_tour(customer, index, &mut best);
            }
        }
        self.nearby = nearby;
        best.1
    }

    /// The tours that the step has changed and those of the nearest customers. None on a small instance.
    fn list_nearby_tours(&self, customer: u16, nearby: &mut Vec<usize>) {
        nearby.clear();
        if self.network.nodes - 1 > MANY_CUSTOMERS {
            nearby.extend(&self.plan.touched);
            for &other in self.neighbours.around[usize::from(customer)].iter().take(NEARBY_CUSTOMERS) {
                let tour = self.plan.tour_of[usize::from(other)];
                if tour < self.plan.tours.len() && !nearby.contains(&tour) {
                    nearby.push(tour);
                }
            }
        }
    }

    /// Looks for a cheaper place in a tour, and tells whether the tour has room for the customer.
    #[inline]
    fn try_tour(&mut self, customer: u16, index: usize, best: &mut (f64, Place)) -> bool {
        let (charges, tour) = (&self.charges, &self.plan.tours[index]);
        if tour.stops.is_empty() {
            return false;
        }
        let (mut overload, mut vehicle) =
            (charges.penalty * charges.overload(&tour.load, customer.into(), tour.vehicle).1, tour.vehicle);
        if overload > 0.0 && !self.idle.is_empty() {
            let present = charges.of_tour(tour, vehicle);
            for &other in &self.idle {
                let change = charges.of_tour(tour, other) - present
                    + charges.penalty * charges.overload(&tour.load, customer.into(), other).1;
                (overload, vehicle) = if change < overload { (change, other) } else { (overload, vehicle) };
            }
        }
        if overload > 0.0 && overload >= best.0 {
            return false;
        }
        let rate = charges.tariffs[vehicle].per_distance as f64;
        self.work += work::PLACE
            * ((tour.stops.len() + 6 * (1 + self.idle.len())) * (1 + usize::from(charges.clock.is_some()))) as f64;
        // No place that adds more to the length can be the best.
        let most = |best: f64| if rate > 0.0 { ((best - overload) / rate).ceil() as i64 } else { i64::MAX };
        let (mut last, mut longest) = (0, most(best.0));
        for (position, to) in tour.stops.iter().copied().chain([0]).enumerate() {
            let from = std::mem::replace(&mut last, to);
            let added = charges.distance(from, customer) + charges.distance(customer, to) - charges.distance(from, to);
            if added >= longest {
                continue;
            }
            let mut cost = overload + rate * added as f64;
            if let Some(clock) = charges.clock.as_ref() {
                let added = charges.ticks(clock, from, customer) + charges.ticks(clock, customer, to)
                    - charges.ticks(clock, from, to);
                cost += charges.penalty * (charges.overtime(tour.ticks + added) - charges.overtime(tour.ticks));
            }
            // Now and then a better place is overlooked, so that the same ruin does not always end the same way.
            if cost < best.0 && (best.0.is_infinite() || self.random.random::<u8>() > BLINK) {
                (*best, longest) = ((cost, Place::Within { tour: index, position, vehicle }), most(cost));
            }
        }
        overload <= 0.0
    }

    /// Gives a tour an idle vehicle of another type, or swaps with another tour, if that is cheaper.
    fn change_vehicle(&mut self, index: usize) {
        let (instance, tours) = (self.network.instance, &self.plan.tours);
        let own = tours[index].vehicle;
        let change = |tour: usize, vehicle: usize| {
            self.charges.of_tour(&tours[tour], vehicle) - self.charges.of_tour(&tours[tour], tours[tour].vehicle)
        };
        let idle = (0..instance.tariffs().len())
            .filter(|&vehicle| self.plan.has_idle(vehicle))
            .map(|vehicle| (change(index, vehicle), vehicle, None));
        let others = (0..tours.len()).filter(|&other| {
            tours[other].vehicle != own && !tours[other].stops.is_empty() && !tours[index].stops.is_empty()
        });
        let swaps = others
            .map(|other| (change(index, tours[other].vehicle) + change(other, own), tours[other].vehicle, Some(other)));
        if let Some((_, vehicle, other)) =
            idle.chain(swaps).filter(|option| option.0 < 0.0).min_by(|a, b| a.0.total_cmp(&b.0))
        {
            self.plan.edit(index).vehicle = vehicle;
            other.into_iter().for_each(|other| self.plan.edit(other).vehicle = own);
        }
    }
}
