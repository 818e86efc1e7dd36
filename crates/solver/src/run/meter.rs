//! A clock that counts work, so that effort can be shared out the same way on every run and machine.

use std::{
    cell::Cell,
    sync::atomic::{AtomicU64, Ordering},
};

thread_local! {
    static OF_THREAD: Cell<f64> = const { Cell::new(0.0) };
}

/// Its unit is about a nanosecond of a fast processor: [`work`](crate::tuning::work) has the rates.
#[derive(Default)]
pub(crate) struct Meter(AtomicU64);

impl Meter {
    #[inline]
    pub(crate) fn charge(&self, work: f64) {
        self.book(work);
        OF_THREAD.set(OF_THREAD.get() + work.floor());
    }

    /// Adds work that was charged to another meter.
    #[inline]
    pub(crate) fn book(&self, work: f64) {
        self.0.fetch_add(work as u64, Ordering::Relaxed);
    }

    /// The work of this thread so far, with what it has shared out. Its rise is what a task took while others were running.
    pub(crate) fn of_this_thread() -> f64 {
        OF_THREAD.get()
    }

    /// Runs a task for another thread, and returns the work for that one to [claim](Self::claim).
    pub(super) fn on_behalf<T>(task: impl FnOnce() -> T) -> (T, f64) {
        let own = OF_THREAD.replace(0.0);
        (task(), OF_THREAD.replace(own))
    }

    pub(super) fn claim(work: f64) {
        OF_THREAD.set(OF_THREAD.get() + work);
    }

    /// The work of all threads so far.
    pub(crate) fn total(&self) -> f64 {
        self.0.load(Ordering::Relaxed) as f64
    }
}
