//! What a route uses up. The labelling, the join and the enumeration know resources only through [`Resources`].
//!
//! The [`loads`] are [`packed`] into one word, the [`duration`] takes another, and the main resource, which sorts labels
//! into [`buckets`], is a blend of them. A path's usage includes the visit to its last node in either direction. So on a
//! symmetric instance, forward and backward paths are alike.

mod buckets;
mod duration;
mod keys;
mod loads;
mod packed;

use routebound_model::{Instance, Route, VehicleType};

pub(super) use self::buckets::Buckets;
use self::{buckets::MainResource, duration::Duration, keys::Keys, loads::Load, packed::PackedLoads};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// From the depot along the arcs.
    Forward,
    /// From the depot against the arcs.
    Backward,
}

/// What a path has used. The depot alone has used the default.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    load: u128,
    ticks: i64,
    pub(super) main: u32,
}

/// What an arc takes, without the visits at its ends.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    ticks: i64,
    pub(super) main: u32,
    /// The bucket arcs that are left: a path that comes with less of the main resource is raised to the first, and one
    /// with more than the second cannot go on this way.
    window: (u32, u32),
    /// Of the main resource, with the visit that it leads to.
    pub(super) step: u32,
}

impl Leg {
    #[inline]
    pub(super) fn main_after(&self, usage: &Usage) -> u32 {
        usage.main.max(self.window.0) + self.step
    }
}

/// What the visit to a node takes.
#[derive(Clone, Copy)]
struct Visit {
    usage: Usage,
    /// By direction, the most ticks that leave time for the rest of a route.
    latest: [i64; 2],
}

/// All resources of one vehicle type.
pub(super) struct Resources {
    loads: PackedLoads,
    /// The loads that did not fit the word. They are rare, so they are added up along the path when asked for.
    wide: Vec<Load>,
    duration: Duration,
    main: MainResource,
    visits: Vec<Visit>,
    keys: Keys,
}

impl Resources {
    /// The `routes` of a good solution, if one is known, show which resources bind.
    pub(super) fn new(instance: &Instance, vehicle: &VehicleType, routes: &[Route]) -> Self {
        let duration = Duration::new(instance, routes);
        let loads = loads::binding(instance, vehicle, &duration);
        let main = MainResource::new(instance.nodes(), &loads, &duration);
        let (loads, wide) = PackedLoads::new(instance.nodes(), loads);
        let visit = |node: usize| Visit {
            usage: Usage { load: loads.demand[node], ticks: duration.service[node], main: main.of_visits[node] },
            latest: duration.latest[node],
        };
        let (visits, keys) = ((0..instance.nodes()).map(visit).collect(), Keys::new(&loads, duration.limit));
        Self { loads, wide, duration, main, visits, keys }
    }

    /// A few for heuristic pricing, or many for exact.
    pub(super) fn buckets(&self, is_exact: bool) -> Buckets {
        self.main.buckets[usize::from(is_exact)]
    }

    /// The main resource of the visit to a node.
    #[inline]
    pub(super) fn main_at(&self, node: usize) -> u32 {
        self.visits[node].usage.main
    }

    /// An arc's legs by direction, given the least main resource of the paths before and after it. `None` if no route
    /// has room for all that.
    #[inline]
    pub(super) fn legs(&self, instance: &Instance, (from, to): (usize, usize), earliest: [u32; 2]) -> Option<[Leg; 2]> {
        let ticks = self.duration.travel(instance, from, to)?;
        let main = self.main.of_ticks(ticks);
        let (before, after) = (earliest[0].max(self.main_at(from)), earliest[1].max(self.main_at(to)));
        let spare = self.main.total.checked_sub(main)?.checked_sub(before)?.checked_sub(after)?;
        let leg = |(least, next)| Leg { ticks, main, window: (least, least + spare), step: main + self.main_at(next) };
        Some([(before, to), (after, from)].map(leg))
    }

    /// The usage after the leg and the visit to the customer at its end; `None` if no route can go on from there.
    #[inline]
    pub(super) fn extend(&self, usage: &Usage, leg: &Leg, node: usize, direction: Direction) -> Option<Usage> {
        let Visit { usage: visit, latest } = &self.visits[node];
        let ticks = usage.ticks + leg.ticks + visit.ticks;
        let fits = (usage.main <= leg.window.1)
            & self.loads.fits(usage.load, self.loads.room(visit.load))
            & (ticks <= latest[direction as usize]);
        fits.then(|| Usage { load: usage.load + visit.load, ticks, main: leg.main_after(usage) })
    }

    /// Whether whatever can follow `other` can also follow `usage`.
    #[inline]
    pub(super) fn dominates(&self, usage: &Usage, other: &Usage) -> bool {
        self.loads.fits(usage.load, other.load) & (usage.ticks <= other.ticks) & (usage.main <= other.main)
    }

    /// The same for two paths over the same customers.
    #[inline]
    pub(super) fn is_as_early(&self, usage: &Usage, other: &Usage) -> bool {
        usage.ticks <= other.ticks
    }

    /// The most that a path from the other direction may have used, to make a route with this one across the leg.
    #[inline]
    pub(super) fn room(&self, usage: &Usage, leg: &Leg) -> Option<Usage> {
        let ticks = self.duration.limit - usage.ticks - leg.ticks;
        (usage.main <= leg.window.1 && ticks >= 0).then(|| Usage {
            load: self.loads.room(usage.load),
            ticks,
            main: self.main.total - usage.main.max(leg.window.0) - leg.main,
        })
    }

    #[inline]
    pub(super) fn key(&self, usage: &Usage) -> u32 {
        self.keys.of(usage.load, usage.ticks)
    }

    #[inline]
    pub(super) fn key_guard(&self) -> u32 {
        self.keys.guard
    }

    /// Whether the main resource stands for just one other, so that less of it means less of all.
    #[inline]
    pub(super) fn is_single(&self) -> bool {
        self.main.is_one_load
    }

    #[inline]
    pub(super) fn has_wide_loads(&self) -> bool {
        !self.wide.is_empty()
    }

    /// Whether the wide loads of these stops fit.
    #[inline]
    pub(super) fn holds(&self, stops: impl Iterator<Item = u16> + Clone) -> bool {
        self.wide.iter().all(|load| load.of(stops.clone()) <= load.capacity)
    }

    /// Whether these stops have no more of any wide load than the others.
    #[inline]
    pub(super) fn are_lighter<Stops: Iterator<Item = u16> + Clone>(&self, stops: Stops, others: Stops) -> bool {
        self.wide.iter().all(|load| load.of(stops.clone()) <= load.of(others.clone()))
    }
}
