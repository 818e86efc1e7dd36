//! What changed between two experiments.

use routebound_report::{Comparison, compare};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    store::{with, write},
    support::*,
};

pub(crate) fn compared(before: &[Value], after: &[Value]) -> Comparison {
    let root = TempDir::new().unwrap();
    write(&root.path().join("a"), "a", before);
    write(&root.path().join("b"), "b", after);
    compare(&root.path().join("a"), &root.path().join("b")).unwrap()
}

pub(crate) fn proofs(seconds: f64) -> Vec<Value> {
    (1..=6).map(|seed| file_run(seed, "exact", optimal(100.0, seconds))).collect()
}

#[test]
fn it_shows_changed_results_and_times() {
    let before = [proofs(8.0), vec![file_run(1, "lp", bound(90.0)), file_run(2, "ap", bound(1.0))]].concat();
    let comparison = compared(&before, &[proofs(2.0), vec![file_run(1, "lp", bound(95.0))]].concat());
    let text = squeezed(&comparison.to_string());
    assert_has(&text, "Of 7 shared runs, 1 changed");
    assert_has(&text, "files-n9-s1 lp bound 90 → 95");
    assert_has(&text, "lp 1 1 → 1 1 – 1 / 0 0 / 0");
    assert_has(&text, "In B, `exact` takes 0.25 times as long");
    assert_has(&text, "Only in A: 1 run. Only in B: 0 runs.");
    assert_eq!(comparison.warnings(), [""; 0]);
}

#[test]
fn it_warns_of_other_machines_and_limits() {
    let changes = json!({"platform": {"cpu": "Other CPU"}, "settings": {"time_limit": 600.0}});
    let after = with(file_run(1, "mip", optimal(100.0, 300.0)), changes);
    let comparison = compared(&[file_run(1, "mip", stopped(90.0, None))], &[after]);
    let [machines, limits] = comparison.warnings() else { panic!("{:?}", comparison.warnings()) };
    assert_has(machines, "Test CPU (linux-x86_64) in A, Other CPU (linux-x86_64) in B");
    assert_has(limits, "60 s in A, 600 s in B");
    assert_has(comparison.html(), limits);
    // The longer limit does not make the method look five times slower.
    assert_has(&squeezed(&comparison.to_string()), "mip 1 0 → 1 1*");
}

#[test]
fn it_says_when_nothing_is_shared() {
    assert_has(&compared(&proofs(1.0), &[file_run(1, "lp", bound(1.0))]).to_string(), "share no run");
}
