//! The keys about vehicles and routes, which families and files share.

use routebound_formats::{ReadError, ReadOptions};
use routebound_model::{FleetMode, RouteLimit, VehicleType};

use super::value::{Table, Value};

const TYPE_KEYS: &[&str] = &["capacity", "count", "fixed_cost", "cost_per_distance", "max_duration", "open"];

pub(super) fn mode(value: Value<'_>) -> Result<FleetMode, ReadError> {
    value.choice(&FleetMode::ALL.iter().map(|&mode| (mode.name(), mode)).collect::<Vec<_>>())
}

pub(super) fn vehicle_type(value: Value<'_>) -> Result<VehicleType, ReadError> {
    let table = value.table(&[TYPE_KEYS])?;
    described(VehicleType::new(table.require("capacity")?.list(|capacity| capacity.whole(0))?), &table)
}

/// The same for a file, whose loads may have decimals and whose depots have names.
pub(super) fn add_vehicle_type(value: Value<'_>, options: &mut ReadOptions) -> Result<(), ReadError> {
    let table = value.table(&[TYPE_KEYS, &["depot", "end"]])?;
    let (vehicle, capacity) =
        (described(VehicleType::new(Vec::new()), &table)?, table.require("capacity")?.list(Value::decimal)?);
    options.vehicle_depots.push(["depot", "end"].map(|key| table.get(key).map(Value::label)));
    options.add_vehicle_type(&vehicle, &capacity).ok_or_else(|| value.must("have capacities of fewer digits"))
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
    if let Some(limit) = table.get("max_duration") {
        vehicle = vehicle.with_max_duration(limit.decimal()?);
    }
    Ok(if table.read("open", Value::flag)? == Some(true) { vehicle.with_end(None) } else { vehicle })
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
