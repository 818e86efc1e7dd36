//! `routebound report` and `routebound compare`

use serde_json::json;

use crate::support::Folder;

/// Stores an experiment on one instance, whose optimum is 100, with a run of `lp`.
fn store(folder: &Folder, name: &str, bound: f64, time_limit: f64) {
    std::fs::create_dir_all(folder.path().join(format!("reports/{name}/records"))).unwrap();
    let plan = json!({"format": 1, "experiment": name, "config": "", "runs": ["run"]});
    let record = json!({
        "format": 1,
        "experiment": name,
        "instance": {"name": "town", "hash": "ab", "family": "files", "customers": 5, "compartments": 1, "optimum": 100},
        "method": {"name": "lp", "version": 1, "kind": "bound"},
        "settings": {"time_limit": time_limit, "memory_limit_mb": 100, "threads": 1},
        "outcome": {"status": "bound", "lower_bound": bound, "seconds": 0.5},
    });
    folder.write(&format!("reports/{name}/plan.json"), plan.to_string());
    folder.write(&format!("reports/{name}/records/run.json"), record.to_string());
}

#[test]
fn a_report_is_rebuilt_from_records_alone() {
    let folder = Folder::new();
    store(&folder, "a", 95.0, 10.0);
    let printed = folder.run("report reports/a", 0).stdout;
    assert!(printed.contains("5.00% below the optimum") && printed.ends_with("reports/a/index.html\n"), "{printed}");
    assert!(folder.read("reports/a/index.html").contains("5.00% below the optimum"));
    assert!(folder.read("reports/a/results.csv").contains("town,files,lp,bound,95,,0.5,"));
}

#[test]
fn a_merged_report_replaces_neither_part() {
    let folder = Folder::new();
    store(&folder, "a", 95.0, 10.0);
    store(&folder, "b", 96.0, 10.0);
    folder.run("report reports/a/ reports/b", 0);
    assert_eq!(folder.read("reports/a+b/results.csv").lines().count(), 3);
    assert!(!folder.path().join("reports/a/index.html").exists());
    folder.run("report reports/a reports/b --output elsewhere", 0);
    assert_eq!(folder.read("elsewhere/index.html"), folder.read("reports/a+b/index.html"));
}

#[test]
fn a_contradiction_fails_both_commands_but_the_report_is_written() {
    let folder = Folder::new();
    store(&folder, "a", 101.0, 10.0);
    for command in ["report reports/a", "compare reports/a reports/a"] {
        let message = folder.run(command, 1).stderr;
        assert!(message.contains("lower bound of 101, but the known optimum is 100"), "{message}");
    }
    assert!(folder.read("reports/a/index.html").contains("1 contradiction"));
}

#[test]
fn compare_prints_changes_and_warns_of_limits() {
    let folder = Folder::new();
    store(&folder, "a", 95.0, 10.0);
    store(&folder, "b", 96.0, 20.0);
    let ran = folder.run("compare reports/a reports/b --html changes.html", 0);
    assert!(ran.stdout.contains("95 → 96") && ran.stderr.contains("warning: The time limits differ"), "{ran:?}");
    assert!(folder.read("changes.html").contains("95 → 96"));
}

#[test]
fn a_folder_without_an_experiment_is_bad_input() {
    let folder = Folder::new();
    for command in ["report nowhere", "compare nowhere nowhere"] {
        assert!(folder.run(command, 2).stderr.contains("nowhere: is not the folder of an experiment"));
    }
    assert!(!folder.path().join("nowhere").exists());
}

#[test]
fn paper_writes_its_files_beside_the_report() {
    let folder = Folder::new();
    store(&folder, "a", 95.0, 10.0);
    assert!(folder.run("report reports/a --paper out", 0).stdout.ends_with("Paper: out/main.tex\n"));
    assert!(folder.read("out/macros.tex").contains(r"\newcommand{\rbGapLp}{5.00}"));
    assert!(folder.read("out/tables/every-instance.csv").contains("town,files,100,5.00"));
}

#[test]
fn every_note_of_the_terminal_is_on_the_page() {
    let folder = Folder::new();
    folder.run("init", 0);
    let demands = folder.read("examples/grocer/demands.csv");
    folder.write("fewer.csv", demands.replace("Town Hall,2,4,2.2,-1.7\n", ""));
    folder.write("plan.sol", "Route #1: 1\n");
    folder.write("x.toml", "methods = ['ap']\n[[instances]]\nfiles = 'examples/bakery/stops.csv'\nspeed = 40\n");
    let skipping = "examples/grocer/distances.csv --demands fewer.csv --skip-unlisted --html page.html";
    let cases = [
        ("solve examples/bakery/stops.csv --speed 40 --html page.html".to_owned(), 0, "page.html", "no road distances"),
        (format!("solve {skipping}"), 0, "page.html", "Town Hall"),
        (format!("certify {skipping} plan.sol"), 1, "page.html", "Town Hall"),
        ("experiment x.toml".to_owned(), 0, "reports/x/index.html", "no road distances"),
    ];
    for (command, code, page, words) in cases {
        let messages = folder.run(&command, code).stderr;
        let page = folder.read(page);
        let notes = Vec::from_iter(page.split("Note: ").skip(1).map(|rest| rest.split("</li>").next().unwrap()));
        let printed = messages.lines().filter(|line| line.starts_with("note: ") && !line.contains("--output"));
        assert!(notes.len() >= printed.count() && notes.concat().contains(words), "{command}: {notes:?}");
    }
}
