//! Keeps the master small: every pivot takes time for each of its columns and rows.

use super::{NOISE, RestrictedMaster, entries::RowIndex};
use crate::{
    Halt,
    highs::{Simplex, retain_at},
    pricing::column::Column,
    tuning::master::{COLUMNS_PER_ROW, SPARE_COLUMNS},
};

impl RestrictedMaster<'_> {
    /// Keeps the columns that pass the test. The LP's solution stays if it uses none of the others.
    pub(crate) fn retain_columns(&mut self, keep: impl Fn(&Column) -> bool) -> Result<(), Halt> {
        self.keep_columns(&self.columns.iter().map(keep).collect::<Vec<_>>())
    }

    fn keep_columns(&mut self, keep: &[bool]) -> Result<(), Halt> {
        if keep.iter().all(|&kept| kept) {
            return Ok(());
        }
        let (basis, first) = (self.lp.basis(), self.first_route());
        let is_kept = |column: usize| column < first || keep[column - first];
        self.control.timed("master LP", || self.lp.retain_columns(is_kept))?;
        if (first..first + keep.len()).any(|column| basis.has_column(column) && !is_kept(column)) {
            self.lp.set_basis(&basis.of_columns(is_kept))?;
            self.pending = Some(Simplex::Dual);
        }
        retain_at(&mut self.columns, |index| keep[index]);
        retain_at(&mut self.solution.values, is_kept);
        retain_at(&mut self.solution.reduced_costs, is_kept);
        Ok(())
    }

    /// Drops the dearest columns once there are many, and all that cost more than the `gap`. Follows a solve.
    pub(crate) fn shed_columns(&mut self, gap: Option<f64>) -> Result<(), Halt> {
        let (wanted, first) = (COLUMNS_PER_ROW * self.lp.rows() + SPARE_COLUMNS, self.first_route());
        let costs = &self.solution.reduced_costs[first..];
        let mut dearest = gap.map_or(f64::INFINITY, |gap| gap / self.scale);
        if 2 * costs.len() > 3 * wanted {
            dearest = dearest.min(*costs.to_vec().select_nth_unstable_by(wanted, f64::total_cmp).1);
        }
        let basis = self.lp.basis();
        let keep =
            costs.iter().zip(first..).map(|(&cost, column)| basis.has_column(column) || cost <= dearest.max(NOISE));
        self.keep_columns(&keep.collect::<Vec<_>>())
    }

    /// Drops the cuts that the LP's solution does not rest on. Follows a solve.
    pub(crate) fn shed_cuts(&mut self) -> Result<(), Halt> {
        let (basis, first) = (self.lp.basis(), self.customers);
        let keep: Vec<bool> = (0..self.lp.rows())
            .map(|row| row < first || !basis.has_row(row) || !self.rows[row - first].is_cut())
            .collect();
        if keep.contains(&false) {
            self.control.timed("master LP", || self.lp.retain_rows(|row| keep[row]))?;
            retain_at(&mut self.rows, |index| keep[first + index]);
            retain_at(&mut self.solution.duals, |row| keep[row]);
            self.index = RowIndex::new(self.customers + 1, &self.rows);
        }
        Ok(())
    }
}
