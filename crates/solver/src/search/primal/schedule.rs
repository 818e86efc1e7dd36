//! Which primal heuristic is due: each has a share of the work.
//!
//! A run that nears its time limit with a wide gap will not prove the optimum, and is judged by its routes. So the series
//! then catches up with what `heuristic` does in a quarter of the limit. In a narrow gap it has too little left to gain.

use std::{sync::Arc, time::Duration};

use routebound_model::Solution;
use smart_default::SmartDefault;

use super::{Task, dive::DiveStart};
use crate::{
    heuristic::Series,
    problem::Network,
    run::{Bounds, Control},
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct ScheduleParams {
    /// In a long run, the series gets this share of the work.
    #[default(0.07)]
    pub(crate) series_share: f64,
    /// Where costs have no geometry, it gets only this share.
    #[default(0.03)]
    pub(crate) weak_series_share: f64,
    /// In a long run, the rounds that an LP guides get this share.
    #[default(0.07)]
    pub(crate) guided_share: f64,
    /// The series and those rounds have half their shares after so much work, since short searches need little more than the first routes.
    #[default(7e8)]
    pub(crate) half_shares_at: f64,
    /// Both shares shrink by this factor while the best routes are from a dive or the search.
    #[default(0.5)]
    pub(crate) beaten_factor: f64,
    /// Recombinations from the search's master get this share of the work.
    #[default(0.06)]
    pub(crate) recombination_share: f64,
    /// One waits until it can have this share of the work so far, since much less would not get past its LP.
    #[default(0.02)]
    pub(crate) least_recombination_share: f64,
    /// It also waits until it can have so much work.
    #[default(2e7)]
    pub(crate) least_recombination_work: f64,
    /// Dives get this share of the work.
    #[default(0.05)]
    pub(crate) dive_share: f64,
    /// They get this share while branching does not raise the bound.
    #[default(0.5)]
    pub(crate) stalled_dive_share: f64,
    /// Where costs have no geometry, dives beat the heuristic, and the first gets this share.
    #[default(0.5)]
    pub(crate) first_dive_share: f64,
    /// There the later ones get this share while the gap is wide.
    #[default(0.2)]
    pub(crate) wide_gap_dive_share: f64,
    /// They get this share once it is narrow.
    #[default(0.1)]
    pub(crate) narrow_gap_dive_share: f64,
    /// Any task but the series that finds better routes is charged only this share of its work, as the next may well too.
    #[default(0.3)]
    pub(crate) gaining_charge: f64,
    /// The first guided round is expected to take at most so much work for each pair of nodes.
    #[default(1e4)]
    pub(crate) guided_work: f64,
    /// The first dive is expected to take so much work for each pair of nodes.
    #[default(2e4)]
    pub(crate) dive_work: f64,
    /// Near a time limit, the series catches up until it has had this share of the limit.
    #[default(0.27)]
    pub(crate) time_share: f64,
    /// It begins in time to leave this share of the limit, since one step of the search may take that long.
    #[default(0.25)]
    pub(crate) spare_share: f64,
    /// It also allows for so many times the longest step of the search so far.
    #[default(2.0)]
    pub(crate) spare_steps: f64,
    /// A relative gap above this is wide.
    #[default(0.005)]
    pub(crate) wide_gap: f64,
}

/// The work of one kind of task.
#[derive(Clone, Copy, Default)]
struct Account {
    /// What all so far were charged, and the work of the last.
    total: f64,
    last: f64,
    count: usize,
}

impl Account {
    /// Whether the next would end about within this much work in all, given a guess for the `first`.
    fn is_within(&self, work: f64, first: f64) -> bool {
        self.total + if self.count == 0 { first } else { self.last / 2.0 } < work
    }
}

pub(super) struct Schedule<'a> {
    bounds: &'a Bounds,
    control: &'a Control,
    params: &'a ScheduleParams,
    node_pairs: f64,
    /// Whether near customers are near both ways. Without that the heuristic is weak.
    has_geometry: bool,
    series: Account,
    guided: Account,
    recombinations: Account,
    dives: Account,
    /// The cutoff that the heuristic last set.
    heuristic_cutoff: i64,
    has_matched: bool,
    /// The time that was left at the last look at the clock, and the longest time between two looks.
    last_left: Option<Duration>,
    longest_step: Duration,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(
        network: &Network,
        bounds: &'a Bounds,
        control: &'a Control,
        params: &'a ScheduleParams,
        has_geometry: bool,
    ) -> Self {
        Self {
            bounds,
            control,
            params,
            node_pairs: network.nodes.pow(2) as f64,
            has_geometry,
            series: Account { total: control.meter.total(), last: control.meter.total(), count: 1 },
            guided: Account::default(),
            recombinations: Account::default(),
            dives: Account::default(),
            heuristic_cutoff: bounds.cutoff(),
            has_matched: false,
            last_left: None,
            longest_step: Duration::ZERO,
        }
    }

    /// Notes a task that began at this cutoff, and took so much work.
    pub(super) fn note(&mut self, task: &Task, cutoff_before: i64, work: f64) {
        let cutoff = self.bounds.cutoff();
        let has_gained = cutoff < cutoff_before;
        let steered_charge = if has_gained { self.params.gaining_charge * work } else { work };
        let (account, charge) = match task {
            Task::Series | Task::Match(_) => (&mut self.series, work),
            Task::Guided(_) => (&mut self.guided, steered_charge),
            Task::Recombination(_) => (&mut self.recombinations, steered_charge),
            Task::Dive(..) => (&mut self.dives, steered_charge),
        };
        *account = Account { total: account.total + charge, last: work, count: account.count + 1 };
        if has_gained && !matches!(task, Task::Dive(..)) {
            self.heuristic_cutoff = cutoff;
        }
        self.has_matched |= matches!(task, Task::Match(_));
        self.last_left = self.control.time_left();
    }

    /// The task that is due, given what there is to start from.
    pub(super) fn due(
        &mut self,
        series: &Series,
        guide: Option<Solution>,
        dive_start: Option<Arc<DiveStart>>,
    ) -> Option<Task> {
        let params = self.params;
        let total = self.control.meter.total();
        let factor = if self.bounds.cutoff() < self.heuristic_cutoff { params.beaten_factor } else { 1.0 };
        let work = total * total / (total + params.half_shares_at) * factor;
        let first_guided = self.series.last.min(params.guided_work * self.node_pairs) / 2.0;
        let dive_share = match (self.has_geometry, self.dives.count) {
            _ if dive_start.as_ref().is_some_and(|start| start.has_stalled) => params.stalled_dive_share,
            (false, 0) => params.first_dive_share,
            (false, _) if self.is_gap_above(params.wide_gap) => params.wide_gap_dive_share,
            (false, _) => params.narrow_gap_dive_share,
            _ => params.dive_share,
        };
        let dive_start =
            dive_start.filter(|_| self.dives.is_within(dive_share * total, params.dive_work * self.node_pairs));
        let dive = dive_start.map(|start| Task::Dive(start, self.dives.count));
        let credit = params.recombination_share * total - self.recombinations.total;
        let least_credit = (params.least_recombination_share * total).max(params.least_recombination_work);
        let may_recombine = guide.is_some() && credit > least_credit;
        let series_share = if self.has_geometry { params.series_share } else { params.weak_series_share };
        if series.is_large() {
            dive
        } else if let Some(time) = self.time_to_catch_up(series) {
            Some(Task::Match(time))
        } else if let Some(guide) = guide.filter(|_| self.guided.is_within(params.guided_share * work, first_guided)) {
            Some(Task::Guided(guide))
        } else if may_recombine {
            Some(Task::Recombination(credit))
        } else if self.has_matched {
            None
        } else if dive.is_some() {
            dive
        } else {
            (!series.is_finished(1) && self.series.is_within(series_share * work, 0.0)).then_some(Task::Series)
        }
    }

    fn is_gap_above(&self, share: f64) -> bool {
        self.bounds.lower() < (1.0 - share) * self.bounds.cutoff() as f64
    }

    /// The time that the series should have had, once the limit is near and if the gap is wide.
    fn time_to_catch_up(&mut self, series: &Series) -> Option<Duration> {
        let params = self.params;
        let (limit, left) = self.control.time_limit.zip(self.control.time_left()).filter(|_| !self.has_matched)?;
        self.longest_step = self.longest_step.max(self.last_left.replace(left).unwrap_or(left).saturating_sub(left));
        let spare = limit.mul_f64(params.spare_share).max(self.longest_step.mul_f64(params.spare_steps));
        let time = limit.mul_f64(params.time_share);
        (self.is_gap_above(params.wide_gap) && left < series.time_to_match(time) + spare).then_some(time)
    }
}
