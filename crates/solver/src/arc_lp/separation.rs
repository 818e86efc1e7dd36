//! What is wrong with a solution of the two-index LP: the cuts that it violates, and for an integral one, its routes.

use std::sync::Arc as Shared;

use routebound_model::{DEPOT, Route, Solution};

use super::{ArcLp, ArcRow, Form, Lane};
use crate::{
    cuts::{FRACTIONAL, Support, multistar, node_set, rounded_capacity, subtour},
    tuning::{arc_lp as tuning, work},
};

impl ArcLp<'_> {
    /// The cuts that the solution violates: rounded capacity cuts by `least_violation`, or else the exact families.
    pub(crate) fn separate(&self, support: &Support, least_violation: f64, with_multistars: bool) -> Vec<ArcRow> {
        let network = self.network;
        self.control.meter.charge(work::CAPACITY_SEPARATION * (network.nodes * support.arcs.len()) as f64);
        let mut sets = if network.max_routes > 1 {
            rounded_capacity::separate(network, support, least_violation, tuning::CUTS.of(network.nodes) / 2)
        } else {
            Vec::new()
        };
        if sets.len() < network.nodes / tuning::NODES_PER_CUT + 1 {
            let subtours = subtour::separate(support);
            sets.extend(subtours.into_iter().filter(|set| !sets.contains(set)).collect::<Vec<_>>());
        }
        let mut cuts: Vec<ArcRow> = sets.into_iter().map(|set| ArcRow::rounded_capacity_cut(network, set)).collect();
        if with_multistars && cuts.is_empty() {
            let multistars = multistar::separate(network, support).into_iter();
            cuts.extend(multistars.map(|(compartment, set)| ArcRow::Multistar(Shared::new(set), compartment)));
        }
        cuts.retain(|cut| !self.state.rows.contains(cut));
        cuts
    }

    /// The routes out of the depot, if every lane is integral. They may miss customers or break a rule.
    pub(crate) fn routes(&self) -> Option<Solution> {
        let mut leaving = vec![Vec::new(); self.network.nodes];
        for (Lane { arc: (from, to), vehicle }, value) in self.used() {
            if (value - value.round()).abs() > FRACTIONAL {
                return None;
            }
            for _ in 0..value.round() as usize {
                leaving[usize::from(from)].push((usize::from(to), vehicle));
                leaving[usize::from(to)].extend((self.state.form == Form::Folded).then_some((from.into(), vehicle)));
            }
        }
        let mut leave = |node: usize| {
            let (next, vehicle) = leaving[node].pop()?;
            let back = leaving[next].iter().position(|lane| lane.0 == node).filter(|_| self.state.form == Form::Folded);
            back.inspect(|&back| _ = leaving[next].swap_remove(back));
            Some((next, vehicle))
        };
        let mut routes = Vec::new();
        while let Some((first, vehicle)) = leave(DEPOT) {
            let stops = std::iter::successors(Some(first), |&node| Some(leave(node)?.0).filter(|&next| next != DEPOT));
            routes.push(Route::new(stops.collect()).with_vehicle_type(vehicle.into()));
        }
        Some(Solution::new(routes))
    }

    /// A row for each route that is too heavy for its own vehicle type, is late or takes too long.
    pub(crate) fn forbid(&self, solution: &Solution) -> Vec<ArcRow> {
        let instance = self.network.instance;
        let row = |route: &Route| {
            let (customers, vehicle) = (route.customers(), route.vehicle_type());
            if customers.len() > 1
                && !instance.fleet().types()[vehicle].holds(&instance.load(customers.iter().copied()))
            {
                let set = Shared::new(node_set(instance.nodes(), customers.iter().copied()));
                return Some(ArcRow::Within { set, limit: customers.len() - 2, only: Some(vehicle as u16) });
            }
            let is_late = |vehicle| {
                let route = route.clone().with_vehicle_type(vehicle);
                instance.route_cost(&route).is_none() || !instance.is_in_time(&route)
            };
            is_late(vehicle).then(|| ArcRow::Path {
                arcs: route.arcs().map(|(from, to)| (from as u16, to as u16)).collect(),
                only: (!(0..instance.tariffs().len()).all(is_late)).then_some(vehicle as u16),
            })
        };
        solution.routes().iter().filter_map(row).filter(|row| !self.state.rows.contains(row)).collect()
    }
}

impl ArcLp<'_> {
    /// As many routes as the solution has: the longest of the paths that its arcs make, those with most flow first.
    pub(crate) fn rounded(&self) -> Solution {
        let (network, mut lanes) = (self.network, self.used().collect::<Vec<_>>());
        let is_at_depot = |lane: &Lane| usize::from(lane.arc.0) == DEPOT || usize::from(lane.arc.1) == DEPOT;
        let routes = lanes.iter().filter(|used| is_at_depot(&used.0)).map(|used| used.1).sum::<f64>() / 2.0;
        lanes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut paths, mut path_of): (Vec<Vec<usize>>, Vec<usize>) =
            (0..network.nodes).map(|node| (vec![node], node)).unzip();
        let mut vehicles = vec![0; network.nodes];
        for (Lane { arc, vehicle }, _) in lanes.into_iter().filter(|used| !is_at_depot(&used.0)) {
            let (from, to) = (usize::from(arc.0), usize::from(arc.1));
            let (first, second) = (path_of[from], path_of[to]);
            if self.state.form == Form::Folded {
                for (path, is_turned) in [(first, paths[first][0] == from), (second, paths[second][0] != to)] {
                    is_turned.then(|| paths[path].reverse());
                }
            }
            let load = || network.instance.load(paths[first].iter().chain(&paths[second]).copied());
            if first != second
                && paths[first].last() == Some(&from)
                && paths[second][0] == to
                && network.vehicles_for(&load()) == 1
            {
                let tail = std::mem::take(&mut paths[second]);
                tail.iter().for_each(|&node| path_of[node] = first);
                paths[first].extend(tail);
                vehicles[first] = vehicle;
            }
        }
        let mut paths: Vec<_> = paths.into_iter().zip(vehicles).skip(1).filter(|path| !path.0.is_empty()).collect();
        paths.sort_by_key(|path| std::cmp::Reverse(path.0.len()));
        let route = |(stops, vehicle): (Vec<usize>, u16)| Route::new(stops).with_vehicle_type(vehicle.into());
        Solution::new(paths.into_iter().take(routes.round() as usize).map(route).collect())
    }
}
