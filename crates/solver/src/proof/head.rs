//! The first lines of a proof: its problem, its routes and its claim.

use routebound_model::{DEPOT, FleetSize, Instance, Solution, Timetable};

use super::lines::numbers;
use crate::{scatter::scatter, timing};

/// `claim` is `None` for an instance without solutions.
pub(super) fn head(instance: &Instance, fleet: FleetSize, routes: Option<&Solution>, claim: Option<i64>) -> String {
    let count = numbers(fleet.vehicles());
    let mut text =
        format!("routebound-proof 1\ninstance {:016x}\nfleet {}{count}\n", fingerprint(instance), fleet.mode());
    for route in routes.map_or(&[][..], Solution::routes) {
        text += &format!("route {}{}\n", route.vehicle_type() + 1, numbers(route.customers()));
    }
    text + &format!("claim {}\n", claim.map_or("infeasible".to_owned(), |claim| claim.to_string()))
}

/// A hash of all numbers that the optimum depends on, but for the rule of the fleet.
fn fingerprint(instance: &Instance) -> u64 {
    let (times, customers, mut hash) = (timing::binding(instance), 1..instance.nodes(), 0_u64);
    let mut add = |words: &[i64]| hash = words.iter().fold(hash, |hash, &word| scatter(hash.wrapping_add(word as u64)));
    let arc = |vehicle, from, to| match instance.distance(vehicle, from, to) {
        Some(length) => [length, times.and_then(|times| times.travel(vehicle, from, to)).unwrap_or(0)],
        None => [-1, 0],
    };
    add(&[
        instance.nodes() as i64,
        instance.compartments() as i64,
        times.is_none_or(Timetable::counts_depot_legs).into(),
    ]);
    for from in customers.clone() {
        add(instance.demand(from));
        add(&times.map_or([0, Timetable::NEVER, 0], |times| {
            [times.window(from).opens, times.window(from).closes, times.service(from)]
        }));
        customers.clone().for_each(|to| add(&arc(0, from, to)));
    }
    for (index, (vehicle, tariff)) in instance.fleet().types().iter().zip(instance.tariffs()).enumerate() {
        let (count, shift) =
            (vehicle.count().unwrap_or(usize::MAX).min(customers.len()), times.map(|times| times.shift(index)));
        add(vehicle.capacity());
        add(&[count as i64, tariff.fixed, tariff.per_distance, shift.map_or(Timetable::NEVER, |shift| shift.limit)]);
        let hours = shift
            .map_or([[0, Timetable::NEVER]; 2], |shift| [shift.start, shift.end].map(|end| [end.opens, end.closes]));
        add(hours.as_flattened());
        customers
            .clone()
            .for_each(|customer| add(&[arc(index, DEPOT, customer), arc(index, customer, DEPOT)].concat()));
    }
    hash
}
