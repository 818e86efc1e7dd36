//! The Slurm executor, on the real cluster that `.ci/slurm` starts. Its arrays hold at most 3 tasks.

use std::{env, ffi::OsString};

use super::*;

struct Cluster(OsString);

impl Cluster {
    fn find() -> Option<Self> {
        let cluster = env::var_os("ROUTEBOUND_TEST_SLURM_CONF").map(Self);
        if cluster.is_none() {
            skip("Slurm is not running; `.ci/slurm cargo xtask test slurm` starts it");
        }
        cluster
    }

    fn experiment(&self, folder: &Folder, arguments: &str) -> Command {
        let mut command = folder.command(&format!("experiment --executor slurm {arguments}"));
        command.env("SLURM_CONF", &self.0);
        command
    }

    fn ask(&self, program: &str, arguments: &[&str]) -> String {
        String::from_utf8(Command::new(program).args(arguments).env("SLURM_CONF", &self.0).output().unwrap().stdout)
            .unwrap()
    }
}

/// Checks the exit code and returns the messages.
#[track_caller]
fn run(mut command: Command, code: i32) -> String {
    let output = command.output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{stderr}");
    stderr
}

#[track_caller]
fn job_id(messages: &str) -> String {
    messages.split_once("submitted job ").expect(messages).1.split(':').next().unwrap().to_owned()
}

#[test]
fn runs_are_batched_within_the_array_limit_with_the_configs_options() {
    let Some(cluster) = Cluster::find() else { return };
    let (folder, name) = (Folder::new(), "it's 100%j $HOME");
    let slurm = "[slurm]\npartition = 'other'\naccount = 'lab'\nmemory_mb = 700\nruns_per_task = 1";
    let config =
        format!("methods = ['ap', 'lp']\nseeds = '1-4'\n{slurm}\n[[instances]]\nfamily = 'ideal'\ncustomers = 8");
    folder.write(&format!("{name}.toml"), config);
    let mut command = cluster.experiment(&folder, "");
    command.arg(format!("{name}.toml"));
    let messages = run(command, 0);
    assert!(messages.contains("8 runs in 3 tasks"), "{messages}");
    assert_eq!(lines(&folder, &format!("reports/{name}/results.csv")).len(), 1 + 8);
    let job = cluster.ask("scontrol", &["show", "job", &job_id(&messages)]);
    assert!(["Partition=other", "Account=lab", "MinMemoryNode=700M"].iter().all(|part| job.contains(part)), "{job}");
}

#[test]
fn the_user_can_leave_and_come_back_without_a_second_submission() {
    let Some(cluster) = Cluster::find() else { return };
    let folder = scripted(&gated(), 3, "slurm.runs_per_task = 1");
    let id = job_id(&run(cluster.experiment(&folder, "x.toml --detach"), 0));
    wait_until(|| lines(&folder, "calls").len() == 3 && records(&folder, "x").len() == 1);

    let mut following = Background::start(&folder, cluster.experiment(&folder, "x.toml"));
    wait_until(|| folder.read("stderr").contains("already queued: 2 runs"));
    signal("INT", &following.id());
    assert_eq!(following.code(), Some(1));
    let messages = folder.read("stderr");
    assert!(messages.contains("still queued: 2 runs") && messages.contains(&format!("scancel {id}")), "{messages}");

    folder.write("go", "");
    assert!(!run(cluster.experiment(&folder, "x.toml"), 0).contains("submitted"));
    assert_eq!((lines(&folder, "calls").len(), lines(&folder, "reports/x/results.csv").len()), (3, 1 + 3));
}

#[test]
fn a_cancelled_task_leaves_no_record_and_is_rerun() {
    let Some(cluster) = Cluster::find() else { return };
    let folder = scripted(&gated(), 3, "");
    let mut following = Background::start(&folder, cluster.experiment(&folder, "x.toml"));
    wait_until(|| lines(&folder, "calls").len() == 2 && folder.read("stderr").contains("1 tasks"));
    cluster.ask("scancel", &[&job_id(&folder.read("stderr"))]);
    assert_eq!(following.code(), Some(1));
    assert!(folder.read("stderr").contains("cancelled or lost with 2 runs"), "{}", folder.read("stderr"));

    folder.write("go", "");
    assert!(run(cluster.experiment(&folder, "x.toml"), 0).contains("2 runs in 1 tasks"));
    assert_eq!(records(&folder, "x").len(), 3);
}

#[test]
fn a_refused_submission_is_reported_in_slurms_words() {
    let Some(cluster) = Cluster::find() else { return };
    let folder = scripted(ANSWER, 1, "slurm.partition = 'nowhere'");
    assert!(run(cluster.experiment(&folder, "x.toml"), 1).contains("invalid partition"));
}
