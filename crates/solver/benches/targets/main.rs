//! The figures of `exact`, the bounds and `heuristic`: `cargo xtask bench targets [PART]... [scale=X] [jobs=N]`.
//!
//! These runs take up to minutes each, so each is timed once rather than sampled. `scale` multiplies every time limit,
//! and `jobs` is the number of runs at a time. With `proofs=verify` or `proofs=compare`, the parts of `exact` measure
//! its [`proofs`].

mod cases;
mod large;
mod proofs;
mod runs;

use routebound_generator::Symmetry;
use routebound_solver::Outcome;

use self::{
    cases::{Case, cvrplib, families, files, solved, symmetric_families, with_duration},
    runs::{Runner, gap, geometric_mean, is_proven, largest, mean},
};

type Part = (&'static str, fn(Runner));

const PARTS: &[Part] = &[
    ("50", |runner| optima(runner, &families(50, 50), 60.0)),
    ("100", |runner| optima(runner, &families(100, 5), 60.0)),
    ("100-depot", |runner| optima(runner, &symmetric_families(100, 5, Symmetry::Depot), 60.0)),
    ("100-duration", |runner| optima(runner, &with_duration(families(100, 5)), 60.0)),
    ("200", |runner| optima(runner, &families(200, 2), 30.0)),
    ("ftv", |runner| optima(runner, &files("ftv", |_| true), 60.0)),
    ("atsp", |runner| optima(runner, &files("atsp", |_| true), 60.0)),
    ("hard-atsp", |runner| optima(runner, &files("hard-atsp", |_| true), 60.0)),
    ("cvrplib-60", |runner| optima(runner, &cvrplib(60..=99), 60.0)),
    ("cvrplib-100", |runner| optima(runner, &cvrplib(100..=200), 60.0)),
    ("xml100", |runner| optima(runner, &files("xml100", |_| true), 60.0)),
    ("compartments", |runner| optima(runner, &files("compartments", |_| true), 60.0)),
    ("fleets", |runner| optima(runner, &files("fleets", |_| true), 60.0)),
    ("solomon", |runner| optima(runner, &files("solomon", |name| name.ends_with(".txt")), 60.0)),
    ("solomon-small", |runner| optima(runner, &files("solomon", |name| name.ends_with(".vrptw")), 60.0)),
    ("depots", |runner| optima(runner, &files("depots", |_| true), 60.0)),
    ("open", |runner| optima(runner, &files("open", |_| true), 60.0)),
    ("road", |runner| optima(runner, &files("road", |_| true), 60.0)),
    ("large", large::gaps),
    ("large-rivals", large::beside_other_bounds),
    ("threads", threads),
    ("ftv-gaps", |runner| gaps(runner, &solved(files("ftv", |_| true)))),
    ("cuts", |runner| quality(runner, "set-partitioning-cuts", &solved(families(50, 9)), 60.0)),
    ("heuristic", |runner| quality(runner, "heuristic", &solved(families(50, 9)), 1.0)),
    ("partitioning", |runner| _ = runner.run("set-partitioning", &Vec::from_iter(&families(200, 1)), 60.0)),
];

fn main() {
    let mut runner = Runner { scale: 1.0, jobs: 1, threads: 1, verifies: false, compares: false };
    let mut wanted = Vec::new();
    for argument in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        match argument.split_once('=') {
            Some(("scale", scale)) => runner.scale = scale.parse().expect("the scale is a number"),
            Some(("jobs", jobs)) => runner.jobs = jobs.parse().expect("the jobs are a count"),
            Some(("proofs", how)) => (runner.verifies, runner.compares) = (true, how == "compare"),
            _ => wanted.push(PARTS.iter().find(|part| part.0 == argument).expect("a part in docs/benchmarks.md")),
        }
    }
    for (name, part) in if wanted.is_empty() { Vec::from_iter(PARTS) } else { wanted } {
        println!("\n== {name}");
        part(runner);
    }
}

fn optima(runner: Runner, cases: &[Case], seconds: f64) {
    if runner.verifies {
        return proofs::verify_all(runner, cases, seconds);
    }
    let outcomes = runner.run("exact", &Vec::from_iter(cases), seconds);
    let open: Vec<(&Case, &Outcome)> = cases.iter().zip(&outcomes).filter(|run| !is_proven(run.1)).collect();
    beside_quicker_methods(runner, &open, seconds);
    let times = || outcomes.iter().map(|outcome| outcome.seconds);
    let gaps = || outcomes.iter().map(gap);
    println!(
        "{} of {} proven in {} s; geometric mean {:.3} s; slowest {:.1} s; mean gap {:.2}%; largest {:.2}%",
        cases.len() - open.len(),
        cases.len(),
        runner.scale * seconds,
        geometric_mean(times()),
        largest(times()),
        mean(gaps()),
        largest(gaps())
    );
}

/// Whether a user whose run of `exact` was stopped would have had more from another method in a quarter of the time.
fn beside_quicker_methods(runner: Runner, stopped: &[(&Case, &Outcome)], seconds: f64) {
    let cases: Vec<&Case> = stopped.iter().map(|run| run.0).collect();
    for method in ["heuristic", "lp-cuts", "additive"].into_iter().filter(|_| !stopped.is_empty()) {
        let lead = |(other, (_, exact)): (Outcome, &(&Case, &Outcome))| match (other.lower_bound, other.upper_bound) {
            (_, Some(cost)) => 100.0 * (exact.upper_bound.unwrap_or(f64::INFINITY) / cost - 1.0),
            (bound, None) => 100.0 * (bound.unwrap_or(0.0) / exact.lower_bound.unwrap_or(0.0) - 1.0),
        };
        let leads: Vec<f64> = runner.run(method, &cases, seconds / 4.0).into_iter().zip(stopped).map(lead).collect();
        let ahead = leads.iter().filter(|&&lead| lead > 0.1).count();
        let most = largest(leads.iter().copied());
        println!(
            "{method} in a quarter of the time is over 0.1% better on {ahead} of {}; at most {most:.2}%",
            leads.len()
        );
    }
}

fn gaps(runner: Runner, cases: &[Case]) {
    for method in ["ap", "lp", "projection", "additive", "lp-cuts", "set-partitioning-cuts"] {
        quality(runner, method, cases, 60.0);
    }
}

/// How far a bound or a heuristic ends from the optimum.
fn quality(runner: Runner, method: &str, cases: &[Case], seconds: f64) {
    let outcomes = runner.run(method, &Vec::from_iter(cases), seconds);
    let distance = |(outcome, case): (&Outcome, &Case)| {
        let values = outcome.upper_bound.or(outcome.lower_bound).zip(case.optimum());
        values.map_or(f64::NAN, |(value, optimum)| 100.0 * (value / optimum - 1.0).abs())
    };
    let times = || outcomes.iter().map(|outcome| outcome.seconds);
    println!(
        "{method}: mean distance from the optimum {:.3}%; mean time {:.4} s; slowest {:.2} s",
        mean(outcomes.iter().zip(cases).map(distance)),
        mean(times()),
        largest(times())
    );
}

/// On the instances of 100 to 200 customers that one thread proves in 2 to 20 s.
fn threads(runner: Runner) {
    let cases = [cvrplib(100..=200), families(100, 5)];
    let ratio = |case| {
        let seconds = |threads, limit| {
            let outcome = Runner { threads, ..runner }.run("exact", &[case], limit).remove(0);
            is_proven(&outcome).then_some(outcome.seconds)
        };
        let one = seconds(1, 20.0).filter(|&one| one > 2.0 * runner.scale)?;
        Some(one / seconds(2, 60.0).unwrap_or(60.0 * runner.scale))
    };
    let ratios: Vec<f64> = cases.iter().flatten().filter_map(ratio).collect();
    println!("two threads are {:.2} times as fast: {ratios:.2?}", geometric_mean(ratios.iter().copied()));
}
