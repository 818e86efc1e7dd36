//! Solves a model as an LP, and proves its bound from the duals.
//!
//! For any duals y of the right sign, each solution costs at least
//!
//! ```text
//! sum over rows of y * side  +  sum over columns of the least that (c - yA) * value can be within the column's bounds
//! ```
//!
//! This needs no optimal or even feasible duals, so it holds at a time limit and whatever HiGHS's tolerances.

use super::Model;
use crate::{
    Halt,
    highs::{Ending, Highs, Line, Simplex, signed_dual},
    safe_sum::SafeSum,
};

/// Costs are scaled to stay below this, far from what HiGHS takes for infinite.
const LARGEST_COST: u64 = 1 << 30;

pub(super) fn solve(mut model: Model) -> Result<(), Halt> {
    let run = model.run;
    let dearest = model.columns.iter().map(|column| column.cost).fold(0.0, f64::max) as u64;
    let scale = dearest.div_ceil(LARGEST_COST).next_power_of_two() as f64;
    model.divide_costs(scale);
    let mut highs = without_presolve(&model)?;
    let ending = highs.solve(Simplex::Dual)?;
    let mut solution = highs.solution();
    run.raise_bound(dual_bound(&model, &solution.duals, 1.0) * scale);
    if ending != Ending::Optimal {
        run.check()?;
        if is_infeasible(&model)? {
            run.raise_bound(f64::INFINITY);
            return Ok(());
        }
        highs.set("presolve", "on")?;
        solution = highs.optimise(Simplex::Primal)?;
        run.raise_bound(dual_bound(&model, &solution.duals, 1.0) * scale);
    }
    run.show_arcs(model.arc_values(&solution.values));
    Ok(())
}

/// Presolve finds little in these models, cannot be interrupted, and would leave no duals at a time limit.
fn without_presolve<'a>(model: &Model<'a>) -> Result<Highs<'a>, Halt> {
    let mut highs = model.to_highs()?;
    highs.set("presolve", "off")?;
    Ok(highs)
}

/// The bound of these duals when each cost is multiplied by `weight`.
fn dual_bound(model: &Model, duals: &[f64], weight: f64) -> f64 {
    let mut total = SafeSum::default();
    let mut reduced_costs = vec![SafeSum::default(); model.columns.len()];
    for (row, &dual) in model.rows.iter().zip(duals) {
        let (dual, term) = signed_dual(dual, row.lower, row.upper);
        if dual != 0.0 {
            total.add(term);
            row.entries.iter().for_each(|&(column, entry)| reduced_costs[column].add(-dual * entry));
        }
    }
    for (column, mut reduced_cost) in model.columns.iter().zip(reduced_costs) {
        reduced_cost.add(weight * column.cost);
        total.add((reduced_cost.lower() * column.lower).min(reduced_cost.lower() * column.upper));
    }
    total.lower()
}

/// Minimises how far the rows are broken. If those duals bound a cost of nothing above 0, there is no solution.
fn is_infeasible(model: &Model) -> Result<bool, Halt> {
    let free: Vec<Line> = model.columns.iter().map(|column| Line { cost: 0.0, ..column.clone() }).collect();
    let slacks = |(index, row): (usize, &Line)| {
        let sides = [(row.lower, 1.0), (row.upper, -1.0)].into_iter().filter(|side| side.0.is_finite());
        sides.map(move |(_, sign)| Line::column(1.0, vec![(index, sign)]))
    };
    let mut highs = Highs::new(model.run)?;
    highs.set("presolve", "off")?;
    highs.set("primal_feasibility_tolerance", 1e-10)?;
    highs.add_columns(&free)?;
    highs.add_rows(&model.rows)?;
    highs.add_columns(&model.rows.iter().enumerate().flat_map(slacks).collect::<Vec<_>>())?;
    Ok(dual_bound(model, &highs.optimise(Simplex::Dual)?.duals, 0.0) > 0.0)
}
