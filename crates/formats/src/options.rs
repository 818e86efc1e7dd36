//! What the user can say about a file that the file does not.

use std::str::FromStr;

use routebound_model::{Decimal, FleetMode, RouteLimit, VehicleType};

use crate::Source;

/// How distances computed from coordinates are rounded, in place of the file's own rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest whole number, as EUC_2D says.
    Nearest,
    /// Up to a whole number.
    Up,
    /// Down to a whole number.
    Down,
    /// Down to one decimal, as in the DIMACS challenge.
    Dimacs,
    /// Not at all, which is to six decimals.
    None,
}

/// The character before the decimals, for files that leave it open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Which table of an OSRM response gives the costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// `distances`, in metres.
    Distance,
    /// `durations`, in seconds.
    Duration,
}

/// Which matrix entry stands for an arc that may not be driven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Forbidden {
    /// Every number is a distance.
    None,
    /// This number.
    Value(Decimal),
}

impl FromStr for Rounding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "nearest" | "round" => Ok(Self::Nearest),
            "up" | "ceil" => Ok(Self::Up),
            "down" | "floor" | "trunc" => Ok(Self::Down),
            "dimacs" => Ok(Self::Dimacs),
            "none" | "exact" => Ok(Self::None),
            _ => Err("must be nearest, up, down, dimacs or none"),
        }
    }
}

impl FromStr for DecimalMark {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "point" => Ok(Self::Point),
            "comma" => Ok(Self::Comma),
            _ => Err("must be point or comma"),
        }
    }
}

impl FromStr for Metric {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "distance" => Ok(Self::Distance),
            "duration" => Ok(Self::Duration),
            _ => Err("must be distance or duration"),
        }
    }
}

impl FromStr for Forbidden {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("none") {
            return Ok(Self::None);
        }
        text.parse().map(Self::Value).map_err(|_| "must be a number or none")
    }
}

/// Additions to and overrides of what a file says. Start from [`ReadOptions::default`] and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The number of routes; exactly so many unless `fleet` says otherwise.
    pub vehicles: Option<usize>,
    /// The rule for the number of routes; without `vehicles` it takes the file's number.
    pub fleet: Option<FleetMode>,
    /// One capacity for each compartment, or one for all.
    pub capacity: Option<Vec<Decimal>>,
    /// A mixed fleet, with capacities in whole units of demand.
    pub vehicle_types: Vec<VehicleType>,
    /// A limit on each route's duration.
    pub route_limit: Option<RouteLimit>,
    /// A CSV table of demands, for a file that has only distances.
    pub demands: Option<Source>,
    /// The name of the depot among named stops.
    pub depot: Option<String>,
    /// Whether to fill in each missing arc with the shortest path.
    pub complete: bool,
    /// See [`Rounding`].
    pub rounding: Option<Rounding>,
    /// See [`DecimalMark`].
    pub decimal_mark: Option<DecimalMark>,
    /// See [`Metric`]; the default is distances if the response has them.
    pub metric: Option<Metric>,
    /// See [`Forbidden`]; the default is 99999 or more nines, if that stands well above every other entry.
    pub forbidden: Option<Forbidden>,
}
