//! The search for better routes, beside the proof: rounds of the heuristic and dives, on a [schedule](super::schedule).
//!
//! With one thread an errand is run on the spot. With more, one of them runs the errands while the others go on.

use std::{
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use routebound_model::Solution;

use super::{
    context::Context,
    dive::dive,
    schedule::{Errand, Schedule},
};
use crate::{
    Halt, Status,
    heuristic::Improver,
    pricing::{column::Column, pricer::Pricer, restricted_master::RestrictedMaster},
    run::Meter,
    site::Site,
    tuning::errands as tuning,
};

pub(super) struct Errands {
    improver: Mutex<Improver>,
    schedule: Mutex<Schedule>,
    waiting: Mutex<Option<Errand>>,
    /// Whether an errand is waiting or running.
    is_busy: AtomicBool,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn time_to_match(site: Site, improver: &Improver) -> Option<Duration> {
    site.control.time_limit.map(|limit| improver.time_to_match(site.network, limit.mul_f64(tuning::TIME_SHARE)))
}

impl Errands {
    pub(super) fn new(site: Site, improver: Improver) -> Self {
        let mut schedule = Schedule::new(site, improver.has_geometry(site.network));
        schedule.time_to_match = time_to_match(site, &improver);
        Self { improver: improver.into(), schedule: schedule.into(), waiting: None.into(), is_busy: false.into() }
    }

    pub(super) fn improver(&self) -> MutexGuard<'_, Improver> {
        lock(&self.improver)
    }

    pub(super) fn work(&self) -> f64 {
        lock(&self.schedule).work
    }

    /// Lets the next dives start from this master.
    pub(super) fn dive_from(&self, master: &RestrictedMaster, pricer: &Pricer) {
        lock(&self.schedule).dive_start = Some(Arc::new((master.snapshot(), pricer.clone())));
    }

    /// Sends the errand that is due. It may start from the `guide`, and recombine these `columns`.
    pub(super) fn improve(
        &self,
        context: Context,
        columns: &[Column],
        guide: impl FnOnce() -> Solution,
    ) -> Result<(), Halt> {
        self.send(context, |schedule| schedule.due(context, || Some(Errand::Follow(guide(), columns.to_vec()))))
    }

    /// The same without an LP solution at hand.
    pub(super) fn catch_up(&self, context: Context) -> Result<(), Halt> {
        self.send(context, |schedule| schedule.due(context, || None))
    }

    /// Within a long step: sends only what the time limit asks for.
    pub(super) fn keep_time(&self, context: Context) -> Result<(), Halt> {
        self.send(context, |schedule| schedule.matching(context))
    }

    /// Unless one is under way, runs the errand that is due, or leaves it to the thread that does.
    fn send(&self, context: Context, due: impl FnOnce(&mut Schedule) -> Option<Errand>) -> Result<(), Halt> {
        if context.limits.uses_heuristic && !self.is_busy.swap(true, Ordering::Acquire) {
            match due(&mut lock(&self.schedule)) {
                Some(errand) => *lock(&self.waiting) = Some(errand),
                None => self.is_busy.store(false, Ordering::Release),
            }
        }
        if context.control.threads == 1 { self.run_waiting(context).map(drop) } else { Ok(()) }
    }

    /// Tells whether there was one.
    fn run_waiting(&self, context: Context) -> Result<bool, Halt> {
        let Some(errand) = lock(&self.waiting).take() else { return Ok(false) };
        let (site, cutoff, before) = (context.site(), context.board.cutoff(), Meter::of_this_thread());
        let pause = || if context.board.is_settled() { Err(Halt::Stopped) } else { Ok(()) };
        let ending = match &errand {
            Errand::Advance => self.improver().advance(site),
            Errand::Match(time) => self.improver().match_heuristic(site, *time),
            Errand::Follow(guide, columns) => {
                let work = (tuning::ROUND_SHARE * site.control.meter.total()).min(tuning::LONGEST_ROUND);
                self.improver().follow(site, guide, columns, work)
            }
            Errand::Dive(start, turn) => {
                dive(Context { pause: &pause, ..context }, start.0.clone(), start.1.clone(), *turn)
            }
        };
        let (missing, mut schedule) = (time_to_match(site, &self.improver()), lock(&self.schedule));
        schedule.note(site, &errand, cutoff, Meter::of_this_thread() - before);
        schedule.time_to_match = missing;
        self.is_busy.store(false, Ordering::Release);
        ending.map(|()| true)
    }

    /// Runs the search, and beside it the errands that it sends.
    pub(super) fn beside(
        &self,
        context: Context,
        search: impl FnOnce() -> Result<(), Halt> + Send,
    ) -> Result<(), Halt> {
        /// Ends the runner, and with a proof also its errand, when it is dropped. So it is after a panic too.
        struct End<'a>(&'a AtomicBool, Context<'a>);
        impl Drop for End<'_> {
            fn drop(&mut self) {
                if self.1.board.is_settled() {
                    self.1.control.stop.order(Status::Optimal);
                }
                self.0.store(true, Ordering::Release);
            }
        }
        if context.control.threads == 1 {
            return search();
        }
        let has_ended = AtomicBool::new(false);
        let runner = || {
            while !has_ended.load(Ordering::Acquire) {
                // An errand that fails costs only the routes that it might have found.
                if self.run_waiting(context) == Ok(false) && rayon::yield_now() != Some(rayon::Yield::Executed) {
                    std::thread::sleep(Duration::from_micros(50));
                }
            }
        };
        // Each has a thread to itself from the start, so that neither can come to run on top of the other.
        let search = Mutex::new(Some(search));
        let endings = rayon::broadcast(|thread| match thread.index() {
            0 => lock(&search).take().map(|search| (End(&has_ended, context), search()).1),
            1 => {
                runner();
                None
            }
            _ => None,
        });
        endings.into_iter().flatten().collect()
    }
}
