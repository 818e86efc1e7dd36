//! A duration limit beside time windows, where a route may leave late to wait less.
//!
//! A path then has two more resources: its least duration d, and its lead g, which is how long before the horizon H it must
//! start. After t more ticks of travel and service, at a customer whose service must end within [e, l]:
//!
//! ```text
//! d' = max(d + t, e + g - H)          g' = max(g, d + t + H - l)
//! ```
//!
//! Less of either is never worse, so they ride in the word of the [loads](super::packed), and dominate as those do. A
//! forward and a backward path make a route if `d + t + d_back` and `g + g_back - H` are both within the limit.

use routebound_model::Instance;

use super::loads::Load;

pub(super) struct Span {
    limit: i64,
    horizon: i64,
    /// By direction, the lead of the depot alone.
    leads: [i64; 2],
    pub(super) counts_depot_legs: bool,
    /// Where the field of the lead starts, and where the word's loads do.
    bits: [u32; 2],
}

impl Span {
    /// `None` unless a route within the windows could take too long.
    pub(super) fn new(instance: &Instance, vehicle: usize, horizon: i64) -> Option<Self> {
        let timetable = instance.timetable().filter(|timetable| timetable.has_windows())?;
        let (shift, counts_depot_legs) = (timetable.shift(vehicle), timetable.counts_depot_legs());
        let leads = [horizon - (shift.start.closes - shift.start.opens), shift.end.opens - shift.start.opens];
        let leads = leads.map(|lead| if counts_depot_legs { lead.clamp(0, horizon) } else { 0 });
        let width = horizon.max(1).ilog2() + 2;
        (shift.limit < horizon).then_some(Self {
            limit: shift.limit,
            horizon,
            leads,
            counts_depot_legs,
            bits: [width, 2 * width],
        })
    }

    /// Keep its place at the start of the word.
    pub(super) fn fields(&self, nodes: usize) -> [Load; 2] {
        [(); 2].map(|()| Load { capacity: self.horizon as u64, demand: vec![0; nodes], is_count: false })
    }

    pub(super) fn origin(&self, direction: usize) -> u128 {
        self.write(0, [0, self.leads[direction]])
    }

    /// The word after so many ticks, at a customer with these ends of its service.
    #[inline]
    pub(super) fn extend(&self, word: u128, ticks: i64, [earliest, latest]: [i64; 2]) -> Option<u128> {
        let [duration, lead] = self.read(word);
        let longer = (duration + ticks).max(earliest + lead - self.horizon);
        (longer <= self.limit).then(|| self.write(word, [longer, lead.max(duration + ticks + self.horizon - latest)]))
    }

    /// Writes into `room` what is left for the rest of a route, after a path and so many ticks.
    #[inline]
    pub(super) fn room(&self, word: u128, ticks: i64, room: u128) -> Option<u128> {
        let [duration, lead] = self.read(word);
        let left = self.limit - duration - ticks;
        (left >= 0).then(|| self.write(room, [left, self.horizon.min(self.limit + self.horizon - lead)]))
    }

    #[inline]
    fn read(&self, word: u128) -> [i64; 2] {
        [word, word >> self.bits[0]].map(|field| field as i64 & ((1 << self.bits[0]) - 1))
    }

    #[inline]
    fn write(&self, word: u128, [duration, lead]: [i64; 2]) -> u128 {
        word >> self.bits[1] << self.bits[1] | (lead as u128) << self.bits[0] | duration as u128
    }
}
