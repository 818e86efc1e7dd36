//! The feasibility check: the one judge of every solution.

use crate::{Cost, FleetSize, Instance, Route, Solution};

/// One way in which a solution breaks the rules. Routes, compartments and vehicle types in its fields count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named for what they hold")]
pub enum Violation {
    /// A route names a customer that the instance does not have.
    UnknownCustomer { route: usize, customer: usize },
    /// A route names a vehicle type that the fleet does not have.
    UnknownVehicleType { route: usize, vehicle_type: usize },
    /// A route has no customer.
    EmptyRoute { route: usize },
    /// No route visits a customer.
    Unvisited { customer: usize },
    /// A customer is visited more than once; `routes` has an entry for each visit.
    Repeated { customer: usize, routes: Vec<usize> },
    /// A route drives an arc that does not exist.
    MissingArc { route: usize, from: usize, to: usize },
    /// A compartment holds too much, in whole load units.
    Overload { route: usize, compartment: usize, load: i64, capacity: i64 },
    /// A route takes too long, in ticks of the instance's [`RouteClock`](crate::RouteClock).
    TooLong { route: usize, ticks: i64, limit: i64 },
    /// The number of routes breaks the fleet's rule.
    RouteCount { routes: usize, required: FleetSize },
    /// A vehicle type drives more routes than it has vehicles.
    TypeCount { vehicle_type: usize, routes: usize, available: usize },
}

impl Violation {
    /// A sentence in the user's units and names, which counts routes, compartments and types from 1.
    pub fn describe(&self, instance: &Instance) -> String {
        let node = |node: &usize| instance.describe_node(*node);
        match self {
            Self::UnknownCustomer { route, customer } => {
                format!(
                    "route {} visits customer {customer}, but customers are 1 to {}",
                    route + 1,
                    instance.customers()
                )
            }
            Self::UnknownVehicleType { route, vehicle_type } => {
                format!("route {} uses vehicle type {}, which the fleet does not have", route + 1, vehicle_type + 1)
            }
            Self::EmptyRoute { route } => format!("route {} is empty", route + 1),
            Self::Unvisited { customer } => format!("{} is never visited", node(customer)),
            Self::Repeated { customer, routes } => {
                let list: Vec<String> = routes.iter().map(|route| format!("route {}", route + 1)).collect();
                format!("{} is visited {} times: by {}", node(customer), routes.len(), list.join(" and "))
            }
            Self::MissingArc { route, from, to } => {
                format!("route {} drives from {} to {}, where there is no arc", route + 1, node(from), node(to))
            }
            Self::Overload { route, compartment, load, capacity } => {
                let [excess, load, capacity] =
                    [load - capacity, *load, *capacity].map(|units| instance.load_decimal(units));
                let compartment = instance.describe_compartment(*compartment);
                format!("route {} overloads {compartment} by {excess}: it carries {load} of {capacity}", route + 1)
            }
            Self::TooLong { route, ticks, limit } => {
                let time = |ticks| instance.clock().map_or(ticks as f64, |clock| clock.duration(ticks));
                // Six decimals hide the noise of a division; an excess below that is printed in full.
                let tidy = |time: f64| if time < 1e-6 { time } else { (time * 1e6).round() / 1e6 };
                let [excess, taken, limit] = [ticks - limit, *ticks, *limit].map(|ticks| tidy(time(ticks)));
                format!("route {} exceeds the duration limit by {excess}: it takes {taken} of {limit}", route + 1)
            }
            Self::RouteCount { routes, required } => format!("the fleet is {required}, but the solution has {routes}"),
            Self::TypeCount { vehicle_type, routes, available } => {
                format!("vehicle type {} drives {routes} routes, but the fleet has {available} of it", vehicle_type + 1)
            }
        }
    }
}

/// What the feasibility check found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    violations: Vec<Violation>,
    cost: Option<Cost>,
}

impl Verdict {
    /// Whether the solution breaks no rule.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// Every rule that it breaks.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The recomputed cost, feasible or not; `None` if a route uses an arc, customer or type that does not exist.
    pub fn cost(&self) -> Option<Cost> {
        self.cost
    }

    /// The recomputed cost of a feasible solution.
    pub fn feasible_cost(&self) -> Option<Cost> {
        self.cost.filter(|_| self.is_feasible())
    }
}

impl Instance {
    /// Checks a solution against every rule, and recomputes its cost.
    ///
    /// [`FleetSize::Minimum`] needs a bin packing to become a number, so it restricts nothing here: fix the number
    /// with [`Self::with_fleet_size`] first, as every method does.
    pub fn check(&self, solution: &Solution) -> Verdict {
        let mut violations = Vec::new();
        let mut visits = vec![Vec::new(); self.nodes()];
        for (index, route) in solution.routes().iter().enumerate() {
            for &customer in route.customers() {
                if self.is_customer(customer) {
                    visits[customer].push(index);
                } else {
                    violations.push(Violation::UnknownCustomer { route: index, customer });
                }
            }
            self.check_route(index, route, &mut violations);
        }
        for (customer, routes) in visits.into_iter().enumerate().skip(1) {
            match routes.len() {
                0 => violations.push(Violation::Unvisited { customer }),
                1 => {}
                _ => violations.push(Violation::Repeated { customer, routes }),
            }
        }
        self.check_fleet(solution, &mut violations);
        Verdict { violations, cost: solution.routes().iter().map(|route| self.route_cost(route)).sum() }
    }

    /// The cost of one route; `None` if it uses an arc, customer or vehicle type that does not exist.
    pub fn route_cost(&self, route: &Route) -> Option<Cost> {
        let tariff = self.tariffs().get(route.vehicle_type())?;
        if route.customers().is_empty() {
            return Some(Cost::default());
        }
        self.sum_over_arcs(route, |_, _, distance| distance).map(|distance| tariff.route_cost(distance))
    }

    /// The duration of one route in ticks of [`Self::clock`]; `None` without a limit, or if it cannot be driven.
    pub fn route_ticks(&self, route: &Route) -> Option<i64> {
        let clock = self.clock()?;
        self.sum_over_arcs(route, |from, to, distance| clock.leg(from, to, distance))
    }

    fn is_customer(&self, node: usize) -> bool {
        (1..self.nodes()).contains(&node)
    }

    fn sum_over_arcs(&self, route: &Route, value: impl Fn(usize, usize, i64) -> i64) -> Option<i64> {
        if !route.customers().iter().all(|&customer| self.is_customer(customer)) {
            return None;
        }
        route.arcs().try_fold(0_i64, |sum, (from, to)| {
            Some(sum.saturating_add(value(from, to, self.distances().get(from, to)?)))
        })
    }

    fn check_route(&self, index: usize, route: &Route, violations: &mut Vec<Violation>) {
        if route.customers().is_empty() {
            violations.push(Violation::EmptyRoute { route: index });
        }
        for (from, to) in route.arcs() {
            if from != to && from.max(to) < self.nodes() && self.distances().get(from, to).is_none() {
                violations.push(Violation::MissingArc { route: index, from, to });
            }
        }
        if let (Some(ticks), Some(clock)) = (self.route_ticks(route), self.clock())
            && ticks > clock.limit()
        {
            violations.push(Violation::TooLong { route: index, ticks, limit: clock.limit() });
        }
        let Some(vehicle) = self.fleet().types().get(route.vehicle_type()) else {
            return violations.push(Violation::UnknownVehicleType { route: index, vehicle_type: route.vehicle_type() });
        };
        let load = self.load(route.customers().iter().copied().filter(|&customer| self.is_customer(customer)));
        for (compartment, (&load, &capacity)) in load.iter().zip(vehicle.capacity()).enumerate() {
            if load > capacity {
                violations.push(Violation::Overload { route: index, compartment, load, capacity });
            }
        }
    }

    fn check_fleet(&self, solution: &Solution, violations: &mut Vec<Violation>) {
        let driven = || solution.routes().iter().filter(|route| !route.customers().is_empty());
        let (routes, required) = (driven().count(), self.fleet().size());
        let allowed = match required {
            FleetSize::Exactly(count) => routes == count,
            FleetSize::AtMost(count) => routes <= count,
            FleetSize::Minimum | FleetSize::Free => true,
        };
        if !allowed {
            violations.push(Violation::RouteCount { routes, required });
        }
        for (vehicle_type, vehicle) in self.fleet().types().iter().enumerate() {
            let routes = driven().filter(|route| route.vehicle_type() == vehicle_type).count();
            if let Some(available) = vehicle.count().filter(|&available| routes > available) {
                violations.push(Violation::TypeCount { vehicle_type, routes, available });
            }
        }
    }
}
