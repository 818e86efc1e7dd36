//! What a route uses up. The labelling, the join and the enumeration know resources only through [`Resources`].
//!
//! The [`loads`] are [`packed`] into one word, the [`duration`] takes another, and the main resource, which sorts labels
//! into [`buckets`], is a blend of them. With windows, a duration limit is a [`span`]. A path's usage includes the visit to its last node in either direction. So on a
//! symmetric instance, forward and backward paths are alike.

mod buckets;
mod duration;
mod keys;
mod loads;
mod packed;
mod span;

use routebound_model::{DEPOT, Instance, Route};

pub(super) use self::buckets::Buckets;
use self::{buckets::MainResource, duration::Duration, keys::Keys, loads::Load, packed::PackedLoads, span::Span};
use crate::tuning::windows::SLACK_LOAD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// From the depot along the arcs.
    Forward,
    /// From the depot against the arcs.
    Backward,
}

/// What a path has used.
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
    /// The most of the main resource with which a path can take it.
    #[inline]
    pub(super) fn deadline(&self) -> u32 {
        self.window.1
    }

    #[inline]
    pub(super) fn main_after(&self, usage: &Usage) -> u32 {
        usage.main.max(self.window.0) + self.step
    }
}

/// What the visit to a node takes.
#[derive(Clone, Copy)]
struct Visit {
    usage: Usage,
    /// By direction, the ticks that a path waits for, and the most that leave time for the rest of a route.
    earliest: [i64; 2],
    latest: [i64; 2],
    /// By direction, the least of the main resource that a path has here.
    least_main: [u32; 2],
}

/// All resources of one vehicle type.
pub(super) struct Resources {
    /// Whether its routes may be too heavy.
    pub(super) is_relaxed: bool,
    loads: PackedLoads,
    /// The loads that did not fit the word. They are rare, so they are added up along the path when asked for.
    wide: Vec<Load>,
    duration: Duration,
    span: Option<Span>,
    main: MainResource,
    visits: Vec<Visit>,
    keys: Keys,
}

impl Resources {
    /// The `routes` of a good solution, if one is known, show which resources bind.
    pub(super) fn new(instance: &Instance, vehicle: usize, routes: &[Route]) -> Self {
        Self::without_loads(instance, vehicle, routes, 0.0)
    }

    /// The same without the compartments that such routes leave far from full, if time is the main resource and there are any.
    ///
    /// Far fewer labels then differ. The main resource stays as it is, and so do the bucket arcs.
    pub(super) fn relaxed(&self, instance: &Instance, vehicle: usize, routes: &[Route]) -> Option<Self> {
        let relaxed =
            self.is_time().then(|| Self::without_loads(instance, vehicle, routes, SLACK_LOAD * routes.len() as f64))?;
        relaxed.is_relaxed.then_some(relaxed)
    }

    fn without_loads(instance: &Instance, vehicle: usize, routes: &[Route], slack: f64) -> Self {
        let (nodes, duration) = (instance.nodes(), Duration::new(instance, vehicle, routes));
        let [all, loads] =
            [0.0, slack].map(|slack| loads::binding(instance, &instance.fleet().types()[vehicle], &duration, slack));
        let (main, span) = (MainResource::new(nodes, &all, &duration), Span::new(instance, vehicle, duration.limit));
        let is_relaxed = all.iter().any(|load| !load.is_count && load.tightness() <= slack);
        let (loads, wide) =
            PackedLoads::new(nodes, span.iter().flat_map(|span| span.fields(nodes)).chain(loads).collect());
        let visit = |node: usize| {
            let waited = |ticks: i64| if main.is_time { main.of_ticks(ticks).min(main.total) } else { 0 };
            Visit {
                usage: Usage { load: loads.demand[node], ticks: duration.service[node], main: main.of_visits[node] },
                earliest: duration.earliest[node],
                latest: duration.latest[node],
                least_main: duration.earliest[node].map(|ticks| waited(ticks).max(main.of_visits[node])),
            }
        };
        let (visits, keys) = ((0..nodes).map(visit).collect(), Keys::new(&loads, duration.limit));
        Self { is_relaxed, loads, wide, duration, span, main, visits, keys }
    }

    /// What the depot alone has used.
    pub(super) fn origin(&self, direction: Direction) -> Usage {
        Usage { load: self.span.as_ref().map_or(0, |span| span.origin(direction as usize)), ..Usage::default() }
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

    /// The least and the most of the main resource that a path can have at a customer, where windows narrow that.
    pub(super) fn main_range(&self, node: usize, direction: Direction) -> Option<[u32; 2]> {
        let Visit { least_main, latest, .. } = self.visits[node];
        let most = (self.main.of_ticks(latest[direction as usize]) + 1).min(self.main.total);
        (self.main.is_time && node != DEPOT).then_some([least_main[direction as usize], most])
    }

    /// An arc's legs by direction, given the least main resource of the paths before and after it. `None` if no route
    /// has room for all that.
    #[inline]
    pub(super) fn legs(&self, (from, to): (usize, usize), earliest: [u32; 2]) -> Option<[Leg; 2]> {
        let ticks = self.duration.travel(from, to)?;
        let (main, [tail, head]) = (self.main.of_ticks(ticks), [from, to].map(|node| self.visits[node].least_main));
        let (before, after) = (earliest[0].max(tail[0]), earliest[1].max(head[1]));
        let spare = self.main.total.checked_sub(main)?.checked_sub(before)?.checked_sub(after)?;
        let leg = |(least, next, on_arrival): (u32, usize, u32)| {
            let step = main + self.main_at(next);
            Leg { ticks, main, window: (least.max(on_arrival.saturating_sub(step)), least + spare), step }
        };
        Some([(before, to, head[0]), (after, from, tail[1])].map(leg))
    }

    /// The usage after the leg from one node and the visit to the next; `None` if no route can go on from there.
    #[inline(always)]
    pub(super) fn extend(
        &self,
        usage: &Usage,
        leg: &Leg,
        (last, node): (usize, usize),
        direction: Direction,
    ) -> Option<Usage> {
        let (Visit { usage: visit, earliest, latest, .. }, side) = (&self.visits[node], direction as usize);
        let ticks = usage.ticks + leg.ticks + visit.ticks;
        let fits = (usage.main <= leg.window.1)
            & self.loads.fits(usage.load, self.loads.room(visit.load))
            & (ticks <= latest[side]);
        if !fits {
            return None;
        }
        let mut load = usage.load + visit.load;
        if let Some(span) = &self.span {
            let driven = if last != DEPOT || span.counts_depot_legs { leg.ticks } else { 0 };
            load = span.extend(load, driven + visit.ticks, [earliest[side], latest[side]])?;
        }
        Some(Usage { load, ticks: ticks.max(earliest[side]), main: leg.main_after(usage) })
    }

    /// Whether whatever can follow `other` can also follow `usage`.
    #[inline]
    pub(super) fn dominates(&self, usage: &Usage, other: &Usage) -> bool {
        self.loads.fits(usage.load, other.load) & (usage.ticks <= other.ticks) & (usage.main <= other.main)
    }

    /// The same for two paths over the same customers.
    #[inline]
    pub(super) fn is_as_early(&self, usage: &Usage, other: &Usage) -> bool {
        usage.ticks <= other.ticks && self.loads.fits(usage.load, other.load)
    }

    /// The most that a path from the other direction may have used, to make a route with this one across the leg.
    #[inline]
    pub(super) fn room(&self, usage: &Usage, leg: &Leg, (last, next): (usize, usize)) -> Option<Usage> {
        let (ticks, mut load) = (self.duration.limit - usage.ticks - leg.ticks, self.loads.room(usage.load));
        if usage.main > leg.window.1 || ticks < 0 {
            return None;
        }
        if let Some(span) = &self.span {
            let is_counted = (last != DEPOT && next != DEPOT) || span.counts_depot_legs;
            load = span.room(usage.load, if is_counted { leg.ticks } else { 0 }, load)?;
        }
        Some(Usage { load, ticks, main: self.main.total - usage.main.max(leg.window.0) - leg.main })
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

    /// Whether the main resource is the time of day.
    #[inline]
    pub(super) fn is_time(&self) -> bool {
        self.main.is_time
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
