//! The jobs of one Slurm array, kept in the store as `slurm/<name>.json` beside the tasks' logs.

use std::{
    fs,
    path::PathBuf,
    time::{Duration, SystemTime},
};

use super::Shard;
use crate::{
    HarnessError,
    config::SlurmOptions,
    error::AtPath,
    job::Job,
    names,
    store::{Store, write_json},
};

/// Schedulers dislike short tasks, so by default a task gets runs whose limits add up to about this many seconds.
const TASK_SECONDS: f64 = 600.0;
/// For the task's own process, and for a slow file system.
const SPARE_MB: u64 = 128;
const SPARE_MINUTES: u64 = 2;

pub(super) struct Batch {
    /// Also the array's job name. It is written before the submission, so a crash never loses track of an array.
    pub(super) name: String,
    pub(super) tasks: Vec<Vec<Job>>,
}

impl Batch {
    /// Deals the jobs to at most `array_limit` tasks.
    pub(super) fn new(jobs: &[&Job], options: &SlurmOptions, array_limit: usize) -> Self {
        let seconds: f64 = jobs.iter().map(|job| job.procedure.limits.time_limit).sum();
        let wanted = match options.runs_per_task {
            Some(runs) => jobs.len().div_ceil(runs),
            None => (seconds / TASK_SECONDS).ceil() as usize,
        };
        let count = wanted.min(jobs.len()).min(array_limit).min(options.max_tasks.unwrap_or(usize::MAX)).max(1);
        let task = |shard: Shard| shard.select(jobs.iter().copied()).into_iter().cloned().collect();
        let unique = format!("{:?} {}", SystemTime::now(), std::process::id());
        Self {
            name: format!("routebound-{}", names::hash(unique.as_bytes())),
            tasks: Shard::all(count).map(task).collect(),
        }
    }

    pub(super) fn folder(store: &Store) -> PathBuf {
        store.folder().join("slurm")
    }

    /// The names of the batches that were written for this store.
    pub(super) fn names(store: &Store) -> Vec<String> {
        let files = fs::read_dir(Self::folder(store)).into_iter().flatten().flatten();
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".json")?.to_owned())).collect()
    }

    pub(super) fn read(store: &Store, name: &str) -> Result<Self, HarnessError> {
        let path = Self::folder(store).join(format!("{name}.json"));
        let tasks =
            serde_json::from_slice(&fs::read(&path).at(&path)?).map_err(|error| HarnessError::file(&path, error))?;
        Ok(Self { name: name.to_owned(), tasks })
    }

    pub(super) fn write(&self, store: &Store) -> Result<(), HarnessError> {
        write_json(&Self::folder(store).join(format!("{}.json", self.name)), &self.tasks)
    }

    /// Enough for the longest task, even if every run overruns.
    pub(super) fn minutes(&self) -> u64 {
        let longest = self.tasks.iter().map(|jobs| jobs.iter().map(Job::longest_time).sum::<Duration>()).max();
        longest.unwrap_or_default().as_secs().div_ceil(60) + SPARE_MINUTES
    }

    /// Enough that the harness stops a run before Slurm stops the task.
    pub(super) fn memory_mb(&self) -> u64 {
        self.tasks.iter().flatten().map(Job::largest_memory_mb).max().unwrap_or(0) + SPARE_MB
    }
}
