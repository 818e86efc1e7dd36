//! The master's last solution, as the rest of the solver reads it.

use std::collections::BTreeMap;

use routebound_model::{Route, Solution};

use super::RestrictedMaster;
use crate::{
    cuts::{FRACTIONAL, Support},
    flow::route_arcs,
    highs::signed_dual,
    pricing::column::{Column, Row},
    tuning::master::OVERLAP_EXPONENT,
};

impl RestrictedMaster<'_> {
    /// The LP's value in cost units. It is no bound until no column is missing.
    pub(crate) fn objective(&self) -> f64 {
        self.solution.objective * self.scale
    }

    /// The duals in cost units: first the customers', then those of [`Self::rows`].
    pub(crate) fn duals(&self) -> Vec<f64> {
        let others = self.rows.iter().map(Row::side).map(|(sense, value)| sense.bounds(value));
        let sides = std::iter::repeat_n((1.0, 1.0), self.customers).chain(others);
        let signed = |(dual, (lower, upper)): (&f64, _)| signed_dual(dual * self.scale, lower, upper).0;
        self.solution.duals.iter().zip(sides).map(signed).collect()
    }

    /// The columns in the LP's solution, with their values.
    pub(crate) fn used(&self) -> impl Iterator<Item = (&Column, f64)> + Clone {
        let values = self.solution.values.iter().skip(self.first_route()).copied();
        self.columns.iter().zip(values).filter(|(_, value)| *value > 1e-9)
    }

    pub(crate) fn support(&self) -> Support {
        let arcs = self.used().flat_map(|(column, value)| {
            route_arcs(&column.stops).map(move |(from, to)| (from.into(), to.into(), value))
        });
        Support::new(self.customers + 1, arcs)
    }

    /// The LP's solution if it is integral but for the order within routes, with the cheapest orders.
    pub(crate) fn integral_solution(&self) -> Option<Solution> {
        let mut routes = BTreeMap::<(Vec<u16>, u16), (&Column, f64)>::new();
        for (column, value) in self.used() {
            let mut customers = column.stops.to_vec();
            customers.sort_unstable();
            let (cheapest, total) = routes.entry((customers, column.vehicle)).or_insert((column, 0.0));
            (*cheapest, *total) = (if column.cost < cheapest.cost { column } else { *cheapest }, *total + value);
        }
        let is_integral = routes.values().all(|(_, value)| !(FRACTIONAL..1.0 - FRACTIONAL).contains(value));
        let chosen = routes.values().filter(|(_, value)| *value > 0.5);
        is_integral.then(|| Solution::new(chosen.map(|(column, _)| column.route()).collect()))
    }

    /// As many routes as the LP's solution has, and of each vehicle type no more than it has, rounded up: those that it
    /// uses most, without the customers of the ones before. Some customers may be on none.
    pub(crate) fn rounded(&self) -> Solution {
        let (mut used, mut wanted): (Vec<(&Column, f64)>, _) = (self.used().collect(), BTreeMap::<u16, f64>::new());
        used.iter().for_each(|(column, value)| *wanted.entry(column.vehicle).or_default() += value);
        let (mut is_served, mut routes) = (vec![false; self.customers + 1], Vec::new());
        for _ in 0..wanted.values().sum::<f64>().round() as usize {
            let open = |column: &Column| {
                column.stops.iter().filter(|&&stop| !is_served[usize::from(stop)]).count() as f64
                    / column.stops.len() as f64
            };
            let merit = |(column, value): &(&Column, f64)| value * open(column).powi(OVERLAP_EXPONENT);
            used.retain(|(column, _)| wanted[&column.vehicle] > FRACTIONAL && open(column) > 0.0);
            let Some(&(best, _)) = used.iter().max_by(|a, b| merit(a).total_cmp(&merit(b))) else { break };
            let stops = best.stops.iter().map(|&stop| usize::from(stop));
            let stops = stops.filter(|&stop| !std::mem::replace(&mut is_served[stop], true));
            routes.push(Route::new(stops.collect()).with_vehicle_type(best.vehicle.into()));
            wanted.entry(best.vehicle).and_modify(|left| *left -= 1.0);
        }
        Solution::new(routes)
    }
}
