//! The LP engines on the restricted masters of real runs of `exact`, with all their changes and strong branching's trials.
#![allow(missing_docs, reason = "criterion's macros define public items")]

use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use routebound_generator::{Family, Parameters};
use routebound_solver::RecordedMasters;

/// Each run is recorded for about so many nanoseconds.
const WORK: f64 = 2e9;

fn replays(criterion: &mut Criterion) {
    let cases = [(Family::Mixed, 50), (Family::Clustered, 100), (Family::Mixed, 100), (Family::Euclidean, 150)];
    for (family, customers) in cases {
        let instance = Parameters::new(family).customers(customers).generate(1).expect("default parameters");
        let masters = RecordedMasters::of_run(&instance, WORK).expect("a run without limits");
        let mut group = criterion.benchmark_group(instance.name());
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
        for engine in ["highs", "dense"] {
            group.bench_function(engine, |bencher| bencher.iter(|| masters.replay(engine).expect("solvable LPs")));
        }
    }
}

criterion_group!(benches, replays);
criterion_main!(benches);
