//! How hard a pricing looks, and what the last ones cost.

use crate::tuning::{Narrowing, Temper, pricing as tuning};

/// Only [`Effort::Exact`] proves that nothing is left, so only it gives a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    Quick,
    Thorough,
    Exact,
}

#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The work of the last thorough pricing, and of the last exact one.
    thorough: f64,
    pub(super) exact: f64,
    /// Thorough pricing keeps this many times its usual labels.
    breadth: usize,
    /// The meter from which a bound is worth having before the duals have converged.
    pub(super) bound_due: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self { thorough: 0.0, exact: 0.0, breadth: 1, bound_due: 0.0 }
    }
}

impl Pace {
    pub(super) fn resumed_at(self, meter: f64) -> Self {
        Self { bound_due: meter + tuning::EARLY_BOUND_AFTER.0, ..self }
    }

    /// Notes a bound that took so much work.
    pub(super) fn bounded_at(&mut self, meter: f64, work: f64) {
        self.bound_due = meter + tuning::EARLY_BOUND_AFTER.0.max(tuning::EARLY_BOUND_AFTER.1 * work);
    }

    /// What heuristic pricing keeps. Exact pricing keeps all.
    pub(super) fn narrowing(&self, effort: Effort, temper: &Temper) -> Option<Narrowing> {
        let Narrowing { arcs, labels } = temper.thorough;
        match effort {
            Effort::Quick => Some(tuning::QUICK),
            Effort::Thorough => {
                Some(Narrowing { arcs: arcs + temper.widening.1 * self.breadth, labels: labels * self.breadth })
            }
            Effort::Exact => None,
        }
    }

    /// Notes a pricing. Where an exact one is dear and still finds much, the thorough ones look wider.
    pub(super) fn note(&mut self, effort: Effort, work: f64, has_found_much: bool, temper: &Temper) {
        match effort {
            Effort::Quick => {}
            Effort::Thorough => self.thorough = work,
            Effort::Exact => {
                let (times, (too_near, far)) = (work / self.thorough, tuning::EXACT_OVER_THOROUGH);
                self.exact = work;
                if times > far && has_found_much {
                    self.breadth = (self.breadth * ((times / far) as usize).clamp(2, 8)).min(temper.widening.0);
                } else if times < too_near {
                    self.breadth = self.breadth.div_ceil(2);
                }
            }
        }
    }

    /// Whether exact pricing is worth putting off, given the work of an LP.
    pub(super) fn is_exact_dear(&self, lp: f64, temper: &Temper) -> bool {
        self.exact > temper.dear_exact * (self.thorough + lp)
    }
}
