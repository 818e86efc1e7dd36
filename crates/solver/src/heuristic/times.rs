//! How late and how long a tour is, and would be with one more customer.

use routebound_model::Timetable;

use super::{plan::Tour, segment::Segment};
use crate::{
    network::Network,
    timing::{self, Budget},
};

pub(super) struct Times<'a> {
    timetable: &'a Timetable,
    /// By customer.
    stops: Vec<Segment>,
    /// By vehicle type.
    shifts: Vec<Shift>,
}

struct Shift {
    ends: [Segment; 2],
    limit: i64,
    /// The ticks that count as a whole share.
    allowed: f64,
}

impl<'a> Times<'a> {
    /// `None` if no route can be late or too long.
    pub(super) fn new(&Network { instance, nodes, .. }: &Network<'a>) -> Option<Self> {
        let timetable = timing::binding(instance)?;
        let stop = |node| {
            Segment::stop(timetable.service(node), [timetable.window(node).opens, timetable.window(node).closes])
        };
        let shift = |vehicle| {
            let shift = timetable.shift(vehicle);
            let mut hours = [shift.start, shift.end].map(|hours| [hours.opens, hours.closes]);
            // Waiting before the first stop and after the last then counts for nothing.
            if !timetable.counts_depot_legs() && hours.iter().all(|[opens, closes]| opens <= closes) {
                (hours[0][1], hours[1][0]) = (Timetable::NEVER, 0);
            }
            let allowed = Budget::of_duration(instance, vehicle).map_or(1, |budget| budget.limit.max(1)) as f64;
            Shift { ends: hours.map(|hours| Segment::stop(0, hours)), limit: shift.limit, allowed }
        };
        Some(Self {
            timetable,
            stops: (0..nodes).map(stop).collect(),
            shifts: (0..instance.tariffs().len()).map(shift).collect(),
        })
    }

    /// The most ticks that count as a whole share.
    pub(super) fn longest(&self) -> f64 {
        self.shifts.iter().map(|shift| shift.allowed).fold(0.0, f64::max)
    }

    #[inline]
    fn travel(&self, vehicle: usize, from: u16, to: u16) -> i64 {
        self.timetable.travel(vehicle, from.into(), to.into()).unwrap_or(0)
    }

    /// The ticks of the depot legs to and from these customers that do not count as duration.
    #[inline]
    fn uncounted(&self, vehicle: usize, first: u16, last: u16) -> i64 {
        if self.timetable.counts_depot_legs() {
            0
        } else {
            self.travel(vehicle, 0, first) + self.travel(vehicle, last, 0)
        }
    }

    #[inline]
    fn overtime(&self, vehicle: usize, ticks: i64, warp: i64) -> f64 {
        let Shift { limit, allowed, .. } = self.shifts[vehicle];
        ((ticks - limit).max(0) + warp) as f64 / allowed
    }

    /// The duration and the overtime of the customers from `first` to `last` on a vehicle type.
    #[inline]
    fn of_route(&self, vehicle: usize, inner: Segment, [first, last]: [u16; 2]) -> (i64, f64) {
        let [start, end] = self.shifts[vehicle].ends;
        let whole = start.then(self.travel(vehicle, 0, first), inner).then(self.travel(vehicle, last, 0), end);
        let ticks = whole.duration - self.uncounted(vehicle, first, last);
        (ticks, self.overtime(vehicle, ticks, whole.warp))
    }

    /// The same for a tour.
    pub(super) fn on_vehicle(&self, tour: &Tour, vehicle: usize) -> (i64, f64) {
        let ends = tour.stops.first().zip(tour.stops.last());
        ends.map_or((0, 0.0), |(&first, &last)| self.of_route(vehicle, tour.inner, [first, last]))
    }

    /// The overtime of a tour to one customer.
    pub(super) fn alone(&self, customer: u16, vehicle: usize) -> f64 {
        self.of_route(vehicle, self.stops[usize::from(customer)], [customer; 2]).1
    }

    pub(super) fn measure(&self, tour: &mut Tour) {
        let (vehicle, stop) = (tour.vehicle, |customer: u16| self.stops[usize::from(customer)]);
        let (first, arcs) =
            (tour.stops.first().map_or(Segment::default(), |&first| stop(first)), tour.stops.windows(2));
        if !self.timetable.has_windows() {
            let ticks: i64 = arcs.map(|arc| self.travel(vehicle, arc[0], arc[1]) + stop(arc[1]).duration).sum();
            tour.inner = Segment::stop(first.duration + ticks, [0, Timetable::NEVER]);
        } else {
            tour.inner = arcs.fold(first, |inner, arc| inner.then(self.travel(vehicle, arc[0], arc[1]), stop(arc[1])));
            tour.parts.clear();
            tour.parts.resize(tour.stops.len() + 1, self.shifts[vehicle].ends);
            let (mut last, mut next, count) = (0, 0, tour.stops.len());
            for (at, (&early, &late)) in tour.stops.iter().zip(tour.stops.iter().rev()).enumerate() {
                tour.parts[at + 1][0] = tour.parts[at][0].then(self.travel(vehicle, last, early), stop(early));
                tour.parts[count - at - 1][1] =
                    stop(late).then(self.travel(vehicle, late, next), tour.parts[count - at][1]);
                (last, next) = (early, late);
            }
        }
        (tour.ticks, tour.overtime) = self.on_vehicle(tour, vehicle);
    }

    /// The overtime of a tour with the customer on its arc at this position.
    #[inline]
    pub(super) fn with_customer(&self, tour: &Tour, position: usize, [from, customer, to]: [u16; 3]) -> f64 {
        let (vehicle, stop) = (tour.vehicle, self.stops[usize::from(customer)]);
        if let Some(&[before, after]) = tour.parts.get(position) {
            let whole =
                before.then(self.travel(vehicle, from, customer), stop).then(self.travel(vehicle, customer, to), after);
            let [first, last] = [(from, tour.stops[0]), (to, tour.stops[tour.stops.len() - 1])]
                .map(|(end, own)| if end == 0 { customer } else { own });
            return self.overtime(vehicle, whole.duration - self.uncounted(vehicle, first, last), whole.warp);
        }
        let counted = |from: u16, to: u16| {
            if (from != 0 && to != 0) || self.timetable.counts_depot_legs() {
                self.travel(vehicle, from, to)
            } else {
                0
            }
        };
        self.overtime(
            vehicle,
            tour.ticks + counted(from, customer) + stop.duration + counted(customer, to) - counted(from, to),
            0,
        )
    }
}
