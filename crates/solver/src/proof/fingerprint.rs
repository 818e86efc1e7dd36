//! The hash that ties a proof to its instance.

use routebound_model::{DEPOT, Instance, Timetable};

use crate::{algorithms::scatter, problem::timing};

/// A hash of all numbers that the optimum depends on, but for the rule of the fleet.
pub(super) fn fingerprint(instance: &Instance) -> u64 {
    let times = timing::binding(instance);
    let customers = 1..instance.nodes();
    let mut hash = 0_u64;
    let mut add = |words: &[i64]| hash = words.iter().fold(hash, |hash, &word| scatter(hash.wrapping_add(word as u64)));
    let arc = |vehicle, from, to| match instance.distance(vehicle, from, to) {
        Some(length) => [length, times.and_then(|times| times.travel(vehicle, from, to)).unwrap_or(0)],
        None => [-1, 0],
    };
    let counts_depot_legs = times.is_none_or(Timetable::counts_depot_legs);
    add(&[instance.nodes() as i64, instance.compartments() as i64, counts_depot_legs.into()]);
    for from in customers.clone() {
        add(instance.demand(from));
        let visit = times.map(|times| [times.window(from).opens, times.window(from).closes, times.service(from)]);
        add(&visit.unwrap_or([0, Timetable::NEVER, 0]));
        customers.clone().for_each(|to| add(&arc(0, from, to)));
    }
    for (index, (vehicle, tariff)) in instance.fleet().types().iter().zip(instance.tariffs()).enumerate() {
        let count = vehicle.count().unwrap_or(usize::MAX).min(customers.len());
        let shift = times.map(|times| times.shift(index));
        add(vehicle.capacity());
        add(&[count as i64, tariff.fixed, tariff.per_distance, shift.map_or(Timetable::NEVER, |shift| shift.limit)]);
        let hours = shift.map(|shift| [shift.start.opens, shift.start.closes, shift.end.opens, shift.end.closes]);
        add(&hours.unwrap_or([0, Timetable::NEVER, 0, Timetable::NEVER]));
        customers.clone().for_each(|stop| add(&[arc(index, DEPOT, stop), arc(index, stop, DEPOT)].concat()));
    }
    // An instance without a distance limit keeps the fingerprint that stored proofs have.
    let limits = (0..instance.tariffs().len()).map(|vehicle| instance.max_distance(vehicle));
    if limits.clone().any(|limit| limit.is_some()) {
        limits.for_each(|limit| add(&[limit.unwrap_or(Timetable::NEVER)]));
    }
    hash
}
