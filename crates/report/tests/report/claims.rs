//! Every claim can hold, fail and be undecided.

use serde_json::{Value, json};

use crate::{
    store::{run, with},
    support::*,
};

/// Bounds `(method, gap in percent, seconds)` on that many instances of one family, whose optimum is 100.
pub(crate) fn bounds(family: &str, seeds: u64, methods: &[(&str, f64, f64)]) -> Vec<Value> {
    let runs = |seed: u64| {
        let outcome =
            move |gap: f64, seconds| json!({"lower_bound": 100.0 - gap - seed as f64 / 100.0, "seconds": seconds});
        let own = methods.iter().map(move |&(method, gap, time)| run(family, 50, seed, method, outcome(gap, time)));
        own.chain([run(family, 50, seed, "exact", optimal(100.0, 1.0))])
    };
    (1..=seeds).flat_map(runs).collect()
}

/// Twelve runs that take about that long, or stop at 60 s.
fn proofs(family: &str, method: &str, seconds: f64) -> Vec<Value> {
    let outcome = |time: f64| if time < 60.0 { optimal(100.0, time) } else { stopped(90.0, None) };
    (1..=12).map(|seed| run(family, 20, seed, method, outcome(seconds * (1.0 + seed as f64 / 20.0)))).collect()
}

#[track_caller]
fn assert_verdict(records: &[Value], claim: usize, verdict: &str) -> Report {
    let report = report(records);
    assert_has(&report.text(), &format!("Claim {claim}, {verdict}"));
    report
}

#[test]
fn lp_against_ap() {
    let judged = |seeds, gap, time, verdict| {
        assert_verdict(&bounds("uniform", seeds, &[("lp", gap, time), ("ap", 3.0, 1.0)]), 1, verdict)
    };
    let answers = words(judged(12, 2.5, 1.5, "holds:").section("answers"));
    assert_has(&answers, "gap of ap less gap of lp (points) &gt; 0 0.5 0.5 to 0.5 12 higher on 12, lower on 0");
    judged(12, 2.5, 3.0, "fails (parts: holds 1, fails 1)");
    judged(12, 3.0, 1.0, "fails (parts: holds 1, fails 1)");
    judged(9, 2.5, 1.5, "undecided:");
}

#[test]
fn the_bounds_quality() {
    let families = [("ideal", 5.0), ("clustered", 7.0), ("uniform", 3.0), ("mixed", 5.0)];
    let families = families.map(|(family, gap)| bounds(family, 12, &[("lp", gap, 1.0)]));
    assert_verdict(&families.concat(), 2, "holds:");
    assert_verdict(&families[1], 2, "holds where tested (parts: holds 1, not tested 3)");
    assert_verdict(&bounds("uniform", 12, &[("lp", 3.935, 1.0)]), 2, "undecided (parts: undecided 1,");
    let weak = bounds("uniform", 12, &[("lp", 5.0, 1.0)]);
    assert_verdict(&weak, 2, "fails (parts: fails 1,");
    // Against mere best known solutions, the same bounds could be close to the optimum.
    let unproven = |record: &Value| match record["method"]["name"] == "exact" {
        true => with(record.clone(), json!({"outcome": stopped(90.0, Some(100.0))})),
        false => record.clone(),
    };
    assert_verdict(&weak.iter().map(unproven).collect::<Vec<_>>(), 2, "undecided (parts: undecided 1,");
}

#[test]
fn which_family_is_hardest() {
    let families = |method, times: [f64; 3]| -> Vec<Value> {
        ["uniform", "clustered", "mixed"]
            .iter()
            .zip(times)
            .flat_map(|(name, time)| proofs(name, method, time))
            .collect()
    };
    assert_verdict(&families("mip", [1.0, 5.0, 100.0]), 3, "holds:");
    assert_verdict(&families("mip", [100.0; 3]), 3, "undecided:");
    assert_verdict(&families("mip", [50.0, 100.0, 100.0]), 3, "undecided:");
    let both = [families("mip", [1.0, 5.0, 20.0]), families("exact", [5.0, 1.0, 20.0])].concat();
    let answers = words(assert_verdict(&both, 3, "fails (parts: holds 3, fails 1)").section("answers"));
    assert_has(&answers, "fails: uniform easier for exact at 20 customers");
}

#[test]
fn short_against_long_routes() {
    let variant = |name: &str, seconds| -> Vec<Value> {
        let label = |record: Value| {
            let own = format!("{}-{name}", record["instance"]["name"].as_str().unwrap());
            with(record, json!({"instance": {"group": name, "name": own, "hash": own}}))
        };
        proofs("uniform", "mip", seconds).into_iter().map(label).collect()
    };
    let routes = |short, long| [variant("short-routes", short), variant("long-routes", long)].concat();
    let answers = words(assert_verdict(&routes(10.0, 11.0), 4, "holds:").section("answers"));
    assert_has(&answers, "time on long routes ÷ time on short routes &gt; 1 1.1 1.1 to 1.1 12");
    assert_verdict(&routes(11.0, 10.0), 4, "fails:");
    assert_verdict(&routes(100.0, 100.0), 4, "undecided:");
}

#[test]
fn the_collapse_of_ap_and_its_cause() {
    assert_verdict(&bounds("uniform", 1, &[("ap", 80.0, 1.0)]), 5, "holds:");
    assert_verdict(&bounds("uniform", 12, &[("ap", 1.0, 1.0)]), 5, "undecided:");
    let answers = words(assert_verdict(&bounds("uniform", 30, &[("ap", 1.0, 1.0)]), 5, "fails:").section("answers"));
    let (_, row) = answers.split_once("uniform 30 10.2 ").expect("the thesis's value is beside ours");
    let customers_alone: f64 = row.split(' ').next().unwrap().parse().unwrap();
    assert!((10.0..11.0).contains(&customers_alone), "{row:.60}");
}

#[test]
fn the_open_question() {
    let methods = [("lp", 3.0, 1.0), ("disjunctive", 4.0, 0.1), ("set-partitioning", 1.0, 20.0)];
    let report = assert_verdict(&bounds("mixed", 12, &methods), 6, "fails (parts: holds 1, fails 1, not tested 2)");
    let answers = words(report.section("answers"));
    assert_has(&answers, "holds: set-partitioning fails: disjunctive");
    assert_has(&answers, "time of set-partitioning ÷ time of lp – 20 20 to 20");
}

#[test]
fn claims_follow_the_plots_and_only_tested_ones_appear() {
    let report = report(&bounds("clustered", 12, &[("lp", 3.0, 1.0), ("ap", 4.0, 1.0)]));
    let shown: Vec<usize> = (1..=6).filter(|claim| report.text().contains(&format!("Claim {claim}"))).collect();
    assert_eq!(shown, [1, 2, 5]);
    assert_eq!(report.section("answers").matches("<li>").count(), 3);
    let (before, _) = report.html.split_once(r#"<section id="answers">"#).unwrap();
    assert!(before.contains("Gaps: 50 customers") && before.contains("Times: clustered"));
}
