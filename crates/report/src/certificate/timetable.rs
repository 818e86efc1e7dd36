//! When each route is where.

use routebound_model::{Hours, Instance, Route, Solution, Timetable};

use crate::{
    chart::Style,
    page::{Cell, Table},
};

/// Its name, or else `depot`, `depot 2` or a customer's number.
pub(super) fn place_name(instance: &Instance, place: usize) -> String {
    match (instance.node_names(), instance.depot_at(place)) {
        (Some(names), _) => names[place].clone(),
        (None, Some(_)) if instance.depots() == 1 => "depot".to_owned(),
        (None, Some(depot)) => format!("depot {}", depot + 1),
        (None, None) => place.to_string(),
    }
}

/// A row for each stop of each route. It is empty if a route limit is all that the instance says about times.
pub(super) fn table(instance: &Instance, solution: &Solution, numbers: &[usize]) -> Table {
    let table = Table::new("Timetable", &["Route", "Stop"], &["Window", "Arrives", "Waits", "Leaves", "Late by"]);
    let Some(timetable) = instance.timetable().filter(|_| instance.clock().is_none()) else { return table };
    let of_route = |(index, route): (usize, &Route)| {
        let label = move || Cell::from(numbers[index]).swatch(Style::nth(index).css());
        Vec::from_iter(stays(instance, timetable, route).into_iter().map(|stay| stay.row(instance, timetable, label())))
    };
    table.rows(solution.routes().iter().enumerate().flat_map(of_route)).note(
        "A window is when service may start. Each route leaves as late as spares it waiting, without making it late.",
    )
}

/// At one place, in ticks.
struct Stay {
    place: usize,
    hours: Hours,
    arrival: Option<i64>,
    departure: Option<i64>,
}

/// None if the route cannot be driven.
fn stays(instance: &Instance, timetable: &Timetable, route: &Route) -> Vec<Stay> {
    let Some(schedule) = instance.schedule(route) else { return Vec::new() };
    let (vehicle, [start, end]) = (route.vehicle_type(), instance.route_ends(route));
    let mut stays = vec![Stay {
        place: start,
        hours: timetable.shift(vehicle).start,
        arrival: None,
        departure: Some(schedule.start),
    }];
    stays.extend(schedule.visits.iter().map(|visit| Stay {
        place: visit.customer,
        hours: timetable.window(visit.customer),
        arrival: Some(visit.arrival),
        departure: Some(visit.departure),
    }));
    let home =
        schedule.visits.last().and_then(|last| Some(last.departure + timetable.travel(vehicle, last.customer, 0)?));
    let is_open = instance.fleet().types()[vehicle].end().is_none();
    stays.extend((!is_open).then_some(Stay {
        place: end,
        hours: timetable.shift(vehicle).end,
        arrival: home,
        departure: None,
    }));
    stays
}

impl Stay {
    fn row(&self, instance: &Instance, timetable: &Timetable, label: Cell) -> Vec<Cell> {
        let (Hours { opens, closes, .. }, moment) = (self.hours, |ticks| timetable.describe_moment(ticks));
        let window = match closes {
            Timetable::NEVER => (opens > 0).then(|| format!("from {}", moment(opens))),
            _ => Some(format!("{} to {}", moment(opens), moment(closes))),
        };
        let late =
            self.arrival.filter(|&arrival| arrival > closes).map(|arrival| timetable.describe_span(arrival - closes));
        let late = late.map_or(Cell::default(), |late| Cell::from(late).class("over"));
        let waits = self.arrival.filter(|&arrival| arrival < opens).map(|arrival| {
            let time = (timetable.time(opens - arrival) * 100.0).round() / 100.0;
            instance.time_unit().map_or(timetable.describe_span(opens - arrival), |unit| format!("{time} {unit}"))
        });
        let waits = waits.unwrap_or_default();
        let [arrival, departure] =
            [self.arrival, self.departure].map(|ticks| Cell::from(ticks.map(moment).unwrap_or_default()));
        vec![label, place_name(instance, self.place).into(), window.into(), arrival, waits.into(), departure, late]
    }
}
