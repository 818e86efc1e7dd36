//! Where a process that an executor started begins: it does one run, or a Slurm task's share of them.

use std::{
    ffi::OsString,
    path::Path,
    sync::{Arc, atomic::AtomicBool},
};

use routebound_solver::Registry;

use crate::{HarnessError, executor, job::Job, store::Store, worker};

/// Does the work of a process that an [`Executor`](crate::Executor) started, given its arguments after `worker`.
///
/// `interrupt` gives the flag that SIGTERM sets. It is called only in a Slurm task, which has runs of its own to end.
pub fn work(
    arguments: &[OsString],
    registry: &Registry,
    interrupt: impl FnOnce() -> Arc<AtomicBool>,
) -> Result<(), HarnessError> {
    let usage = || HarnessError::Usage("`worker` is started by `experiment`, not by hand".to_owned());
    match arguments {
        [folder, job] => {
            let job = serde_json::from_slice(job.as_encoded_bytes()).map_err(|_| usage())?;
            worker::run(&Store::new(Path::new(folder)), &job, registry)
        }
        [folder, batch, task] => {
            let task = task.to_str().and_then(|task| task.parse().ok()).ok_or_else(usage)?;
            executor::run_task(&Store::new(Path::new(folder)), batch.to_str().ok_or_else(usage)?, task, interrupt())
        }
        _ => Err(usage()),
    }
}

/// The method that [`work`] would run with these arguments, so that a program need load no other. A Slurm task runs none
/// itself.
pub fn method_of_work(arguments: &[OsString]) -> Option<String> {
    let [_, job] = arguments else { return None };
    Some(serde_json::from_slice::<Job>(job.as_encoded_bytes()).ok()?.procedure.method.name)
}
