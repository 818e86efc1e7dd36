//! The restricted master problem: choose routes so that each customer is visited once, over the columns found so far.
//!
//! Column 0 is an artificial variable that meets every row at a cost above the cutoff. So the LP is never infeasible,
//! and a problem without solutions shows as a bound that passes the cutoff, which is checked like any other bound.
//! Two columns for each customer follow, which make the [`trust_region`], and then the routes.

pub(super) mod entries;
mod shedding;
mod snapshot;
mod solution;
mod trust_region;

pub(crate) use self::snapshot::Snapshot;
use self::{entries::RowIndex, trust_region::TrustRegion};
use super::{
    column::{Column, Row},
    effort::Pace,
};
use crate::{
    Halt,
    cuts::{NodeSet, node_set},
    highs::{Entries, Highs, Line, LpSolution, Simplex},
    run::Control,
    tuning::master::ARTIFICIAL_MARKUP,
};

/// Reduced costs above minus this, in the units of the LP, are its own noise.
const NOISE: f64 = 1e-6;

pub(crate) struct RestrictedMaster<'a> {
    control: &'a Control,
    pub(crate) lp: Highs<'a>,
    customers: usize,
    /// Cost units for each unit of the LP's objective.
    scale: f64,
    rows: Vec<Row>,
    index: RowIndex,
    columns: Vec<Column>,
    /// Columns that were not worth another solve. The next one may want them.
    pub(super) leftover: Vec<Column>,
    region: TrustRegion,
    pub(super) pace: Pace,
    solution: LpSolution,
    /// The simplex that suits the changes since the last solve.
    pending: Option<Simplex>,
}

impl<'a> RestrictedMaster<'a> {
    /// The master of a search for solutions below `cutoff`.
    pub(crate) fn new(control: &'a Control, scale: f64, cutoff: i64, start: Snapshot) -> Result<Self, Halt> {
        let Snapshot { rows, columns, basis, region, pace } = start;
        let (customers, mut lp) = (region.customers(), Highs::warm(control)?);
        lp.add_rows(&vec![Line::row(1.0, 1.0, Vec::new()); customers])?;
        let artificial = ARTIFICIAL_MARKUP * cutoff as f64 / scale + 1.0;
        lp.add_columns(&[Line::column(artificial, (0..customers).map(|row| (row, 1.0)).collect())])?;
        lp.add_columns(&region.columns(scale))?;
        let mut master = Self {
            control,
            lp,
            customers,
            scale,
            rows: Vec::new(),
            index: RowIndex::new(customers + 1, &[]),
            columns: Vec::new(),
            leftover: Vec::new(),
            region,
            pace: pace.resumed_at(control.meter.total()),
            solution: LpSolution::default(),
            pending: None,
        };
        master.add_rows(rows)?;
        master.add_where(columns, |_, _, _| true)?;
        basis.map_or(Ok(()), |basis| master.lp.set_basis(&basis))?;
        Ok(master)
    }

    /// The LP's column of the first route.
    fn first_route(&self) -> usize {
        1 + 2 * self.customers
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The pairs of nodes that follow each other in some column.
    pub(super) fn pairs(&self) -> NodeSet {
        let (nodes, arcs) = (self.customers + 1, self.columns.iter().flat_map(|column| column.stops.windows(2)));
        node_set(nodes * nodes, arcs.map(|pair| usize::from(pair[0]) * nodes + usize::from(pair[1])))
    }

    /// Reduced costs above minus this many cost units are the LP's own noise.
    pub(crate) fn tolerance(&self) -> f64 {
        NOISE * self.scale
    }

    fn line(&mut self, column: &Column) -> Line {
        let mut entries: Entries = Vec::with_capacity(4 * column.stops.len());
        for row in column.stops.iter().map(|&stop| usize::from(stop) - 1) {
            match entries.iter_mut().find(|entry| entry.0 == row) {
                Some(entry) => entry.1 += 1.0,
                None => entries.push((row, 1.0)),
            }
        }
        let first = self.customers;
        self.index.for_entries(&self.rows, column, |row, coefficient| entries.push((first + row, coefficient.into())));
        Line::column(column.cost as f64 / self.scale, entries)
    }

    /// Adds the columns that pass the test, and returns how many did.
    fn add_where(&mut self, columns: Vec<Column>, keep: impl Fn(&Self, &Column, &Line) -> bool) -> Result<usize, Halt> {
        self.control.timed("master LP", || {
            let mut lines = Vec::new();
            for column in columns {
                let line = self.line(&column);
                if keep(self, &column, &line) {
                    lines.push(line);
                    self.columns.push(column);
                }
            }
            if !lines.is_empty() {
                self.pending.get_or_insert(Simplex::Primal);
                self.lp.add_columns(&lines)?;
            }
            Ok(lines.len())
        })
    }

    /// Adds the columns that would enter the basis, and returns how many those are. Follows a solve.
    pub(super) fn add_improving(&mut self, columns: Vec<Column>) -> Result<usize, Halt> {
        self.add_where(columns, |master, column, line| {
            let earned: f64 = line.entries.iter().map(|&(row, entry)| entry * master.solution.duals[row]).sum();
            // Rounding can make a column that is in the LP look negative for ever.
            let is_known = || master.columns.iter().any(|known| known.cost == column.cost && known == column);
            line.cost - earned < -NOISE / 2.0 && !is_known()
        })
    }

    /// The entries of each of these rows on the routes.
    pub(crate) fn entries(&self, rows: &[Row]) -> Vec<Entries> {
        let (mut index, mut entries) = (RowIndex::new(self.customers + 1, rows), vec![Vec::new(); rows.len()]);
        for (column, at) in self.columns.iter().zip(self.first_route()..) {
            index.for_entries(rows, column, |row, coefficient| entries[row].push((at, coefficient.into())));
        }
        entries
    }

    pub(crate) fn add_rows(&mut self, rows: Vec<Row>) -> Result<(), Halt> {
        let line = |(row, entries): (&Row, Entries)| {
            let (sense, value) = row.side();
            let (lower, upper) = sense.bounds(value);
            Line::row(lower, upper, [(0, value)].into_iter().chain(entries).collect())
        };
        self.control.timed("master LP", || {
            let lines: Vec<Line> = rows.iter().zip(self.entries(&rows)).map(line).collect();
            self.lp.add_rows(&lines)
        })?;
        self.rows.extend(rows);
        self.index = RowIndex::new(self.customers + 1, &self.rows);
        self.pending = Some(Simplex::Dual);
        Ok(())
    }

    pub(crate) fn solve(&mut self) -> Result<(), Halt> {
        if let Some(simplex) = self.pending.take() {
            self.solution = self.control.timed("master LP", || self.lp.optimise(simplex))?;
        }
        Ok(())
    }
}
