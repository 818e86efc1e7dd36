//! What is run again, and what is not.

use std::fs;

use routebound_solver::Status;

use super::*;

const CONFIG: &str = "methods = ['ap', 'lp']\nseeds = [1, 2]\n[[instances]]\nfamily = 'uniform'\ncustomers = 6\n";

#[track_caller]
fn expect_runs(folder: &Folder, arguments: &str, missing: usize, done: usize) {
    let ran = folder.run(&format!("experiment x.toml {arguments}"), 0);
    assert!(ran.stderr.contains(&format!("{missing} runs to do, {done} already done")), "{}", ran.stderr);
}

#[test]
fn only_new_or_changed_runs_are_done_and_stale_records_are_not_reported() {
    let folder = Folder::new();
    folder.write("x.toml", CONFIG);
    expect_runs(&folder, "", 4, 0);
    let first = records(&folder, "x");
    expect_runs(&folder, "", 0, 4);
    folder.write("x.toml", CONFIG.replace("[1, 2]", "'1-3'"));
    expect_runs(&folder, "", 2, 4);
    expect_runs(&folder, "--time-limit 7", 6, 0);
    assert!(records(&folder, "x").iter().all(|record| record.settings.time_limit == 7.0));
    folder.write("x.toml", format!("{CONFIG}step = 0.01"));
    expect_runs(&folder, "", 4, 0);
    assert_eq!(lines(&folder, "reports/x/results.csv").len(), 1 + 4);
    folder.write("x.toml", CONFIG);
    expect_runs(&folder, "", 0, 4);
    assert_eq!(records(&folder, "x"), first);
}

#[test]
fn an_edited_script_or_a_new_version_runs_again() {
    let folder = scripted(ANSWER, 1, "");
    expect_runs(&folder, "", 1, 0);
    expect_runs(&folder, "", 0, 1);
    folder.write("method.sh", ANSWER.replace('1', "2"));
    expect_runs(&folder, "", 1, 0);
    assert_eq!(records(&folder, "x")[0].outcome.lower_bound, Some(2.0));
    folder.write("x.toml", format!("method.script.version = 2\n{}", folder.read("x.toml")));
    expect_runs(&folder, "", 1, 0);
}

#[test]
fn a_damaged_record_is_rerun_and_a_newer_one_is_left_alone() {
    let folder = scripted(ANSWER, 1, "");
    expect_runs(&folder, "", 1, 0);
    let path = fs::read_dir(folder.path().join("reports/x/records")).unwrap().next().unwrap().unwrap().path();
    let text = fs::read_to_string(&path).unwrap();
    assert!(!text.contains(folder.path().to_str().unwrap()));
    fs::write(&path, &text[..40]).unwrap();
    expect_runs(&folder, "", 1, 0);
    fs::write(&path, r#"{"format": 2}"#).unwrap();
    assert!(folder.run("experiment x.toml", 2).stderr.contains("format version 2"));
    assert_eq!(fs::read_to_string(&path).unwrap(), r#"{"format": 2}"#);
}

#[test]
fn after_a_signal_only_the_missing_runs_are_done() {
    for (name, code) in [("INT", Some(1)), ("KILL", None)] {
        let folder = scripted(&gated(), 3, "");
        let mut experiment = Background::start(&folder, folder.command("experiment x.toml --jobs 1"));
        wait_until(|| lines(&folder, "calls").len() == 2);
        signal(name, &experiment.id());
        assert_eq!(experiment.code(), code);
        assert_eq!(records(&folder, "x").len(), 1);

        folder.write("go", "");
        expect_runs(&folder, "", 2, 1);
        assert_eq!(lines(&folder, "calls").len(), 4);
        assert!(records(&folder, "x").iter().all(|record| record.outcome.status == Status::Bound));
    }
}

#[test]
fn two_processes_share_the_runs() {
    let folder = scripted(&gated(), 6, "");
    let mut both = [(); 2].map(|()| Background::start(&folder, folder.command("experiment x.toml --jobs 1")));
    wait_until(|| lines(&folder, "calls").len() == 3);
    folder.write("go", "");
    assert_eq!(both.each_mut().map(Background::code), [Some(0); 2]);
    assert_eq!((lines(&folder, "calls").len(), records(&folder, "x").len()), (6, 6));
}

#[test]
fn shards_do_each_run_once_and_the_last_writes_the_report() {
    let folder = Folder::new();
    folder.write("x.toml", CONFIG);
    expect_runs(&folder, "--shard 2/2", 2, 0);
    let methods: Vec<_> = records(&folder, "x").into_iter().map(|record| record.method.name).collect();
    assert_eq!(methods, ["ap", "lp"]);
    assert!(!folder.path().join("reports/x/index.html").exists());
    expect_runs(&folder, "--shard 1/2", 2, 0);
    assert_eq!(lines(&folder, "reports/x/results.csv").len(), 1 + 4);
    for arguments in ["--shard 0/2", "--shard 3/2", "--jobs 0", "--time-limit -1", "--time-limit nan", "--detach"] {
        folder.run(&format!("experiment x.toml {arguments}"), 2);
    }
}

#[test]
fn a_failure_is_kept_until_the_user_asks_to_retry() {
    let folder = scripted(&format!("test -e go && {ANSWER}"), 1, "");
    folder.run("experiment x.toml", 1);
    folder.write("go", "");
    assert!(folder.run("experiment x.toml", 1).stderr.contains("1 of 1 runs failed"));
    expect_runs(&folder, "--retry-failed", 1, 0);
}

#[test]
fn names_stay_inside_the_output_folders() {
    let folder = Folder::new();
    folder.write("x.toml", format!("{CONFIG}name = '../../a b/$(c)'"));
    expect_runs(&folder, "", 4, 0);
    assert_eq!(fs::read_dir(folder.path().join("generated/x")).unwrap().count(), 2);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    assert_eq!(records(&folder, "x")[0].instance.group.as_deref(), Some("../../a b/$(c)"));
}

#[test]
fn a_bad_config_writes_nothing() {
    let folder = Folder::new();
    folder.write("x.toml", format!("{CONFIG}[[instances]]\nfamily = 'ideal'\ncustomer = 5"));
    let stderr = folder.run("experiment x.toml", 2).stderr;
    assert!(stderr.contains("x.toml, line 8: unknown key `customer`; did you mean `customers`?"), "{stderr}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
