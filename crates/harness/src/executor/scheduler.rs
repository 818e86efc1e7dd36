//! Slurm's commands: `sbatch`, `squeue` and `scontrol`.

use std::{
    ffi::OsStr,
    io::{Seek, Write},
    os::unix::process::CommandExt,
    path::Path,
    process::Command,
};

use super::batch::Batch;
use crate::{HarnessError, config::SlurmOptions, error::AtPath, store::Store};

/// A task that is pending or running.
pub(super) struct Task {
    pub(super) batch: String,
    pub(super) array_id: String,
    pub(super) index: usize,
    pub(super) is_running: bool,
}

/// The most tasks in an array.
pub(super) fn array_limit() -> Result<usize, HarnessError> {
    match stated_array_limit(&output(Command::new("scontrol").args(["show", "config"]))?) {
        0 => Err(HarnessError::Execution("this cluster allows no job arrays: use --shard".to_owned())),
        limit => Ok(limit),
    }
}

fn stated_array_limit(config: &str) -> usize {
    const DEFAULT: usize = 1001;
    let number_after = |key: &str| {
        let rest = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
    };
    number_after("MaxArraySize").unwrap_or(DEFAULT).min(number_after("max_array_tasks").unwrap_or(usize::MAX))
}

/// The tasks of this store's batches that can still deliver records.
pub(super) fn active_tasks(store: &Store) -> Result<Vec<Task>, HarnessError> {
    let names = Batch::names(store);
    if names.is_empty() {
        return Ok(Vec::new());
    }
    let mut squeue = Command::new("squeue");
    // A user's own filters would hide tasks, which would then be submitted twice.
    for (variable, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_")) {
        squeue.env_remove(variable);
    }
    squeue.args(["--noheader", "--all", "--array", "--format=%j %F %K %T"]).arg(format!("--name={}", names.join(",")));
    let task = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [batch, array_id, index, state] if state != "COMPLETING" => Some(Task {
            batch: batch.to_owned(),
            array_id: array_id.to_owned(),
            index: index.parse().ok()?,
            is_running: state == "RUNNING",
        }),
        _ => None,
    };
    Ok(output(&mut squeue)?.lines().filter_map(task).collect())
}

/// Queues the batch as an array, at most `at_once` tasks at a time, and returns its job id.
pub(super) fn submit(
    batch: &Batch,
    store: &Store,
    program: &Path,
    options: &SlurmOptions,
    at_once: Option<usize>,
) -> Result<String, HarnessError> {
    let folder = std::path::absolute(store.folder()).at(store.folder())?;
    let words = [program.as_os_str(), "worker".as_ref(), folder.as_os_str(), batch.name.as_ref()].map(shell_word);
    let text = [b"#!/bin/sh\nexec ", &words.join(&b' ')[..], b" \"$SLURM_ARRAY_TASK_ID\"\n"].concat();
    let mut script = tempfile::tempfile().at(&std::env::temp_dir())?;
    script.write_all(&text).and_then(|()| script.rewind()).at(&std::env::temp_dir())?;

    let logs = Batch::folder(&Store::new(&folder)).to_string_lossy().replace('%', "%%");
    let throttle = at_once.map(|tasks| format!("%{tasks}")).unwrap_or_default();
    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--parsable", "--ntasks=1", "--cpus-per-task=1"]).stdin(script);
    sbatch.arg(format!("--time={}", batch.minutes()));
    sbatch.arg(format!("--mem={}M", options.memory_mb.unwrap_or_else(|| batch.memory_mb())));
    sbatch.arg(format!("--output={logs}/%A_%a.log"));
    sbatch.args(options.partition.iter().map(|partition| format!("--partition={partition}")));
    sbatch.args(options.account.iter().map(|account| format!("--account={account}")));
    // The last option wins, so the user's can change all but the two that we follow the array by.
    sbatch.args(&options.options).arg(format!("--job-name={}", batch.name));
    sbatch.arg(format!("--array=0-{}{throttle}", batch.tasks.len() - 1));
    let answer = output(&mut sbatch)?;
    Ok(answer.trim().lines().last().and_then(|line| line.split(';').next()).unwrap_or("").to_owned())
}

fn shell_word(word: &OsStr) -> Vec<u8> {
    let parts: Vec<_> = word.as_encoded_bytes().split(|&byte| byte == b'\'').collect();
    [b"'", &parts.join(&b"'\\''"[..])[..], b"'"].concat()
}

fn output(command: &mut Command) -> Result<String, HarnessError> {
    let name = command.get_program().to_string_lossy().into_owned();
    // In a group of its own, Ctrl-C does not cut it short.
    let output = command.process_group(0).output().map_err(|error| {
        HarnessError::Execution(format!("`{name}` cannot be started ({error}): is this a Slurm login node?"))
    })?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(if output.stderr.is_empty() { &output.stdout } else { &output.stderr });
        return Err(HarnessError::Execution(format!("`{name}` failed: {}", complaint.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::stated_array_limit;

    #[test]
    fn the_array_limit_is_the_lower_of_the_two_settings() {
        assert_eq!(stated_array_limit("MaxArraySize            = 40001\nMaxJobCount = 7\n"), 40001);
        assert_eq!(stated_array_limit("MaxArraySize = 40001\nSchedulerParameters = a,max_array_tasks=500,b=2\n"), 500);
    }
}
