//! Exact costs.

use std::{iter::Sum, ops::Add};

/// A cost in whole units of its instance's scale. [`Instance::decimal`](crate::Instance::decimal) gives the user's units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(i64);

impl Cost {
    /// The cost of that many whole units.
    pub fn from_units(units: i64) -> Self {
        Self(units)
    }

    /// The cost as a count of whole units.
    pub fn units(self) -> i64 {
        self.0
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self(0), Add::add)
    }
}

/// What a vehicle type charges for a route, in whole cost units: `fixed + per_distance * distance units`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tariff {
    /// Paid once for each route.
    pub fixed: i64,
    /// Paid for each whole unit of distance.
    pub per_distance: i64,
}

impl Tariff {
    /// The cost of one route of that many distance units.
    pub fn route_cost(self, distance: i64) -> Cost {
        Cost(self.fixed.saturating_add(self.per_distance.saturating_mul(distance)))
    }
}
