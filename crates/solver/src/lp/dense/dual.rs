//! The dual simplex, with steepest edge (Forrest and Goldfarb 1992) and the ratio test of Harris (1973).

use super::{
    inverse::{Exchange, Vector},
    model::dot,
    walk::{Candidate, DUAL_TOLERANCE, LEAST_PIVOT, PRIMAL_TOLERANCE, Walk, jitter},
    work,
};
use crate::{lp::Ending, run::Halt};

/// Each slope is raised by about this much, since costs that tie would allow no step.
const PERTURBATION: f64 = 1e-5;

/// No row of an inverse is shorter than this, whatever rounding makes of the update of its length.
const LEAST_WEIGHT: f64 = 1e-6;

pub(super) struct DualPhase {
    pub(super) ending: Ending,
    /// By how much the objective has risen.
    pub(super) rise: f64,
}

impl<'a> Walk<'a> {
    /// Pivots until the vertex is feasible, or the objective has risen by `enough`. A candidate whose slope is negative
    /// counts as that much dearer.
    pub(super) fn dual_phase(&mut self, mut candidates: Vec<Candidate<'a>>, enough: f64) -> Result<DualPhase, Halt> {
        for candidate in &mut candidates {
            candidate.slope = candidate.slope.max(0.0) + PERTURBATION * jitter(candidate.variable);
        }
        let mut weights = self.vertex.inverse.squared_row_norms();
        let mut product = Vector::zeros(self.basics.len());
        let mut rise = 0.0;
        self.charge(self.basics.len(), 0);
        while let Some(position) = self.most_violated(&weights) {
            self.control.check()?;
            if self.pivots_left == 0 || rise >= enough {
                return Ok(DualPhase { ending: Ending::Stopped, rise });
            }
            self.pivots_left -= 1;
            let leaving = self.basics[position];
            let to_upper = leaving.value > leaving.upper;
            let passes = self.vertex.inverse.read_row(position, &mut self.row);
            let entries = measure_rates(&mut candidates, &self.row, if to_upper { 1.0 } else { -1.0 });
            let Some(slot) = first_to_vanish(&candidates) else {
                return Ok(DualPhase { ending: Ending::Infeasible, rise });
            };
            let entering = candidates.swap_remove(slot);
            let length = entering.slope.max(0.0) / entering.measure;
            candidates.iter_mut().for_each(|candidate| candidate.slope -= length * candidate.measure);
            rise += length * leaving.violation();

            self.vertex.inverse.times_column(entering.entries, &mut self.column);
            let exchange = Exchange { position, row: &self.row, column: &self.column };
            self.vertex.inverse.exchange_with_row_product(exchange, &mut product);
            self.update_weights(&mut weights, position, &product);
            self.charge(passes + entering.entries.len(), entries);

            let step =
                (leaving.value - if to_upper { leaving.upper } else { leaving.lower }) / self.column.at(position);
            self.advance(step);
            let left = self.swap(entering.variable, step, position, to_upper);
            candidates.extend(left.map(|left| Candidate { slope: length, ..left }));
        }
        Ok(DualPhase { ending: Ending::Optimal, rise })
    }

    /// The position whose violation is largest for the length of its row of the inverse.
    fn most_violated(&self, weights: &Vector) -> Option<usize> {
        let mut best = None;
        let mut best_score = 0.0;
        for (position, basic) in self.basics.iter().enumerate() {
            let violation = basic.violation();
            let squared = if violation > PRIMAL_TOLERANCE { violation * violation } else { 0.0 };
            if squared > best_score * weights.at(position) {
                best = Some(position);
                best_score = squared / weights.at(position);
            }
        }
        best
    }

    /// Updates the squared length of each row of the inverse after a pivot at this position.
    fn update_weights(&self, weights: &mut Vector, position: usize, product: &Vector) {
        let factor = 1.0 / self.column.at(position);
        let own = product.at(position);
        for other in 0..self.basics.len() {
            let ratio = factor * self.column.at(other);
            let weight = weights.at(other) + ratio * (ratio * own - 2.0 * product.at(other));
            weights.set(other, if weight > LEAST_WEIGHT { weight } else { LEAST_WEIGHT });
        }
        weights.set(position, own * factor * factor);
    }
}

/// Notes how fast each slope falls along this row of the inverse, and returns how many entries that took.
fn measure_rates(candidates: &mut [Candidate], row: &[f64], sign: f64) -> usize {
    let mut entries = 0;
    for candidate in candidates {
        candidate.measure = sign * candidate.direction * dot(candidate.entries, row);
        entries += candidate.entries.len() + work::ENTRIES_PER_COLUMN;
    }
    entries
}

/// Of the candidates whose slopes reach 0 first, within the tolerance, the one whose slope falls fastest.
fn first_to_vanish(candidates: &[Candidate]) -> Option<usize> {
    let mut longest = f64::MAX;
    for candidate in candidates {
        let slack = DUAL_TOLERANCE + if candidate.slope > 0.0 { candidate.slope } else { 0.0 };
        if slack < longest * candidate.measure && candidate.measure > LEAST_PIVOT {
            longest = slack / candidate.measure;
        }
    }
    let mut best = None;
    let mut fastest = LEAST_PIVOT;
    for (slot, candidate) in candidates.iter().enumerate() {
        if (candidate.slope <= longest * candidate.measure) & (candidate.measure > fastest) {
            best = Some(slot);
            fastest = candidate.measure;
        }
    }
    best
}
