//! The primal heuristics that run beside the search: rounds of the heuristic, recombinations and dives. They prove nothing.
//!
//! The search leaves them [`Hints`], and their [`schedule`] says which is due.

mod dive;
mod long_rounds;
mod part;
mod pool_dive;
mod schedule;
mod spare;

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use routebound_model::Solution;
use smart_default::SmartDefault;

pub(super) use self::{dive::DiveStart, pool_dive::StalledNode, spare::SpareRounds};
use self::{
    dive::{Dive, DiveParams},
    long_rounds::{LongRoundParams, LongRounds},
    pool_dive::{PoolDive, PoolDiveParams},
    schedule::{Schedule, ScheduleParams},
};
use super::ExactParams;
use crate::{
    algorithms::lock,
    colgen::{MasterSetup, Snapshot},
    heuristic::{GuidedRounds, Series},
    problem::Column,
    run::{Halt, Meter},
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct PrimalParams {
    /// Without primal heuristics, the search has to find all routes by itself.
    #[default(true)]
    pub(crate) is_on: bool,
    /// Whether dives with pricing are among them.
    #[default(true)]
    pub(crate) dives: bool,
    /// A guided round takes this share of the work so far.
    #[default(0.03)]
    pub(crate) guided_round_share: f64,
    /// It never takes more work than this, by which it has settled at any size that can be solved exactly.
    #[default(2e10)]
    pub(crate) longest_guided_round: f64,
    pub(crate) schedule: ScheduleParams,
    pub(crate) long_rounds: LongRoundParams,
    pub(crate) dive: DiveParams,
    pub(crate) pool_dive: PoolDiveParams,
}

/// The latest that the search has for the primal heuristics to start from.
#[derive(Default)]
pub(super) struct Hints {
    guide: Mutex<Option<Guide>>,
    pub(super) dive_start: Mutex<Option<Arc<DiveStart>>>,
    pub(super) stalled: Mutex<Option<StalledNode>>,
    pub(super) search: Mutex<SearchState>,
    /// The end of a time limit that the search must leave to the routes.
    pub(super) reserved: Mutex<Duration>,
}

/// What the search is doing.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum SearchState {
    /// It raises the bound in short steps, and keeps to its time.
    #[default]
    Ascending,
    /// It searches a tree.
    Branching,
    /// It has no use for the time that is left.
    Idle,
}

/// The rounded solution of an LP, which may miss customers, and the columns of that LP.
#[derive(Clone)]
struct Guide {
    routes: Solution,
    columns: Vec<Column>,
}

impl Hints {
    pub(super) fn guide(&self, routes: Solution, columns: &[Column]) {
        *lock(&self.guide) = Some(Guide { routes, columns: columns.to_vec() });
    }
}

/// One piece of work.
enum Task {
    /// The next round of the heuristic's series.
    Series,
    /// The series, until it has done what `heuristic` does within this time.
    Match(Duration),
    /// A round from a guide.
    Guided(Solution),
    /// A recombination of all routes and columns so far, with so much work.
    Recombination(f64),
    /// A dive from this master, after so many others.
    Dive(Arc<DiveStart>, usize),
}

pub(super) struct PrimalHeuristics<'a> {
    masters: MasterSetup<'a>,
    params: &'a ExactParams,
    pub(super) hints: Arc<Hints>,
    pub(super) series: Series<'a>,
    guided: GuidedRounds,
    schedule: Schedule<'a>,
    /// On a large instance, these stand in for the series and the guided rounds.
    long_rounds: Option<LongRounds<'a>>,
    /// The latest guide, which waits for the next long round or the next in spare time.
    last_guide: Option<Guide>,
    /// The work that has gone into dives through pools.
    pool_diving: f64,
}

impl<'a> PrimalHeuristics<'a> {
    /// The work of the run so far counts as that of the series.
    pub(super) fn new(masters: MasterSetup<'a>, params: &'a ExactParams, series: Series<'a>) -> Self {
        let MasterSetup { network, bounds, control, .. } = masters;
        let schedule = Schedule::new(network, bounds, control, &params.primal.schedule, series.has_geometry());
        let guided = GuidedRounds::new(&params.heuristic);
        let long_rounds =
            series.is_large().then(|| LongRounds::new(bounds, control, &params.primal.long_rounds, &series));
        Self {
            masters,
            params,
            hints: Arc::default(),
            series,
            guided,
            schedule,
            long_rounds,
            last_guide: None,
            pool_diving: 0.0,
        }
    }

    /// Runs what is due, and tells whether there was anything.
    pub(super) fn step(&mut self) -> Result<bool, Halt> {
        let MasterSetup { bounds, control, .. } = self.masters;
        if !self.params.primal.is_on || bounds.is_settled() {
            return Ok(false);
        }

        let guide = lock(&self.hints.guide).take();
        if let Some(guide) = guide.as_ref().filter(|_| !self.series.is_large()) {
            self.guided.note(&guide.columns);
        }
        self.last_guide = guide.clone().or(self.last_guide.take());
        if self.step_long_round()? {
            return Ok(true);
        }
        // Without a new guide, the search is in the middle of a probe or a pool, which may well settle the instance. A thread of
        // their own need not wait for that, or it would spend the shares of these tasks on rounds in spare time.
        let guide = if control.threads > 1 { self.last_guide.as_ref() } else { guide.as_ref() };
        let guide = guide.map(|guide| guide.routes.clone());
        let dive_start = lock(&self.hints.dive_start).clone().filter(|_| self.params.primal.dives && guide.is_some());
        let task = self.schedule.due(&self.series, guide, dive_start);
        if let Some(task) = &task {
            let cutoff = bounds.cutoff();
            let (ending, work) = Meter::measure(|| self.run(task));
            self.schedule.note(task, cutoff, work);
            ignore_unsolved_lp(ending)?;
        }
        let params = &self.params.primal.pool_dive;
        let credit = params.share * control.meter.total() - self.pool_diving;
        let Some(node) = lock(&self.hints.stalled).take().filter(|_| credit > 0.0) else { return Ok(task.is_some()) };
        let dive = PoolDive::new(self.masters, params, &self.params.cover, node.target, credit);
        let (ending, work) = Meter::measure(|| dive.descend(Snapshot::clone(&node.master), &node.pool, &[]));
        self.pool_diving += work;
        ignore_unsolved_lp(ending).map(|()| true)
    }

    /// Runs one of these rounds, and tells whether there was any.
    pub(super) fn step_spare(&self, rounds: &mut SpareRounds) -> Result<bool, Halt> {
        let PrimalParams { is_on, guided_round_share, .. } = self.params.primal;
        Ok(is_on && rounds.step(self.last_guide.as_ref(), guided_round_share)?)
    }

    /// Runs a long round if one is due, and tells whether it was.
    fn step_long_round(&mut self) -> Result<bool, Halt> {
        let MasterSetup { bounds, control, .. } = self.masters;
        let Some(rounds) = &mut self.long_rounds else { return Ok(false) };
        let search = *lock(&self.hints.search);
        let round = rounds.due(search);
        if let Some(round) = round {
            let cutoff = bounds.cutoff();
            let threads = if search == SearchState::Idle { control.threads } else { (control.threads - 1).max(1) };
            let guide = self.last_guide.take_if(|_| round.steps >= self.params.primal.long_rounds.guided_steps);
            self.series.step_in_parts(guide.as_ref().map(|guide| &guide.routes), round.steps, round.time, threads)?;
            rounds.note(self.series.last_parts, (cutoff - bounds.cutoff()) as f64);
        }
        *lock(&self.hints.reserved) = rounds.reserved();
        Ok(round.is_some())
    }

    fn run(&mut self, task: &Task) -> Result<(), Halt> {
        let MasterSetup { bounds, control, .. } = self.masters;
        match task {
            Task::Series => self.step_series(),

            Task::Match(time) => {
                while !self.series.time_to_match(*time).is_zero() && !bounds.is_settled() {
                    self.step_series()?;
                }
                Ok(())
            }
            Task::Guided(routes) => {
                let PrimalParams { guided_round_share, longest_guided_round, .. } = self.params.primal;
                let work = (guided_round_share * control.meter.total()).min(longest_guided_round);
                self.guided.step(&self.series, routes, work)
            }
            Task::Recombination(work) => {
                let master = lock(&self.hints.dive_start).as_ref().map(|start| start.master.clone());
                self.guided.recombine(&self.series, master, *work)
            }
            Task::Dive(start, earlier_dives) => {
                let mut dive = Dive::new(self.masters, self.params, start, *earlier_dives)?;
                while !bounds.is_settled() && dive.step()? {}
                Ok(())
            }
        }
    }

    /// Runs the next round of the series, if it has any left.
    pub(super) fn step_series(&mut self) -> Result<(), Halt> {
        if self.params.primal.is_on && !self.series.is_finished(1) && !self.series.is_large() {
            self.series.step(1)
        } else {
            Ok(())
        }
    }
}

/// An LP that fails in a heuristic costs only the routes that it might have led to.
fn ignore_unsolved_lp(ending: Result<(), Halt>) -> Result<(), Halt> {
    if ending == Err(Halt::UnsolvedLp) { Ok(()) } else { ending }
}
