//! The second half of a step: each removed customer goes to its best place, and each changed tour to its best vehicle.

use rand::{Rng, seq::SliceRandom};
use routebound_model::DEPOT;

use super::step::Stepper;
use crate::tuning::{
    heuristic::{BLINK, MANY_CUSTOMERS, NEARBY_CUSTOMERS, ORDER_WEIGHTS},
    work,
};

/// Where a customer could go.
#[derive(Clone, Copy)]
enum Place {
    Within { tour: usize, position: usize, vehicle: usize },
    NewTour { vehicle: usize },
}

impl Stepper<'_> {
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
                    self.charges.assign(self.plan.edit(tour), vehicle);
                    (tour, position)
                }
                Place::NewTour { vehicle } => {
                    let tour = self.plan.spare(&self.charges);
                    self.charges.assign(self.plan.edit(tour), vehicle);
                    routes += 1;
                    (tour, 0)
                }
            };
            self.charges.insert(self.plan.edit(tour), position, customer);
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
            for vehicle in (0..instance.tariffs().len()).filter(|&vehicle| self.plan.has_idle(vehicle)) {
                let overtime = charges.times.as_ref().map_or(0.0, |times| times.alone(customer, vehicle));
                let excess = charges.overload(instance.demand(DEPOT), customer.into(), vehicle).1 + overtime;
                let [out, back] = charges.legs(vehicle, customer);
                let cost = charges.tariffs[vehicle].route_cost(out + back).units() as f64 + charges.penalty * excess;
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
            * ((tour.stops.len() + 6 * (1 + self.idle.len())) * (1 + usize::from(charges.times.is_some()))) as f64;
        // No place that adds more to the length can be the best.
        let most = |best: f64| if rate > 0.0 { ((best - overload) / rate).ceil() as i64 } else { i64::MAX };
        let (mut longest, random) = (most(best.0), &mut self.random);
        let mut consider = |position: usize, [from, to]: [u16; 2], added: i64| {
            if added >= longest {
                return;
            }
            let mut cost = overload + rate * added as f64;
            if let Some(times) = &charges.times {
                cost += charges.penalty * (times.with_customer(tour, position, [from, customer, to]) - tour.overtime);
            }
            // Now and then a better place is overlooked, so that the same ruin does not always end the same way.
            if cost < best.0 && (best.0.is_infinite() || random.random::<u8>() > BLINK) {
                (*best, longest) = ((cost, Place::Within { tour: index, position, vehicle }), most(cost));
            }
        };
        let ([out, back], first, last) =
            (charges.legs(vehicle, customer), tour.stops[0], tour.stops[tour.stops.len() - 1]);
        consider(0, [0, first], out + charges.distance(customer, first) - charges.legs(vehicle, first)[0]);
        for (arc, position) in tour.stops.windows(2).zip(1..) {
            let [from, to] = [arc[0], arc[1]];
            consider(
                position,
                [from, to],
                charges.distance(from, customer) + charges.distance(customer, to) - charges.distance(from, to),
            );
        }
        consider(tour.stops.len(), [last, 0], charges.distance(last, customer) + back - charges.legs(vehicle, last)[1]);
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
            self.charges.assign(self.plan.edit(index), vehicle);
            other.into_iter().for_each(|other| self.charges.assign(self.plan.edit(other), own));
        }
    }
}
