//! Stored proofs, and each rule on an instance of three customers whose optimum is 42.

use std::{fs::File, path::Path, process::Command};

use routebound_checker::{Fault, Limits, verify};
use routebound_formats::{ReadOptions, read_instance};
use routebound_model::Instance;

pub(crate) const TRIANGLE: &str = include_str!("../format-1/triangle.proof");

pub(crate) fn stored(file: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format-1").join(file)
}

pub(crate) fn instance(name: &str) -> Instance {
    read_instance(&stored(&format!("{name}.vrp")), &ReadOptions::default()).unwrap().instance().clone()
}

/// Steps are parted by ` / `.
fn check(claim: &str, steps: &str) -> Result<(), (Fault, String)> {
    let text =
        format!("{}claim {claim}\n{}\n", &TRIANGLE[..TRIANGLE.find("route 1").unwrap()], steps.replace(" / ", "\n"));
    verify(&instance("triangle"), text.as_bytes(), &Limits::default())
        .map(drop)
        .map_err(|refusal| (refusal.fault(), refusal.to_string()))
}

#[test]
fn proofs_of_format_1_still_hold() {
    for name in ["triangle", "streets", "windows"] {
        let verified =
            verify(&instance(name), File::open(stored(&format!("{name}.proof"))).unwrap(), &Limits::default());
        assert!(verified.unwrap().is_optimal(), "{name}");
    }
}

#[test]
fn each_rule_proves_its_bound_and_no_more() {
    let cases = [
        (0, "leaf"),
        (30, "radial / leaf"),
        (6, "duals 0 0 0 0 / arcs / leaf"),
        (34, "duals 0 11 11 11 / price / leaf"),
        (34, "duals 1 22 22 22 / walks 1 1 1 1 / leaf"),
        (42, "duals 0 11 11 11 / price / cover / leaf"),
        (42, "duals 0 20 20 20 / row -18 rank-1 2 1 1 2 1 3 1 / price / leaf"),
        (42, "duals 0 2 2 2 / row 18 into 1 2 3 / price / leaf"),
        (42, "duals 0 20 20 20 / potentials 0 10 10 10 / row -18 within 0 1 2 3 / arcs / leaf"),
        (42, "duals 0 20 20 20 / potentials 1 10 10 10 / row -18 within 1 1 2 3 / arcs / leaf"),
        (34, "duals 0 11 11 11 / potentials 0 10 10 10 / row -18 carried 1 1 / arcs / leaf"),
    ];
    for (bound, steps) in cases {
        assert_eq!(check(&bound.to_string(), steps), Ok(()), "{steps}");
        assert_eq!(check(&(bound + 1).to_string(), steps).unwrap_err().0, Fault::Wrong, "{steps}");
        assert_eq!(check("infeasible", steps).unwrap_err().0, Fault::Wrong, "{steps}");
    }
}

#[test]
fn each_fault_names_its_line() {
    let cases = [
        ("duals 0 14 14 14 / price / leaf", "line 6: the route [2, 3] of type 1 has a negative reduced cost"),
        ("duals 0 14 14 14 / walks 1 1 1 1 / leaf", "line 6: a walk has a negative"),
        ("duals 0 20 20 20 / row -18 rank-1 2 1 1 2 1 / price / leaf", "line 7: the route [2, 3]"),
        ("duals 0 0 0 0 / row 42 rank-1 2 1 1 2 1 3 1 / price / leaf", "line 6: this row's dual has the wrong sign"),
        ("duals 0 0 0 0 / row 18 into 1 2 2 / price / leaf", "line 6: a list is empty, or has an entry twice"),
        ("duals 0 0 0 0 / row -1 together 1 2 / arcs / leaf", "line 7: the step `arcs` cannot stand here"),
        ("duals 0 9000000000000000000 0 0 / arcs / leaf", "line 5: the duals are so large"),
        ("branch 0 arc 1 2 / duals 0 2 2 2 / row 18 routes 0 / price / leaf", "line 10: the proof ends before"),
        ("duals 0 2 2 2 / row 18 routes 0 / price / leaf / leaf", "line 9: the proof goes on"),
        ("cover / leaf", "line 5: the step `cover` cannot stand here"),
        ("branch 1 carried 1 1", "line 5: no proof may branch"),
        ("duals 0 2 2 / price", "line 5: expected an integer"),
        ("duals 0 2 2 2 / row 1 arc 1 4", "line 6: expected a number from 0 to 3"),
    ];
    for (steps, cause) in cases {
        let refusal = check("42", steps).unwrap_err().1;
        assert!(refusal.starts_with(cause), "{steps}: {refusal}");
    }
    assert!(check("44", "duals 0 11 11 11 / price / cover / leaf").unwrap_err().1.contains("a solution of 42"));
    for (route, cause) in [("route 1 1 2 3", "infeasible"), ("route 1 1 2", "each customer once")] {
        let text = TRIANGLE.replace("route 1 1 2\nroute 1 3", route);
        assert!(
            verify(&instance("triangle"), text.as_bytes(), &Limits::default()).unwrap_err().to_string().contains(cause)
        );
    }
}

#[test]
fn the_binary_has_three_exit_codes() {
    let _time_out = crate::outside::TimeOut::start();
    let code = |instance, proof| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_routebound-verify"));
        command.args([stored(instance), stored(proof)]).output().unwrap().status.code()
    };
    let pairs = [("streets.vrp", "streets.proof"), ("triangle.vrp", "streets.proof"), ("streets.vrp", "streets.vrp")];
    assert_eq!(pairs.map(|(instance, proof)| code(instance, proof)), [0, 1, 2].map(Some));
}
