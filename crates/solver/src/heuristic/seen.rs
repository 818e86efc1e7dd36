//! The routes that the annealing has met, the cheapest for each set of customers and vehicle type.

use rustc_hash::FxHashMap;

use crate::{scatter::scatter, tuning::heuristic::MOST_SEEN};

#[derive(Default)]
pub(super) struct SeenRoutes {
    /// By a hash of the set and the type. A collision only loses a route.
    routes: FxHashMap<u64, (Box<[u16]>, u16, i64)>,
}

impl SeenRoutes {
    /// Takes in a route that keeps all rules, with its cost. Once there are too many, it starts anew.
    pub(super) fn note(&mut self, stops: &[u16], vehicle: u16, cost: i64) {
        let hash = stops.iter().fold(u64::from(vehicle), |hash, &stop| hash ^ scatter(stop.into()));
        if self.routes.get(&hash).is_none_or(|known| cost < known.2) {
            if self.routes.len() == MOST_SEEN {
                self.routes.clear();
            }
            self.routes.insert(hash, (stops.into(), vehicle, cost));
        }
    }

    pub(super) fn routes(&self) -> impl Iterator<Item = (&[u16], u16, i64)> {
        self.routes.values().map(|(stops, vehicle, cost)| (&stops[..], *vehicle, *cost))
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        other.routes().for_each(|(stops, vehicle, cost)| self.note(stops, vehicle, cost));
    }
}
