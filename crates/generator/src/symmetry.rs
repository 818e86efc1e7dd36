//! The three readings of the thesis's distances.

use std::{fmt, str::FromStr};

use routebound_model::DEPOT;

use crate::ParameterError;

/// Which of the two directions between a pair of nodes share one draw. The thesis leaves this open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symmetry {
    /// Every direction is drawn on its own.
    #[default]
    None,
    /// Each customer has one distance to and from the depot. This reading fits the thesis's text and figures best.
    Depot,
    /// Every pair of nodes has one distance.
    Full,
}

impl Symmetry {
    /// Every reading.
    pub const ALL: &[Self] = &[Self::None, Self::Depot, Self::Full];

    /// The name in commands and configs.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Depot => "depot",
            Self::Full => "full",
        }
    }

    /// Whether this arc takes the distance that was drawn for the opposite direction.
    pub(crate) fn mirrors(self, from: usize, to: usize) -> bool {
        match self {
            Self::None => false,
            Self::Depot => to == DEPOT,
            Self::Full => to < from,
        }
    }
}

impl fmt::Display for Symmetry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Symmetry {
    type Err = ParameterError;

    fn from_str(name: &str) -> Result<Self, ParameterError> {
        let known = Self::ALL.iter().copied().find(|symmetry| symmetry.name() == name);
        known.ok_or_else(|| ParameterError::new("symmetry", "must be none, depot or full"))
    }
}
