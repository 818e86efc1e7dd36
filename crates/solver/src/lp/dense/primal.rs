//! The primal simplex, with steepest edge (Goldfarb and Reid 1977) and the ratio test of Harris (1973).

use super::{
    inverse::Exchange,
    model::Entry,
    vertex::Place,
    walk::{Basic, Candidate, LEAST_PIVOT, PRIMAL_TOLERANCE, Walk, jitter},
    work,
};
use crate::{lp::Ending, run::Halt};

/// The basic variables start about so far within their bounds. Most of a master's are at one, and would allow no step.
const PERTURBATION: f64 = 1e-6;

/// The basic variable that stops a step.
struct Blocker {
    position: usize,
    /// The length of the step, in the direction of the entering variable.
    length: f64,
    to_upper: bool,
}

impl<'a> Walk<'a> {
    /// Pivots until none of the candidates has a slope below minus the tolerance. The vertex must be feasible.
    pub(super) fn primal_phase(&mut self, mut candidates: Vec<Candidate<'a>>, tolerance: f64) -> Result<Ending, Halt> {
        for basic in self.basics.iter_mut().filter(|basic| basic.lower < basic.upper) {
            let margin = (PERTURBATION * jitter(basic.variable)).min((basic.upper - basic.lower) / 2.0);
            basic.value = basic.value.max(basic.lower + margin).min(basic.upper - margin);
        }
        let mut product = vec![0.0; self.basics.len()];
        let mut factors = vec![[0.0; 2]; self.basics.len()];
        while let Some(slot) = self.steepest(&mut candidates, tolerance) {
            self.control.check()?;
            let Some(pivots_left) = self.pivots_left.checked_sub(1) else { return Ok(Ending::Stopped) };
            self.pivots_left = pivots_left;
            let entering = candidates[slot];
            self.vertex.inverse.times_column(entering.entries, &mut self.column);
            let variable = &self.model.variables[entering.variable];
            let range = variable.upper - variable.lower;
            let Some(Blocker { position, length, to_upper }) = self.blocker(entering.direction, range) else {
                if !range.is_finite() {
                    return Ok(Ending::Unknown);
                }
                self.advance(entering.direction * range);
                self.vertex.places[entering.variable] = Place::outside(variable, entering.direction > 0.0);
                candidates[slot] = Candidate { direction: -entering.direction, slope: -entering.slope, ..entering };
                continue;
            };
            self.vertex.inverse.read_row(position, &mut self.row);
            let exchange = Exchange { position, row: &self.row, column: &self.column };
            self.vertex.inverse.exchange_with_column_product(exchange, &mut product);
            let pivot = self.column.at(position);
            for ((factors, row), product) in factors.iter_mut().zip(&self.row).zip(&product) {
                *factors = [row / pivot, *product];
            }
            let reduced_cost = entering.direction * entering.slope;
            let weight = 1.0 + self.column.squared_norm();
            candidates.swap_remove(slot);
            let entries = update(&mut candidates, &factors, reduced_cost, weight);
            self.charge(self.basics.len() + entering.entries.len(), entries);
            self.advance(entering.direction * length);
            if let Some(left) = self.swap(entering.variable, entering.direction * length, position, to_upper) {
                let slope = -left.direction * reduced_cost / pivot;
                candidates.push(Candidate { slope, measure: weight / (pivot * pivot), ..left });
            }
        }
        Ok(Ending::Optimal)
    }

    /// The candidate that gains most for the length of its edge. An edge is measured when it first goes downhill.
    fn steepest(&mut self, candidates: &mut [Candidate], tolerance: f64) -> Option<usize> {
        let mut best = None;
        let mut best_score = 0.0;
        let mut passes = 0;
        for (slot, candidate) in candidates.iter_mut().enumerate() {
            let gain = if candidate.slope < -tolerance { candidate.slope * candidate.slope } else { 0.0 };
            if gain > best_score * candidate.measure {
                if candidate.measure == 0.0 {
                    self.vertex.inverse.times_column(candidate.entries, &mut self.column);
                    candidate.measure = 1.0 + self.column.squared_norm();
                    passes += candidate.entries.len();
                }
                if gain > best_score * candidate.measure {
                    best = Some(slot);
                    best_score = gain / candidate.measure;
                }
            }
        }
        self.charge(passes, 0);
        best
    }

    /// Of the basic variables that meet a bound first, within the tolerance, the one that moves fastest. `None` if none does
    /// before the entering variable has crossed its own `range`.
    fn blocker(&self, direction: f64, range: f64) -> Option<Blocker> {
        let room =
            |basic: &Basic, rate: f64| if rate > 0.0 { basic.value - basic.lower } else { basic.upper - basic.value };
        let mut longest = range;
        for (position, basic) in self.basics.iter().enumerate() {
            let rate = direction * self.column.at(position);
            let slack = room(basic, rate).max(0.0) + PRIMAL_TOLERANCE;
            if slack < longest * rate.abs() && rate.abs() > LEAST_PIVOT {
                longest = slack / rate.abs();
            }
        }
        let mut blocker = None;
        let mut fastest = LEAST_PIVOT;
        for (position, basic) in self.basics.iter().enumerate().filter(|_| longest < range) {
            let rate = direction * self.column.at(position);
            if (room(basic, rate) <= longest * rate.abs()) & (rate.abs() > fastest) {
                fastest = rate.abs();
                blocker =
                    Some(Blocker { position, length: room(basic, rate).max(0.0) / fastest, to_upper: rate < 0.0 });
            }
        }
        blocker
    }
}

/// Updates the slopes and the edges' lengths after a pivot, and returns how many entries that took.
///
/// The `factors` of a row are its entry in the pivot row over the pivot, and in the product that steepest edge needs. The
/// variable that entered had this reduced cost, and an edge of this squared length.
fn update(candidates: &mut [Candidate], factors: &[[f64; 2]], reduced_cost: f64, weight: f64) -> usize {
    let mut entries = 0;
    for candidate in candidates {
        let [ratio, overlap] = dot_both(candidate.entries, factors);
        candidate.slope -= candidate.direction * reduced_cost * ratio;
        let least = 1.0 + ratio * ratio;
        let measure = candidate.measure + ratio * (ratio * weight - 2.0 * overlap);
        let measure = if measure > least { measure } else { least };
        candidate.measure = if candidate.measure == 0.0 { 0.0 } else { measure };
        entries += candidate.entries.len() + work::ENTRIES_PER_COLUMN;
    }
    entries
}

/// The products of a column with two numbers for each row.
#[inline]
fn dot_both(entries: &[Entry], factors: &[[f64; 2]]) -> [f64; 2] {
    let add = |sums: [f64; 2], entry: &Entry| {
        let [first, second] = factors[entry.row as usize];
        [sums[0] + first * f64::from(entry.value), sums[1] + second * f64::from(entry.value)]
    };
    entries.iter().fold([0.0; 2], add)
}
