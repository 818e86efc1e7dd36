//! `solve`

use serde_json::{Value, json};

use crate::support::{Folder, assert_says};

#[test]
fn the_thesis_example_has_its_published_values() {
    let folder = Folder::with_examples();
    let lines = folder.run("solve thesis-example.vrp --method mip,lp --method ap,lp --json", 0).json_lines();
    let fields =
        |line: &Value| json!(["method", "status", "lower_bound", "upper_bound"].map(|field| line.get(field).unwrap()));
    let expected = [
        json!(["mip", "optimal", 21.75, 21.75]),
        json!(["lp", "bound", 21.285, null]),
        json!(["ap", "bound", 21.0, null]),
    ];
    assert_eq!(lines.iter().map(fields).collect::<Vec<_>>(), expected);
    assert!(lines.iter().all(|line| line["routes"].is_array() && line["seconds"].is_f64()));
    assert_eq!((&lines[0]["fleet_rule"], &lines[0]["vehicles"]), (&json!("vehicles-key"), &json!(3)));

    let table = folder.run("solve thesis-example.vrp --method mip,ap", 0).stdout;
    assert_says(&table, &["exactly 3 routes (from the file's VEHICLES)", "gap to optimum", "ap bound 21 - 3.45%"]);
}

#[test]
fn the_default_is_exact_and_its_routes_certify() {
    let folder = Folder::with_examples();
    let ran = folder.run("solve distances.csv --demands demands.csv --threads 2 --output best.sol", 0);
    assert_says(&ran.stdout, &["method exact status optimal", "cooled uncooled", "Café Zoë (2)"]);
    assert_says(&folder.read("best.sol"), &["Route #1:", "Café Zoë", "Cost "]);
    let certified = folder.run("certify distances.csv best.sol --demands demands.csv", 0);
    assert_says(&certified.stdout, &["The routes are optimal."]);
}

#[test]
fn proven_infeasibility_is_an_answer() {
    let folder = Folder::with_examples();
    let ran = folder.run("solve thesis-example.vrp --vehicles 2 --json --output none.sol", 0);
    assert_eq!(ran.json()["status"], "infeasible");
    assert!(!folder.path().join("none.sol").exists());
}

#[test]
fn all_passes_over_a_refusal_but_a_named_method_fails() {
    let folder = Folder::with_examples();
    let mixed = "solve thesis-example.vrp --vehicle-type capacity=10,count=2 --vehicle-type capacity=20,fixed-cost=5";
    let ran = folder.run(&format!("{mixed} --method all"), 0);
    assert_says(&ran.stderr, &["passed over: `mip`"]);
    assert_says(&ran.stdout, &["relaxes the mixed fleet", "exact optimal", "vehicle type"]);
    assert_eq!(folder.run(&format!("{mixed} --method mip --json"), 1).json()["status"], "error");
}

#[test]
fn a_limit_ends_the_run_with_an_answer() {
    let folder = Folder::new();
    folder.run("generate clustered --customers 300 --output large.vrp", 0);
    assert_eq!(folder.run("solve large.vrp -m mip --time-limit 0.1 --json", 0).json()["status"], "time-limit");
    assert_eq!(folder.run("solve large.vrp -m mip --memory-limit 1 --json", 0).json()["status"], "memory-limit");
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_best_so_far_and_skips_the_rest() {
    use std::{
        io::{BufRead, BufReader},
        process::{Command, Stdio},
    };

    let folder = Folder::new();
    folder.run("generate clustered --customers 100 --output hard.vrp", 0);
    let mut command = folder.command("solve hard.vrp --method ap-direct,mip,lp --time-limit 60 --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    // The first method's answer shows that the handler is in place.
    assert!(lines.next().unwrap().contains("ap-direct"));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let rest: Vec<Value> = lines.map(|line| serde_json::from_str(&line).unwrap()).collect();
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(rest.iter().map(|line| &line["status"]).collect::<Vec<_>>(), ["interrupted"]);
}
