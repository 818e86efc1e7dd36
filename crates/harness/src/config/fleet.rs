//! The keys about vehicles and routes, which families and files share.

use routebound_formats::ReadError;
use routebound_model::{Decimal, FleetMode, RouteLimit, VehicleType};

use super::value::{Table, Value};

const TYPE_KEYS: &[&str] = &["capacity", "count", "fixed_cost", "cost_per_distance"];

pub(super) fn mode(value: Value<'_>) -> Result<FleetMode, ReadError> {
    value.choice(&FleetMode::ALL.iter().map(|&mode| (mode.name(), mode)).collect::<Vec<_>>())
}

pub(super) fn vehicle_type(value: Value<'_>) -> Result<VehicleType, ReadError> {
    let table = value.table(&[TYPE_KEYS])?;
    described(VehicleType::new(table.require("capacity")?.list(|capacity| capacity.whole(0))?), &table)
}

/// The same for a file, whose loads may have decimals. The capacity comes apart.
pub(super) fn decimal_vehicle_type(value: Value<'_>) -> Result<(VehicleType, Vec<Decimal>), ReadError> {
    let table = value.table(&[TYPE_KEYS])?;
    Ok((described(VehicleType::new(Vec::new()), &table)?, table.require("capacity")?.list(Value::decimal)?))
}

fn described(mut vehicle: VehicleType, table: &Table<'_>) -> Result<VehicleType, ReadError> {
    if let Some(count) = table.get("count") {
        vehicle = vehicle.with_count(count.whole(1)?);
    }
    if let Some(cost) = table.get("fixed_cost") {
        vehicle = vehicle.with_fixed_cost(cost.decimal()?);
    }
    if let Some(cost) = table.get("cost_per_distance") {
        vehicle = vehicle.with_cost_per_distance(cost.decimal()?);
    }
    Ok(vehicle)
}

pub(super) fn route_limit(value: Value<'_>) -> Result<RouteLimit, ReadError> {
    let table = value.table(&[&["max_duration", "speed", "stop_time", "depot_legs"]])?;
    let mut limit = RouteLimit::new(table.require("max_duration")?.decimal()?);
    if let Some(speed) = table.get("speed") {
        limit = limit.with_speed(speed.decimal()?);
    }
    if let Some(time) = table.get("stop_time") {
        limit = limit.with_stop_time(time.decimal()?);
    }
    if let Some(legs) = table.get("depot_legs") {
        limit = limit.with_depot_legs(legs.flag()?);
    }
    Ok(limit)
}
