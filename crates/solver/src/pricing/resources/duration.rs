//! The time of a path, in ticks. Where nothing limits it, everything takes no time.
//!
//! Without windows it is the duration so far. With them it is the moment at which the path's last service ends, if it
//! starts as early as it can and waits where it must. A backward path sees the day in a mirror: its 0 is the horizon.

use routebound_model::{DEPOT, Distances, Instance, Route};

use crate::timing::{Budget, Times};

pub(super) struct Duration {
    /// The longest duration, or with windows the horizon.
    pub(super) limit: i64,
    /// By node.
    pub(super) service: Vec<i64>,
    /// By node, the least that it takes to come there and serve it.
    pub(super) least_step: Vec<i64>,
    /// By node and direction, the least ticks that a path has there, and the most that leave time for the rest of a route.
    pub(super) earliest: Vec<[i64; 2]>,
    pub(super) latest: Vec<[i64; 2]>,
    /// About how many routes the time of a solution fills.
    pub(super) tightness: f64,
    /// The mean share of the day that a customer's window spans, if there are windows.
    pub(super) width: Option<f64>,
    /// The most customers on one of the known routes.
    pub(super) stops: Option<usize>,
    /// By tail, then by head.
    travel: Vec<i64>,
}

impl Duration {
    pub(super) fn new(instance: &Instance, vehicle: usize, routes: &[Route]) -> Self {
        let (nodes, none) = (instance.nodes(), vec![0; instance.nodes()]);
        let Some(budget) = Budget::of_day(instance, vehicle).or(Budget::of_duration(instance, vehicle)) else {
            let (earliest, latest, travel) = (vec![[0; 2]; nodes], vec![[0; 2]; nodes], Vec::new());
            return Self {
                limit: 0,
                service: none.clone(),
                least_step: none,
                earliest,
                latest,
                tightness: 0.0,
                width: None,
                stops: None,
                travel,
            };
        };
        let (limit, timetable, times) = (budget.limit, budget.timetable, budget.times());
        let service: Vec<i64> = (0..nodes).map(|node| timetable.service(node)).collect();
        let starts: Vec<[i64; 2]> = (0..nodes).map(|node| starts(budget, vehicle, node, times[node])).collect();
        let by_node = |of: &dyn Fn([i64; 2], i64) -> [i64; 2]| {
            Vec::from_iter(starts.iter().zip(&service).map(|(&starts, &service)| of(starts, service)))
        };
        let latest = by_node(&|[first, last], service| [last + service, limit - first]);
        let earliest = by_node(&|[first, last], service| {
            if timetable.has_windows() { [first + service, limit - last] } else { [0; 2] }
        });
        let least_step: Vec<i64> = times.iter().map(|times| times.step).collect();
        let driven: i64 = routes.iter().flat_map(Route::arcs).filter_map(|(from, to)| budget.leg(from, to)).sum();
        let tightness =
            (driven as f64).max(least_step[1..].iter().map(|&ticks| ticks as f64).sum()) / limit.max(1) as f64;
        let share = |node: usize| {
            let (own, all) = (starts[node][1] - starts[node][0], limit - times[node].outward - times[node].homeward);
            (own as f64 / all.max(1) as f64).max(0.0)
        };
        let width = timetable.has_windows().then(|| (1..nodes).map(share).sum::<f64>() / (nodes - 1) as f64);
        let fits = |(from, to): (usize, usize), ticks: i64| {
            [from, to].iter().all(|&node| earliest[node][0] <= latest[node][0] || width.is_none())
                && earliest[from][0] + ticks + earliest[to][1] <= limit
        };
        let arcs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
        let travel = arcs
            .map(|arc| budget.travel(arc.0, arc.1).filter(|&ticks| fits(arc, ticks)).unwrap_or(Distances::MISSING))
            .collect();
        Self {
            limit,
            earliest,
            latest,
            service,
            least_step,
            tightness,
            width,
            stops: width.and(routes.iter().map(|route| route.customers().len()).max()),
            travel,
        }
    }

    /// The ticks on an arc that exists, without any service; `None` if no route has time for it.
    #[inline]
    pub(super) fn travel(&self, from: usize, to: usize) -> Option<i64> {
        self.travel
            .get(from * self.service.len() + to)
            .map_or(Some(0), |&ticks| (ticks != Distances::MISSING).then_some(ticks))
    }
}

/// The first and the last tick at which a route of this type can start to serve a node.
fn starts(Budget { timetable, limit, .. }: Budget, vehicle: usize, node: usize, times: Times) -> [i64; 2] {
    let (shift, service) = (timetable.shift(vehicle), timetable.service(node));
    let [first, last] = [times.outward - service, limit - times.homeward - service];
    match node {
        _ if shift.start.opens > shift.start.closes || shift.end.opens > shift.end.closes => [0, -1],
        DEPOT => [0, limit],
        _ => {
            let window = timetable.window(node);
            [first.max(window.opens - shift.start.opens), last.min(window.closes - shift.start.opens)]
        }
    }
}
