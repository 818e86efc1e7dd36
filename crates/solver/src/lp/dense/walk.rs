//! What the primal and the dual simplex share: the values at a vertex, and the step to the next.

use super::{
    inverse::Vector,
    model::{Entry, Model, Variable},
    vertex::{Place, Vertex},
    work,
};
use crate::{
    algorithms::scatter,
    lp::{Ending, LpSolution},
    run::{Control, Halt},
};

/// A value may pass its bound by this much, and a reduced cost may have the wrong sign by this much.
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-8;
pub(super) const DUAL_TOLERANCE: f64 = 1e-7;
/// A smaller entry is never a pivot.
pub(super) const LEAST_PIVOT: f64 = 1e-7;
/// The inverse is computed anew once the values that it gives miss a row by this much.
const MOST_RESIDUAL: f64 = 1e-9;

/// A solve is going in circles after so many phases, or after so many pivots for each row and so many besides.
const MOST_PHASES: usize = 40;
const MOST_PIVOTS_PER_ROW: usize = 30;
const MOST_PIVOTS: usize = 1000;

/// The first phase sees one column for so many entries of the inverse, and so many besides. Pricing those takes about as long as
/// updating the inverse, and few of the others would enter.
const ENTRIES_PER_CANDIDATE: usize = 250;
const SPARE_CANDIDATES: usize = 80;

/// The variable at one position of the basis.
#[derive(Clone, Copy, Default)]
pub(super) struct Basic {
    pub(super) variable: usize,
    pub(super) value: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Basic {
    /// By how much it is outside its bounds. It is negative if it is within them.
    #[inline]
    pub(super) fn violation(&self) -> f64 {
        let below = self.lower - self.value;
        let above = self.value - self.upper;
        if below > above { below } else { above }
    }
}

/// A variable outside the basis that a phase may take in.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub(super) variable: usize,
    pub(super) entries: &'a [Entry],
    /// This is 1 if it can only rise, and -1 if it can only fall.
    pub(super) direction: f64,
    /// What the objective gains as it moves one unit in its direction. At an optimum, none is negative.
    pub(super) slope: f64,
    /// The primal simplex keeps the squared length of its edge here, and the dual simplex its entry in the pivot row.
    pub(super) measure: f64,
}

/// A walk from vertex to vertex.
pub(super) struct Walk<'a> {
    pub(super) control: &'a Control,
    pub(super) model: &'a Model,
    pub(super) vertex: &'a mut Vertex,
    pub(super) basics: Vec<Basic>,
    /// The reduced cost of each variable at the start of the phase.
    reduced_costs: Vec<f64>,
    pub(super) pivots_left: usize,
    /// The pivot row of the inverse, and the inverse times the entering column.
    pub(super) row: Vec<f64>,
    pub(super) column: Vector,
}

impl<'a> Walk<'a> {
    pub(super) fn new(control: &'a Control, model: &'a Model, vertex: &'a mut Vertex) -> Self {
        let rows = model.rows();
        let mut walk = Self {
            control,
            model,
            vertex,
            basics: vec![Basic::default(); rows],
            reduced_costs: Vec::new(),
            pivots_left: MOST_PIVOTS_PER_ROW * rows + MOST_PIVOTS,
            row: vec![0.0; rows],
            column: Vector::zeros(rows),
        };
        walk.compute_values();
        walk
    }

    /// Takes turns with the two simplex methods. Each phase perturbs the LP and sees only some of its columns, so all is
    /// computed anew after it.
    pub(super) fn optimise(&mut self) -> Result<Ending, Halt> {
        for phase in 0..MOST_PHASES {
            let is_feasible = self.basics.iter().all(|basic| basic.violation() <= PRIMAL_TOLERANCE);
            // The old duals suit the dual simplex better than those of a basis that has lost columns or changed costs.
            if is_feasible || phase > 0 {
                self.correct_duals();
            } else {
                self.compute_reduced_costs();
            }
            let mut candidates = self.candidates();
            let tolerance = self.dual_tolerance();
            if is_feasible && candidates.iter().all(|candidate| candidate.slope >= -tolerance) {
                return Ok(Ending::Optimal);
            }
            let ending = if is_feasible {
                self.keep_cheapest(&mut candidates, phase);
                self.primal_phase(candidates, tolerance)?
            } else {
                let has_all = phase > 0 || !self.keep_cheapest(&mut candidates, phase);
                match self.dual_phase(candidates, f64::INFINITY)?.ending {
                    Ending::Infeasible if !has_all => Ending::Optimal,
                    ending => ending,
                }
            };
            if ending != Ending::Optimal {
                return Ok(ending);
            }
            self.compute_values();
        }
        Ok(Ending::Unknown)
    }

    /// Duals that are huge have a rounding error above the usual tolerance.
    fn dual_tolerance(&self) -> f64 {
        DUAL_TOLERANCE + 1e-14 * self.vertex.duals.iter().fold(0.0, |most, dual| dual.abs().max(most))
    }

    /// Computes the values of the basic variables, with a new inverse if the old one has lost its accuracy.
    fn compute_values(&mut self) {
        if self.vertex.is_factorised && self.solve_for_values() < MOST_RESIDUAL {
            return;
        }
        self.control.meter.charge(self.vertex.factorise(self.model));
        self.solve_for_values();
    }

    /// Returns by how much the values miss a row.
    fn solve_for_values(&mut self) -> f64 {
        let mut sides = vec![0.0; self.basics.len()];
        let subtract = |sides: &mut [f64], entries: &[Entry], value: f64| {
            if value != 0.0 {
                entries.iter().for_each(|entry| sides[entry.row as usize] -= value * f64::from(entry.value));
            }
        };
        for (index, (variable, &place)) in self.model.variables.iter().zip(&self.vertex.places).enumerate() {
            if let Place::Basic(position) = place {
                let (lower, upper) = (variable.lower, variable.upper);
                self.basics[position] = Basic { variable: index, value: 0.0, lower, upper };
            } else {
                subtract(&mut sides, &variable.entries, place.value_of(variable));
            }
        }
        let values = self.vertex.inverse.times(&sides);
        for (position, basic) in self.basics.iter_mut().enumerate() {
            basic.value = values.at(position);
            subtract(&mut sides, &self.model.variables[basic.variable].entries, basic.value);
        }
        self.charge(self.basics.len(), 0);
        // A value that is not a number makes the sum one too, and that is never small enough.
        sides.iter().map(|side| side.abs()).sum::<f64>() / (sides.len() as f64).sqrt().max(1.0)
    }

    /// Moves the duals until the basic variables have no reduced cost. One that is fixed may have any.
    pub(super) fn correct_duals(&mut self) {
        // The second step takes out the error of the first, which may have come from far.
        for _ in 0..3 {
            let mut errors = Vector::zeros(self.basics.len());
            for (position, basic) in self.basics.iter().enumerate().filter(|(_, basic)| basic.lower < basic.upper) {
                errors.set(position, self.model.variables[basic.variable].reduced_cost(&self.vertex.duals));
            }
            if errors.squared_norm().sqrt() < 0.01 * DUAL_TOLERANCE {
                break;
            }
            self.vertex.inverse.add_transposed_times(&errors, &mut self.vertex.duals);
            self.charge(self.basics.len(), 0);
        }
        self.compute_reduced_costs();
    }

    fn compute_reduced_costs(&mut self) {
        let variables = &self.model.variables;
        self.reduced_costs.clear();
        self.reduced_costs.extend(variables.iter().map(|variable| variable.reduced_cost(&self.vertex.duals)));
        self.charge(0, variables.iter().map(|variable| variable.entries.len() + work::ENTRIES_PER_COLUMN).sum());
    }

    /// All variables outside the basis that can move.
    pub(super) fn candidates(&self) -> Vec<Candidate<'a>> {
        let can_move =
            |&index: &usize| !self.vertex.places[index].is_basic() && !self.model.variables[index].is_fixed();
        let candidate = |index: usize| {
            let variable = &self.model.variables[index];
            let cost = self.reduced_costs[index];
            let is_free = !variable.lower.is_finite() && !variable.upper.is_finite();
            let falls = self.vertex.places[index] == Place::Upper || (is_free && cost > 0.0);
            let direction = if falls { -1.0 } else { 1.0 };
            Candidate { variable: index, entries: &variable.entries, direction, slope: direction * cost, measure: 0.0 }
        };
        (0..self.model.variables.len()).filter(can_move).map(candidate).collect()
    }

    /// Sifting: of the columns with several entries, it keeps only those with the least slopes. Tells whether any went.
    ///
    /// Each phase keeps twice as many as the last, since an optimum that is far off would take many phases otherwise.
    fn keep_cheapest(&self, candidates: &mut Vec<Candidate>, phase: usize) -> bool {
        let is_long = |candidate: &Candidate| candidate.entries.len() > 1;
        let mut slopes = Vec::from_iter(candidates.iter().filter(|candidate| is_long(candidate)).map(|it| it.slope));
        let most = (self.basics.len().pow(2) / ENTRIES_PER_CANDIDATE + SPARE_CANDIDATES) << phase.min(20);
        if slopes.len() <= most {
            return false;
        }
        let dearest = *slopes.select_nth_unstable_by(most, f64::total_cmp).1;
        candidates.retain(|candidate| !is_long(candidate) || candidate.slope <= dearest);
        true
    }

    /// Moves a candidate by `step`, which changes the basic variables by the present column.
    pub(super) fn advance(&mut self, step: f64) {
        for (position, basic) in self.basics.iter_mut().enumerate() {
            basic.value -= step * self.column.at(position);
        }
    }

    /// Puts a candidate that has moved by `step` into the basis. Returns the variable that has left, unless that is fixed.
    pub(super) fn swap(
        &mut self,
        entering: usize,
        step: f64,
        position: usize,
        to_upper: bool,
    ) -> Option<Candidate<'a>> {
        let variable = &self.model.variables[entering];
        let value = self.vertex.places[entering].value_of(variable) + step;
        let new = Basic { variable: entering, value, lower: variable.lower, upper: variable.upper };
        let old = std::mem::replace(&mut self.basics[position], new);
        self.vertex.places[entering] = Place::Basic(position);
        self.vertex.places[old.variable] = if to_upper { Place::Upper } else { Place::Lower };
        let entries = &self.model.variables[old.variable].entries;
        let direction = if to_upper { -1.0 } else { 1.0 };
        (old.lower < old.upper).then_some(Candidate {
            variable: old.variable,
            entries,
            direction,
            slope: 0.0,
            measure: 0.0,
        })
    }

    /// Charges the work of so many passes over a column of the inverse, and over so many entries of the matrix.
    pub(super) fn charge(&self, passes: usize, entries: usize) {
        let rows = self.basics.len() as f64;
        self.control
            .meter
            .charge(rows * (work::INVERSE_ENTRY * passes as f64 + work::POSITION) + work::ENTRY * entries as f64);
    }

    /// The solution at the end of [`Self::optimise`].
    pub(super) fn solution(&self) -> LpSolution {
        let columns = &self.model.variables[..self.model.columns];
        let value = |(variable, &place)| match place {
            Place::Basic(position) => self.basics[position].value,
            _ => place.value_of(variable),
        };
        let values = Vec::from_iter(columns.iter().zip(&self.vertex.places).map(value));
        // Callers tell the rows that matter by their duals, so rounding may leave none on the others.
        let logicals = self.model.variables.iter().zip(&self.vertex.places).skip(self.model.columns);
        let dual = |((logical, place), &dual): ((&Variable, &Place), &f64)| {
            let is_slack = place.is_basic() && !logical.is_fixed();
            if is_slack || dual.abs() < 0.01 * DUAL_TOLERANCE { 0.0 } else { dual }
        };
        LpSolution {
            objective: columns.iter().zip(&values).map(|(column, value)| column.cost * value).sum(),
            values,
            reduced_costs: self.reduced_costs[..columns.len()].to_vec(),
            duals: logicals.zip(&self.vertex.duals).map(dual).collect(),
        }
    }
}

/// A number between 1 and 2 that looks random, and is the same for a variable on every run.
pub(super) fn jitter(variable: usize) -> f64 {
    1.0 + (scatter(variable as u64) >> 40) as f64 / f64::from(1 << 24)
}
