//! `routebound experiment`

use std::{
    num::NonZero,
    path::{Path, PathBuf},
    sync::atomic::Ordering,
    thread,
};

use routebound_harness::{Executor, Experiment, HarnessError, Plan, Shard};
use routebound_solver::{Registry, Status};

use super::experiment_progress::{Progress, describe};
use crate::{failure::Failure, interrupt, output};

/// The most failed runs that are listed at the end; the report has all.
const LISTED_FAILURES: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The experiment, as TOML; `routebound init` writes some to start from
    config: PathBuf,
    #[command(flatten)]
    options: Options,
    /// Check the config and count its runs, but write and run nothing
    #[arg(long)]
    dry_run: bool,
}

/// How the runs of a plan are done.
#[derive(clap::Args)]
pub(super) struct Options {
    /// Runs at a time [default: one for each core, or as many as Slurm allows]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Seconds for each run, in place of every time limit in the config
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Where the runs take place
    #[arg(long, value_enum, default_value_t = Place::Local)]
    executor: Place,
    /// With Slurm: return once the runs are queued; the same command without it follows them
    #[arg(long)]
    detach: bool,
    /// Do only part I of N, counted from 1; the part that ends last writes the report
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Also run again what ended with the status `error`
    #[arg(long)]
    retry_failed: bool,
    /// Discard this method's records and run it again; several with commas, or repeated
    #[arg(long, value_name = "METHOD", value_delimiter = ',')]
    rerun: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Place {
    Local,
    Slurm,
}

impl From<HarnessError> for Failure {
    fn from(error: HarnessError) -> Self {
        match error {
            HarnessError::Input(_) | HarnessError::Usage(_) | HarnessError::NewerFormat { .. } => Self::input(error),
            _ => Self::run(error),
        }
    }
}

pub(crate) fn run(arguments: &Arguments, registry: &Registry) -> Result<(), Failure> {
    let plan = arguments.options.adjust(Plan::read(&arguments.config, registry, Path::new(""))?)?;
    if arguments.dry_run {
        let (instances, runs, seconds) = (plan.instances(), plan.runs(), plan.longest_seconds());
        return output::print(format_args!(
            "{instances} instances, {runs} runs, {seconds:.0} s of time limits in all\n"
        ));
    }
    arguments.options.carry_out(&plan)
}

impl Options {
    /// Gives the plan any other time limit, and shows its notes.
    pub(super) fn adjust(&self, mut plan: Plan) -> Result<Plan, Failure> {
        if self.detach && self.executor != Place::Slurm {
            return Err(Failure::input("--detach goes with --executor slurm"));
        }
        if let Some(seconds) = self.time_limit {
            plan = plan.with_time_limit(seconds)?;
        }
        plan.notes().iter().for_each(|note| output::message(format_args!("note: {note}")));
        Ok(plan)
    }

    /// Does the missing runs, and writes the report once there are none left.
    pub(super) fn carry_out(&self, plan: &Plan) -> Result<(), Failure> {
        if !self.rerun.is_empty() {
            plan.forget_methods(&self.rerun, self.shard)?;
        }
        if self.retry_failed {
            plan.forget_failures()?;
        }
        let cores = thread::available_parallelism().ok().filter(|_| self.executor == Place::Local);
        if let Some((jobs, cores)) = self.jobs.zip(cores).filter(|(jobs, cores)| jobs > cores) {
            output::warning(format_args!(
                "--jobs {jobs} is more than the cores ({cores}), so the times will be too long"
            ));
        }
        let missing = self.execute(plan)?;
        let was_interrupted = interrupt::flag().load(Ordering::Relaxed);
        if missing > 0 && self.detach && !was_interrupted {
            let flags = if self.rerun.is_empty() { "--detach" } else { "--detach and --rerun" };
            output::message(format_args!(
                "Run the same command without {flags} to follow the runs and write the report."
            ));
            return Ok(());
        }
        if missing > 0 {
            let cause = if was_interrupted { "interrupted" } else { "some runs were stopped from outside" };
            let command = if self.rerun.is_empty() { "the same command" } else { "the same command without --rerun" };
            return Err(Failure::run(format!("{cause}; {command} goes on with the {missing} runs that are missing")));
        }
        plan.while_current(conclude)?
    }

    /// Returns how many runs are still missing.
    fn execute(&self, plan: &Plan) -> Result<usize, HarnessError> {
        let progress = Progress::new();
        let executor = Executor::new(interrupt::flag())?
            .jobs(self.jobs.map(NonZero::get))
            .shard(self.shard)
            .detach(self.detach)
            .observe(|event| progress.show(event));
        match self.executor {
            Place::Local => executor.run_locally(plan),
            Place::Slurm => executor.run_on_slurm(plan),
        }
    }
}

/// Writes the report once no shard is left, and fails if a run did or if results contradict each other.
fn conclude(folder: &Path) -> Result<(), Failure> {
    let experiment = Experiment::load(folder)?;
    let report = match experiment.planned_runs() - experiment.records().len() {
        0 => super::report::build(&[folder.to_owned()], folder, None),
        left => {
            output::message(format_args!("This shard is done; the report waits for {left} runs of other shards."));
            Ok(())
        }
    };
    let failed: Vec<_> = experiment.records().iter().filter(|record| record.outcome.status == Status::Error).collect();
    failed.iter().take(LISTED_FAILURES).for_each(|record| output::message(describe(record)));
    report?;
    match (failed.len(), experiment.planned_runs()) {
        (0, _) => Ok(()),
        (count, all) => Err(Failure::run(format!("{count} of {all} runs failed; --retry-failed runs them again"))),
    }
}
