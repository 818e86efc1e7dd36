//! The LP as the dense simplex sees it: `A x + s = 0`, with a logical variable s for each row and bounds on all variables.

use std::ops::RangeInclusive;

use crate::{algorithms::retain_at, lp::Line};

/// Single precision halves the memory that a pivot reads, and is exact for the counts that a master has.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) row: u32,
    pub(super) value: f32,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) cost: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) entries: Vec<Entry>,
}

impl Variable {
    pub(super) fn is_fixed(&self) -> bool {
        self.lower == self.upper
    }

    /// Its cost less what it earns at these duals.
    pub(super) fn reduced_cost(&self, duals: &[f64]) -> f64 {
        self.cost - dot(&self.entries, duals)
    }
}

/// The product of a column with a number for each row.
#[inline]
pub(super) fn dot(entries: &[Entry], factors: &[f64]) -> f64 {
    let term = |entry: &Entry| f64::from(entry.value) * factors[entry.row as usize];
    // Two sums, so that an addition need not wait for the one before.
    let mut sums = [0.0; 2];
    let (pairs, rest) = entries.as_chunks::<2>();
    for [first, second] in pairs {
        sums[0] += term(first);
        sums[1] += term(second);
    }
    sums[0] + sums[1] + rest.first().map_or(0.0, term)
}

#[derive(Clone, Default)]
pub(super) struct Model {
    /// The columns come first, and then the logical variable of each row.
    pub(super) variables: Vec<Variable>,
    pub(super) columns: usize,
}

impl Model {
    pub(super) fn rows(&self) -> usize {
        self.variables.len() - self.columns
    }

    pub(super) fn add_rows(&mut self, rows: &[Line]) {
        for line in rows {
            let row = self.rows() as u32;
            for &(column, value) in &line.entries {
                self.variables[column].entries.push(Entry { row, value: value as f32 });
            }
            let entries = vec![Entry { row, value: 1.0 }];
            self.variables.push(Variable { cost: 0.0, lower: -line.upper, upper: -line.lower, entries });
        }
    }

    pub(super) fn add_columns(&mut self, columns: &[Line]) {
        let variable = |&Line { cost, lower, upper, ref entries }: &Line| {
            let entries = entries.iter().map(|&(row, value)| Entry { row: row as u32, value: value as f32 });
            Variable { cost, lower, upper, entries: entries.collect() }
        };
        self.variables.splice(self.columns..self.columns, columns.iter().map(variable));
        self.columns += columns.len();
    }

    /// Keeps the variables whose flags are set. A row goes with its logical variable.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        let (columns, rows) = keep.split_at(self.columns);
        retain_at(&mut self.variables, keep);
        self.columns = columns.iter().filter(|&&is_kept| is_kept).count();
        if rows.contains(&false) {
            let new_rows = new_indices(rows);
            for variable in &mut self.variables {
                variable.entries.retain(|entry| rows[entry.row as usize]);
                variable.entries.iter_mut().for_each(|entry| entry.row = new_rows[entry.row as usize] as u32);
            }
        }
    }

    pub(super) fn set_row_range(&mut self, row: usize, range: RangeInclusive<f64>) {
        let logical = &mut self.variables[self.columns + row];
        logical.lower = -range.end();
        logical.upper = -range.start();
    }

    /// The rows without their entries, and the columns with them.
    pub(super) fn lines(&self) -> (Vec<Line>, Vec<Line>) {
        let row = |logical: &Variable| Line::row(-logical.upper, -logical.lower, Vec::new());
        let column = |&Variable { cost, lower, upper, ref entries }: &Variable| {
            let entries = entries.iter().map(|entry| (entry.row as usize, f64::from(entry.value)));
            Line { cost, lower, upper, entries: entries.collect() }
        };
        let (columns, logicals) = self.variables.split_at(self.columns);
        (logicals.iter().map(row).collect(), columns.iter().map(column).collect())
    }
}

/// For each flag, how many before it are set.
pub(super) fn new_indices(keep: &[bool]) -> Vec<usize> {
    let mut count = 0;
    let next = |&is_kept: &bool| {
        count += usize::from(is_kept);
        count - usize::from(is_kept)
    };
    keep.iter().map(next).collect()
}
