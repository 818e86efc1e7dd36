//! The targets of `exact`, the set-partitioning bounds and `heuristic`: `cargo xtask bench targets [PART]...`.
//!
//! These runs take up to minutes each, so each is timed once rather than sampled. Every result is checked against the
//! published value. The parts with files need `../shared`.

use std::{path::Path, time::Duration};

use routebound_formats::{ReadOptions, read_instance};
use routebound_generator::{Family, Parameters};
use routebound_model::Instance;
use routebound_solver::{Outcome, Registry, Settings, Status};

/// An instance with its optimum, if that is known.
type Case = (Instance, Option<f64>);

const PARTS: &[(&str, fn())] = &[
    ("50", || proofs(&families(50, 50), 60)),
    ("100", || proofs(&families(100, 5), 60)),
    ("ftv", || proofs(&files("public", |file| file.starts_with("ftv/")), 60)),
    ("cvrplib", || {
        proofs(&files("public", |file| file.contains("/A-n") || (file.contains("/E-n") && !file.contains("n101"))), 120)
    }),
    ("atsp", || proofs(&files("public", |file| file.starts_with("atsp/")), 60)),
    ("cuts", || quality("set-partitioning-cuts", 60)),
    ("heuristic", || quality("heuristic", 1)),
    ("200", || _ = run_all("set-partitioning", &families(200, 1), 60, 1)),
    ("threads", threads),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, part) in PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|part| part == name)) {
        println!("\n== {name}");
        part();
    }
}

/// The first seeds of each family. Odd seeds have the default steps of 0.1 km, which tie a lot; even ones have 1 m.
fn families(customers: usize, seeds: u64) -> Vec<Case> {
    let generate = |family, seed: u64| {
        let step = if seed % 2 == 1 { "0.1" } else { "0.001" }.parse().expect("a number");
        (Parameters::new(family).customers(customers).step(step).generate(seed).expect("the defaults can be met"), None)
    };
    Family::ALL.iter().flat_map(|&family| (1..=seeds).map(move |seed| generate(family, seed))).collect()
}

fn files(folder: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(folder);
    let Ok(table) = std::fs::read_to_string(folder.join("values.csv")) else {
        println!("skipped: there is no ../shared");
        return Vec::new();
    };
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    let column = rows[0].iter().position(|name| ["best", "optimum"].contains(name)).expect("a column of optima");
    let case = |row: &Vec<&str>| {
        let document = read_instance(&folder.join(row[0]), &ReadOptions::default()).expect("a readable file");
        (document.instance().clone(), row[column].parse().ok())
    };
    rows[1..].iter().filter(|row| is_wanted(row[0])).map(case).collect()
}

fn run_all(method: &str, cases: &[Case], seconds: u64, threads: usize) -> Vec<Outcome> {
    let settings = Settings::default().time_limit(Duration::from_secs(seconds)).memory_limit_mb(2000).threads(threads);
    let run = |(instance, known): &Case| {
        let outcome = Registry::standard().get(method).expect("a built-in method").solve(instance, &settings);
        let [lower, upper] = [outcome.lower_bound, outcome.upper_bound]
            .map(|bound| bound.map_or("-".to_owned(), |bound| bound.to_string()));
        println!("{:<22} {:<12} {:>8.2} s {lower:>12} {upper:>10}", instance.name(), outcome.status, outcome.seconds);
        let agrees =
            |known| outcome.lower_bound.unwrap_or(known) <= known && known <= outcome.upper_bound.unwrap_or(known);
        assert!(
            known.is_none_or(agrees) && !matches!(outcome.status, Status::Error | Status::Infeasible),
            "{outcome:?}"
        );
        outcome
    };
    cases.iter().map(run).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn slowest(outcomes: &[Outcome]) -> f64 {
    outcomes.iter().map(|outcome| outcome.seconds).fold(0.0, f64::max)
}

fn proofs(cases: &[Case], seconds: u64) {
    let outcomes = run_all("exact", cases, seconds, 1);
    let proven = outcomes.iter().filter(|outcome| outcome.status == Status::Optimal).count();
    let typical = mean(outcomes.iter().map(|outcome| outcome.seconds.ln())).exp();
    println!(
        "{proven} of {} proven in {seconds} s; geometric mean {typical:.2} s; slowest {:.1} s",
        cases.len(),
        slowest(&outcomes)
    );
}

/// How far a bound or a heuristic ends from the optimum that `exact` proves, at 50 customers.
fn quality(method: &str, seconds: u64) {
    let mut cases = families(50, 6);
    for (instance, optimum) in &mut cases {
        *optimum = Registry::standard()
            .get("exact")
            .expect("a built-in method")
            .solve(instance, &Settings::default())
            .upper_bound;
    }
    cases.extend(files("reference", |file| file.contains("-n50-")));
    let outcomes = run_all(method, &cases, seconds, 1);
    let distance = |(outcome, case): (&Outcome, &Case)| {
        outcome
            .upper_bound
            .or(outcome.lower_bound)
            .zip(case.1)
            .map_or(f64::NAN, |(value, optimum)| (value / optimum - 1.0).abs())
    };
    let (gap, time) =
        (mean(outcomes.iter().zip(&cases).map(distance)), mean(outcomes.iter().map(|outcome| outcome.seconds)));
    println!(
        "mean distance from the optimum {:.3}%; mean time {time:.2} s; slowest {:.2} s",
        100.0 * gap,
        slowest(&outcomes)
    );
}

/// On three instances of 100 customers, as far as one thread proves them in 10 to 60 s.
fn threads() {
    let mut cases = files("public", |file| file.contains("E-n101-k8"));
    let is_slow = |case: &Case| ["clustered-n100-s1", "uniform-n100-s2"].contains(&case.0.name());
    cases.extend(families(100, 2).into_iter().filter(is_slow));
    let mut ratios = Vec::new();
    for case in cases.chunks(1) {
        let one = run_all("exact", case, 60, 1).remove(0);
        if one.status == Status::Optimal && one.seconds > 10.0 {
            ratios.push(one.seconds / run_all("exact", case, 60, 2)[0].seconds);
        }
    }
    println!("two threads are {:.2} times as fast", mean(ratios.iter().map(|ratio| ratio.ln())).exp());
}
