//! An LP that is solved many times from its last basis, and what to do when that goes wrong.
//!
//! The quick settings can lose their way on an ill-conditioned LP. A restricted master is one when its columns only
//! just cover the customers and some cycle through a light customer dozens of times.

use super::{Ending, Highs, LpSolution, Simplex};
use crate::{Halt, run::Control, tuning::lp::STALLED_AFTER};

const DEVEX: i32 = 1;
const STEEPEST_EDGE: i32 = 2;
const EQUILIBRATION: i32 = 2;

/// Ways to solve from scratch, as the solver, its simplex and its tolerance. No bound rests on the tolerance.
const FALLBACKS: [(&str, Simplex, f64); 4] = [
    ("simplex", Simplex::Dual, 1e-7),
    ("ipm", Simplex::Dual, 1e-7),
    ("simplex", Simplex::Primal, 1e-7),
    ("simplex", Simplex::Dual, 1e-5),
];

impl<'a> Highs<'a> {
    pub(crate) fn warm(control: &'a Control) -> Result<Self, Halt> {
        let mut highs = Self::new(&control.stop)?;
        highs.meter = Some(&control.meter);
        highs.set("presolve", "off")?;
        highs.set("simplex_scale_strategy", 0)?;
        highs.set("simplex_dual_edge_weight_strategy", STEEPEST_EDGE)?;
        highs.perturb(0.0)?;
        Ok(highs)
    }

    /// Perturbation keeps the simplex from going in circles, but taking it off again costs pivots after every change.
    fn perturb(&mut self, factor: f64) -> Result<(), Halt> {
        self.set("dual_simplex_cost_perturbation_multiplier", factor)?;
        self.set("primal_simplex_bound_perturbation_multiplier", factor)
    }

    /// Readies the LP for trials of at most so many pivots, which end early at this objective.
    pub(crate) fn limit_trials(&mut self, pivots: i32, objective: f64) -> Result<(), Halt> {
        self.set("simplex_iteration_limit", pivots)?;
        // Steepest-edge weights would be recomputed for every trial, which costs more than its few pivots.
        self.set("simplex_dual_edge_weight_strategy", DEVEX)?;
        self.set("objective_bound", objective)
    }

    /// Solves an LP that is known to have an optimum. After trouble, it keeps to the careful settings.
    pub(crate) fn optimise(&mut self, simplex: Simplex) -> Result<LpSolution, Halt> {
        let mut fallbacks = FALLBACKS.into_iter();
        self.set("simplex_iteration_limit", (STALLED_AFTER.0 * self.rows() + STALLED_AFTER.1) as i32)?;
        let mut ending = self.solve(simplex)?;
        self.set("simplex_iteration_limit", i32::MAX)?;
        if ending == Ending::Stopped {
            self.stop.check()?;
            self.perturb(1.0)?;
            ending = self.solve(simplex)?;
        }
        while ending != Ending::Optimal || is_sabotaged() {
            self.stop.check()?;
            let (solver, simplex, tolerance) = fallbacks.next().ok_or(Halt::UnsolvedLp)?;
            self.clear_solver()?;
            self.perturb(1.0)?;
            self.set("simplex_scale_strategy", EQUILIBRATION)?;
            self.set("dual_feasibility_tolerance", tolerance)?;
            self.set("solver", solver)?;
            ending = self.solve(simplex)?;
            self.set("solver", "simplex")?;
        }
        Ok(self.solution())
    }
}

#[cfg(not(test))]
fn is_sabotaged() -> bool {
    false
}

#[cfg(test)]
thread_local! {
    /// How many more solves on this thread succeed, and how many then fail.
    pub(crate) static SABOTAGE: std::cell::Cell<(usize, usize)> = const { std::cell::Cell::new((0, 0)) };
}

#[cfg(test)]
fn is_sabotaged() -> bool {
    let (good, bad) = SABOTAGE.get();
    SABOTAGE.set(if good > 0 { (good - 1, bad) } else { (0, bad.saturating_sub(1)) });
    good == 0 && bad > 0
}
