//! What a run may use, and where its time goes. Nothing here knows the instance or a result.

use std::{
    collections::BTreeMap,
    sync::Mutex,
    time::{Duration, Instant},
};

use rayon::prelude::*;
use smart_default::SmartDefault;

use super::{
    memory::free_address_space,
    meter::Meter,
    settings::Settings,
    stop::{Halt, Stop},
};
use crate::algorithms::lock;

/// The limits of a run, its clock and its count of work.
#[derive(SmartDefault)]
pub(crate) struct Control {
    pub(crate) stop: Stop,
    pub(crate) meter: Meter,
    /// The most bytes that the run may take.
    pub(crate) memory_limit: u64,
    pub(crate) time_limit: Option<Duration>,
    #[default(1)]
    pub(crate) threads: usize,
    /// Whether its work only fills the time that the run's threads have to spare.
    is_spare: bool,
    #[default(Instant::now())]
    started: Instant,
    phases: Mutex<BTreeMap<&'static str, Duration>>,
}

impl Control {
    /// Starts the clock.
    pub(crate) fn new(&Settings { memory_limit, time_limit, threads, .. }: &Settings) -> Self {
        Self { memory_limit, time_limit, threads, ..Self::default() }
    }

    /// The control of a task on one thread, which stops with this run but keeps its own meter and clocks.
    pub(crate) fn for_task(&self) -> Self {
        Self { stop: self.stop.clone(), memory_limit: self.memory_limit, ..Self::default() }
    }

    /// The control of a task that fills spare time, and so [gives way](Self::give_way) to all other work.
    pub(crate) fn for_spare_time(&self) -> Self {
        Self { is_spare: true, ..self.for_task() }
    }

    /// In spare time, this first does the work that other threads have shared out.
    #[inline]
    pub(crate) fn give_way(&self) {
        while self.is_spare && rayon::yield_now() == Some(rayon::Yield::Executed) {}
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Halt> {
        self.stop.check()
    }

    pub(crate) fn workers(&self) -> Workers<'_> {
        Workers {
            stop: &self.stop,
            meter: &self.meter,
            threads: self.threads,
            until_work: f64::INFINITY,
            deadline: None,
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    /// The bytes that a table may take, for a method that can do without it.
    pub(crate) fn room(&self) -> u64 {
        self.memory_limit.min(free_address_space().unwrap_or(u64::MAX))
    }

    /// Stops the run at once if a model of this size would break the memory limit, or that of the system.
    pub(crate) fn reserve(&self, bytes: f64) -> Result<(), Halt> {
        let obstacle = if bytes > self.memory_limit as f64 {
            format!("the memory limit is {} MB", self.memory_limit >> 20)
        } else if let Some(free) = free_address_space().filter(|&free| bytes > free as f64) {
            format!("`ulimit -v` leaves {} MB", free >> 20)
        } else {
            return Ok(());
        };
        Err(self.stop.out_of_memory(format!("the model needs about {} MB, but {obstacle}", (bytes as u64 >> 20) + 1)))
    }

    /// Does some work and books its time to a phase. Phases do not nest.
    pub(crate) fn timed<T>(&self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        *lock(&self.phases).entry(phase).or_default() += started.elapsed();
        result
    }

    /// The seconds in each phase so far.
    pub(crate) fn phases(&self) -> BTreeMap<String, f64> {
        lock(&self.phases).iter().map(|(name, time)| (name.to_string(), time.as_secs_f64())).collect()
    }
}

/// The run's threads, and the order that stops them.
#[derive(Clone, Copy)]
pub(crate) struct Workers<'a> {
    pub(crate) stop: &'a Stop,
    meter: &'a Meter,
    pub(crate) threads: usize,
    /// The work of the present task, and the time, at which a labelling gives up.
    until_work: f64,
    deadline: Option<Instant>,
}

impl Workers<'_> {
    /// The same workers, with only so much more work and time to spend.
    pub(crate) fn within(self, work: f64, time: Option<Duration>) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { until_work: Meter::of_this_task() + work, deadline, ..self }
    }

    pub(crate) fn is_spent(self) -> bool {
        Meter::of_this_task() > self.until_work || self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }
    #[inline]
    pub(crate) fn charge(self, work: f64) {
        self.meter.charge(work);
    }

    /// Maps the items in order, on all threads.
    pub(crate) fn map<T: Send, U: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> U + Send + Sync,
    ) -> Vec<U> {
        if self.threads == 1 {
            return items.into_iter().map(work).collect();
        }
        let items = items.into_iter().collect::<Vec<_>>().into_par_iter();
        // Each item goes on from the work of this task, so that a limit on that holds for it too.
        let before = Meter::of_this_task();
        let (results, totals): (_, Vec<f64>) = items.map(|item| Meter::resume(before, || work(item))).unzip();
        Meter::claim(totals.iter().map(|total| total - before).sum());
        results
    }

    /// The same for work that may be stopped or give up. One thread then leaves the later items alone.
    pub(crate) fn try_map<T: Send, U: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<Option<U>, Halt> + Send + Sync,
    ) -> Result<Option<Vec<U>>, Halt> {
        let work = |item| work(item).transpose();
        let results: Option<Result<Vec<U>, Halt>> = match self.threads {
            1 => items.into_iter().map(work).collect(),
            _ => self.map(items, work).into_iter().collect(),
        };
        results.transpose()
    }
}
