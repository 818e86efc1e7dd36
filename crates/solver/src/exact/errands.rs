//! The search for better routes, beside the proof: the heuristic and the dives each get a share of the work.
//!
//! With one thread an errand is run on the spot. With more, one of them runs the errands while the others go on.
//!
//! A run that nears its time limit is unlikely to end in a proof, and is judged by its routes. So the heuristic then gets
//! one long round, which brings its time up to over a quarter of the limit.

use std::{
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use routebound_model::Solution;

use super::{context::Context, dive::dive, recombination::recombine};
use crate::{
    Halt, Status,
    heuristic::{Improver, Site},
    pricing::{
        column::Column,
        pricer::Pricer,
        restricted_master::{RestrictedMaster, Snapshot},
    },
    run::Meter,
    tuning::errands as tuning,
};

enum Errand {
    /// A round of the heuristic from a rounded LP solution, and then a recombination with these columns.
    Improve {
        guide: Solution,
        columns: Vec<Column>,
    },
    LastRound(Duration),
    Dive(Arc<(Snapshot, Pricer)>),
}

/// Of one kind of errand.
#[derive(Clone, Copy, Default)]
struct Account {
    /// What all so far were charged, and the work of the last.
    total: f64,
    last: f64,
    count: usize,
    time: Duration,
}

impl Account {
    /// Whether the next would end about within this much work in all.
    fn is_within(&self, work: f64, first: f64) -> bool {
        self.total + if self.count == 0 { first } else { self.last / 2.0 } < work
    }
}

#[derive(Default)]
struct Accounts {
    heuristic: Account,
    dives: Account,
    /// The master and the pricer of the latest priced node.
    dive_start: Option<Arc<(Snapshot, Pricer)>>,
    /// The cutoff that the heuristic's own routes last set.
    heuristic_cutoff: i64,
    work: f64,
    has_had_last_round: bool,
    /// Whether an errand is waiting or running.
    is_busy: bool,
    waiting: Option<Errand>,
}

pub(super) struct Errands {
    improver: Mutex<Improver>,
    accounts: Mutex<Accounts>,
    /// Whether near customers are near both ways. Without that the heuristic is weak.
    has_geometry: bool,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Errands {
    /// Counts the run so far as the heuristic's.
    pub(super) fn new(site: Site, improver: Improver, time: Duration) -> Self {
        let work = site.control.meter.total();
        let heuristic = Account { total: work, last: work, count: 1, time };
        let accounts = Accounts { heuristic, heuristic_cutoff: site.board.cutoff(), ..Accounts::default() };
        Self { has_geometry: improver.has_geometry(site.network), improver: improver.into(), accounts: accounts.into() }
    }

    pub(super) fn improver(&self) -> MutexGuard<'_, Improver> {
        lock(&self.improver)
    }

    pub(super) fn work(&self) -> f64 {
        lock(&self.accounts).work
    }

    /// Lets the heuristic run if it is due, from the `guide`, with these further `columns` to recombine.
    pub(super) fn improve(
        &self,
        context: Context,
        columns: &[Column],
        guide: impl FnOnce() -> Solution,
    ) -> Result<(), Halt> {
        self.send(context, |accounts| {
            let errand = || Errand::Improve { guide: guide(), columns: columns.to_vec() };
            accounts
                .last_round(context)
                .or_else(|| accounts.heuristic.is_within(accounts.heuristic_share(context), 0.0).then(errand))
        })
    }

    /// Runs a dive that is due, or the heuristic without a guide if it is well overdue.
    pub(super) fn catch_up(&self, context: Context) -> Result<(), Halt> {
        self.send(context, |accounts| {
            let is_overdue = accounts.heuristic.is_within(tuning::OVERDUE_AT * accounts.heuristic_share(context), 0.0);
            let unguided = || is_overdue.then(|| Errand::Improve { guide: Solution::default(), columns: Vec::new() });
            accounts.last_round(context).or_else(|| accounts.dive(context, self.has_geometry)).or_else(unguided)
        })
    }

    /// Lets the next dives start from this master.
    pub(super) fn dive_from(&self, master: &RestrictedMaster, pricer: &Pricer) {
        lock(&self.accounts).dive_start = Some(Arc::new((master.snapshot(), pricer.clone())));
    }

    /// Unless one is under way, runs the errand that is due, or leaves it to the thread that does.
    fn send(&self, context: Context, due: impl FnOnce(&mut Accounts) -> Option<Errand>) -> Result<(), Halt> {
        let mut accounts = lock(&self.accounts);
        if !accounts.is_busy && context.limits.uses_heuristic {
            accounts.waiting = due(&mut accounts);
            accounts.is_busy = accounts.waiting.is_some();
        }
        drop(accounts);
        if context.control.threads == 1 { self.run_waiting(context).map(drop) } else { Ok(()) }
    }

    /// Tells whether there was one.
    fn run_waiting(&self, context: Context) -> Result<bool, Halt> {
        let Some(errand) = lock(&self.accounts).waiting.take() else { return Ok(false) };
        let (is_dive, started, before) = (matches!(errand, Errand::Dive(..)), Instant::now(), Meter::of_this_thread());
        let pause = || if context.board.is_settled() { Err(Halt::Stopped) } else { Ok(()) };
        let cutoff = context.board.cutoff();
        let ending = self.run(Context { pause: &pause, ..context }, errand);
        let (last, accounts) = (Meter::of_this_thread() - before, &mut *lock(&self.accounts));
        let has_gained = context.board.cutoff() < cutoff;
        if has_gained && !is_dive {
            accounts.heuristic_cutoff = context.board.cutoff();
        }
        accounts.work += last;
        let account = if is_dive { &mut accounts.dives } else { &mut accounts.heuristic };
        *account = Account {
            total: account.total + last * if is_dive && has_gained { tuning::GAINING_DIVE } else { 1.0 },
            last,
            count: account.count + 1,
            time: account.time + started.elapsed(),
        };
        accounts.is_busy = false;
        ending.map(|()| true)
    }

    fn run(&self, context: Context, errand: Errand) -> Result<(), Halt> {
        let (site, before) = (context.site(), Meter::of_this_thread());
        let columns = match errand {
            Errand::Dive(start) => {
                let turn = lock(&self.accounts).dives.count;
                return dive(context, start.0.clone(), start.1.clone(), turn);
            }
            Errand::LastRound(time) => self.improver().polish(site, time, 1).map(|()| Vec::new())?,
            Errand::Improve { guide, columns } => {
                let work = (tuning::ROUND_SHARE * site.control.meter.total()).min(tuning::LONGEST_ROUND);
                self.improver().improve_from(site, &guide, work).map(|()| columns)?
            }
        };
        recombine(
            context,
            &mut self.improver().seen,
            &columns,
            tuning::RECOMBINATION_SHARE * (Meter::of_this_thread() - before),
        )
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

impl Accounts {
    /// The work that the heuristic should have had. Short proofs need little more than the first routes.
    fn heuristic_share(&self, Context { board, control, .. }: Context) -> f64 {
        let (total, (share, half_at)) = (control.meter.total(), tuning::HEURISTIC_SHARE);
        let is_beaten = board.cutoff() < self.heuristic_cutoff;
        share * total * total / (total + half_at) * if is_beaten { tuning::BEATEN_HEURISTIC } else { 1.0 }
    }

    fn dive(&self, Context { network, control, limits, .. }: Context, has_geometry: bool) -> Option<Errand> {
        let (total, first) = (control.meter.total(), tuning::DIVE_WORK * network.nodes.pow(2) as f64);
        let share = if self.dives.count == 0 && !has_geometry { tuning::FIRST_DIVE_SHARE } else { tuning::DIVE_SHARE };
        self.dive_start.clone().filter(|_| limits.dives && self.dives.is_within(share * total, first)).map(Errand::Dive)
    }

    /// The heuristic's long round, if the time has come and the gap leaves room for better routes.
    fn last_round(&mut self, Context { board, control, .. }: Context) -> Option<Errand> {
        let (limit, left) = control.time_limit.zip(control.time_left())?;
        let missing = limit.mul_f64(tuning::TIME_SHARE).saturating_sub(self.heuristic.time);
        let is_due = left < missing + limit.mul_f64(tuning::TIME_TO_SPARE)
            && board.bound() < (1.0 - tuning::SMALL_GAP) * board.cutoff() as f64;
        (is_due && !missing.is_zero() && !std::mem::replace(&mut self.has_had_last_round, true))
            .then(|| Errand::LastRound(missing.min(left.mul_f64(tuning::MOST_OF_TIME_LEFT))))
    }
}
