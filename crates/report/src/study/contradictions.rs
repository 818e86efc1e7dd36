//! Results that cannot all be true. Each record says that the optimum is at least, or at most, some value.

use std::collections::BTreeMap;

use routebound_harness::{ProofStatus, Record};
use routebound_solver::Status;

use super::{Study, known::Known};
use crate::text;

/// Whether `value` is above `limit` by more than the rounding error of an LP.
pub(crate) fn exceeds(value: f64, limit: f64) -> bool {
    value > limit + 1e-6 + 1e-9 * limit.abs()
}

/// A value on one side of the optimum, and who vouches for it.
struct Statement {
    value: f64,
    words: String,
}

/// One sentence for each rejected proof, and for each statement that is at odds with the cheapest solution of its instance.
pub(crate) fn contradictions(study: &Study) -> Vec<String> {
    let mut by_content = BTreeMap::<&str, Vec<&Record>>::new();
    study.records().for_each(|record| by_content.entry(&record.instance.hash).or_default().push(record));
    let source = |record: &Record| match study.experiments.len() {
        1 => String::new(),
        _ => format!(" in {}", record.experiment),
    };

    let rejection = |record: &Record| {
        let cause = record.proof.as_ref().filter(|proof| proof.status == ProofStatus::Rejected)?.message.as_deref();
        let (instance, method, cause) = (&record.instance.name, &record.method.name, cause.unwrap_or("no cause given"));
        Some(text::printable(&format!(
            "{instance}: the proof of `{method}`{} is rejected: {}.",
            source(record),
            cause.trim_end_matches('.')
        )))
    };
    let mut sentences = Vec::from_iter(study.records().filter_map(rejection));
    for records in by_content.values() {
        let known = Known::new(records);
        let optima = || known.optima.iter().map(|&cost| statement(cost, "the known optimum is"));
        let best = known.best.iter().map(|&cost| statement(cost, "the best known solution costs"));
        let ceilings = records.iter().filter_map(|record| ceiling(record, &source(record))).chain(optima()).chain(best);
        let Some(cheapest) = ceilings.min_by(|a, b| a.value.total_cmp(&b.value)) else { continue };
        for floor in records.iter().filter_map(|record| floor(record, &source(record))).chain(optima()) {
            if exceeds(floor.value, cheapest.value) {
                let sentence = format!("{}: {}, but {}.", records[0].instance.name, floor.words, cheapest.words);
                sentences.push(text::printable(&sentence));
            }
        }
    }
    sentences.sort();
    sentences.dedup();
    sentences
}

fn statement(value: f64, words: &str) -> Statement {
    Statement { value, words: format!("{words} {}", text::cost(value)) }
}

/// What the record says that the optimum is at least.
fn floor(record: &Record, source: &str) -> Option<Statement> {
    let (outcome, method) = (&record.outcome, format!("`{}`{source}", record.method.name));
    Some(match outcome.status {
        Status::Infeasible => Statement { value: f64::INFINITY, words: format!("{method} finds it infeasible") },
        Status::Optimal => {
            let highest = outcome.upper_bound.into_iter().chain(outcome.lower_bound).reduce(f64::max)?;
            statement(highest, &format!("{method} proves an optimum of"))
        }
        _ => statement(outcome.lower_bound?, &format!("{method} gives a lower bound of")),
    })
}

/// What the record says that the optimum is at most.
fn ceiling(record: &Record, source: &str) -> Option<Statement> {
    let verb = if record.outcome.status == Status::Optimal { "proves an optimum of" } else { "has routes that cost" };
    Some(statement(record.outcome.upper_bound?, &format!("`{}`{source} {verb}", record.method.name)))
}
