//! Runs jobs as a Slurm array. The tasks write to the same store, so following them is watching for records.

use std::{
    collections::{BTreeSet, HashSet},
    sync::{Arc, atomic::AtomicBool},
    thread,
    time::{Duration, Instant},
};

use super::{
    Event, Executor,
    batch::Batch,
    local,
    scheduler::{self, Task},
};
use crate::{HarnessError, config::SlurmOptions, job::Job, store::Store};

const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A shared file system shows new files late and a busy controller drops requests, so one look settles nothing.
const LOOKS: usize = 4;

/// Returns how many of the jobs still have no record.
pub(super) fn run(
    executor: &Executor<'_>,
    store: &Store,
    mut jobs: Vec<&Job>,
    options: &SlurmOptions,
) -> Result<usize, HarnessError> {
    if !jobs.is_empty() {
        submit_unqueued(executor, store, &mut jobs, options)?;
    }
    if !executor.detach {
        follow(executor, store, &mut jobs)?;
    }
    if !jobs.is_empty() {
        (executor.observer)(Event::Message(&whereabouts(store, &jobs)?));
    }
    Ok(jobs.len())
}

/// What one task of an array does.
pub(crate) fn run_task(
    store: &Store,
    batch: &str,
    index: usize,
    interrupt: Arc<AtomicBool>,
) -> Result<(), HarnessError> {
    let batch = Batch::read(store, batch)?;
    let jobs = batch.tasks.get(index).ok_or_else(|| HarnessError::Usage(format!("there is no task {index}")))?;
    match local::run(&Executor::new(interrupt)?.jobs(Some(1)), store, jobs.iter().collect())? {
        0 => Ok(()),
        missing => Err(HarnessError::Execution(format!("the task was stopped with {missing} of its runs to do"))),
    }
}

fn submit_unqueued(
    executor: &Executor<'_>,
    store: &Store,
    jobs: &mut Vec<&Job>,
    options: &SlurmOptions,
) -> Result<(), HarnessError> {
    let _lock = store.lock("slurm")?;
    let queued = queued_runs(store, &scheduler::active_tasks(store)?)?;
    // After the queue, so that a task that ends in between is not taken for lost.
    drop_recorded(executor, store, jobs)?;
    let unqueued: Vec<_> = jobs.iter().copied().filter(|job| !queued.contains(&job.id())).collect();
    if unqueued.len() < jobs.len() {
        (executor.observer)(Event::Message(&format!("already queued: {} runs", jobs.len() - unqueued.len())));
    }
    if unqueued.is_empty() || executor.is_interrupted() {
        return Ok(());
    }
    let batch = Batch::new(&unqueued, options, scheduler::array_limit()?);
    batch.write(store)?;
    let id = scheduler::submit(&batch, store, &executor.program, options, executor.jobs)?;
    let (runs, tasks) = (unqueued.len(), batch.tasks.len());
    (executor.observer)(Event::Message(&format!("submitted job {id}: {runs} runs in {tasks} tasks")));
    Ok(())
}

/// Waits until every job has its record, or nothing in the queue will give it one.
fn follow(executor: &Executor<'_>, store: &Store, jobs: &mut Vec<&Job>) -> Result<(), HarnessError> {
    let (started, mut vain_looks) = (Instant::now(), 0);
    while !jobs.is_empty() && vain_looks < LOOKS && !executor.is_interrupted() {
        let wake = Instant::now() + (started.elapsed() / 10).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        while Instant::now() < wake && !executor.is_interrupted() {
            thread::sleep(Duration::from_millis(50));
        }
        let queued = scheduler::active_tasks(store).and_then(|tasks| queued_runs(store, &tasks));
        drop_recorded(executor, store, jobs)?;
        let is_under_way = queued.is_ok_and(|queued| jobs.iter().any(|job| queued.contains(&job.id())));
        vain_looks = if is_under_way { 0 } else { vain_looks + 1 };
    }
    Ok(())
}

fn drop_recorded(executor: &Executor<'_>, store: &Store, jobs: &mut Vec<&Job>) -> Result<(), HarnessError> {
    for job in std::mem::take(jobs) {
        match store.record(&job.id())? {
            Some(record) => (executor.observer)(Event::Finished(&record)),
            None => jobs.push(job),
        }
    }
    Ok(())
}

fn queued_runs(store: &Store, tasks: &[Task]) -> Result<HashSet<String>, HarnessError> {
    let mut runs = HashSet::new();
    for name in tasks.iter().map(|task| &task.batch).collect::<BTreeSet<_>>() {
        let batch = Batch::read(store, name)?;
        let own = tasks.iter().filter(|task| task.batch == *name).filter_map(|task| batch.tasks.get(task.index));
        runs.extend(own.flatten().map(Job::id));
    }
    Ok(runs)
}

/// Says what became of the jobs that have no record.
fn whereabouts(store: &Store, jobs: &[&Job]) -> Result<String, HarnessError> {
    let tasks = scheduler::active_tasks(store)?;
    let queued = queued_runs(store, &tasks)?;
    let waiting = jobs.iter().filter(|job| queued.contains(&job.id())).count();
    if waiting == 0 {
        let logs = Batch::folder(store);
        return Ok(format!("tasks were cancelled or lost with {} runs to do; see {}", jobs.len(), logs.display()));
    }
    let running = tasks.iter().filter(|task| task.is_running).count();
    let ids = Vec::from_iter(tasks.iter().map(|task| task.array_id.as_str()).collect::<BTreeSet<_>>()).join(" ");
    Ok(format!(
        "still queued: {waiting} runs, in {running} running and {} pending tasks; `scancel {ids}` cancels them",
        tasks.len() - running
    ))
}
