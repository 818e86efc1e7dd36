//! Limits and crashes, and that no process is left behind.
#![cfg(target_os = "linux")]

use routebound_solver::Status;

use super::*;

/// `mip` needs far longer for this than any test lasts.
const SLOW: &str = "methods = ['mip', 'ap']\n[[instances]]\nfamily = 'clustered'\ncustomers = 100\n";
/// Starts a child, and a grandchild that leaves both its parent and its session.
const SPAWNER: &str = "sleep 300 & echo $! >>pids\n(setsid sleep 300 & echo $! >>pids)\necho $$ >>pids\n";

/// The state and the parent of a process.
fn stat(process: &str) -> Option<(String, String)> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace().map(str::to_owned);
    fields.next().zip(fields.next())
}

fn is_gone(process: &str) -> bool {
    stat(process).is_none_or(|(state, _)| state == "Z")
}

fn worker_of(experiment: &Background) -> String {
    let find = || {
        let mut processes =
            fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        processes.find(|process| {
            stat(process).is_some_and(|(_, parent)| parent == experiment.id())
                && fs::read_to_string(format!("/proc/{process}/cmdline")).is_ok_and(|words| words.contains("worker"))
        })
    };
    wait_until(|| find().is_some());
    find().unwrap()
}

fn statuses(folder: &Folder) -> Vec<Status> {
    records(folder, "x").iter().map(|record| record.outcome.status).collect()
}

#[test]
fn a_solver_dies_with_its_parent() {
    let folder = Folder::new();
    folder.write("x.toml", format!("time_limit = 300\n{SLOW}"));
    let experiment = Background::start(&folder, folder.command("experiment x.toml --jobs 1"));
    let worker = worker_of(&experiment);
    signal("KILL", &experiment.id());
    wait_until(|| is_gone(&worker));
    assert_eq!(statuses(&folder), []);
}

#[test]
fn all_that_a_command_started_dies_with_the_experiment() {
    for name in ["KILL", "INT"] {
        let folder = scripted(&format!("{SPAWNER}wait"), 1, "time_limit = 300");
        let experiment = Background::start(&folder, folder.command("experiment x.toml"));
        wait_until(|| lines(&folder, "pids").len() == 3);
        assert!(!lines(&folder, "pids").iter().any(|process| is_gone(process)));
        signal(name, &experiment.id());
        wait_until(|| lines(&folder, "pids").iter().all(|process| is_gone(process)));
    }
}

#[test]
fn all_that_a_command_started_dies_when_it_has_answered() {
    let folder = scripted(&format!("{SPAWNER}{ANSWER}"), 1, "");
    folder.run("experiment x.toml", 0);
    assert_eq!(lines(&folder, "pids").iter().filter(|process| is_gone(process)).count(), 3);
}

#[test]
fn a_crash_is_that_runs_status_and_the_rest_go_on() {
    let folder = Folder::new();
    folder.write("x.toml", format!("time_limit = 300\n{SLOW}"));
    let mut experiment = Background::start(&folder, folder.command("experiment x.toml --jobs 1"));
    signal("KILL", &worker_of(&experiment));
    assert_eq!(experiment.code(), Some(1));
    assert_eq!(statuses(&folder), [Status::Error, Status::Bound]);
    assert!(records(&folder, "x")[0].outcome.message.as_ref().unwrap().contains("SIGKILL"));
    assert!(folder.path().join("reports/x/index.html").exists());
}

#[test]
fn a_worker_that_hangs_is_killed() {
    let folder = Folder::new();
    folder.write("x.toml", format!("method.mip.time_limit = 2\n{SLOW}"));
    let mut experiment = Background::start(&folder, folder.command("experiment x.toml --jobs 1"));
    signal("STOP", &worker_of(&experiment));
    assert_eq!(experiment.code(), Some(0));
    assert_eq!(statuses(&folder), [Status::TimeLimit, Status::Bound]);
    assert!(records(&folder, "x")[0].outcome.message.as_ref().unwrap().contains("overrunning"));
}

#[test]
fn a_command_that_overruns_is_killed_and_keeps_its_last_answer() {
    let folder = scripted(&format!("{ANSWER}\nprintf '{{\"status\": \"bou'\nsleep 300"), 1, "time_limit = 0.1");
    folder.run("experiment x.toml", 0);
    let outcome = &records(&folder, "x")[0].outcome;
    assert_eq!((outcome.status, outcome.lower_bound), (Status::TimeLimit, Some(1.0)));
}

#[test]
fn the_memory_limit_holds_for_methods_and_for_a_commands_children() {
    let hog = "awk 'BEGIN { text = \"x\"; for (i = 0; i < 27; i++) text = text text; system(\"sleep 300\") }' &\nwait";
    let folder = scripted(hog, 1, "memory_limit_mb = 40");
    folder.run("experiment x.toml", 0);
    assert_eq!(statuses(&folder), [Status::MemoryLimit]);
    assert!(records(&folder, "x")[0].usage.peak_memory_mb > 40.0);

    folder.write("x.toml", format!("method.mip.memory_limit_mb = 1\n{SLOW}"));
    folder.run("experiment x.toml", 0);
    assert_eq!(statuses(&folder), [Status::MemoryLimit, Status::Bound]);
}
