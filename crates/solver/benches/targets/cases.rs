//! The instances: generated, or read from the folder in `ROUTEBOUND_DATA`.

use std::{env, fs, path::PathBuf};

use routebound_formats::{ReadOptions, Rounding, read_instance};
use routebound_generator::{Family, Parameters, Symmetry};
use routebound_model::{Decimal, FleetMode, Instance, RouteLimit};
use routebound_solver::{Registry, Settings};

/// An instance, and what is published of it.
pub(crate) struct Case {
    pub(crate) instance: Instance,
    /// The cost of some routes, as rounded as it was published.
    pub(crate) best: Option<Decimal>,
    pub(crate) is_proven: bool,
}

impl Case {
    pub(crate) fn optimum(&self) -> Option<f64> {
        self.best.filter(|_| self.is_proven).map(Decimal::to_f64)
    }
}

/// The first seeds of each family. Odd seeds have the default steps of 0.1 km, which tie a lot; even ones have 1 m.
pub(crate) fn families(customers: usize, seeds: u64) -> Vec<Case> {
    symmetric_families(customers, seeds, Symmetry::None)
}

pub(crate) fn symmetric_families(customers: usize, seeds: u64, symmetry: Symmetry) -> Vec<Case> {
    let generate = |family, seed: u64| {
        let step = if seed % 2 == 1 { "0.1" } else { "0.001" }.parse().expect("a number");
        let instance = Parameters::new(family).customers(customers).step(step).symmetry(symmetry).generate(seed);
        Case { instance: instance.expect("the defaults can be met"), best: None, is_proven: false }
    };
    Family::THESIS.iter().flat_map(|&family| (1..=seeds).map(move |seed| generate(family, seed))).collect()
}

/// The thesis's limit: 45 minutes from the first customer to the last, at 30 km/h and 4 minutes a stop.
pub(crate) fn with_duration(mut cases: Vec<Case>) -> Vec<Case> {
    let whole = |number| Decimal::new(number, 0);
    let limit = RouteLimit::new(whole(45)).with_speed(whole(30)).with_stop_time(whole(4)).with_depot_legs(false);
    for case in &mut cases {
        case.instance = case.instance.to_builder().route_limit(limit.clone()).build().expect("a valid limit");
    }
    cases
}

/// The cases with the optima that `exact` proves.
pub(crate) fn solved(mut cases: Vec<Case>) -> Vec<Case> {
    let exact = Registry::standard().get("exact").expect("a built-in method").clone();
    for case in cases.iter_mut().filter(|case| !case.is_proven) {
        let routes = exact.solve(&case.instance, &Settings::default()).solution().expect("a feasible instance");
        let cost = case.instance.check(&routes).feasible_cost();
        case.best = cost.map(|cost| case.instance.decimal(cost));
        case.is_proven = true;
    }
    cases
}

/// A CSV file without quotes, whose first column names files.
struct Table(Vec<Vec<String>>);

impl Table {
    fn read(name: &str) -> Self {
        let text = fs::read_to_string(public().join(name)).unwrap_or_default();
        Self(text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect())
    }

    fn cell(&self, file: &str, heading: &str) -> Option<&str> {
        let column = self.0.first()?.iter().position(|known| known == heading)?;
        Some(self.0.iter().find(|row| row[0] == file)?.get(column)?)
    }
}

fn public() -> PathBuf {
    PathBuf::from(env::var_os("ROUTEBOUND_DATA").unwrap_or_default()).join("public")
}

/// The files of a subfolder whose names pass the test.
pub(crate) fn files(folder: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<Case> {
    let entries = fs::read_dir(public().join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let is_instance =
        |name: &str| [".vrp", ".acvrp", ".atsp", ".dat", ".txt", ".vrptw"].iter().any(|ending| name.ends_with(ending));
    names.retain(|name| is_instance(name) && is_wanted(name));
    names.sort();
    if names.is_empty() {
        println!("skipped: there are no instances in {}; see docs/benchmarks.md", public().join(folder).display());
    }
    let values = Table::read("values.csv");
    let marks = Table::read("marks.csv");
    let case = |name: &String| {
        let file = format!("{folder}/{name}");
        let mut options = ReadOptions::default();
        options.rounding = match folder {
            "compartments" | "fleets" => Some(Rounding::None),
            "solomon" if name.ends_with(".txt") => Some(Rounding::Dimacs),
            _ => None,
        };
        let document = read_instance(&public().join(&file), &options).expect("a readable file");
        let best = marks.cell(&file, "best").or(values.cell(&file, "best")).and_then(|best| best.parse().ok());
        let is_proven = best.is_some() && marks.cell(&file, "proven") != Some("no");
        Case { instance: document.instance().clone(), best, is_proven }
    };
    names.iter().map(case).collect()
}

/// CVRPLIB's files that `marks.csv` lists, or all without that table, with a number of customers in the range.
pub(crate) fn cvrplib(customers: std::ops::RangeInclusive<usize>) -> Vec<Case> {
    let marks = Table::read("marks.csv");
    let mut cases =
        files("cvrplib", |name| marks.0.is_empty() || marks.cell(&format!("cvrplib/{name}"), "file").is_some());
    cases.retain(|case| customers.contains(&case.instance.customers()));
    cases
}

/// The files of the subfolder `large` whose names pass the test. Its own `values.csv` lists them, with their conventions.
pub(crate) fn large_files(is_wanted: impl Fn(&str) -> bool) -> Vec<Case> {
    let values = Table::read("large/values.csv");
    let names = Vec::from_iter(values.0.iter().skip(1).map(|row| &row[0]).filter(|name| is_wanted(name)));
    if names.is_empty() {
        println!(
            "skipped: {} lists no such instances; see docs/benchmarks.md",
            public().join("large/values.csv").display()
        );
    }
    let case = |name: &String| {
        let mut options = ReadOptions::default();
        match values.cell(name, "flags") {
            Some("--rounding dimacs") => options.rounding = Some(Rounding::Dimacs),
            _ => options.fleet = Some(FleetMode::Free),
        }
        let document = read_instance(&public().join("large").join(name), &options).expect("a readable file");
        let best = values.cell(name, "best").and_then(|best| best.parse().ok());
        Case { instance: document.instance().clone(), best, is_proven: values.cell(name, "proven") == Some("yes") }
    };
    names.into_iter().map(case).collect()
}
