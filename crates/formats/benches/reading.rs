//! How fast matrices are read, from bytes to a checked instance. The target is 50 MB/s.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use routebound_formats::{ReadOptions, Source, parse_instance};

const NODES: usize = 1000;

/// The rows of a matrix with entries up to 20,000 or, with a decimal mark, up to 200.
fn rows(separator: &str, mark: Option<char>) -> impl Iterator<Item = String> {
    let entry = move |index: usize| match (index.wrapping_mul(2_654_435_761) % 20_000, mark) {
        (units, None) => units.to_string(),
        (units, Some(mark)) => format!("{}{mark}{:02}", units / 100, units % 100),
    };
    (0..NODES).map(move |row| (row * NODES..(row + 1) * NODES).map(entry).collect::<Vec<_>>().join(separator))
}

fn vrplib(mark: Option<char>, line_end: &str) -> String {
    let matrix = rows(" ", mark).collect::<Vec<_>>().join(line_end);
    format!("TYPE: ATSP\nDIMENSION: {NODES}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{matrix}\n")
}

fn sheet(separator: &str, mark: Option<char>) -> String {
    let header: String = (0..NODES).map(|stop| format!("{separator}stop {stop}")).collect();
    let body = rows(separator, mark).enumerate().map(|(stop, row)| format!("\r\nstop {stop}{separator}{row}"));
    header + &body.collect::<String>()
}

fn reading(criterion: &mut Criterion) {
    let table = rows(",", Some('.')).collect::<Vec<_>>().join("],[");
    let files = [
        ("vrplib-whole", vrplib(None, "\n")),
        ("vrplib-decimals", vrplib(Some('.'), "\n")),
        ("vrplib-one-line", vrplib(None, " ")),
        ("csv-whole", sheet(",", None)),
        ("csv-decimals", sheet(",", Some('.'))),
        ("csv-decimal-commas", sheet(";", Some(','))),
        ("osrm", format!("{{\"code\":\"Ok\",\"distances\":[[{table}]]}}")),
    ];
    let mut group = criterion.benchmark_group("reading");
    group.sample_size(10);
    for (name, text) in &files {
        let read = || parse_instance(&Source::decode(name, text.as_bytes())?, &ReadOptions::default());
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        group.bench_function(*name, |bencher| bencher.iter(|| read().unwrap()));
    }
    group.finish();
}

criterion_group!(benches, reading);
criterion_main!(benches);
