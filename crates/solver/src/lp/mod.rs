//! The LP engine behind one interface, [`Lp`], and safe bounds from its duals.
//!
//! There are two engines: HiGHS, which nothing outside [`highs`] calls, and a [`dense`] simplex for the restricted masters.
//! [`PricedLp`] builds on an engine what the restricted master and the two-index LP have in common.

pub(crate) mod dense;
#[cfg_attr(not(feature = "highs"), path = "absent.rs")]
pub(crate) mod highs;
mod priced;
#[cfg(any(test, feature = "bench"))]
mod recording;
mod safe_sum;

use std::ops::{Range, RangeInclusive};

#[cfg(any(test, feature = "bench"))]
pub(crate) use self::recording::Recording;
pub(crate) use self::{
    priced::{Engine, LpSetup, NOISE, PricedLp, Side},
    safe_sum::{Grid, SafeSum},
};
use crate::{algorithms::retain_at, run::Halt};

/// An engine tries so many ways to solve an LP: first from its last basis, and then ever more carefully.
const ATTEMPTS: usize = 5;

/// An LP that can be changed, and solved again from its last basis. No bound rests on its accuracy.
pub(crate) trait Lp: Send {
    fn add_rows(&mut self, rows: &[Line]) -> Result<(), Halt>;
    fn add_columns(&mut self, columns: &[Line]) -> Result<(), Halt>;
    fn retain_rows(&mut self, keep: &[bool]) -> Result<(), Halt>;
    fn retain_columns(&mut self, keep: &[bool]) -> Result<(), Halt>;
    fn set_row_range(&mut self, row: usize, range: RangeInclusive<f64>) -> Result<(), Halt>;
    /// Gives the columns from `first` on these costs, of which there is at least one.
    fn set_costs(&mut self, first: usize, costs: &[f64]) -> Result<(), Halt>;
    /// The basis of the last solve, with the slacks of any rows added since.
    fn basis(&self) -> Basis;
    /// Has the next solve start from this basis. The engine repairs one that does not fit.
    fn set_basis(&mut self, basis: &Basis) -> Result<(), Halt>;
    /// Attempt 0 goes on from the last basis. Each later one starts afresh in another way, and keeps its settings.
    fn solve(&mut self, simplex: Simplex, attempt: usize) -> Result<Ending, Halt>;
    /// The objective after at most so many dual pivots, which end early at the cutoff. It is infinite if the LP is
    /// infeasible. Afterwards the LP is fit only for more such trials.
    fn try_pivots(&mut self, pivots: i32, cutoff: f64) -> Result<f64, Halt>;
    /// The solution of the last solve, with zeros where the engine has none.
    fn solution(&self) -> LpSolution;

    /// Solves an LP that is known to have an optimum.
    fn optimise(&mut self, simplex: Simplex) -> Result<LpSolution, Halt> {
        for attempt in 0..ATTEMPTS {
            if self.solve(simplex, attempt)? == Ending::Optimal {
                return Ok(self.solution());
            }
        }
        Err(Halt::UnsolvedLp)
    }
}

/// What the compact models need of HiGHS beyond an LP.
pub(crate) trait Mip: Lp {
    fn set_option(&mut self, name: &str, value: f64) -> Result<(), Halt>;
    /// Has each LP solved from scratch by the interior-point method, and then taken to a vertex.
    fn use_interior_point(&mut self) -> Result<(), Halt>;

    fn make_integer(&mut self, columns: Range<usize>) -> Result<(), Halt>;
    fn solve_mip(&mut self, events: &dyn MipEvents) -> Result<Ending, Halt>;
    fn dual_bound(&self) -> f64;
}

/// What a MIP reports while it runs.
pub(crate) trait MipEvents {
    fn solution(&self, values: &[f64]);
    fn dual_bound(&self, bound: f64);
}

/// The sparse entries of a row or a column.
pub(crate) type Entries = Vec<(usize, f64)>;

/// A row, or a column with its cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub(crate) cost: f64,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) entries: Entries,
}

impl Line {
    pub(crate) fn row(lower: f64, upper: f64, entries: Entries) -> Self {
        Self { cost: 0.0, lower, upper, entries }
    }

    /// A column whose value is 0 or more.
    pub(crate) fn column(cost: f64, entries: Entries) -> Self {
        Self { cost, lower: 0.0, upper: f64::INFINITY, entries }
    }
}

/// Primal simplex suits an LP that has gained columns, dual simplex one that has gained rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Simplex {
    Dual = 1,
    Primal = 4,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    Infeasible,
    /// The solve met a limit on time or iterations, or was interrupted.
    Stopped,
    /// The solve ran into numerical trouble.
    Unknown,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LpSolution {
    pub(crate) objective: f64,
    pub(crate) values: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) duals: Vec<f64>,
}

/// Where a column or a row stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Lower,
    Basic,
    Upper,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Basis {
    columns: Vec<Status>,
    rows: Vec<Status>,
    /// The duals that went with it. An engine may leave them out, or start from them once basic columns are gone.
    duals: Vec<f64>,
}

impl Basis {
    pub(crate) fn has_column(&self, column: usize) -> bool {
        self.columns.get(column) == Some(&Status::Basic)
    }

    /// The basis of an LP that has only these of the columns.
    pub(crate) fn of_columns(mut self, keep: &[bool]) -> Self {
        retain_at(&mut self.columns, keep);
        self
    }

    /// The same, given flags only for its last columns.
    pub(crate) fn of_last_columns(self, keep: &[bool]) -> Self {
        let keep = [&vec![true; self.columns.len() - keep.len()], keep].concat();
        self.of_columns(&keep)
    }

    /// The basis for an LP that has grown to this size.
    fn resized(&self, columns: usize, rows: usize) -> Self {
        let mut basis = self.clone();
        basis.columns.resize(columns, Status::Lower);
        basis.rows.resize(rows, Status::Basic);
        basis.duals.resize(rows, 0.0);
        basis
    }

    /// Whether the row's slack is basic, so that the row can go without disturbing the basis.
    pub(crate) fn has_row(&self, row: usize) -> bool {
        self.rows.get(row) == Some(&Status::Basic)
    }
}

/// A dual with a sign that its row allows: positive presses on the lower side, negative on the upper.
///
/// Returns it with its term in the dual objective.
pub(crate) fn signed_dual(dual: f64, lower: f64, upper: f64) -> (f64, f64) {
    let side = if dual > 0.0 { lower } else { upper };
    if side.is_finite() && dual.is_finite() { (dual, dual * side) } else { (0.0, 0.0) }
}
