//! The restricted master problem: choose routes so that each customer is visited once, over the columns found so far.
//!
//! After the artificial variable of its [`PricedLp`] come two columns for each customer, which make the [`trust_region`],
//! and then the routes.

mod entries;
mod snapshot;
mod solution;
mod trust_region;

use rustc_hash::FxHashSet;
use smart_default::SmartDefault;

pub(super) use self::solution::explain_bound;
use self::trust_region::TrustRegion;
pub(crate) use self::{entries::RowIndex, snapshot::Snapshot, solution::round_routes, trust_region::TrustRegionParams};
use super::{ColGenParams, levels::PricingWork};
use crate::{
    algorithms::{NodeSet, node_set},
    cuts::Cut,
    lp::{Entries, Line, LpSetup, NOISE, PricedLp},
    pricing::{LagrangianBound, Row},
    problem::{Column, Network},
    proof::Step,
    run::{Bounds, Control, Halt, Scope, Subproblem, Target},
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct MasterParams {
    /// The artificial variable costs this many times the cutoff. A dearer one gives wild duals, which price slowly.
    #[default(1.02)]
    pub(crate) artificial_markup: f64,
    /// The LP is cut back to so many columns for each row once it has half as many again, since each pivot scans them all.
    #[default(3)]
    pub(crate) columns_per_row: usize,
    /// An engine that sifts its columns keeps so many, which saves pricings.
    #[default(7)]
    pub(crate) sifted_columns_per_row: usize,
    /// It keeps so many columns besides, so that a small LP is left alone.
    #[default(100)]
    pub(crate) spare_columns: usize,
    /// In rounding, a route counts with the share of its customers that are still unserved, to this power.
    #[default(8)]
    pub(crate) overlap_exponent: i32,
}

/// What the masters of one search have in common.
#[derive(Clone, Copy)]
pub(crate) struct MasterSetup<'a> {
    pub(crate) network: &'a Network<'a>,
    pub(crate) bounds: &'a Bounds,
    pub(crate) control: &'a Control,
    pub(crate) lp: LpSetup,
    pub(crate) params: &'a ColGenParams,
}

pub(crate) struct RestrictedMaster<'a> {
    pub(crate) setup: MasterSetup<'a>,
    pub(crate) subproblem: Subproblem,
    pub(crate) lp: PricedLp<'a, Row, Column>,
    index: RowIndex,
    region: TrustRegion,
    /// Columns that were not worth another solve. The next one may want them.
    pub(super) leftover: Vec<Column>,
    pub(super) pricing_work: PricingWork,
    /// The run's work from which a bound is worth having before the duals have converged.
    pub(super) early_bound_due: f64,
}

impl<'a> MasterSetup<'a> {
    /// The master of a subproblem, which starts where the snapshot was taken.
    pub(crate) fn open(self, subproblem: Subproblem, start: Snapshot) -> Result<RestrictedMaster<'a>, Halt> {
        let Snapshot { rows, columns, basis, region, pricing_work } = start;
        let artificial = self.params.master.artificial_markup * subproblem.target.cutoff(self.bounds) as f64;
        let mut lp = PricedLp::new(self.control, "master LP", self.lp, &vec![1.0; self.network.nodes - 1], artificial)?;
        lp.engine.add_columns(&region.columns(lp.scale))?;
        lp.first_column += 2 * self.network.customers().len();
        let mut master = RestrictedMaster {
            setup: self,
            subproblem,
            lp,
            index: RowIndex::default(),
            region,
            leftover: Vec::new(),
            pricing_work,
            early_bound_due: 0.0,
        };
        master.put_off_early_bound(0.0);
        master.add_rows(rows)?;
        let lines = Vec::from_iter(columns.iter().map(|column| master.line(column)));
        master.lp.add_columns(columns, &lines)?;
        basis.map_or(Ok(()), |basis| master.lp.engine.set_basis(&basis)).map(|()| master)
    }
}

impl RestrictedMaster<'_> {
    /// Only solutions that cost less than this are sought.
    pub(crate) fn cutoff(&self) -> i64 {
        self.subproblem.target.cutoff(self.setup.bounds)
    }

    /// Reduced costs above minus this many cost units are the LP's own noise.
    pub(super) fn tolerance(&self) -> f64 {
        NOISE * self.lp.scale
    }

    /// The pairs of nodes that follow each other in some column.
    pub(super) fn pairs(&self) -> NodeSet {
        let nodes = self.setup.network.nodes;
        let arcs = self.lp.columns.iter().flat_map(|column| column.stops.windows(2));
        node_set(nodes * nodes, arcs.map(|pair| usize::from(pair[0]) * nodes + usize::from(pair[1])))
    }

    /// Records and posts a bound from duals of the present rows, which holds for the ng-routes of these neighbourhoods.
    pub(super) fn post(&self, bound: LagrangianBound, neighbourhoods: &[Vec<u16>]) -> LagrangianBound {
        if self.subproblem.scope == Scope::Global && self.subproblem.target == Target::Incumbent {
            self.setup.bounds.explain(bound.value, || self.explain(&bound));
        }
        let duals = || bound.for_proof(&self.lp.rows, self.setup.network.max_routes);
        let step = || Step::Price { duals: duals(), neighbourhoods: neighbourhoods.to_vec() };
        LagrangianBound { step: self.subproblem.prove(self.setup.bounds, bound.value, step), ..bound }
    }

    /// Writes a line of the iteration log, unless the master only serves a heuristic.
    pub(crate) fn log(&self, step: &'static str) {
        if self.subproblem.scope != Scope::Local {
            self.setup.bounds.log(self.lp.iteration(step));
        }
    }

    fn line(&mut self, column: &Column) -> Line {
        let mut entries: Entries = Vec::with_capacity(4 * column.stops.len());
        for row in column.customers().map(|customer| customer - 1) {
            match entries.iter_mut().find(|(known, _)| *known == row) {
                Some((_, visits)) => *visits += 1.0,
                None => entries.push((row, 1.0)),
            }
        }
        let first = self.lp.first_row();
        self.index.for_entries(&self.lp.rows, column, |row, entry| entries.push((first + row, entry.into())));
        Line::column(column.cost as f64 / self.lp.scale, entries)
    }

    /// Adds those of the columns that are new, if any of them would enter the basis. Returns how many would. Call it after a solve.
    pub(super) fn add_if_improving(&mut self, columns: Vec<Column>) -> Result<usize, Halt> {
        // Rounding can make a column that is in the LP look negative for ever.
        let mut new = FxHashSet::from_iter(&columns);
        self.lp.columns.iter().for_each(|known| _ = new.remove(known));
        let kept = Vec::from_iter(columns.iter().filter(|column| new.remove(column)).cloned());
        let lines = Vec::from_iter(kept.iter().map(|column| self.line(column)));
        let improving = lines.iter().filter(|line| self.lp.reduced_cost(line) < -NOISE / 2.0).count();
        if improving > 0 {
            self.lp.add_columns(kept, &lines)?;
        }
        Ok(improving)
    }

    /// The entries of each of these rows on the routes.
    pub(crate) fn entries(&self, rows: &[Row]) -> Vec<Entries> {
        let mut index = RowIndex::new(self.setup.network.nodes, rows);
        let mut entries = vec![Vec::new(); rows.len()];
        for (column, at) in self.lp.columns.iter().zip(self.lp.first_column..) {
            index.for_entries(rows, column, |row, coefficient| entries[row].push((at, coefficient.into())));
        }
        entries
    }

    pub(crate) fn add_rows(&mut self, rows: Vec<Row>) -> Result<(), Halt> {
        let entries = self.setup.control.timed("master LP", || self.entries(&rows));
        let sides = Vec::from_iter(rows.iter().map(Row::side));
        self.lp.add_rows(rows, &sides, entries)?;
        self.index = RowIndex::new(self.setup.network.nodes, &self.lp.rows);
        Ok(())
    }

    /// Swaps the slack cuts for those of the new ones that are rows of a master. Tells whether there were any.
    pub(crate) fn add_cuts(&mut self, cuts: Vec<Cut>) -> Result<bool, Halt> {
        let rows = Vec::from_iter(cuts.into_iter().filter_map(Row::of_cut));
        if rows.is_empty() {
            return Ok(false);
        }
        self.lp.drop_slack_cuts()?;
        self.add_rows(rows).map(|()| true)
    }

    /// Drops the cuts that the LP's solution does not rest on. Call it after a solve.
    pub(crate) fn drop_slack_cuts(&mut self) -> Result<(), Halt> {
        self.lp.drop_slack_cuts()?;
        self.index = RowIndex::new(self.setup.network.nodes, &self.lp.rows);
        Ok(())
    }

    /// Keeps the columns that pass the test. The LP's solution stays if it uses none of the others.
    pub(crate) fn retain_columns(&mut self, keep: impl Fn(&Column) -> bool) -> Result<(), Halt> {
        self.lp.retain_columns(self.lp.columns.iter().map(keep).collect())
    }

    /// Column management: drops the dearest columns once there are many, and all whose reduced cost is above the `gap`.
    /// Call it after a solve.
    pub(crate) fn drop_dear_columns(&mut self, gap: f64) -> Result<(), Halt> {
        let MasterParams { columns_per_row, sifted_columns_per_row, spare_columns, .. } = self.setup.params.master;
        let per_row = if self.setup.lp.sifts { sifted_columns_per_row } else { columns_per_row };
        let wanted = per_row * self.lp.sides.len() + spare_columns;
        self.lp.cut_back_to(wanted, gap / self.lp.scale)
    }
}
