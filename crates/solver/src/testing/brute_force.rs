//! The optimum by enumeration. It shares no code with the solver, and takes only the instance's data from the model.

use std::collections::BTreeMap;

use routebound_model::{FleetSize, Instance};

/// The optimum in cost units; `None` if there is no solution. Good for up to 10 customers.
///
/// Sets of customers are bit masks, with customer c at bit c - 1.
pub(crate) fn brute_force(instance: &Instance) -> Option<i64> {
    let (types, lengths) = (instance.fleet().types(), shortest_routes(instance));
    let members = |set: usize| (1..instance.nodes()).filter(move |customer| set >> (customer - 1) & 1 == 1);
    let loads: Vec<_> = (0..lengths.len()).map(|set| instance.load(members(set))).collect();
    let fits = |vehicle: usize, set: usize| types[vehicle].holds(&loads[set]);
    let costs = cheapest_covers(instance, |vehicle, set| {
        let tariff = instance.tariffs()[vehicle];
        lengths[set].filter(|_| fits(vehicle, set)).map(|length| tariff.fixed + tariff.per_distance * length)
    });
    let allowed = match instance.fleet().size() {
        FleetSize::Exactly(routes) => routes..=routes,
        FleetSize::AtMost(routes) => 1..=routes,
        FleetSize::Minimum => {
            let packings = cheapest_covers(instance, |vehicle, set| fits(vehicle, set).then_some(0));
            let fewest = *packings.keys().next()?;
            fewest..=fewest
        }
        _ => 1..=instance.customers(),
    };
    costs.range(allowed).map(|(_, &cost)| cost).min()
}

/// For each set, the length of its shortest route within the duration limit.
fn shortest_routes(instance: &Instance) -> Vec<Option<i64>> {
    let (sets, distances) = (1 << instance.customers(), instance.distances());
    let mut shortest: Vec<Option<i64>> = vec![None; sets];
    // With the first and last customer fixed, the shortest path is also the quickest, whether depot legs count or not.
    for first in 1..instance.nodes() {
        let Some(out) = distances.get(0, first) else { continue };
        let ticks = |from, to, distance| instance.clock().map_or(0, |clock| clock.leg(from, to, distance));
        let mut paths = vec![vec![None::<(i64, i64)>; instance.nodes()]; sets];
        paths[1 << (first - 1)][first] = Some((out, ticks(0, first, out)));
        for (set, last) in (1..sets).flat_map(|set| (1..instance.nodes()).map(move |last| (set, last))) {
            let Some((length, time)) = paths[set][last] else { continue };
            for next in 0..instance.nodes() {
                let Some(leg) = distances.get(last, next) else { continue };
                let longer = (length + leg, time + ticks(last, next, leg));
                if next == 0 && instance.clock().is_none_or(|clock| longer.1 <= clock.limit()) {
                    keep_least(&mut shortest[set], longer.0);
                } else if next > 0 && set >> (next - 1) & 1 == 0 {
                    keep_least(&mut paths[set | 1 << (next - 1)][next], longer);
                }
            }
        }
    }
    shortest
}

/// For each number of routes that can serve everyone, the least cost. Vehicles are given a set, or none, one by one.
fn cheapest_covers(instance: &Instance, cost: impl Fn(usize, usize) -> Option<i64>) -> BTreeMap<usize, i64> {
    let (customers, everyone) = (instance.customers(), (1_usize << instance.customers()) - 1);
    let mut best = vec![vec![None::<i64>; customers + 1]; everyone + 1];
    best[0][0] = Some(0);
    for (vehicle, kind) in instance.fleet().types().iter().enumerate() {
        let costs: Vec<_> = (0..=everyone).map(|set| cost(vehicle, set)).collect();
        for _ in 0..kind.count().unwrap_or(customers).min(customers) {
            // Downwards, so that this vehicle extends only what the earlier ones did.
            for served in (0..everyone).rev() {
                let rest = everyone & !served;
                let subsets = std::iter::successors(Some(rest), |set| Some((set - 1) & rest).filter(|&set| set > 0));
                for (set, cost) in subsets.filter_map(|set| Some((set, costs[set]?))) {
                    for routes in 0..=served.count_ones() as usize {
                        if let Some(before) = best[served][routes] {
                            keep_least(&mut best[served | set][routes + 1], before + cost);
                        }
                    }
                }
            }
        }
    }
    best[everyone].iter().enumerate().filter_map(|(routes, cost)| Some((routes, (*cost)?))).collect()
}

fn keep_least<T: Ord + Copy>(known: &mut Option<T>, value: T) {
    *known = Some(known.map_or(value, |known| known.min(value)));
}
