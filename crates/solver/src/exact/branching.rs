//! What there is to branch on: the fractional flows of an LP's solution, of each kind the most promising first.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    cuts::{FRACTIONAL, Support, rounded_capacity},
    flow::{Constraint, Flow, Sense},
    network::Network,
    pricing::restricted_master::RestrictedMaster,
    proof::{Place, lines},
    run::Board,
    tuning::branching::{LENGTH_EXPONENT, MOST_CANDIDATES},
};

/// A flow, and its fractional value.
pub(super) type Candidate = (Flow, f64);

fn fractionality(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// The fractional totals of these terms, by their fractionality times the given factor.
fn pick<K: Ord>(
    terms: impl Iterator<Item = (K, f64)>,
    factor: impl Fn(&K) -> f64,
    flow: impl Fn(K) -> Flow,
) -> Vec<Candidate> {
    let mut totals = BTreeMap::<K, f64>::new();
    terms.for_each(|(key, value)| *totals.entry(key).or_default() += value);
    let fractional = totals.into_iter().filter(|(_, value)| fractionality(*value) > FRACTIONAL);
    let mut values: Vec<_> = fractional.map(|(key, value)| (fractionality(value) * factor(&key), key, value)).collect();
    values.sort_by(|a, b| b.0.total_cmp(&a.0));
    values.into_iter().take(MOST_CANDIDATES).map(|(_, key, value)| (flow(key), value)).collect()
}

fn length(network: &Network, (a, b): (u16, u16)) -> f64 {
    let cost = |from: u16, to: u16| network.cost(from.into(), to.into()).unwrap_or(i64::MAX);
    (1.0 + cost(a, b).min(cost(b, a)) as f64).powf(LENGTH_EXPONENT)
}

/// Edges, up to so many sets, and the number of routes; none if every edge is integral.
pub(super) fn on_edges(network: &Network, support: &Support, sets: usize) -> Vec<Candidate> {
    let edges = support.arcs.iter().map(|&(from, to, value)| ((from.min(to) as u16, from.max(to) as u16), value));
    let mut candidates = pick(edges, |&edge| length(network, edge), |(a, b)| Flow::Edge(a, b));
    if !candidates.is_empty() {
        let sets = rounded_capacity::fractional_sets(network, support, sets)
            .into_iter()
            .map(|set| (support.entering(&set), set));
        candidates.extend(
            sets.filter(|set| fractionality(set.0) > FRACTIONAL).map(|(value, set)| (Flow::Into(Arc::new(set)), value)),
        );
        candidates.extend((fractionality(support.routes) > FRACTIONAL).then_some((Flow::Routes(None), support.routes)));
    }
    candidates
}

pub(super) fn on_arcs(network: &Network, support: &Support) -> Vec<Candidate> {
    let arcs = support.arcs.iter().map(|&(from, to, value)| ((from as u16, to as u16), value));
    pick(arcs, |&arc| length(network, arc), |(from, to)| Flow::Arc(from, to))
}

/// The number of routes in all, and then those of each vehicle type, given each route's type and value.
pub(super) fn on_counts(routes: impl Iterator<Item = (u16, f64)> + Clone) -> Vec<Candidate> {
    let mut candidates = pick(routes.clone().map(|(_, value)| (None, value)), |_| 1.0, Flow::Routes);
    let mut types = routes.clone().map(|route| route.0);
    if types.next().is_some_and(|first| types.any(|other| other != first)) {
        candidates.extend(pick(routes.map(|(vehicle, value)| (Some(vehicle), value)), |_| 1.0, Flow::Routes));
    }
    candidates
}

/// Which vehicle type serves a customer, given each visit's customer, type and value.
pub(super) fn on_vehicles(visits: impl Iterator<Item = (u16, u16, f64)>) -> Vec<Candidate> {
    let visits = visits.map(|(customer, vehicle, value)| ((customer, vehicle), value));
    pick(visits, |_| 1.0, |(customer, vehicle)| Flow::Serves { customer, vehicle })
}

/// [`on_counts`] for a master.
pub(super) fn on_routes(master: &RestrictedMaster) -> Vec<Candidate> {
    on_counts(master.used().map(|(column, value)| (column.vehicle, value)))
}

/// That and [`on_vehicles`], for a heterogeneous fleet.
pub(super) fn on_fleet(network: &Network, master: &RestrictedMaster) -> Vec<Candidate> {
    if network.instance.tariffs().len() == 1 {
        return Vec::new();
    }
    let visits =
        master.used().flat_map(|(column, value)| column.stops.iter().map(move |&stop| (stop, column.vehicle, value)));
    [on_routes(master), on_vehicles(visits)].concat()
}

/// Ryan and Foster's candidates: whether two customers share a route.
pub(super) fn on_pairs(master: &RestrictedMaster) -> Vec<Candidate> {
    let pairs = master.used().flat_map(|(column, value)| {
        let with_earlier =
            move |(at, &a): (usize, &u16)| column.stops[..at].iter().map(move |&b| ((a.min(b), a.max(b)), value));
        column.stops.iter().enumerate().flat_map(with_earlier)
    });
    pick(pairs, |_| 1.0, |(a, b)| Flow::Together(a, b))
}

pub(super) fn sides((flow, value): &Candidate) -> [Constraint; 2] {
    [
        Constraint::new(flow.clone(), Sense::AtMost, *value as usize),
        Constraint::new(flow.clone(), Sense::AtLeast, *value as usize + 1),
    ]
}

/// Records a branching, and gives each side its place in the proof.
pub(super) fn placed(board: &Board, at: Place, sides: [Constraint; 2]) -> [(Constraint, Place); 2] {
    let at_most = &sides[usize::from(sides[0].sense != Sense::AtMost)];
    let [fewer, more] = board.recorder.branch(at, || lines::branch(at_most));
    sides.map(|side| if side.sense == Sense::AtMost { (side, fewer) } else { (side, more) })
}
