//! The time and the memory that a check may take, whatever the file holds.

use std::{
    cell::Cell,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use crate::{Fault, refusal::Result};

const WORK_BETWEEN_READINGS: usize = 1 << 18;

/// The limits of a check. The default is an hour and 4,096 MB.
#[derive(Clone, Debug)]
pub struct Limits {
    time: Duration,
    megabytes: u64,
    interrupt: Arc<AtomicBool>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs(3600), megabytes: 4096, interrupt: Arc::default() }
    }
}

impl Limits {
    /// Gives up after this wall time.
    pub fn time_limit(self, time: Duration) -> Self {
        Self { time, ..self }
    }

    /// Gives up before its tables take this much, besides the instance.
    pub fn memory_limit_mb(self, megabytes: u64) -> Self {
        Self { megabytes, ..self }
    }

    /// Gives up once this flag is set.
    pub fn interrupt(self, interrupt: Arc<AtomicBool>) -> Self {
        Self { interrupt, ..self }
    }
}

pub(crate) struct Budget<'a> {
    limits: &'a Limits,
    started: Instant,
    /// Since the clock was last read.
    work: Cell<usize>,
    /// The bytes in use. Whoever frees tables sets it back.
    pub(crate) held: Cell<usize>,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { limits, started: Instant::now(), work: Cell::new(WORK_BETWEEN_READINGS), held: Cell::new(0) }
    }

    /// Counts about so many simple operations.
    #[inline]
    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        self.work.set(self.work.get() + work + 1);
        if self.work.get() < WORK_BETWEEN_READINGS { Ok(()) } else { self.read_clock() }
    }

    fn read_clock(&self) -> Result<()> {
        self.work.set(0);
        match () {
            () if self.limits.interrupt.load(Ordering::Relaxed) => {
                Err(Fault::Limit.because("the check was interrupted"))
            }
            () if self.started.elapsed() > self.limits.time => {
                Err(Fault::Limit.because(format!("the check takes longer than its limit of {:?}", self.limits.time)))
            }
            () => Ok(()),
        }
    }

    /// Comes before a table of so many bytes is made.
    #[inline]
    pub(crate) fn hold(&self, bytes: usize) -> Result<()> {
        self.held.set(self.held.get().saturating_add(bytes));
        if (self.held.get() >> 20) as u64 >= self.limits.megabytes {
            return Err(
                Fault::Limit.because(format!("the check needs more than its limit of {} MB", self.limits.megabytes))
            );
        }
        self.spend(bytes / 8)
    }

    #[inline]
    pub(crate) fn free(&self, bytes: usize) {
        self.held.set(self.held.get().saturating_sub(bytes));
    }
}
