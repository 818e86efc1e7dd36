//! A group of instance files, with what the config adds to them.

use std::path::{Path, PathBuf};

use routebound_formats::{ReadError, ReadOptions, read_instance};
use routebound_model::{FleetSize, Instance};

use super::{
    Member, fleet,
    known::{Known, KnownValues},
    value::{Table, Value},
};
use crate::InstanceInfo;

pub(super) const KEYS: &[&str] = &[
    "files",
    "optimum",
    "best_known",
    "known_values",
    "vehicles",
    "fleet",
    "capacity",
    "vehicle_types",
    "route_limit",
    "demands",
    "depot",
    "complete",
    "rounding",
    "decimal_mark",
    "metric",
    "forbidden",
    "mirror",
    "labels",
    "sheet",
    "demands_sheet",
    "demand_columns",
    "stop_column",
    "product_column",
    "ignore_columns",
    "demand_layout",
    "match",
    "skip_unlisted",
    "open",
    "speed",
    "stop_time",
    "durations",
    "durations_sheet",
    "window_columns",
    "service_column",
    "time_unit",
    "window_unit",
    "service_unit",
];

pub(super) fn members(
    table: &Table<'_>,
    patterns: Value<'_>,
    folder: &Path,
    notes: &mut Vec<String>,
) -> Result<Vec<Member>, ReadError> {
    let options = read_options(table, folder)?;
    let paths = patterns.list(|pattern| matching_files(pattern, folder))?.concat();
    let known_values = KnownValues::read(table, folder, &paths)?;
    let name = table.read("name", Value::text)?;

    let mut members = Vec::new();
    for path in &paths {
        let mut known = known_values.of(path);
        let instance = read(path, &options, known, notes)?;
        if known.and_then(|known| known.fleet).is_some_and(|size| size != instance.fleet().size()) {
            notes.push(format!("{}: its known value is for another fleet, and is not used", path.display()));
            known = None;
        }
        let labels = InstanceInfo {
            name: instance_name(path, &paths) + &name.map(|name| format!("-{name}")).unwrap_or_default(),
            family: name.unwrap_or("files").to_owned(),
            optimum: known.filter(|known| known.is_proven).and_then(|known| known.cost),
            best_known: known.filter(|known| !known.is_proven).and_then(|known| known.cost),
            ..InstanceInfo::default()
        };
        members.push(Member::new(instance, labels));
    }
    Ok(members)
}

/// Takes the fleet that the known value is for, unless the config names one.
fn read(
    path: &Path,
    options: &ReadOptions,
    known: Option<Known>,
    notes: &mut Vec<String>,
) -> Result<Instance, ReadError> {
    let mut options = options.clone();
    if let (None, None, Some(size)) = (options.fleet, options.vehicles, known.and_then(|known| known.fleet)) {
        (options.fleet, options.vehicles) = (Some(size.mode()), FleetSize::vehicles(size));
    }
    let document = read_instance(path, &options)?;
    let prefix = format!("{}: ", path.display());
    let with_file = |note: &String| format!("{prefix}{}", note.strip_prefix(&prefix).unwrap_or(note));
    notes.extend(document.notes().iter().chain(document.warnings()).map(with_file));
    Ok(document.instance().clone())
}

/// The file's stem, with its folder and extension if another file has the same stem.
fn instance_name(path: &Path, all: &[PathBuf]) -> String {
    let text = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    if all.iter().any(|other| other != path && other.file_stem() == path.file_stem()) {
        return format!("{}-{}", text(path.parent().and_then(Path::file_name)), text(path.file_name()));
    }
    text(path.file_stem())
}

pub(super) fn matching_files(value: Value<'_>, folder: &Path) -> Result<Vec<PathBuf>, ReadError> {
    // Configs written on Windows separate folders with backslashes.
    let pattern = value.text()?.replace('\\', "/");
    if folder.join(&pattern).is_file() {
        return Ok(vec![folder.join(pattern)]);
    }
    let anchored = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(&pattern);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(&anchored.to_string_lossy(), options)
        .map_err(|error| value.error(format!("{pattern:?} is not a valid pattern: {}", error.msg)))?;
    let mut paths = paths.collect::<Result<Vec<_>, _>>().map_err(|error| value.error(error.to_string()))?;
    paths.retain(|path| !path.is_dir());
    if paths.is_empty() {
        return Err(value.error(format!("no file matches {pattern:?}; paths start from the config's folder")));
    }
    Ok(paths)
}

fn read_options(table: &Table<'_>, folder: &Path) -> Result<ReadOptions, ReadError> {
    let mut options = ReadOptions::default();
    options.vehicles = table.read("vehicles", |value| value.whole(1))?;
    options.fleet = table.read("fleet", fleet::mode)?;
    options.capacity = table.read("capacity", |value| value.list(Value::decimal))?;
    for value in table.read("vehicle_types", |value| value.list(Ok))?.unwrap_or_default() {
        fleet::add_vehicle_type(value, &mut options)?;
    }
    options.route_limit = table.read("route_limit", fleet::route_limit)?;
    options.demands = table.read("demands", |value| value.file(folder))?;
    options.more_depots = table.read("depot", |value| value.list(|name| Ok(name.label())))?.unwrap_or_default();
    options.depot = (!options.more_depots.is_empty()).then(|| options.more_depots.remove(0));
    options.complete = table.read("complete", Value::flag)?.unwrap_or(false);
    options.rounding = table.read("rounding", |value| value.named(&["nearest", "up", "down", "dimacs", "none"]))?;
    options.decimal_mark = table.read("decimal_mark", |value| value.named(&["point", "comma"]))?;
    let label = |key| table.get(key).map(Value::label);
    let labels = |key| table.read(key, |value| value.list(|item| Ok(item.label())));
    table.read("metric", Value::text)?.inspect(|name| options.set_metric(&name.to_lowercase()));
    label("forbidden").inspect(|entry| options.set_forbidden(entry));
    options.mirror = table.read("mirror", Value::flag)?;
    options.labels = table.read("labels", |value| value.named(&["none", "top", "left", "both"]))?;
    [options.sheet, options.demands_sheet, options.stop_column, options.product_column] =
        ["sheet", "demands_sheet", "stop_column", "product_column"].map(label);
    (options.demand_columns, options.ignore_columns) =
        (labels("demand_columns")?, labels("ignore_columns")?.unwrap_or_default());
    options.demand_layout = table.read("demand_layout", |value| value.named(&["rows", "columns"]))?;
    options.matching = table.read("match", |value| value.named(&["name", "order"]))?;
    options.skip_unlisted = table.read("skip_unlisted", Value::flag)?.unwrap_or(false);
    options.open = table.read("open", Value::flag)?.unwrap_or(false);
    (options.speed, options.stop_time) =
        (table.read("speed", Value::decimal)?, table.read("stop_time", Value::decimal)?);
    options.durations = table.read("durations", |value| value.file(folder))?;
    [options.durations_sheet, options.service_column] = ["durations_sheet", "service_column"].map(label);
    options.window_columns = labels("window_columns")?;
    let unit = |key| table.read(key, |value| value.named(&["s", "min", "h", "d"]));
    (options.time_unit, options.window_unit, options.service_unit) =
        (unit("time_unit")?, unit("window_unit")?, unit("service_unit")?);
    Ok(options)
}
