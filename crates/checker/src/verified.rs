//! What a proof that holds has shown.

use std::fmt;

use routebound_model::{Decimal, FleetSize, Instance};

use crate::claim::Claim;

/// What was proven, in the user's units.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    lower_bound: Option<Decimal>,
    upper_bound: Option<Decimal>,
    fleet: FleetSize,
    is_minimum: bool,
}

impl Verified {
    pub(crate) fn new(instance: &Instance, claim: &Claim) -> Self {
        let [lower_bound, upper_bound] =
            [claim.bound, claim.cost].map(|units| Some(Decimal::new(units?.max(0), instance.cost_decimals())));
        Self { lower_bound, upper_bound, fleet: claim.fleet, is_minimum: instance.fleet().size() != claim.fleet }
    }

    /// No solution costs less. `None` if there is no solution at all.
    pub fn lower_bound(&self) -> Option<Decimal> {
        self.lower_bound
    }

    /// The cost of the proof's routes, which are feasible.
    pub fn upper_bound(&self) -> Option<Decimal> {
        self.upper_bound
    }

    /// Whether the two bounds meet.
    pub fn is_optimal(&self) -> bool {
        self.upper_bound.is_some() && self.upper_bound == self.lower_bound
    }

    /// The rule for the number of routes under which the bounds hold. A `minimum` fleet has become its number.
    pub fn fleet(&self) -> FleetSize {
        self.fleet
    }
}

/// The verdict, in a sentence or two.
impl fmt::Display for Verified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "With {}, ", self.fleet)?;
        match (self.lower_bound, self.upper_bound) {
            (None, _) => write!(out, "there is no solution."),
            (Some(bound), _) if self.is_optimal() => write!(out, "the optimum is {bound}."),
            (Some(bound), None) => write!(out, "no solution costs less than {bound}."),
            (Some(bound), Some(cost)) => write!(out, "no solution costs less than {bound}, and one costs {cost}."),
        }?;
        match self.fleet {
            FleetSize::Exactly(count) if self.is_minimum => {
                write!(out, " That {count} is the minimum fleet comes from a bin packing, which is outside the proof.")
            }
            _ => Ok(()),
        }
    }
}
