//! Records what a run asks of its LPs, and plays that back on any engine. Tests and benchmarks compare the engines on it.

use std::{cell::RefCell, ops::RangeInclusive};

use super::{Basis, Ending, Engine, Line, Lp, LpSolution, Simplex, dense};
use crate::run::{Control, Halt};

thread_local! {
    /// The calls of each LP that this thread has recorded and dropped.
    static RECORDED: RefCell<Vec<Vec<Call>>> = const { RefCell::new(Vec::new()) };
}

enum Call {
    AddRows(Vec<Line>),
    AddColumns(Vec<Line>),
    RetainRows(Vec<bool>),
    RetainColumns(Vec<bool>),
    SetRowRange { row: usize, range: RangeInclusive<f64> },
    SetCosts { first: usize, costs: Vec<f64> },
    SetBasis(Basis),
    Optimise(Simplex),
    TryPivots { pivots: i32, cutoff: f64 },
}

/// The calls of some LPs.
pub(crate) struct Recording(Vec<Vec<Call>>);

impl Recording {
    /// An empty LP of the dense simplex, whose calls are recorded.
    pub(crate) fn engine(control: &Control) -> Result<Box<dyn Lp + '_>, Halt> {
        Ok(Box::new(Recorder { lp: dense::engine(control)?, calls: Vec::new() }))
    }

    /// What this thread has recorded since it last took that.
    pub(crate) fn take() -> Self {
        Self(RECORDED.take())
    }

    /// Makes all calls again on this engine, and returns the optimum of each solve.
    pub(crate) fn replay(&self, engine: Engine) -> Result<Vec<f64>, Halt> {
        let control = Control::default();
        let mut optima = Vec::new();
        for calls in &self.0 {
            let mut lp = engine(&control)?;
            for call in calls {
                match call {
                    Call::AddRows(rows) => lp.add_rows(rows)?,
                    Call::AddColumns(columns) => lp.add_columns(columns)?,
                    Call::RetainRows(keep) => lp.retain_rows(keep)?,
                    Call::RetainColumns(keep) => lp.retain_columns(keep)?,
                    Call::SetRowRange { row, range } => lp.set_row_range(*row, range.clone())?,
                    Call::SetCosts { first, costs } => lp.set_costs(*first, costs)?,
                    Call::SetBasis(basis) => lp.set_basis(basis)?,
                    Call::Optimise(simplex) => optima.push(lp.optimise(*simplex)?.objective),
                    Call::TryPivots { pivots, cutoff } => _ = lp.try_pivots(*pivots, *cutoff)?,
                }
            }
        }
        Ok(optima)
    }
}

struct Recorder<'a> {
    lp: Box<dyn Lp + 'a>,
    calls: Vec<Call>,
}

impl Drop for Recorder<'_> {
    fn drop(&mut self) {
        RECORDED.with_borrow_mut(|recorded| recorded.push(std::mem::take(&mut self.calls)));
    }
}

impl Lp for Recorder<'_> {
    fn add_rows(&mut self, rows: &[Line]) -> Result<(), Halt> {
        self.calls.push(Call::AddRows(rows.to_vec()));
        self.lp.add_rows(rows)
    }

    fn add_columns(&mut self, columns: &[Line]) -> Result<(), Halt> {
        self.calls.push(Call::AddColumns(columns.to_vec()));
        self.lp.add_columns(columns)
    }

    fn retain_rows(&mut self, keep: &[bool]) -> Result<(), Halt> {
        self.calls.push(Call::RetainRows(keep.to_vec()));
        self.lp.retain_rows(keep)
    }

    fn retain_columns(&mut self, keep: &[bool]) -> Result<(), Halt> {
        self.calls.push(Call::RetainColumns(keep.to_vec()));
        self.lp.retain_columns(keep)
    }

    fn set_row_range(&mut self, row: usize, range: RangeInclusive<f64>) -> Result<(), Halt> {
        self.calls.push(Call::SetRowRange { row, range: range.clone() });
        self.lp.set_row_range(row, range)
    }

    fn set_costs(&mut self, first: usize, costs: &[f64]) -> Result<(), Halt> {
        self.calls.push(Call::SetCosts { first, costs: costs.to_vec() });
        self.lp.set_costs(first, costs)
    }

    fn basis(&self) -> Basis {
        self.lp.basis()
    }

    fn set_basis(&mut self, basis: &Basis) -> Result<(), Halt> {
        self.calls.push(Call::SetBasis(basis.clone()));
        self.lp.set_basis(basis)
    }

    /// Only a solve that succeeds is recorded. In a replay, the engine makes as many attempts as it needs.
    fn solve(&mut self, simplex: Simplex, attempt: usize) -> Result<Ending, Halt> {
        let ending = self.lp.solve(simplex, attempt)?;
        self.calls.extend((ending == Ending::Optimal).then_some(Call::Optimise(simplex)));
        Ok(ending)
    }

    fn try_pivots(&mut self, pivots: i32, cutoff: f64) -> Result<f64, Halt> {
        self.calls.push(Call::TryPivots { pivots, cutoff });
        self.lp.try_pivots(pivots, cutoff)
    }

    fn solution(&self) -> LpSolution {
        self.lp.solution()
    }
}
