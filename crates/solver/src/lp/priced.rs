//! An LP that holds only some of its columns and cuts, and takes in others as pricing and separation find them.
//!
//! Column 0 is an artificial variable that meets every row at a cost above the cutoff. So the LP is never infeasible,
//! and a problem without solutions shows as a bound that passes the cutoff, which is checked like any other bound.

use super::{Entries, Line, Lp, LpSolution, Simplex, signed_dual};
use crate::{
    algorithms::retain_at,
    problem::{Constraint, Network, Sense},
    run::{Control, Halt, Iteration},
};

/// Starts an empty LP that obeys this control.
pub(crate) type Engine = fn(&Control) -> Result<Box<dyn Lp + '_>, Halt>;

/// Reduced costs above minus this, in the units of the LP, are its own noise.
pub(crate) const NOISE: f64 = 1e-6;

/// Costs are scaled until a cheap arc costs less than this, which suits the engine's absolute tolerances.
const TYPICAL_COST: u64 = 1000;

/// Up to so many nodes, the dense simplex solves a master faster than HiGHS.
const MOST_DENSE_NODES: usize = 450;

/// How the LPs of a run are set up.
#[derive(Clone, Copy)]
pub(crate) struct LpSetup {
    pub(crate) engine: Engine,
    /// Whether the engine's pivots pass over dear columns, so that spare ones cost little.
    pub(crate) sifts: bool,
    /// The cost units in each unit of an LP's objective. It is a power of two.
    pub(crate) scale: f64,
}

impl LpSetup {
    pub(crate) fn new(network: &Network) -> Self {
        let cheapest = |from| network.costs_from(from).flatten().filter(|&cost| cost > 0).min();
        let mut costs: Vec<i64> = (0..network.nodes).filter_map(cheapest).collect();
        costs.sort_unstable();
        let median = costs.get(costs.len() / 2).copied().unwrap_or(1) as u64;
        let scale = median.div_ceil(TYPICAL_COST).next_power_of_two() as f64;
        Self { engine: super::highs::warm, sifts: false, scale }
    }

    /// The same with the engine that suits the restricted masters of this network.
    pub(crate) fn for_masters(network: &Network) -> Self {
        let setup = Self::new(network);
        let is_small = network.nodes <= MOST_DENSE_NODES;
        if is_small { Self { engine: super::dense::engine, sifts: true, ..setup } } else { setup }
    }
}

/// The right-hand side of a row.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) sense: Sense,
    pub(crate) value: f64,
    /// A cut may be dropped when it is slack, and no other row may.
    pub(crate) is_cut: bool,
}

impl From<&Constraint> for Side {
    fn from(constraint: &Constraint) -> Self {
        Self { sense: constraint.sense, value: constraint.value as f64, is_cut: constraint.is_cut }
    }
}

/// The engine has some fixed equations first and then the `rows`, and some fixed columns first and then the `columns`.
pub(crate) struct PricedLp<'a, Row, Column> {
    pub(crate) control: &'a Control,
    /// The phase that its time is booked to.
    phase: &'static str,
    pub(crate) engine: Box<dyn Lp + 'a>,
    pub(crate) scale: f64,
    /// The right-hand side of each row of the engine.
    pub(crate) sides: Vec<Side>,
    pub(crate) rows: Vec<Row>,
    pub(crate) first_column: usize,
    pub(crate) columns: Vec<Column>,
    /// The last solution, in the units of the LP.
    pub(crate) solution: LpSolution,
    /// The simplex that suits the changes since the last solve, if there were any.
    pub(crate) pending: Option<Simplex>,
}

impl<'a, Row, Column> PricedLp<'a, Row, Column> {
    /// An LP with equations that have these right-hand sides, and an artificial variable of this cost.
    pub(crate) fn new(
        control: &'a Control,
        phase: &'static str,
        LpSetup { engine, scale, .. }: LpSetup,
        equations: &[f64],
        artificial_cost: f64,
    ) -> Result<Self, Halt> {
        let mut engine = engine(control)?;
        engine.add_rows(&Vec::from_iter(equations.iter().map(|&side| Line::row(side, side, Vec::new()))))?;
        let entries = equations.iter().copied().enumerate().filter(|&(_, side)| side != 0.0);
        engine.add_columns(&[Line::column(artificial_cost / scale + 1.0, entries.collect())])?;
        let sides = equations.iter().map(|&value| Side { sense: Sense::Exactly, value, is_cut: false }).collect();
        let solution = LpSolution::default();
        Ok(Self {
            control,
            phase,
            engine,
            scale,
            sides,
            rows: Vec::new(),
            first_column: 1,
            columns: Vec::new(),
            solution,
            pending: None,
        })
    }

    pub(crate) fn first_row(&self) -> usize {
        self.sides.len() - self.rows.len()
    }

    /// Adds rows, each with its right-hand side and its entries on the columns.
    pub(crate) fn add_rows(&mut self, rows: Vec<Row>, sides: &[Side], entries: Vec<Entries>) -> Result<(), Halt> {
        debug_assert!(rows.len() == sides.len() && rows.len() == entries.len());
        let line = |(side, entries): (&Side, Entries)| {
            let range = side.sense.range(side.value);
            Line::row(*range.start(), *range.end(), [(0, side.value)].into_iter().chain(entries).collect())
        };
        self.control
            .timed(self.phase, || self.engine.add_rows(&Vec::from_iter(sides.iter().zip(entries).map(line))))?;
        self.sides.extend(sides);
        self.rows.extend(rows);
        self.pending = Some(Simplex::Dual);
        Ok(())
    }

    pub(crate) fn add_columns(&mut self, columns: Vec<Column>, lines: &[Line]) -> Result<(), Halt> {
        debug_assert_eq!(columns.len(), lines.len());
        if !lines.is_empty() {
            self.control.timed(self.phase, || self.engine.add_columns(lines))?;
            self.columns.extend(columns);
            self.pending.get_or_insert(Simplex::Primal);
        }
        Ok(())
    }

    /// Solves the LP, unless it is unchanged since the last solve.
    pub(crate) fn solve(&mut self) -> Result<(), Halt> {
        if let Some(simplex) = self.pending.take() {
            self.solution = self.control.timed(self.phase, || self.engine.optimise(simplex))?;
        }
        Ok(())
    }

    /// The LP's value in cost units. It is no bound while columns are missing.
    pub(crate) fn objective(&self) -> f64 {
        self.solution.objective * self.scale
    }

    /// The dual of each row of the engine, in cost units and with a sign that the row allows.
    pub(crate) fn duals(&self) -> Vec<f64> {
        let signed = |(dual, side): (&f64, &Side)| {
            let range = side.sense.range(side.value);
            signed_dual(dual * self.scale, *range.start(), *range.end()).0
        };
        self.solution.duals.iter().zip(&self.sides).map(signed).collect()
    }

    /// The reduced cost of a column at the last duals, in the units of the LP.
    pub(crate) fn reduced_cost(&self, column: &Line) -> f64 {
        column.cost - column.entries.iter().map(|&(row, entry)| entry * self.solution.duals[row]).sum::<f64>()
    }

    /// The columns in the LP's solution, with their values.
    pub(crate) fn used(&self) -> impl Iterator<Item = (&Column, f64)> + Clone {
        let values = self.solution.values.iter().skip(self.first_column).copied();
        self.columns.iter().zip(values).filter(|&(_, value)| value > 1e-9)
    }

    /// A line of the iteration log with the size of this LP.
    pub(crate) fn iteration(&self, step: &'static str) -> Iteration {
        let cuts = self.sides.iter().filter(|side| side.is_cut).count();
        Iteration { step, columns: Some(self.columns.len()), cuts: Some(cuts), ..Iteration::default() }
    }

    /// Drops the cuts whose slacks are basic, which leaves the solution as it is. Call it after a solve.
    pub(crate) fn drop_slack_cuts(&mut self) -> Result<(), Halt> {
        let basis = self.engine.basis();
        let keep = Vec::from_iter(self.sides.iter().enumerate().map(|(row, side)| !side.is_cut || !basis.has_row(row)));
        if keep.contains(&false) {
            self.control.timed(self.phase, || self.engine.retain_rows(&keep))?;
            let first = self.first_row();
            retain_at(&mut self.rows, &keep[first..]);
            retain_at(&mut self.sides, &keep);
            retain_at(&mut self.solution.duals, &keep);
        }
        Ok(())
    }

    /// Drops the columns outside the basis whose reduced cost, one of these, is above `dearest`. Call it after a solve.
    pub(crate) fn drop_dear_columns(&mut self, reduced_costs: &[f64], dearest: f64) -> Result<(), Halt> {
        let basis = self.engine.basis();
        let keep =
            reduced_costs.iter().zip(self.first_column..).map(|(&cost, at)| basis.has_column(at) || cost <= dearest);
        self.retain_columns(keep.collect())
    }

    /// Column management: once there are half as many columns again as are `wanted`, it drops the dearest. It also drops all
    /// whose reduced cost is above `dearest`, in the units of the LP. Call it after a solve.
    pub(crate) fn cut_back_to(&mut self, wanted: usize, mut dearest: f64) -> Result<(), Halt> {
        let costs = self.solution.reduced_costs[self.first_column..].to_vec();
        if 2 * costs.len() > 3 * wanted {
            dearest = dearest.min(*costs.clone().select_nth_unstable_by(wanted, f64::total_cmp).1);
        }
        self.drop_dear_columns(&costs, dearest.max(NOISE))
    }

    /// Keeps the columns whose flags are set. The LP's solution stays if it uses none of the others.
    pub(crate) fn retain_columns(&mut self, flags: Vec<bool>) -> Result<(), Halt> {
        if !flags.contains(&false) {
            return Ok(());
        }
        retain_at(&mut self.columns, &flags);
        let keep = [vec![true; self.first_column], flags].concat();
        let basis = self.engine.basis();
        self.control.timed(self.phase, || self.engine.retain_columns(&keep))?;
        if (0..keep.len()).any(|column| basis.has_column(column) && !keep[column]) {
            self.engine.set_basis(&basis.of_columns(&keep))?;
            self.pending = Some(Simplex::Dual);
        }
        retain_at(&mut self.solution.values, &keep);
        retain_at(&mut self.solution.reduced_costs, &keep);
        Ok(())
    }
}
