//! The main resource, and the buckets that it sorts labels into.
//!
//! It is the loads and the duration weighted into one number, with most weight on those that bind. So the labelling can
//! take the buckets in order, and its tables do not grow with capacities or compartments. Each arc's and visit's share
//! is rounded down, so it rules out no route.
//!
//! Where windows are narrow it is the time alone, waiting included.

use super::{duration::Duration, loads::Load};
use crate::tuning::{
    pricing::{BINDING_EXPONENT, BUCKETS_PER_STOP, MOST_BUCKETS, WHOLE_BUCKETS},
    windows,
};

/// A bucket of exact pricing is 2 to this power wide.
const FINE: u32 = 20;

pub(super) struct MainResource {
    pub(super) of_visits: Vec<u32>,
    /// That of a vehicle that is full in every way.
    pub(super) total: u32,
    per_tick: f64,
    /// Whether it is a whole multiple of the only resource.
    pub(super) is_one_load: bool,
    /// Whether it is the time of day.
    pub(super) is_time: bool,
    /// For heuristic pricing, and for exact.
    pub(super) buckets: [Buckets; 2],
}

impl MainResource {
    pub(super) fn new(nodes: usize, loads: &[Load], duration: &Duration) -> Self {
        // Each resource's limit and tightness, the duration last.
        let of_load = |load: &Load| (load.capacity as f64, if load.is_count { 1e-3 } else { load.tightness() });
        let limits: Vec<(f64, f64)> =
            loads.iter().map(of_load).chain([(duration.limit as f64, duration.tightness)]).collect();
        let stops = nodes as f64 / limits.iter().map(|limit| limit.1).fold(1.0, f64::max);
        let stops = duration.stops.map_or(stops, |known| stops.min(known as f64));
        let is_tightest = limits.iter().all(|limit| limit.1 <= duration.tightness);
        let is_time = duration.width.is_some_and(|width| width < windows::NARROW || is_tightest);
        let (skipped, per_stop) =
            if is_time { (loads.len(), windows::BUCKETS_PER_STOP) } else { (0, BUCKETS_PER_STOP) };
        let weights =
            [vec![0.0; skipped], weights(&limits[skipped..], (per_stop.1 * stops).min(MOST_BUCKETS))].concat();
        let most = weights.iter().zip(&limits).map(|(weight, limit)| weight * limit.0).sum::<f64>();
        // Waiting can round one unit up.
        let total = most as u32 + 1 + u32::from(is_time);
        let per_tick = weights[loads.len()];
        let of_visit = |node: usize| {
            let of_loads: f64 =
                loads.iter().zip(&weights).map(|(load, weight)| weight * load.demand[node] as f64).sum();
            (of_loads + per_tick * duration.service[node] as f64).min(total.into()) as u32
        };
        let is_one_load = loads.len() == 1
            && duration.tightness == 0.0
            && duration.limit == 0
            && weights[0].fract() == 0.0
            && weights[0] > 0.0;
        let is_few = |shift: &u32| f64::from(total >> shift) <= per_stop.0 * stops;
        let coarse = (FINE..u32::BITS).find(is_few).unwrap_or(FINE);
        let buckets = [coarse, FINE].map(|shift| Buckets { shift, total });
        Self { of_visits: (0..nodes).map(of_visit).collect(), total, per_tick, is_one_load, is_time, buckets }
    }

    #[inline]
    pub(super) fn of_ticks(&self, ticks: i64) -> u32 {
        (self.per_tick * ticks as f64) as u32
    }
}

/// What a unit of each resource adds to a main resource of about so many buckets.
///
/// The weights are whole where they can be, so that equal loads have an equal main resource.
fn weights(limits: &[(f64, f64)], buckets: f64) -> Vec<f64> {
    let (largest, tightest) = limits.iter().fold((0.0, 0.0), |most, limit| (limit.0.max(most.0), limit.1.max(most.1)));
    let per_unit = |share: f64, limit: f64| if limit > 0.0 { share / limit } else { 0.0 };
    // With small capacities, each bucket can hold a single value.
    let whole = || limits.iter().map(|&(limit, _)| (per_unit(largest, limit).round(), limit));
    if whole().map(|(weight, limit)| weight * limit).sum::<f64>() <= WHOLE_BUCKETS.max(buckets) {
        return whole().map(|(weight, _)| weight * f64::from(1 << FINE)).collect();
    }
    let share = |tightness: f64| (tightness / tightest.max(1e-9)).powi(BINDING_EXPONENT);
    let scale = buckets * f64::from(1 << FINE) / limits.iter().map(|limit| share(limit.1)).sum::<f64>().max(1.0);
    let weights = limits.iter().map(|&(limit, tightness)| per_unit(scale * share(tightness), limit));
    weights.map(|weight| if weight > 8.0 { weight.floor() } else { weight }).collect()
}

#[derive(Clone, Copy)]
pub(in crate::pricing) struct Buckets {
    shift: u32,
    total: u32,
}

impl Buckets {
    /// The bucket of this much of the main resource.
    #[inline]
    pub(in crate::pricing) fn of(self, main: u32) -> usize {
        (main >> self.shift) as usize
    }

    /// The least main resource in the same bucket.
    pub(in crate::pricing) fn floor(self, main: u32) -> u32 {
        main >> self.shift << self.shift
    }

    /// The bucket of what is left after this much.
    #[inline]
    pub(in crate::pricing) fn left_after(self, main: u32) -> usize {
        self.of(self.total - main)
    }

    pub(in crate::pricing) fn count(self) -> usize {
        self.of(self.total) + 1
    }
}
