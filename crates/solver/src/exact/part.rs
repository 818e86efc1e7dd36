//! The end of a dive: the customers that are left, solved as an instance of their own. Its bounds go no further.

use routebound_model::{Fleet, FleetSize, Instance, Route, Solution, VehicleType};

use super::{context::Context, limits::Limits, settle};
use crate::{
    Halt,
    network::Network,
    run::{Board, Findings},
    site::Site,
};

/// What is left to do beside some routes.
struct Part {
    instance: Instance,
    /// For each of its customers and vehicle types, that of the whole instance.
    customers: Vec<usize>,
    types: Vec<usize>,
}

impl Part {
    /// `None` if no customers are left, or no vehicles for them.
    fn beside(whole: &Instance, kept: &[Route]) -> Option<Self> {
        let is_open = |customer: &usize| kept.iter().all(|route| !route.customers().contains(customer));
        let customers: Vec<usize> = (1..whole.nodes()).filter(is_open).collect();
        let left = |(index, vehicle): (usize, &VehicleType)| {
            let Some(count) = vehicle.count() else { return Some((index, vehicle.clone())) };
            let left = count.checked_sub(kept.iter().filter(|route| route.vehicle_type() == index).count())?;
            (left > 0).then(|| (index, vehicle.clone().with_count(left)))
        };
        let (types, vehicles) = whole.fleet().types().iter().enumerate().filter_map(left).unzip();
        let size = match whole.fleet().size() {
            FleetSize::Exactly(count) => FleetSize::Exactly(count.checked_sub(kept.len())?),
            FleetSize::AtMost(count) => FleetSize::AtMost(count.checked_sub(kept.len())?),
            other => other,
        };
        let instance = whole.restricted_to(&customers).ok()?.fleet(Fleet::mixed(vehicles, size)).build().ok()?;
        Some(Self { instance, customers, types })
    }

    fn to_whole(&self, route: &Route) -> Route {
        Route::new(route.customers().iter().map(|&customer| self.customers[customer - 1]).collect())
            .with_vehicle_type(self.types[route.vehicle_type()])
    }
}

/// Offers the best solution with the `kept` routes that so much work finds.
pub(super) fn complete(context: Context, kept: &[Route], work: f64) -> Result<(), Halt> {
    let (whole, control) = (context.network.instance, &context.control.for_task());
    let Some(part) = Part::beside(whole, kept) else { return Ok(()) };
    let board = &Board::new(part.instance.clone(), Findings::new(&part.instance).into());
    let spent: i64 = kept.iter().filter_map(|route| whole.route_cost(route)).map(|cost| cost.units()).sum();
    // A part may have no need of the last decimals.
    let unit = 10_f64.powi(whole.cost_decimals() as i32 - part.instance.cost_decimals() as i32);
    let pause = || {
        let is_hopeless = spent as f64 + unit * board.bound().ceil() >= context.board.cutoff() as f64;
        if is_hopeless || control.meter.total() > work { Err(Halt::Stopped) } else { (context.pause)() }
    };
    let site = Site { network: &Network::with_times(&part.instance), board, control };
    let limits = &Limits { dives: false, ..context.limits.clone() };
    // However it ends, its routes are worth having.
    _ = context.control.timed("end of dives", || settle(site, limits, 0, &pause));
    context.control.meter.book(control.meter.total());
    if let Some(best) = board.incumbent() {
        let routes = best.routes().iter().map(|route| part.to_whole(route));
        context.board.offer_routes(&Solution::new(routes.chain(kept.iter().cloned()).collect()));
    }
    context.control.check()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{Part, Solution};
    use crate::{
        fix_fleet,
        testing::{all_instances, config, solve},
    };

    proptest! {
        #![proptest_config(config(150))]

        #[test]
        fn the_best_routes_beside_some_of_an_optimum_make_an_optimum(instance in all_instances(7), count in 1..3_usize) {
            let Some(best) = solve("exact", &instance).solution().filter(|best| best.routes().len() > count) else { return Ok(()) };
            let (whole, kept) = (fix_fleet(&instance, &mut || true).unwrap().unwrap(), &best.routes()[..count]);
            let part = Part::beside(&whole, kept).unwrap();
            let rest = solve("exact", &part.instance).solution().unwrap();
            let routes = rest.routes().iter().map(|route| part.to_whole(route)).chain(kept.iter().cloned());
            let cost = whole.check(&Solution::new(routes.collect())).feasible_cost();
            prop_assert_eq!(cost, whole.check(&best).feasible_cost());
        }
    }
}
