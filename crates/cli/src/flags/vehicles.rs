//! The fleet and the duration limit, for a file that is read or an instance that is generated.

use routebound_formats::ReadOptions;
use routebound_model::{Decimal, FleetMode, RouteLimit, VehicleType};

#[derive(clap::Args)]
#[command(next_help_heading = "Fleet and duration limit")]
pub(crate) struct Vehicles {
    /// The number of routes: exactly so many, unless --fleet says at-most
    #[arg(long, value_name = "K", value_parser = count)]
    pub(crate) vehicles: Option<usize>,
    /// The rule for the number of routes: exactly, at-most, minimum or free
    #[arg(long, value_name = "RULE")]
    pub(crate) fleet: Option<FleetMode>,
    /// One type of a mixed fleet, as capacity=18/18,count=2,fixed-cost=10,cost-per-distance=1.5; repeat for each
    #[arg(long = "vehicle-type", value_name = "TYPE", value_parser = vehicle_type)]
    pub(super) types: Vec<(VehicleType, Vec<Decimal>)>,
    /// The longest a route may take: minutes with --speed, and otherwise units of distance
    #[arg(long, value_name = "T", value_parser = positive)]
    max_duration: Option<Decimal>,
    /// The time at each customer
    #[arg(long, value_name = "T", requires = "max_duration", value_parser = amount)]
    stop_time: Option<Decimal>,
    /// The distance driven in an hour
    #[arg(long, value_name = "V", requires = "max_duration", value_parser = positive)]
    speed: Option<Decimal>,
    /// Leave the legs from and to the depot out of a route's duration
    #[arg(long, requires = "max_duration")]
    no_depot_legs: bool,
}

impl Vehicles {
    /// The types with their capacities; `None` if one of those has decimals.
    pub(crate) fn whole_types(&self) -> Option<Vec<VehicleType>> {
        let mut options = ReadOptions::default();
        self.types.iter().try_for_each(|(vehicle, capacity)| options.add_vehicle_type(vehicle, capacity))?;
        (options.vehicle_type_decimals == 0).then_some(options.vehicle_types)
    }

    pub(crate) fn route_limit(&self) -> Option<RouteLimit> {
        let limit = RouteLimit::new(self.max_duration?)
            .with_stop_time(self.stop_time.unwrap_or_default())
            .with_depot_legs(!self.no_depot_legs);
        Some(self.speed.into_iter().fold(limit, RouteLimit::with_speed))
    }
}

pub(super) fn amount(text: &str) -> Result<Decimal, String> {
    match text.trim().parse::<Decimal>() {
        Ok(value) if value.is_negative() => Err("it is negative".to_owned()),
        parsed => parsed.map_err(|error| error.to_string()),
    }
}

fn positive(text: &str) -> Result<Decimal, String> {
    Some(amount(text)?).filter(|&value| value != Decimal::ZERO).ok_or_else(|| "it must be above 0".to_owned())
}

fn count(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=1_000_000).contains(count));
    count.ok_or_else(|| "it must be a whole number from 1 to 1000000".to_owned())
}

/// The type, and apart from it its capacity, which may have decimals.
fn vehicle_type(text: &str) -> Result<(VehicleType, Vec<Decimal>), String> {
    const FORM: &str = "expected capacity=18/18, then perhaps ,count=2 ,fixed-cost=10 and ,cost-per-distance=1.5";
    let pairs = text.split(',').map(|pair| pair.trim().split_once('=').ok_or(FORM));
    let mut pairs = pairs.collect::<Result<Vec<_>, _>>()?;
    let mut take = |key| pairs.iter().position(|pair| pair.0 == key).map(|at| pairs.remove(at).1);
    let capacity = take("capacity").ok_or(FORM)?.split('/').map(amount).collect::<Result<_, _>>();
    let (mut vehicle, capacity) = (VehicleType::new(Vec::new()), capacity.map_err(|why| format!("capacity: {why}"))?);
    if let Some(text) = take("count") {
        vehicle = vehicle.with_count(count(text).map_err(|why| format!("count: {why}"))?);
    }
    if let Some(text) = take("fixed-cost") {
        vehicle = vehicle.with_fixed_cost(amount(text).map_err(|why| format!("fixed-cost: {why}"))?);
    }
    if let Some(text) = take("cost-per-distance") {
        vehicle = vehicle.with_cost_per_distance(amount(text).map_err(|why| format!("cost-per-distance: {why}"))?);
    }
    pairs.first().map_or(Ok((vehicle, capacity)), |(key, _)| Err(format!("`{key}` is unknown or repeated: {FORM}")))
}
