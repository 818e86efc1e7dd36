//! The time of each bound as a user meets it: through `Method::solve`, model building included.
#![allow(missing_docs, reason = "criterion's macros define public items")]

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use criterion::{BenchmarkGroup, Criterion, SamplingMode, criterion_group, criterion_main, measurement::WallTime};
use routebound_generator::{Family, Parameters};
use routebound_model::Instance;
use routebound_solver::{Kind, Method, Outcome, Registry, Settings, Status};

const FAMILIES: [(&str, Family); 2] = [("clustered", Family::Clustered), ("uniform", Family::Uniform)];

fn solve(method: &str, instance: &Instance, settings: &Settings) -> Outcome {
    Registry::standard().get(method).expect("a built-in method").solve(instance, settings)
}

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
    group
}

fn to_the_end(criterion: &mut Criterion, customers: usize, methods: &[&str]) {
    // `nothing` shows what starting and watching any run costs.
    let registry = Registry::standard().with(Method::new("nothing", Kind::Bound, |_| Ok(())));
    for (name, family) in FAMILIES {
        let instance = Parameters::new(family).customers(customers).generate(1).expect("default parameters");
        let mut group = group(criterion, &format!("{name}-{customers}"));
        for method in methods.iter().map(|name| registry.get(name).expect("a built-in method")) {
            group.bench_function(method.name(), |bencher| {
                bencher.iter(|| assert_eq!(method.solve(&instance, &Settings::default()).status, Status::Bound));
            });
        }
    }
}

fn fifty_customers(criterion: &mut Criterion) {
    let linear = ["lp", "ap", "lp-lifted", "lp-two-commodity", "lp-flow", "lp-cuts"];
    let combinatorial = ["nothing", "ap-direct", "kssa", "lagrangian", "disjunctive", "projection", "additive"];
    to_the_end(criterion, 50, &[&linear[..], &combinatorial].concat());
}

fn a_thousand_customers(criterion: &mut Criterion) {
    to_the_end(criterion, 1000, &["ap-direct", "kssa"]);
}

/// The time until a method has a bound above `ap`, within 2 GB.
fn above_the_assignment(criterion: &mut Criterion) {
    let instance = Parameters::new(Family::Clustered).customers(1000).generate(1).expect("default parameters");
    let assignment = solve("ap-direct", &instance, &Settings::default()).lower_bound;
    let mut group = group(criterion, "clustered-1000-above-ap");
    for (method, seconds) in [("additive", 30), ("lp-cuts", 60)] {
        group.bench_function(method, |bencher| {
            bencher.iter(|| {
                let is_above = Arc::new(AtomicBool::new(false));
                let settings = Settings::default()
                    .time_limit(Duration::from_secs(seconds))
                    .memory_limit_mb(2048)
                    .interrupt(Arc::clone(&is_above))
                    .observe(move |point| is_above.store(point.lower_bound > assignment, Ordering::Relaxed));
                assert!(solve(method, &instance, &settings).lower_bound > assignment);
            });
        });
    }
}

criterion_group!(benches, fifty_customers, a_thousand_customers, above_the_assignment);
criterion_main!(benches);
