//! Pseudo-costs: what branching on a flow has gained in earlier trials.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::branching::Candidate;
use crate::flow::Flow;

/// For each flow and side, the sum of the gains for a unit of change, and the number of trials.
#[derive(Default)]
pub(super) struct History(Mutex<FxHashMap<Flow, [(f64, u32); 2]>>);

/// How far each side moves a flow of this value.
fn changes(value: f64) -> [f64; 2] {
    [value.fract(), 1.0 - value.fract()]
}

impl History {
    /// The expected gains, and the fewest trials that either rests on.
    pub(super) fn expect(&self, (flow, value): &Candidate) -> Option<([f64; 2], u32)> {
        let sides = *self.0.lock().unwrap_or_else(PoisonError::into_inner).get(flow)?;
        // A side that was never worth a trial is taken to be like the other.
        let mean = |side: usize| {
            [sides[side], sides[1 - side]]
                .iter()
                .find(|known| known.1 > 0)
                .map_or(0.0, |known| known.0 / f64::from(known.1))
        };
        Some(([0, 1].map(|side| mean(side) * changes(*value)[side]), sides[0].1.min(sides[1].1)))
    }

    pub(super) fn note(&self, (flow, value): &Candidate, side: usize, gain: f64) {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (sum, count) = &mut known.entry(flow.clone()).or_default()[side];
        (*sum, *count) = (*sum + gain / changes(*value)[side], *count + 1);
    }

    /// At most so many: the best of those that were tried before, and the first of each kind of the others.
    pub(super) fn shortlist(&self, candidates: Vec<Candidate>, most: usize) -> Vec<Candidate> {
        let (mut tried, mut untried, mut kinds) = (Vec::new(), Vec::new(), FxHashMap::default());
        for candidate in candidates {
            match self.expect(&candidate) {
                Some((gains, _)) => tried.push((gains[0] * gains[1], candidate)),
                None => untried.push((
                    *kinds.entry(std::mem::discriminant(&candidate.0)).and_modify(|rank| *rank += 1).or_insert(0),
                    candidate,
                )),
            }
        }
        tried.sort_by(|a, b| b.0.total_cmp(&a.0));
        untried.sort_by_key(|untried| untried.0);
        tried.truncate(most - untried.len().min(most / 2));
        tried.into_iter().map(|tried| tried.1).chain(untried.into_iter().map(|untried| untried.1)).take(most).collect()
    }
}
