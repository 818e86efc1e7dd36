//! What a report leads with.

use serde_json::Value;

use crate::{store::run, support::*};

/// `ap` with this gap, and `exact`, on that many instances.
fn runs(family: &str, customers: usize, seeds: u64, gap: f64) -> Vec<Value> {
    let outcomes = [("ap", bound(100.0 - gap)), ("exact", optimal(100.0, 2.0))];
    (1..=seeds).flat_map(|seed| outcomes.clone().map(|(method, it)| run(family, customers, seed, method, it))).collect()
}

#[test]
fn it_is_at_the_thesis_size_and_by_family() {
    let sizes = [runs("clustered", 50, 2, 6.0), runs("uniform", 50, 2, 1.0), runs("clustered", 20, 9, 2.0)];
    let report = report(&sizes.concat());
    let opening = words(report.section("findings"));
    assert!(opening.starts_with("At 50 customers, the bound of ap is 3.50% below the optimum"), "{opening:.200}");
    let table = "clustered gap (%) clustered time (ms) uniform gap (%) uniform time (ms) ap 6.00 1000 1.00 1000 exact 0.00 2000 0.00 2000";
    assert_has(&opening, table);
    assert_has(&report.text(), table);
    assert!(!opening.contains("2.00") && !report.text().contains("2.00"));
    assert_has(&opening, "ap Assignment relaxation: only the degree constraints");
}

#[test]
fn without_that_size_it_is_at_the_most_common_and_then_the_largest() {
    let sizes = [runs("uniform", 40, 1, 4.0), runs("uniform", 30, 2, 3.0), runs("uniform", 9, 2, 1.0)];
    let report = report(&sizes.concat());
    assert_has(&report.text(), "At 30 customers, the bound of `ap` is 3.00% below");
    let groups = words(report.section("bounds"));
    let places = [9, 30, 40].map(|size| groups.find(&format!("uniform, {size} customers ap")).unwrap());
    assert!(places.is_sorted(), "{groups}");
}

#[test]
fn files_are_shown_as_a_whole_set_and_size_by_size() {
    let files = (3..=8).flat_map(|customers| runs("roads", customers, 1, customers as f64)).map(|mut record| {
        record["instance"]["seed"] = Value::Null;
        record
    });
    let report = report(&files.collect::<Vec<_>>());
    assert_has(&report.text(), "Over all 6 files of roads, the bound of `ap` is 5.50% below");
    assert_has(
        &report.text(),
        "all 6 files of roads 5.50 1000 0.00 2000 roads, 3 customers 3.00 1000 0.00 2000 roads, 4 customers 4.00",
    );
    assert_has(&words(report.section("bounds")), "ap 1 5.50");
}
