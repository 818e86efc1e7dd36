//! The fleet and its times, for a file that is read or an instance that is generated.

use routebound_formats::ReadOptions;
use routebound_model::{Decimal, FleetMode, RouteLimit, VehicleType};

use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Fleet and times")]
pub(crate) struct Vehicles {
    /// The number of routes: exactly so many, unless --fleet says at-most
    #[arg(long, value_name = "K", value_parser = count)]
    pub(crate) vehicles: Option<usize>,
    /// The rule for the number of routes: exactly, at-most, minimum or free
    #[arg(long, value_name = "RULE")]
    pub(crate) fleet: Option<FleetMode>,
    /// One type of a mixed fleet, as capacity=18/18,count=2,fixed-cost=10,cost-per-distance=1.5,depot=North,end=open,max-duration=480; repeat for each
    #[arg(long = "vehicle-type", value_name = "TYPE", value_parser = vehicle_type)]
    pub(super) types: Vec<Described>,
    /// End each route at its last customer
    #[arg(long)]
    pub(crate) open: bool,
    /// The longest a route may take: minutes with --speed, and otherwise in the unit of the travel times
    #[arg(long, value_name = "T", value_parser = positive)]
    max_duration: Option<Decimal>,
    /// The time at each customer
    #[arg(long, value_name = "T", value_parser = amount)]
    pub(crate) stop_time: Option<Decimal>,
    /// The distance driven in an hour; times are then minutes
    #[arg(long, value_name = "V", value_parser = positive)]
    pub(crate) speed: Option<Decimal>,
    /// Leave the legs from and to the depot out of a route's duration
    #[arg(long, requires = "max_duration")]
    no_depot_legs: bool,
}

/// A vehicle type, and apart from it what only a file gives a meaning.
#[derive(Clone)]
pub(super) struct Described {
    vehicle: VehicleType,
    capacity: Vec<Decimal>,
    /// The names of its start and its end.
    depots: [Option<String>; 2],
}

impl Vehicles {
    pub(crate) fn add_to(&self, options: &mut ReadOptions) -> Result<(), Failure> {
        (options.vehicles, options.fleet, options.open) = (self.vehicles, self.fleet, self.open);
        (options.route_limit, options.speed, options.stop_time) = (self.route_limit(), self.speed, self.stop_time);
        for Described { vehicle, capacity, depots } in &self.types {
            options
                .add_vehicle_type(vehicle, capacity)
                .ok_or_else(|| Failure::input("--vehicle-type: a capacity has too many digits"))?;
            options.vehicle_depots.push(depots.clone());
        }
        Ok(())
    }

    /// The types for a generated instance.
    pub(crate) fn whole_types(&self) -> Result<Vec<VehicleType>, Failure> {
        let mut options = ReadOptions::default();
        self.add_to(&mut options)?;
        match () {
            () if options.vehicle_type_decimals > 0 => {
                Err(Failure::input("--vehicle-type: generated demands are whole, so a capacity must be a whole number"))
            }
            () if options.vehicle_depots.iter().flatten().any(Option::is_some) => {
                Err(Failure::input("--vehicle-type: a generated instance has one depot, without a name"))
            }
            () => Ok(options.vehicle_types),
        }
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

fn vehicle_type(text: &str) -> Result<Described, String> {
    const FORM: &str = "expected capacity=18/18, then perhaps ,count=2 ,fixed-cost=10 ,cost-per-distance=1.5 ,depot=North ,end=South or ,end=open and ,max-duration=480";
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
    if let Some(text) = take("max-duration") {
        vehicle = vehicle.with_max_duration(positive(text).map_err(|why| format!("max-duration: {why}"))?);
    }
    let mut depots = ["depot", "end"].map(|key| take(key).map(str::to_owned));
    if depots[1].take_if(|end| end == "open").is_some() {
        vehicle = vehicle.with_end(None);
    }
    pairs.first().map_or(Ok(Described { vehicle, capacity, depots }), |(key, _)| {
        Err(format!("`{key}` is unknown or repeated: {FORM}"))
    })
}
