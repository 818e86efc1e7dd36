//! The three readings of the thesis's distances, and its published values among ours.

use serde_json::{Value, json};

use crate::{claims::bounds, store::with, support::*};

/// Twelve uniform instances in this reading, whose optimum is 100 and on which `lp` and `ap` have about this gap.
fn reading(symmetry: &str, gap: f64) -> Vec<Value> {
    let label = |record: Value| {
        let name = format!("{}-{symmetry}", record["instance"]["name"].as_str().unwrap());
        let stated = (symmetry != "none").then_some(symmetry);
        with(record, json!({"instance": {"name": name, "hash": name, "group": symmetry, "symmetry": stated}}))
    };
    bounds("uniform", 12, &[("lp", gap, 1.0), ("ap", gap + 0.5, 1.0)]).into_iter().map(label).collect()
}

#[test]
fn the_report_leads_with_one_reading_and_says_what_the_others_change() {
    let report = report(&[reading("none", 1.0), reading("depot", 2.95), reading("full", 6.0)].concat());
    let text = report.text();
    assert_has(&text, "`lp` gives the strongest bound: 3.02% below the optimum on average over 12 instances");
    assert_has(&text, "Claim 2, holds where tested");
    assert_has(&text, "1 depends on the reading: claim 2, uniform (holds with `depot` and `none`, fails with `full`).");
    assert_has(&words(report.section("answers")), "2 uniform holds holds fails");
    assert_eq!(report.section("answers").matches("It depends on the reading").count(), 1);
    assert_eq!(report.rows[0]["symmetry"], "none");
}

#[test]
fn each_published_value_is_placed_among_ours() {
    let report = report(&[reading("none", 1.0), reading("depot", 2.95)].concat());
    let section = words(report.section("thesis"));
    // The thesis has 56.4 km there, and 3.01% for both bounds. Our gaps of `lp` run from 2.96 to 3.07.
    assert_has(&section, "uniform 1 depot 56.4 0 of 12 3.01 6 of 12 3.01 0 of 12 outside: best cost and ap gap");
    assert_has(&section, "uniform 3 depot 56.8 0 of 12 2.64 0 of 12 – –");
    assert_has(&report.text(), "With symmetry `depot`, 7 of 8 published values fall outside");
    assert_has(&report.text(), "Outside in every reading: the best cost and ap gap of uniform 1;");
}

#[test]
fn the_collapsed_bound_of_the_thesis_is_named_as_such() {
    let report = report(&bounds("ideal", 2, &[("ap", 3.0, 1.0)]));
    assert_has(report.section("thesis"), "collapsed: not an assignment bound");
    assert!(!report.section("thesis").contains("no result"));
    assert!(!report.text().contains("outside"), "two instances have no range");
}
