//! A simplex for small LPs that change a little between many solves, as restricted masters do.
//!
//! The inverse of a master's basis is nearly full, so sparse factors gain nothing on it. Here it is one dense matrix, which
//! each pivot updates in a single vectorised pass. It is kept through new rows, new columns and trials, so a solve has next
//! to no set-up. The work of a pivot grows with the square of the rows.
//!
//! An LP on which it fails goes to HiGHS. No bound rests on the accuracy of either.

mod dual;
mod inverse;
mod model;
mod primal;
#[cfg(test)]
mod tests;
mod vertex;
mod walk;

use std::ops::RangeInclusive;

use self::{
    model::Model,
    vertex::{Place, Vertex},
    walk::Walk,
};
use super::{Basis, Ending, Line, Lp, LpSolution, Simplex, highs};
use crate::run::{Control, Halt};

/// The work of each part of a pivot, fitted to its time.
mod work {
    /// Passing over one entry of the inverse, and over one position of the basis.
    pub(super) const INVERSE_ENTRY: f64 = 0.15;
    pub(super) const POSITION: f64 = 5.0;
    /// Pricing one entry of a column. Beginning a column takes as long as so many entries.
    pub(super) const ENTRY: f64 = 0.8;
    pub(super) const ENTRIES_PER_COLUMN: usize = 6;
}

/// An empty LP. Its solves are charged to the run's meter.
pub(crate) fn engine(control: &Control) -> Result<Box<dyn Lp + '_>, Halt> {
    Ok(Box::new(DenseSimplex {
        control,
        model: Model::default(),
        vertex: Vertex::default(),
        trial: Vertex::default(),
        solution: LpSolution::default(),
    }))
}

struct DenseSimplex<'a> {
    control: &'a Control,
    model: Model,
    vertex: Vertex,
    /// Trials walk on this copy of the vertex, which is kept for its allocation.
    trial: Vertex,
    solution: LpSolution,
}

impl DenseSimplex<'_> {
    fn retain(&mut self, keep: &[bool]) {
        self.model.retain(keep);
        self.vertex.retain(keep);
    }

    /// Has HiGHS make this attempt, and goes on from its basis.
    fn solve_by_highs(&mut self, simplex: Simplex, attempt: usize) -> Result<Ending, Halt> {
        let (rows, columns) = self.model.lines();
        let mut highs = highs::warm(self.control)?;
        highs.add_rows(&rows)?;
        highs.add_columns(&columns)?;
        let ending = highs.solve(simplex, attempt)?;
        if ending == Ending::Optimal {
            self.solution = highs.solution();
            self.vertex.is_factorised = false;
            self.set_basis(&Basis { duals: self.solution.duals.clone(), ..highs.basis() })?;
        }
        Ok(ending)
    }
}

impl Lp for DenseSimplex<'_> {
    fn add_rows(&mut self, rows: &[Line]) -> Result<(), Halt> {
        self.model.add_rows(rows);
        self.vertex.add_rows(rows);
        Ok(())
    }

    fn add_columns(&mut self, columns: &[Line]) -> Result<(), Halt> {
        self.model.add_columns(columns);
        self.vertex.add_columns(&self.model, columns.len());
        Ok(())
    }

    fn retain_rows(&mut self, keep: &[bool]) -> Result<(), Halt> {
        self.retain(&[&vec![true; self.model.columns], keep].concat());
        Ok(())
    }

    fn retain_columns(&mut self, keep: &[bool]) -> Result<(), Halt> {
        self.retain(&[keep, &vec![true; self.model.rows()]].concat());
        Ok(())
    }

    fn set_row_range(&mut self, row: usize, range: RangeInclusive<f64>) -> Result<(), Halt> {
        self.model.set_row_range(row, range);
        let logical = self.model.columns + row;
        let place = &mut self.vertex.places[logical];
        if !place.is_basic() {
            *place = Place::outside(&self.model.variables[logical], *place == Place::Upper);
        }
        Ok(())
    }

    fn set_costs(&mut self, first: usize, costs: &[f64]) -> Result<(), Halt> {
        self.model.variables[first..].iter_mut().zip(costs).for_each(|(column, &cost)| column.cost = cost);
        Ok(())
    }

    fn basis(&self) -> Basis {
        self.vertex.basis(&self.model)
    }

    fn set_basis(&mut self, basis: &Basis) -> Result<(), Halt> {
        self.vertex.set_basis(&self.model, &basis.resized(self.model.columns, self.model.rows()));
        Ok(())
    }

    /// The first attempt chooses its simplex by what is infeasible.
    fn solve(&mut self, simplex: Simplex, attempt: usize) -> Result<Ending, Halt> {
        if attempt > 0 {
            return self.solve_by_highs(simplex, attempt);
        }
        let mut walk = Walk::new(self.control, &self.model, &mut self.vertex);
        let ending = walk.optimise()?;
        self.solution = walk.solution();
        Ok(ending)
    }

    fn try_pivots(&mut self, pivots: i32, cutoff: f64) -> Result<f64, Halt> {
        if !self.vertex.is_factorised {
            self.control.meter.charge(self.vertex.factorise(&self.model));
        }
        self.trial.places.clone_from(&self.vertex.places);
        self.trial.inverse.clone_from(&self.vertex.inverse);
        self.trial.duals.clone_from(&self.vertex.duals);
        self.trial.is_factorised = true;
        let mut walk = Walk::new(self.control, &self.model, &mut self.trial);
        walk.correct_duals();
        walk.pivots_left = pivots as usize;
        let objective = walk.solution().objective;
        let phase = walk.dual_phase(walk.candidates(), cutoff - objective)?;
        Ok(if phase.ending == Ending::Infeasible { f64::INFINITY } else { objective + phase.rise })
    }

    fn solution(&self) -> LpSolution {
        self.solution.clone()
    }
}
