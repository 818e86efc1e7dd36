//! The thesis's six claims, judged by the records. `docs/thesis.md` states the rules.

mod bounds;
mod collapse;
mod difficulty;
mod verdict;

pub(crate) use self::verdict::{Check, Verdict};
use crate::{
    page::Table,
    study::{Case, Study},
    text,
};

/// The thesis's families, in its order.
pub(crate) const FAMILIES: [&str; 4] = ["ideal", "clustered", "uniform", "mixed"];

pub(crate) struct Claim {
    pub(crate) number: usize,
    pub(crate) statement: &'static str,
    /// What an experiment needs to test it.
    pub(crate) needs: &'static str,
    /// How it is judged.
    pub(crate) rule: &'static str,
    /// Empty if the records do not bear on it.
    pub(crate) parts: Vec<Part>,
    /// Figures that explain the verdict without deciding it.
    pub(crate) background: Option<Table>,
}

/// One thing that a claim says, such as its case for one method.
pub(crate) struct Part {
    pub(crate) subject: String,
    /// At least one.
    pub(crate) checks: Vec<Check>,
}

impl Part {
    /// `None` without checks.
    fn new(subject: impl Into<String>, checks: impl IntoIterator<Item = Check>) -> Option<Self> {
        let checks: Vec<_> = checks.into_iter().collect();
        (!checks.is_empty()).then(|| Self { subject: subject.into(), checks })
    }

    pub(crate) fn verdict(&self) -> Verdict {
        Verdict::of_all(self.checks.iter().filter_map(|check| check.verdict))
    }
}

impl Claim {
    pub(crate) fn verdict(&self) -> Verdict {
        Verdict::of_all(self.parts.iter().map(Part::verdict))
    }

    /// Each verdict that occurs, with the parts that got it.
    pub(crate) fn breakdown(&self) -> Vec<(Verdict, String)> {
        let subjects = |verdict| self.parts.iter().filter(move |part| part.verdict() == verdict);
        let listed = |verdict| subjects(verdict).map(|part| part.subject.as_str()).collect::<Vec<_>>().join("; ");
        let all = [Verdict::Holds, Verdict::Fails, Verdict::Undecided].map(|verdict| (verdict, listed(verdict)));
        all.into_iter().filter(|(_, subjects)| !subjects.is_empty()).collect()
    }

    pub(crate) fn sentence(&self) -> String {
        let tally = |verdict| self.parts.iter().filter(|part| part.verdict() == verdict).count();
        let detail = match self.breakdown().len() {
            0 => " (not tested)".to_owned(),
            1 => String::new(),
            _ => format!(" (holds in {} of {})", tally(Verdict::Holds), text::count(self.parts.len(), "part")),
        };
        format!("Claim {}, {}{detail}: {}", self.number, self.verdict().name(), self.statement)
    }
}

/// All six claims, or none if the records bear on none.
pub(crate) fn judge(study: &Study) -> Vec<Claim> {
    let cases = thesis_cases(study);
    let claims = vec![
        bounds::lp_against_ap(&cases),
        bounds::quality(&cases),
        difficulty::families(study),
        difficulty::route_length(study),
        collapse::claim(&cases),
        bounds::open_question(&cases),
    ];
    if claims.iter().all(|claim| claim.parts.is_empty()) { Vec::new() } else { claims }
}

/// The instances with the thesis's parameters. Its claims on bounds are about those alone.
pub(crate) fn thesis_cases<'a>(study: &'a Study) -> Vec<&'a Case<'a>> {
    // A config can list one instance in several groups, and it is still one draw.
    let mut seen = std::collections::HashSet::new();
    let methods = |case: &Case| case.runs.iter().map(|run| run.method.name.clone()).collect::<Vec<_>>();
    let own = study.cases.iter().filter(|case| case.info.thesis_defaults);
    own.filter(|case| seen.insert((&case.info.family, case.info.seed, methods(case)))).collect()
}

pub(crate) fn of_family<'a>(cases: &[&'a Case<'a>], family: &str) -> Vec<&'a Case<'a>> {
    cases.iter().copied().filter(|case| case.info.family == family).collect()
}
