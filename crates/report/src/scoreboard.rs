//! The methods of one kind, compared on the same instances.

use std::cmp::Reverse;

use routebound_solver::Kind;

use crate::{
    statistics::{extent, is_undominated, mean, typical_time},
    study::{Case, Entrant, Group, Run, Study},
    text::{self, UNPROVEN, mark_if},
};

/// One method's results in a group.
pub(crate) struct Score<'a> {
    pub(crate) method: &'a Entrant,
    /// All its runs in the group, shared or not.
    pub(crate) runs: Vec<(&'a Case<'a>, Run<'a>)>,
    /// `None` if it has too few results to be compared.
    pub(crate) means: Option<Means>,
}

/// A method's figures over the shared instances.
pub(crate) struct Means {
    /// In percent: a bound below the reference, a heuristic above it, or between an exact method's own bounds.
    pub(crate) gaps: Vec<f64>,
    /// Whether any of those gaps is to a best known solution.
    pub(crate) is_unproven: bool,
    pub(crate) seconds: f64,
    /// Whether a run counts at its limit, so that the true time is longer.
    pub(crate) is_censored: bool,
}

pub(crate) struct Scoreboard<'a> {
    pub(crate) label: String,
    /// The instances on which every compared method has a result.
    pub(crate) shared: Vec<&'a Case<'a>>,
    /// Empty if no method of the kind ran.
    pub(crate) scores: Vec<Score<'a>>,
}

impl Means {
    pub(crate) fn gap(&self) -> Option<f64> {
        mean(&self.gaps)
    }

    /// A gap with the mark that this sample calls for.
    pub(crate) fn gap_text(&self, gap: f64) -> String {
        text::percent(gap) + mark_if(self.is_unproven, UNPROVEN)
    }

    /// The same for a sentence, with its percent sign.
    pub(crate) fn gap_words(&self, gap: f64) -> String {
        format!("{}%{}", text::percent(gap), mark_if(self.is_unproven, UNPROVEN))
    }

    pub(crate) fn time_text(&self, format: fn(f64) -> String) -> String {
        format!("{}{}", mark_if(self.is_censored, "≥"), format(self.seconds))
    }
}

impl Score<'_> {
    pub(crate) fn finished(&self) -> usize {
        self.runs.iter().filter(|(_, run)| run.is_finished()).count()
    }

    /// The time limit in seconds, or the range of them.
    pub(crate) fn limit_text(&self) -> String {
        let limits = extent(self.runs.iter().map(|(_, run)| run.settings.time_limit)).unwrap_or_default();
        text::distinct(limits.map(text::measure)).join(" to ")
    }

    /// The typical time and the mean gap.
    pub(crate) fn trade_off(&self) -> Option<(f64, f64)> {
        let means = self.means.as_ref()?;
        // Equal bounds from different methods differ in their last digits, which must not decide who beats whom.
        Some((means.seconds, (means.gap()? * 1e6).round() / 1e6))
    }
}

impl<'a> Scoreboard<'a> {
    pub(crate) fn new(study: &'a Study, group: &Group<'a>, kind: Kind) -> Self {
        let score = |method: &'a Entrant| {
            let runs = group.cases.iter().filter_map(|&case| Some((case, case.run(&method.name)?))).collect();
            Score { method, runs, means: None }
        };
        let mut scores: Vec<Score> = study.methods_of(kind).map(score).filter(|score| !score.runs.is_empty()).collect();
        let (compared, shared) = common_ground(&scores, &group.cases);
        for index in compared {
            scores[index].means = means(scores[index].method, &shared);
        }
        Self { label: group.label.clone(), shared, scores }
    }

    /// One for each group in which a method of the kind ran.
    pub(crate) fn each(study: &'a Study, groups: &[Group<'a>], kind: Kind) -> Vec<Self> {
        groups.iter().map(|group| Self::new(study, group, kind)).filter(|board| !board.scores.is_empty()).collect()
    }

    pub(crate) fn compared(&self) -> impl Iterator<Item = (&'a Entrant, &Means)> {
        self.scores.iter().filter_map(|score| Some((score.method, score.means.as_ref()?)))
    }

    /// The methods that nothing beats on both time and gap, the fastest first.
    pub(crate) fn frontier(&self) -> Vec<&Score<'a>> {
        let points: Vec<_> = self.scores.iter().filter_map(Score::trade_off).collect();
        let placed = self.scores.iter().filter_map(|score| Some((score.trade_off()?, score)));
        let mut unbeaten: Vec<_> = placed.filter(|&(point, _)| is_undominated(point, &points)).collect();
        unbeaten.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
        unbeaten.into_iter().map(|(_, score)| score).collect()
    }
}

/// Whether the run may enter a mean. A bound that was cut short is not the method's bound.
fn has_result(run: Run) -> bool {
    match run.method.kind {
        Kind::Bound => run.is_finished() && run.outcome.lower_bound.is_some(),
        Kind::Heuristic => !run.has_failed() && run.outcome.upper_bound.is_some(),
        _ => !run.has_failed(),
    }
}

/// The methods to compare, and the instances that they share. One that has a result in under half of its runs is left
/// out, as it would narrow everybody's sample to the instances that suit it.
fn common_ground<'a>(scores: &[Score], cases: &[&'a Case<'a>]) -> (Vec<usize>, Vec<&'a Case<'a>>) {
    let results = |index: usize| scores[index].runs.iter().filter(|(_, run)| has_result(*run)).count();
    let mut candidates: Vec<_> = (0..scores.len()).filter(|&at| 2 * results(at) >= scores[at].runs.len()).collect();
    candidates.sort_by_cached_key(|&index| Reverse(results(index)));
    let (mut compared, mut shared) = (Vec::new(), cases.to_vec());
    for index in candidates {
        let name = &scores[index].method.name;
        let narrowed: Vec<_> = shared.iter().copied().filter(|case| case.run(name).is_some_and(has_result)).collect();
        if !narrowed.is_empty() {
            compared.push(index);
            shared = narrowed;
        }
    }
    if compared.is_empty() {
        shared.clear();
    }
    (compared, shared)
}

fn means(method: &Entrant, shared: &[&Case]) -> Option<Means> {
    let runs = || shared.iter().filter_map(|&case| Some((case, case.run(&method.name)?)));
    let (gaps, is_unproven) = if method.kind == Kind::Exact {
        (runs().map(|(_, run)| run.open_gap()).collect::<Option<_>>().unwrap_or_default(), false)
    } else {
        let gap = if method.kind == Kind::Bound { Case::bound_gap } else { Case::route_gap };
        let gaps: Vec<_> = runs().filter_map(|(case, run)| gap(case, run)).collect();
        (gaps.iter().map(|gap| gap.percent).collect(), gaps.iter().any(|gap| !gap.is_proven))
    };
    let seconds = typical_time(&runs().map(|(_, run)| run.counted_seconds()).collect::<Vec<_>>())?;
    Some(Means { gaps, is_unproven, seconds, is_censored: runs().any(|(_, run)| run.is_censored()) })
}
