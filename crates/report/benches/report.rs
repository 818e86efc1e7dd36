//! A report of 10,000 runs, from the records on disk to the written page. The target is under 5 s.
#![allow(missing_docs, reason = "criterion's macros define undocumented functions")]

#[path = "../tests/report/store.rs"]
mod store;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use tempfile::TempDir;

const RUNS: usize = 10_000;
const FAMILIES: [&str; 4] = ["ideal", "clustered", "uniform", "mixed"];
const BOUNDS: &str = "ap lp kssa ap-direct lagrangian disjunctive projection additive lp-lifted lp-two-commodity \
                      lp-flow lp-cuts set-partitioning set-partitioning-cuts";

fn ten_thousand_runs(criterion: &mut Criterion) {
    let bounds: Vec<&str> = BOUNDS.split_whitespace().collect();
    let mut group = criterion.benchmark_group("report of 10,000 runs");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, bounds) in [("16 methods", &bounds[..]), ("4 methods", &bounds[..2])] {
        let mut stored = None;
        group.bench_function(name, |bencher| {
            let folder = stored.get_or_insert_with(|| experiment(bounds)).path().to_owned();
            bencher.iter(|| routebound_report::build(std::slice::from_ref(&folder), &folder).unwrap());
        });
    }
    group.finish();
}

fn experiment(bounds: &[&str]) -> TempDir {
    let instances = (1..).flat_map(|seed| FAMILIES.map(|family| (family, seed)));
    let records = instances.flat_map(|(family, seed)| store::full_runs(family, 50, seed, bounds));
    let folder = TempDir::new().unwrap();
    store::write(folder.path(), "benchmark", &records.take(RUNS).collect::<Vec<_>>());
    folder
}

criterion_group!(benches, ten_thousand_runs);
criterion_main!(benches);
