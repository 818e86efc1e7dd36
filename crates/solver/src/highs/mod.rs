//! HiGHS behind a safe interface: an LP or MIP that can be changed and solved again from its last basis.

mod ffi;
mod guard;
pub(crate) mod warm;

pub(crate) use ffi::{Highs, MipEvents};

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

    /// A column of 0 or more.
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
    /// At a limit on time or iterations, or interrupted.
    Stopped,
    /// Numerical trouble.
    Unknown,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LpSolution {
    pub(crate) objective: f64,
    pub(crate) values: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) duals: Vec<f64>,
}

/// HiGHS's status of each column and row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Basis {
    columns: Vec<i32>,
    rows: Vec<i32>,
}

impl Basis {
    const BASIC: i32 = 1;

    pub(crate) fn has_column(&self, column: usize) -> bool {
        self.columns.get(column) == Some(&Self::BASIC)
    }

    /// The basis of an LP that has only these of the columns.
    pub(crate) fn of_columns(mut self, keep: impl Fn(usize) -> bool) -> Self {
        retain_at(&mut self.columns, keep);
        self
    }

    fn of_rows(mut self, keep: impl Fn(usize) -> bool) -> Self {
        retain_at(&mut self.rows, keep);
        self
    }

    /// For an LP that has grown to this size.
    fn resized(&self, columns: usize, rows: usize) -> Self {
        let mut basis = self.clone();
        basis.columns.resize(columns, 0);
        basis.rows.resize(rows, Self::BASIC);
        basis
    }

    /// Whether the row's slack is basic, so that the row can go without disturbing the basis.
    pub(crate) fn has_row(&self, row: usize) -> bool {
        self.rows.get(row) == Some(&Self::BASIC)
    }
}

/// A dual with a sign that its row allows: positive presses on the lower side, negative on the upper.
///
/// Returns it with its term in the dual objective.
pub(crate) fn signed_dual(dual: f64, lower: f64, upper: f64) -> (f64, f64) {
    let side = if dual > 0.0 { lower } else { upper };
    if side.is_finite() && dual.is_finite() { (dual, dual * side) } else { (0.0, 0.0) }
}

/// Keeps the items at the indices that pass the test, as an LP keeps rows or columns.
pub(crate) fn retain_at<T>(items: &mut Vec<T>, keep: impl Fn(usize) -> bool) {
    let mut indices = 0..;
    items.retain(|_| indices.next().is_some_and(&keep));
}
