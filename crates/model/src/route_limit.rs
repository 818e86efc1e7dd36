//! A limit on the duration of each route.

use crate::{DEPOT, Decimal};

/// The longest that a route may take: driving time plus a time at each customer, and any waiting.
///
/// With a speed, times are minutes. Without that or travel times, a unit of distance takes a unit of time, as in VRPLIB's
/// `DISTANCE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RouteLimit {
    max_duration: Decimal,
    stop_time: Decimal,
    speed: Option<Decimal>,
    counts_depot_legs: bool,
}

impl RouteLimit {
    /// A limit on the whole route, depot to depot, with no time at stops.
    pub fn new(max_duration: Decimal) -> Self {
        Self { max_duration, stop_time: Decimal::ZERO, speed: None, counts_depot_legs: true }
    }

    /// Replaces the longest duration allowed.
    pub fn with_max_duration(self, max_duration: Decimal) -> Self {
        Self { max_duration, ..self }
    }

    /// Spends this long at each customer.
    pub fn with_stop_time(self, stop_time: Decimal) -> Self {
        Self { stop_time, ..self }
    }

    /// Drives this distance in an hour; times are then minutes.
    pub fn with_speed(self, distance_per_hour: Decimal) -> Self {
        Self { speed: Some(distance_per_hour), ..self }
    }

    /// Says whether the legs from and to the depot count.
    pub fn with_depot_legs(self, counts_depot_legs: bool) -> Self {
        Self { counts_depot_legs, ..self }
    }

    /// The longest duration allowed.
    pub fn max_duration(&self) -> Decimal {
        self.max_duration
    }

    /// The time at each customer.
    pub fn stop_time(&self) -> Decimal {
        self.stop_time
    }

    /// The distance driven in an hour, if times are minutes.
    pub fn speed(&self) -> Option<Decimal> {
        self.speed
    }

    /// Whether the legs from and to the depot count.
    pub fn counts_depot_legs(&self) -> bool {
        self.counts_depot_legs
    }
}

/// A [`RouteLimit`] in whole ticks, so that a route exactly at the limit is never lost to rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RouteClock {
    pub(crate) per_distance: i64,
    pub(crate) per_stop: i64,
    pub(crate) limit: i64,
    pub(crate) counts_depot_legs: bool,
    pub(crate) ticks_per_time: f64,
}

impl RouteClock {
    /// The ticks for driving an arc of that many distance units and serving the customer at its end.
    #[inline]
    pub fn leg(&self, from: usize, to: usize, distance: i64) -> i64 {
        let counts = self.counts_depot_legs || (from != DEPOT && to != DEPOT);
        let driving = if counts { self.per_distance * distance } else { 0 };
        driving + if to == DEPOT { 0 } else { self.per_stop }
    }

    /// The most ticks in a route.
    pub fn limit(&self) -> i64 {
        self.limit
    }

    /// Ticks in the user's unit of time.
    pub fn duration(&self, ticks: i64) -> f64 {
        ticks as f64 / self.ticks_per_time
    }
}
