//! Solves a model as an LP.
//!
//! The flow models give each arc rows and columns of its own, and nearly all of those stay 0. They start with a few
//! arcs for each node and take in the others as their reduced costs ask, which gives the same value several times
//! sooner. The other models go to HiGHS whole.

use routebound_model::DEPOT;

use super::{Model, duals::Duals};
use crate::{
    Halt,
    bounds::ap_direct,
    highs::{Ending, Highs, Line, Simplex},
};

/// Costs are scaled to stay below this, far from what HiGHS takes for infinite.
const LARGEST_COST: u64 = 1 << 30;
/// The arcs for each node at the start, and the most that a round adds.
const FIRST_ARCS: usize = 5;
const NEW_ARCS: usize = 3;
const WANTED_BELOW: f64 = -1e-7;
/// What a unit of a broken row costs in the last resort, in dearest arcs.
const PENALTY: f64 = 1e3;

pub(super) fn solve(mut model: Model) -> Result<(), Halt> {
    let dearest = model.columns.iter().map(|column| column.cost).fold(1.0, f64::max);
    let scale = (dearest as u64).div_ceil(LARGEST_COST).next_power_of_two() as f64;
    model.divide_costs(scale);
    let (run, mut part) = (model.run, Part::new(&model)?);
    let mut wanted = part.first_arcs()?;
    loop {
        part.take_in(&wanted)?;
        let ending = part.highs.solve(Simplex::Dual)?;
        let solution = part.highs.solution();
        let duals = part.complete(&solution.duals);
        run.raise_bound(duals.bound(&model) * scale);
        if ending == Ending::Optimal {
            let values: Vec<f64> = part.column_at.iter().map(|at| at.map_or(0.0, |at| solution.values[at])).collect();
            run.show_arcs(model.arc_values(&values));
            wanted = part.wanted_arcs(&duals);
        } else {
            run.check()?;
            wanted = part.missing_arcs().collect();
        }
        if run.is_settled() || (wanted.is_empty() && ending == Ending::Optimal) {
            return Ok(());
        } else if wanted.is_empty() {
            // A bound above 0 on a cost of nothing proves that there is no solution. Without that proof the rows fail
            // by less than HiGHS can tell, and a penalty stands in for them.
            let is_infeasible = elastic_bound(&model, 0.0, 1.0)? > 0.0;
            let penalised = || elastic_bound(&model, 1.0, PENALTY * dearest / scale);
            run.raise_bound(if is_infeasible { f64::INFINITY } else { penalised()? * scale });
            return Ok(());
        }
    }
}

/// The part of a model that HiGHS has.
struct Part<'a> {
    model: &'a Model<'a>,
    highs: Highs<'a>,
    /// Where HiGHS has each column.
    column_at: Vec<Option<usize>>,
    /// The row of the model for each of HiGHS's.
    rows: Vec<usize>,
    /// The [`Model::arc_rows`] that are still left out.
    waiting: Vec<usize>,
}

impl<'a> Part<'a> {
    /// Everything but the arcs that have rows of their own.
    fn new(model: &'a Model) -> Result<Self, Halt> {
        let mut highs = Highs::new(model.run)?;
        // Presolve finds little in these models, cannot be interrupted, and would leave no duals at a time limit.
        highs.set("presolve", "off")?;
        let column_at = vec![None; model.columns.len()];
        let mut part = Self { model, highs, column_at, rows: Vec::new(), waiting: model.arc_rows.clone() };
        let mut waits = vec![false; model.columns.len()];
        model.arc_rows.iter().flat_map(|&row| &model.rows[row].entries).for_each(|entry| waits[entry.0] = true);
        let rows = (0..model.rows.len()).filter(|row| model.arc_rows.binary_search(row).is_err());
        part.add((0..waits.len()).filter(|&column| !waits[column]).collect(), rows.collect())?;
        Ok(part)
    }

    fn missing_arcs(&self) -> impl Iterator<Item = usize> {
        (0..self.model.arcs.len()).filter(|&x| self.column_at[x].is_none())
    }

    fn first_arcs(&self) -> Result<Vec<usize>, Halt> {
        if self.waiting.is_empty() {
            return Ok(Vec::new());
        }
        let cheap = ap_direct::cheapest_arcs(self.model.run, self.model.network, FIRST_ARCS)?;
        let is_first =
            |(from, to): (usize, usize)| from == DEPOT || cheap.binary_search(&(from as u16, to as u16)).is_ok();
        Ok(self.missing_arcs().filter(|&x| is_first(self.model.arcs[x])).collect())
    }

    fn wanted_arcs(&self, duals: &Duals) -> Vec<usize> {
        let mut wanted: Vec<usize> = self.missing_arcs().filter(|&x| duals.reduced_cost(x) < WANTED_BELOW).collect();
        wanted.sort_by(|&a, &b| duals.reduced_cost(a).total_cmp(&duals.reduced_cost(b)));
        wanted.truncate(NEW_ARCS * self.model.network.nodes);
        wanted
    }

    /// Adds these arcs with their own rows, and those rows' flows.
    fn take_in(&mut self, arcs: &[usize]) -> Result<(), Halt> {
        let (model, mut columns) = (self.model, arcs.to_vec());
        columns.sort_unstable();
        let is_needed =
            |row: &mut usize| model.rows[*row].entries.iter().any(|entry| columns.binary_search(&entry.0).is_ok());
        let rows: Vec<usize> = self.waiting.extract_if(.., is_needed).collect();
        columns.extend(rows.iter().flat_map(|&row| model.flows_in(row)));
        self.add(columns, rows)
    }

    fn add(&mut self, columns: Vec<usize>, rows: Vec<usize>) -> Result<(), Halt> {
        let (model, first) = (self.model, self.column_at.iter().flatten().count());
        columns.iter().zip(first..).for_each(|(&column, at)| self.column_at[column] = Some(at));
        let placed = |row: usize| {
            model.rows[row].entries.iter().filter_map(|&(column, entry)| Some((self.column_at[column]?, entry)))
        };
        let mut lines: Vec<Line> = columns.iter().map(|&column| model.columns[column].clone()).collect();
        for (row_at, &row) in self.rows.iter().enumerate().filter(|_| !columns.is_empty()) {
            placed(row)
                .filter(|&(at, _)| at >= first)
                .for_each(|(at, entry)| lines[at - first].entries.push((row_at, entry)));
        }
        self.highs.add_columns(&lines)?;
        model.run.check()?;
        lines = rows
            .iter()
            .map(|&row| Line::row(model.rows[row].lower, model.rows[row].upper, placed(row).collect()))
            .collect();
        self.highs.add_rows(&lines)?;
        self.rows.extend(rows);
        model.run.check()
    }

    /// Duals for the whole model: a row that is left out passes what its flows would save on to its arc.
    fn complete(&self, known: &[f64]) -> Duals {
        let mut duals = Duals::new(self.model, 1.0);
        self.rows.iter().zip(known).for_each(|(&row, &dual)| duals.set(&self.model.rows[row], dual));
        for &row in &self.waiting {
            let saving = self.model.flows_in(row).map(|flow| duals.reduced_cost(flow)).fold(0.0, f64::min);
            duals.set(&self.model.rows[row], saving);
        }
        duals
    }
}

/// The bound on the costs times `weight`, from an LP in which any row may be broken at `penalty` a unit.
fn elastic_bound(model: &Model, weight: f64, penalty: f64) -> Result<f64, Halt> {
    let weighted = |column: &Line| Line { cost: weight * column.cost, ..column.clone() };
    let slacks = |(index, row): (usize, &Line)| {
        let sides = [(row.lower, 1.0), (row.upper, -1.0)].into_iter().filter(|side| side.0.is_finite());
        sides.map(move |(_, sign)| Line::column(penalty, vec![(index, sign)]))
    };
    let mut highs = Highs::new(model.run)?;
    highs.set("presolve", "off")?;
    highs.set("primal_feasibility_tolerance", 1e-9)?;
    highs.add_columns(&model.columns.iter().map(weighted).collect::<Vec<_>>())?;
    highs.add_rows(&model.rows)?;
    highs.add_columns(&model.rows.iter().enumerate().flat_map(slacks).collect::<Vec<_>>())?;
    let mut duals = Duals::new(model, weight);
    model.rows.iter().zip(highs.optimise(Simplex::Dual)?.duals).for_each(|(row, dual)| duals.set(row, dual));
    Ok(duals.bound(model))
}
