//! The duration of a route, in ticks. Without a limit, everything takes no time.

use routebound_model::{DEPOT, Instance, Route};

use crate::time_load::Times;

pub(super) struct Duration {
    pub(super) limit: i64,
    /// By node.
    pub(super) service: Vec<i64>,
    /// By node, the least that it takes to come there and serve it.
    pub(super) least_step: Vec<i64>,
    /// By node and direction, the most ticks that leave time for the rest of a route.
    pub(super) latest: Vec<[i64; 2]>,
    /// About how many routes the time of a solution fills.
    pub(super) tightness: f64,
}

impl Duration {
    pub(super) fn new(instance: &Instance, routes: &[Route]) -> Self {
        let (nodes, none) = (instance.nodes(), vec![0; instance.nodes()]);
        let Some(clock) = instance.clock() else {
            let latest = vec![[0; 2]; nodes];
            return Self { limit: 0, service: none.clone(), least_step: none, latest, tightness: 0.0 };
        };
        let leg = |from, to| instance.distances().get(from, to).map(|distance| clock.leg(from, to, distance));
        let (limit, times) = (clock.limit(), Times::of_nodes(instance));
        let service: Vec<i64> = (0..nodes).map(|node| clock.leg(DEPOT, node, 0)).collect();
        let latest = times
            .iter()
            .zip(&service)
            .map(|(times, service)| [times.homeward, times.outward - service].map(|rest| limit - rest));
        let least_step: Vec<i64> = times.iter().map(|times| times.step).collect();
        let driven: i64 = routes.iter().flat_map(Route::arcs).filter_map(|(from, to)| leg(from, to)).sum();
        let tightness =
            (driven as f64).max(least_step[1..].iter().map(|&ticks| ticks as f64).sum()) / limit.max(1) as f64;
        Self { limit, latest: latest.collect(), service, least_step, tightness }
    }

    /// The ticks on an arc that exists, without any service; `None` if they are over the limit.
    #[inline]
    pub(super) fn travel(&self, instance: &Instance, from: usize, to: usize) -> Option<i64> {
        let Some(clock) = instance.clock() else { return Some(0) };
        Some(clock.leg(from, to, instance.distances().row(from)[to]) - self.service[to])
            .filter(|&ticks| ticks <= self.limit)
    }
}
