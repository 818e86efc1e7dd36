//! All resources of one vehicle type together, as the labelling, the join and the enumeration use them.
//!
//! Beside the resources themselves there is the main resource, a blend of them that sorts labels into buckets.

use routebound_model::{DEPOT, Instance, Route};

use super::{
    Crossing, Direction, Resource, ResourceParams,
    buckets::{Buckets, MainResource},
    keys::Keys,
    loads::{self, Load},
    packed::PackedLoads,
    side::{SideResources, SideState},
    span::Span,
    time::Time,
};

/// What a path has used. Packing it keeps a label within two cache lines.
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(8))]
pub(crate) struct Usage {
    /// The loads, after the two fields of a [`Span`] if there is one.
    word: u128,
    ticks: i64,
    side: SideState,
    pub(crate) main: u32,
}

/// These look only at the time and the main resource.
impl Usage {
    #[inline]
    pub(crate) fn is_no_later(&self, other: &Self) -> bool {
        (self.ticks <= other.ticks) & (self.main <= other.main)
    }

    /// A time that neither of the two is before.
    pub(crate) fn earlier_time(&self, other: &Self) -> Self {
        Self { ticks: self.ticks.min(other.ticks), main: self.main.min(other.main), ..Self::default() }
    }

    /// A time that neither of the two is after.
    pub(crate) fn later_time(&self, other: &Self) -> Self {
        Self { ticks: self.ticks.max(other.ticks), main: self.main.max(other.main), ..Self::default() }
    }
}

/// What an arc takes in one direction.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    ticks: i64,
    /// The main resource of the arc alone, and with the visit that it leads to.
    pub(crate) main: u32,
    pub(crate) step: u32,
    /// A path that comes with less of the main resource is raised to this.
    release: u32,
    /// A path with more of the main resource cannot go on this way.
    pub(crate) deadline: u32,
}

impl Leg {
    #[inline]
    pub(crate) fn main_after(&self, usage: &Usage) -> u32 {
        usage.main.max(self.release) + self.step
    }

    /// The main resource at the end of the arc, before the visit there.
    #[inline]
    pub(crate) fn main_on_arrival(&self, usage: &Usage) -> u32 {
        usage.main.max(self.release) + self.main
    }

    #[inline]
    pub(crate) fn crossing(&self, direction: Direction, last: u16, next: u16) -> Crossing {
        Crossing { direction, last: last.into(), next: next.into(), ticks: self.ticks }
    }
}

pub(crate) struct Resources {
    /// Whether a compartment is left out, so that routes may be too heavy.
    pub(crate) is_relaxed: bool,
    loads: PackedLoads,
    /// The loads that did not fit the word. They are rare, so they are added up along the path when asked for.
    wide: Vec<Load>,
    time: Time,
    span: Option<Span>,
    side: Option<SideResources>,
    main: MainResource,
    /// For each node and direction, the least of the main resource that a path has there.
    least_main: Vec<[u32; 2]>,
    keys: Keys,
    /// The tightest compartment, if the main resource says little about it.
    other_load: Option<OtherLoad>,
}

/// A load that binds beside the time.
struct OtherLoad {
    /// Its first bit in the word, and the mask of its bits from there.
    start: u32,
    mask: u64,
    capacity: u64,
    /// The share of the capacity that one unit fills.
    unit_fill: f64,
    demand: Vec<u64>,
}

impl Resources {
    /// The `routes` of a good solution, if one is known, show which resources bind. With `relaxes`, and if time is the main
    /// resource, the compartments that they leave far from full are left out.
    ///
    /// Far fewer labels then differ. The main resource is the same either way, and so are the bucket arcs.
    pub(crate) fn new(
        instance: &Instance,
        vehicle: usize,
        routes: &[Route],
        relaxes: bool,
        params: &ResourceParams,
    ) -> Self {
        let time = Time::new(instance, vehicle, routes);

        let all = loads::binding(instance, vehicle, &time, params.light_part, 0.0);
        let main = MainResource::new(&all, &time, params);
        let slack = if relaxes && main.is_time { params.slack_load * routes.len() as f64 } else { 0.0 };
        let is_relaxed = all.iter().any(|load| !load.is_count && load.tightness() <= slack);
        let span = Span::new(instance, vehicle, &time);
        let kept = loads::binding(instance, vehicle, &time, params.light_part, slack);
        let tightest = kept.first().filter(|load| main.is_time && !load.is_count && load.capacity > 0);
        let tightest = tightest.map(|load| (load.capacity, load.demand.clone()));
        let (loads, wide) =
            PackedLoads::new(instance.nodes(), span.iter().flat_map(Span::fields).chain(kept).collect());
        let waited = |ticks: i64| if main.is_time { main.of_ticks(ticks).min(main.total) } else { 0 };
        let visits = time.visits.iter().zip(&main.of_visits);
        let least_main = visits.map(|(visit, &own)| visit.earliest.map(|ticks| waited(ticks).max(own))).collect();
        let keys = Keys::new(&loads, time.limit);
        let field = loads.fields.get(span.iter().flat_map(Span::fields).count()).filter(|_| wide.is_empty());
        let other_load = field.zip(tightest).map(|(bits, (capacity, demand))| OtherLoad {
            start: bits.start,
            mask: u64::MAX.unbounded_shr(u64::BITS - (bits.end - bits.start)),
            capacity,
            unit_fill: 1.0 / capacity as f64,
            demand,
        });
        Self {
            is_relaxed,
            loads,
            wide,
            time,
            span,
            side: SideResources::new(instance, vehicle),
            main,
            least_main,
            keys,
            other_load,
        }
    }

    /// What the depot alone has used.
    pub(crate) fn origin(&self, direction: Direction) -> Usage {
        let word = self.span.as_ref().map_or(0, |span| span.write(0, span.origin(direction)));
        Usage {
            word,
            side: self.side.as_ref().map(|side| side.origin(direction)).unwrap_or_default(),
            ..Usage::default()
        }
    }

    /// Exact pricing has many buckets, and heuristic pricing few.
    pub(crate) fn buckets(&self, is_exact: bool) -> Buckets {
        if is_exact { self.main.fine } else { self.main.coarse }
    }

    /// The least and the most of the main resource that a path can have at a customer, where windows narrow that.
    pub(crate) fn main_range(&self, node: usize, direction: Direction) -> Option<[u32; 2]> {
        let most = (self.main.of_ticks(self.time.visits[node].latest[direction as usize]) + 1).min(self.main.total);
        (self.main.is_time && node != DEPOT).then_some([self.least_main[node][direction as usize], most])
    }

    /// An arc's leg in each direction, given the least main resource of the paths before and after it. `None` if no route
    /// has room for all that.
    #[inline]
    pub(crate) fn legs(&self, from: usize, to: usize, earliest: [u32; 2]) -> Option<[Leg; 2]> {
        let ticks = self.time.travel(from, to)?;
        let main = self.main.of_ticks(ticks);
        let before = earliest[0].max(self.least_main[from][0]);
        let after = earliest[1].max(self.least_main[to][1]);
        let spare = self.main.total.checked_sub(main)?.checked_sub(before)?.checked_sub(after)?;
        let leg = |least: u32, next: usize, direction: Direction| {
            let step = main + self.main.of_visits[next];
            let release = least.max(self.least_main[next][direction as usize].saturating_sub(step));
            Leg { ticks, main, step, release, deadline: least + spare }
        };
        Some([leg(before, to, Direction::Forward), leg(after, from, Direction::Backward)])
    }

    /// The usage after a leg and the visit at its end; `None` if no route can go on from there.
    #[inline(always)]
    pub(crate) fn extend(&self, usage: &Usage, leg: &Leg, crossing: Crossing) -> Option<Usage> {
        let word = self.loads.extend(usage.word, crossing);
        let ticks = self.time.extend(usage.ticks, crossing);
        let is_feasible = self.loads.is_feasible(word, crossing) & self.time.is_feasible(ticks, crossing);
        let mut after = (is_feasible & (usage.main <= leg.deadline)).then(|| Usage {
            word,
            ticks,
            side: usage.side,
            main: leg.main_after(usage),
        })?;
        if let Some(span) = &self.span {
            let state = span.extend(span.read(word), crossing);
            after.word = span.is_feasible(state, crossing).then(|| span.write(word, state))?;
        }
        if let Some(side) = &self.side {
            after.side = Some(side.extend(usage.side, crossing)).filter(|&state| side.is_feasible(state, crossing))?;
        }
        Some(after)
    }

    /// Only the time after a leg and the visit at its end; `None` if that is too late.
    #[inline]
    pub(crate) fn extend_time(&self, usage: &Usage, leg: &Leg, crossing: Crossing) -> Option<Usage> {
        let ticks = self.time.extend(usage.ticks, crossing);
        let is_in_time = self.time.is_feasible(ticks, crossing) & (usage.main <= leg.deadline);
        is_in_time.then(|| Usage { ticks, main: leg.main_after(usage), ..Usage::default() })
    }

    /// The time of a path that has waited for a customer's window to open.
    pub(crate) fn opening(&self, node: usize, direction: Direction) -> Usage {
        let side = direction as usize;
        Usage { ticks: self.time.visits[node].earliest[side], main: self.least_main[node][side], ..Usage::default() }
    }

    /// Whether whatever can follow `other` can also follow `usage`, on the bucket arcs that are left.
    #[inline]
    pub(crate) fn dominates(&self, usage: &Usage, other: &Usage) -> bool {
        (usage.main <= other.main) & self.uses_no_more(usage, other)
    }

    /// Whether `usage` dominates `other` in each resource proper, whatever their main resource is.
    #[inline]
    pub(crate) fn uses_no_more(&self, usage: &Usage, other: &Usage) -> bool {
        let is_lighter = self.loads.dominates(usage.word, other.word);
        let by_span = |span: &Span| span.dominates(span.read(usage.word), span.read(other.word));
        debug_assert!(!is_lighter || self.span.as_ref().is_none_or(by_span), "comparing the words compares the spans");
        let by_side = self.side.as_ref().is_none_or(|side| side.dominates(usage.side, other.side));
        is_lighter & self.time.dominates(usage.ticks, other.ticks) & by_side
    }

    /// The most that a path from the other direction may have used, to make a route with this one across the leg.
    #[inline]
    pub(crate) fn join(&self, usage: &Usage, leg: &Leg, crossing: Crossing) -> Option<Usage> {
        let ticks = self.time.join(usage.ticks, crossing).filter(|_| usage.main <= leg.deadline)?;
        let main = self.main.total - leg.main_on_arrival(usage);
        let mut room = Usage { word: self.loads.join(usage.word, crossing)?, ticks, side: usage.side, main };
        if let Some(span) = &self.span {
            room.word = span.write(room.word, span.join(span.read(usage.word), crossing)?);
        }
        if let Some(side) = &self.side {
            room.side = side.join(usage.side, crossing)?;
        }
        Some(room)
    }

    /// A rough copy of a usage, for the vectorised scans.
    #[inline]
    pub(crate) fn key(&self, usage: &Usage) -> u32 {
        self.keys.of(usage.word, usage.ticks)
    }

    #[inline]
    pub(crate) fn key_guard(&self) -> u32 {
        self.keys.guard
    }

    /// Whether the main resource stands for the only resource, so that less of it means less of all.
    #[inline]
    pub(crate) fn is_single(&self) -> bool {
        self.main.is_one_load && self.side.is_none()
    }

    /// Whether a load binds beside the time, which is the main resource.
    #[inline]
    pub(crate) fn has_other_load(&self) -> bool {
        self.other_load.is_some()
    }

    /// Whether nothing else than the time and that load limits a path.
    #[inline]
    pub(crate) fn is_time_and_load(&self) -> bool {
        self.other_load.is_some() && self.loads.fields.len() == 1 && self.side.is_none()
    }

    /// A path's load in the tightest compartment. It is 0 unless that [binds beside the time](Self::has_other_load), and so
    /// are the next five.
    #[inline]
    pub(crate) fn load(&self, usage: &Usage) -> u64 {
        let word = usage.word;
        self.other_load.as_ref().map_or(0, |load| (word >> load.start) as u64 & load.mask)
    }

    /// A node's demand in that compartment.
    #[inline]
    pub(crate) fn load_of(&self, node: usize) -> u64 {
        self.other_load.as_ref().map_or(0, |load| load.demand[node])
    }

    pub(crate) fn load_capacity(&self) -> u64 {
        self.other_load.as_ref().map_or(0, |load| load.capacity)
    }

    /// The share of that compartment that so much load fills.
    #[inline]
    pub(crate) fn share_of(&self, load: u64) -> f64 {
        self.other_load.as_ref().map_or(0.0, |other| other.unit_fill * load as f64)
    }

    /// The share of it that a node's demand fills.
    #[inline]
    pub(crate) fn fill_of(&self, node: usize) -> f64 {
        self.share_of(self.load_of(node))
    }

    /// The share of it that a path fills.
    #[inline]
    pub(crate) fn fill(&self, usage: &Usage) -> f64 {
        self.share_of(self.load(usage))
    }

    /// Whether the main resource is the time of day.
    #[inline]
    pub(crate) fn is_time(&self) -> bool {
        self.main.is_time
    }

    #[inline]
    pub(crate) fn has_wide_loads(&self) -> bool {
        !self.wide.is_empty()
    }

    /// Whether the wide loads of these stops fit.
    #[inline]
    pub(crate) fn holds(&self, stops: impl Iterator<Item = u16> + Clone) -> bool {
        self.wide.iter().all(|load| load.of(stops.clone()) <= load.capacity)
    }

    /// Whether these stops have no more of any wide load than the others.
    #[inline]
    pub(crate) fn are_lighter<Stops: Iterator<Item = u16> + Clone>(&self, stops: Stops, others: Stops) -> bool {
        self.wide.iter().all(|load| load.of(stops.clone()) <= load.of(others.clone()))
    }
}
