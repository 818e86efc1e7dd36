//! Which errand is due: each kind has a share of the work.
//!
//! A run that nears its time limit is unlikely to end in a proof, and is judged by its routes. So the heuristic then
//! catches up to a quarter of the limit.

use std::{sync::Arc, time::Duration};

use routebound_model::Solution;

use super::context::Context;
use crate::{
    pricing::{column::Column, pricer::Pricer, restricted_master::Snapshot},
    site::Site,
    tuning::errands as tuning,
};

pub(super) enum Errand {
    /// The next round of the heuristic's series.
    Advance,
    /// The series, until it has had this much time.
    Match(Duration),
    /// A round from a rounded LP solution, and then a recombination with these columns.
    Follow(Solution, Vec<Column>),
    /// From this master, after so many others.
    Dive(Arc<(Snapshot, Pricer)>, usize),
}

/// Of one kind of errand.
#[derive(Clone, Copy, Default)]
struct Account {
    /// What all so far were charged, and the work of the last.
    total: f64,
    last: f64,
    count: usize,
}

impl Account {
    /// Whether the next would end about within this much work in all.
    fn is_within(&self, work: f64, first: f64) -> bool {
        self.total + if self.count == 0 { first } else { self.last / 2.0 } < work
    }
}

#[derive(Default)]
pub(super) struct Schedule {
    series: Account,
    following: Account,
    dives: Account,
    /// Of all errands so far.
    pub(super) work: f64,
    /// The master and the pricer of the latest priced node.
    pub(super) dive_start: Option<Arc<(Snapshot, Pricer)>>,
    /// The time that the series needs to match `heuristic`; `None` without a limit.
    pub(super) time_to_match: Option<Duration>,
    /// The cutoff that the heuristic last set.
    heuristic_cutoff: i64,
    /// Whether near customers are near both ways. Without that the heuristic is weak.
    has_geometry: bool,
    has_matched: bool,
    /// The time that was left when it last had a look, and the longest that it has gone without one.
    last_left: Option<Duration>,
    longest_step: Duration,
}

impl Schedule {
    /// Counts the run so far as the series'.
    pub(super) fn new(Site { board, control, .. }: Site, has_geometry: bool) -> Self {
        let series = Account { total: control.meter.total(), last: control.meter.total(), count: 1 };
        Self { series, heuristic_cutoff: board.cutoff(), has_geometry, ..Self::default() }
    }

    /// Notes an errand that began at this cutoff, and took so much work.
    pub(super) fn note(&mut self, Site { board, control, .. }: Site, errand: &Errand, before: i64, last: f64) {
        let after = board.cutoff();
        let account = match errand {
            Errand::Advance | Errand::Match(_) => &mut self.series,
            Errand::Follow(..) => &mut self.following,
            Errand::Dive(..) => &mut self.dives,
        };
        let is_steered = matches!(errand, Errand::Follow(..) | Errand::Dive(..));
        let charge = last * if is_steered && after < before { tuning::GAINING_PART } else { 1.0 };
        *account = Account { total: account.total + charge, last, count: account.count + 1 };
        if after < before && !matches!(errand, Errand::Dive(..)) {
            self.heuristic_cutoff = after;
        }
        self.has_matched |= matches!(errand, Errand::Match(_));
        self.work += last;
        self.last_left = control.time_left();
    }

    /// The errand that is due. `guided` makes a [`Errand::Follow`], if there is an LP solution at hand.
    pub(super) fn due(&mut self, context: Context, guided: impl FnOnce() -> Option<Errand>) -> Option<Errand> {
        let (work, (series, following)) = (self.heuristic_work(context), tuning::HEURISTIC_SHARES);
        let first = self.series.last.min(tuning::FOLLOWING_WORK * context.network.nodes.pow(2) as f64) / 2.0;
        (self.matching(context))
            .or_else(|| self.following.is_within(following * work, first).then(guided)?)
            .or_else(|| self.dive(context))
            .or_else(|| (!self.has_matched && self.series.is_within(series * work, 0.0)).then_some(Errand::Advance))
    }

    /// The work that the heuristic has its shares of.
    fn heuristic_work(&self, Context { board, control, .. }: Context) -> f64 {
        let (total, is_beaten) = (control.meter.total(), board.cutoff() < self.heuristic_cutoff);
        total * total / (total + tuning::HALF_SHARES_AT) * if is_beaten { tuning::BEATEN_HEURISTIC } else { 1.0 }
    }

    fn dive(&self, Context { network, board, control, limits, .. }: Context) -> Option<Errand> {
        let (total, first) = (control.meter.total(), tuning::DIVE_WORK * network.nodes.pow(2) as f64);
        let share = match (self.has_geometry, self.dives.count) {
            (false, 0) => tuning::DIVE_SHARES[0],
            (false, _) if board.bound() < (1.0 - tuning::SMALL_GAP.1) * board.cutoff() as f64 => tuning::DIVE_SHARES[1],
            _ => tuning::DIVE_SHARES[2],
        };
        let is_due = limits.dives && !self.has_matched && self.dives.is_within(share * total, first);
        self.dive_start.clone().filter(|_| is_due).map(|start| Errand::Dive(start, self.dives.count))
    }

    /// If the time has come, and the gap leaves room for better routes.
    pub(super) fn matching(&mut self, Context { board, control, .. }: Context) -> Option<Errand> {
        let (limit, left) = control.time_limit.zip(control.time_left()).filter(|_| !self.has_matched)?;
        self.longest_step = self.longest_step.max(self.last_left.replace(left).unwrap_or(left).saturating_sub(left));
        let small_gap = if self.has_geometry { tuning::SMALL_GAP.0 } else { tuning::SMALL_GAP.1 };
        let gap_exceeds = |share: f64| board.bound() < (1.0 - share) * board.cutoff() as f64;
        let spare = limit.mul_f64(tuning::TIME_TO_SPARE.0) + self.longest_step.mul_f64(tuning::TIME_TO_SPARE.1);
        let spare =
            if gap_exceeds(tuning::SMALL_GAP.1) { spare.max(limit.mul_f64(tuning::EARLY_SPARE)) } else { spare };
        (left < self.time_to_match? + spare && gap_exceeds(small_gap))
            .then(|| Errand::Match(limit.mul_f64(tuning::TIME_SHARE)))
    }
}
