//! Instances, routes and numbers as people read them, and the JSON fields that `solve` and `certify` share.

use routebound_formats::Document;
use routebound_model::{FleetMode, Instance, Route, RouteLimit, Solution, TimeWindow, Timetable};
use serde::Serialize;

use crate::{output::one_line, table};

/// The share of `cost` by which it exceeds `bound`.
pub(crate) fn gap(bound: f64, cost: f64) -> f64 {
    if cost > bound { (cost - bound) / cost } else { 0.0 }
}

pub(crate) fn number(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A cost with its unit, if the file names one.
pub(crate) fn amount(document: &Document, cost: impl ToString) -> String {
    document.unit().into_iter().fold(cost.to_string(), |cost, unit| format!("{cost} {unit}"))
}

/// The reader's warnings, and its own on these routes.
pub(crate) fn warnings<'a>(document: &Document, routes: impl IntoIterator<Item = &'a Solution>) -> Vec<String> {
    let mut warnings = document.warnings().to_vec();
    warnings.extend(routes.into_iter().filter_map(|routes| document.warning_on(routes)));
    warnings.dedup();
    warnings
}

/// A row of a two-column table.
pub(crate) fn fact(label: &str, value: impl ToString) -> Vec<String> {
    vec![label.to_owned(), one_line(&value.to_string())]
}

/// What was read, and which rule gave the fleet.
pub(crate) fn instance_facts(document: &Document) -> Vec<Vec<String>> {
    let instance = document.instance();
    let mut size = vec![counted(instance.customers(), "customer"), counted(instance.compartments(), "compartment")];
    size.extend((instance.depots() > 1).then(|| counted(instance.depots(), "depot")));
    size.extend(instance.fleet().is_mixed().then(|| counted(instance.fleet().types().len(), "vehicle type")));
    let mut facts = vec![
        fact("instance", format!("{} ({})", instance.name(), size.join(", ")).trim_start()),
        fact("fleet", format!("{} ({})", instance.fleet().size(), document.fleet_rule())),
    ];
    let depots = |names: &[String]| {
        Vec::from_iter((0..instance.depots()).map(|depot| names[instance.depot_place(depot)].clone())).join(", ")
    };
    facts.extend(
        instance.node_names().map(|names| fact(if instance.depots() > 1 { "depots" } else { "depot" }, depots(names))),
    );
    let open = instance.fleet().types().iter().filter(|vehicle| vehicle.end().is_none()).count();
    let which = if open == instance.fleet().types().len() { "each route ends" } else { "some routes end" };
    facts.extend((open > 0).then(|| fact("open", format!("{which} at the last customer"))));
    facts.extend(instance.route_limit().map(|limit| fact("duration", duration_limit(instance, limit))));
    facts.extend(instance.timetable().filter(|_| instance.clock().is_none()).map(|_| fact("times", times(instance))));
    facts
}

fn duration_limit(instance: &Instance, limit: &RouteLimit) -> String {
    let legs = if limit.counts_depot_legs() { "counted" } else { "not counted" };
    if instance.clock().is_none() {
        let unit = instance.time_unit().map(|unit| format!(" {unit}")).unwrap_or_default();
        return format!("at most {}{unit}, with any waiting; depot legs {legs}", limit.max_duration());
    }
    let pace = limit.speed().map(|speed| format!(" minutes at speed {speed}")).unwrap_or_default();
    format!("at most {}{pace}, with {} at each stop; depot legs {legs}", limit.max_duration(), limit.stop_time())
}

fn times(instance: &Instance) -> String {
    let travel = match (instance.durations(), instance.speed()) {
        (Some(_), _) => "travel times of their own".to_owned(),
        (_, Some(speed)) => format!("minutes at speed {speed}"),
        _ => "a unit of the matrix takes a unit of time".to_owned(),
    };
    let count = |test: &dyn Fn(usize) -> bool| (1..instance.nodes()).filter(|&customer| test(customer)).count();
    let windows = counted(count(&|customer| instance.time_window(customer) != TimeWindow::ALWAYS), "window");
    format!(
        "{travel}; {windows}, {}",
        counted(count(&|customer| instance.service_time(customer) != 0.into()), "service time")
    )
}

/// A table of routes that have passed the model's check.
pub(crate) fn routes(instance: &Instance, solution: &Solution) -> String {
    let cells = |(route, number): (&Route, usize)| route_cells(instance, route, number);
    let body: Vec<Vec<(String, String)>> = solution.routes().iter().zip(1..).map(cells).collect();
    let header = body.first().map(|row| row.iter().map(|(heading, _)| heading.clone()).collect());
    let rows = body.into_iter().map(|row| row.into_iter().map(|(_, cell)| cell).collect());
    table::render(&header.into_iter().chain(rows).collect::<Vec<_>>(), &[0, 1])
}

/// Each cell with its column's heading.
fn route_cells(instance: &Instance, route: &Route, number: usize) -> Vec<(String, String)> {
    let cost = instance.route_cost(route).map(|cost| instance.decimal(cost).to_string()).unwrap_or_default();
    let mut cells = vec![("route".to_owned(), number.to_string()), ("cost".to_owned(), cost)];
    if instance.fleet().is_mixed() {
        cells.push(("vehicle type".to_owned(), (route.vehicle_type() + 1).to_string()));
    }
    if instance.depots() > 1 {
        let (vehicle, name) =
            (&instance.fleet().types()[route.vehicle_type()], |depot| one_line(&instance.depot_name(depot)));
        let end = vehicle.end().filter(|&end| end != vehicle.start()).map(|end| format!(" to {}", name(end)));
        cells.push(("depot".to_owned(), name(vehicle.start()) + &end.unwrap_or_default()));
    }
    let capacity = instance.fleet().types()[route.vehicle_type()].capacity();
    for (compartment, load) in instance.load(route.customers().iter().copied()).into_iter().enumerate() {
        let heading = match instance.compartment_names() {
            Some(names) => one_line(&names[compartment]),
            None if instance.compartments() == 1 => "load".to_owned(),
            None => format!("load {}", compartment + 1),
        };
        cells.push((
            heading,
            format!("{}/{}", instance.load_decimal(load), instance.load_decimal(capacity[compartment])),
        ));
    }
    if let Some((timetable, schedule)) = instance.timetable().zip(instance.schedule(route)) {
        let moments =
            [("start", schedule.start), ("end", schedule.end)].into_iter().filter(|_| timetable.has_windows());
        cells.extend(moments.map(|(heading, ticks)| (heading.to_owned(), timetable.describe_moment(ticks))));
        cells.push(("duration".to_owned(), format!("{:.2}", timetable.time(schedule.duration))));
    }
    let stop = |&customer: &usize| match instance.node_names() {
        Some(names) => format!("{} ({customer})", one_line(&names[customer])),
        None => customer.to_string(),
    };
    cells.push(("stops".to_owned(), route.customers().iter().map(stop).collect::<Vec<_>>().join(", ")));
    cells
}

/// The JSON fields that say more of each route, where the instance has more to say.
#[derive(Serialize)]
pub(crate) struct RouteDetails<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    route_names: Option<Vec<Vec<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    route_depots: Option<Vec<(String, Option<String>)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    route_times: Option<Vec<RouteTimes>>,
}

#[derive(Serialize)]
struct RouteTimes {
    start: f64,
    services: Vec<f64>,
    end: f64,
}

impl<'a> RouteDetails<'a> {
    /// Of routes that have passed the model's check.
    pub(crate) fn of(instance: &'a Instance, solution: Option<&Solution>) -> Self {
        let routes = || solution.map_or(&[][..], Solution::routes).iter();
        let named = |names: &'a [String]| {
            routes().map(|route| route.customers().iter().map(|&customer| &names[customer][..]).collect()).collect()
        };
        let depots = |route: &Route| {
            let vehicle = &instance.fleet().types()[route.vehicle_type()];
            (instance.depot_name(vehicle.start()), vehicle.end().map(|end| instance.depot_name(end)))
        };
        let times = |route| {
            let (timetable, schedule) = (instance.timetable()?, instance.schedule(route)?);
            let services = schedule.visits.iter().map(|visit| timetable.time(visit.start)).collect();
            Some(RouteTimes { start: timetable.time(schedule.start), services, end: timetable.time(schedule.end) })
        };
        let has_windows = instance.timetable().is_some_and(Timetable::has_windows);
        Self {
            route_names: instance.node_names().map(named),
            route_depots: (instance.depots() > 1).then(|| routes().map(depots).collect()),
            route_times: has_windows.then(|| routes().filter_map(times).collect()),
        }
    }
}

/// The JSON fields that say which problem was solved.
#[derive(Serialize)]
pub(crate) struct Problem<'a> {
    instance: &'a str,
    fleet: FleetMode,
    vehicles: Option<usize>,
    fleet_rule: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
}

impl<'a> Problem<'a> {
    pub(crate) fn of(document: &'a Document) -> Self {
        let (instance, size) = (document.instance().name(), document.instance().fleet().size());
        Self {
            instance,
            fleet: size.mode(),
            vehicles: size.vehicles(),
            fleet_rule: document.fleet_rule().name(),
            unit: document.unit(),
        }
    }
}
