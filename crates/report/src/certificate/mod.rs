//! The page that judges a user's own routes.

mod timetable;

use maud::{Markup, html};
use routebound_model::{Cost, Instance, Route, Solution, TimeUnit, Timetable, Verdict};
use routebound_solver::{Standing, percent_rounded_up};

use crate::{
    chart::{Style, route_map},
    page::{self, Cell, Section, Table},
    text,
};

/// A page with the verdict on a solution, its routes drawn, and each route's loads and times.
///
/// It checks the routes itself, so pass an instance whose number of routes is already fixed.
#[derive(Clone, Debug)]
pub struct Certificate<'a> {
    instance: &'a Instance,
    solution: &'a Solution,
    verdict: Verdict,
    route_numbers: Vec<usize>,
    violations: Vec<String>,
    notes: Vec<String>,
    lower_bound: Option<f64>,
    better: Option<&'a Solution>,
    unit: Option<String>,
    is_found: bool,
}

impl<'a> Certificate<'a> {
    /// The certificate of these routes, as yet without a bound.
    pub fn new(instance: &'a Instance, solution: &'a Solution) -> Self {
        let verdict = instance.check(solution);
        let violations = verdict.violations().iter().map(|violation| violation.describe(instance)).collect();
        let (route_numbers, notes) = (Vec::new(), Vec::new());
        Self {
            instance,
            solution,
            verdict,
            route_numbers,
            violations,
            notes,
            lower_bound: None,
            better: None,
            unit: None,
            is_found: false,
        }
    }

    /// Numbers the routes as the user's file does. The default counts from 1.
    pub fn route_numbers(self, route_numbers: Vec<usize>) -> Self {
        Self { route_numbers, ..self }
    }

    /// Words the violations in place of the model, as when the routes have numbers of their own.
    pub fn violations(self, violations: Vec<String>) -> Self {
        Self { violations, ..self }
    }

    /// Adds remarks, such as a stated cost that is wrong.
    pub fn notes(self, notes: Vec<String>) -> Self {
        Self { notes, ..self }
    }

    /// Sets a valid lower bound on the optimum, in the user's units.
    pub fn lower_bound(self, lower_bound: f64) -> Self {
        Self { lower_bound: Some(lower_bound), ..self }
    }

    /// Offers routes to drive instead. They are shown if they are feasible, and cheaper than feasible routes of the user.
    pub fn better_routes(self, better: &'a Solution) -> Self {
        Self { better: Some(better), ..self }
    }

    /// Names the unit of the costs, such as `km`.
    pub fn unit(self, unit: &str) -> Self {
        Self { unit: Some(unit.to_owned()), ..self }
    }

    /// Presents the routes as what a search found, with their gap, rather than as the user's own.
    pub fn found(self) -> Self {
        Self { is_found: true, ..self }
    }

    /// The self-contained page.
    pub fn html(&self) -> String {
        let (kind, own) = if self.is_found { ("solution", "The routes") } else { ("certificate", "Your routes") };
        let mut sections =
            vec![Section { id: "routes", title: own, body: self.plan(own, self.solution, &self.route_numbers) }];
        if let Some((better, _)) = self.offer() {
            let title = if self.is_feasible() { "Better routes" } else { "Feasible routes" };
            sections.push(Section { id: "better", title, body: self.plan(title, better, &[]) });
        }
        let name = Some(self.instance.name()).filter(|name| !name.is_empty()).unwrap_or(own);
        page::document(kind, name, self.opening(), &sections)
    }

    fn is_feasible(&self) -> bool {
        self.verdict.is_feasible() && self.violations.is_empty()
    }

    fn amount(&self, cost: Cost) -> String {
        self.with_unit(self.instance.decimal(cost))
    }

    fn with_unit(&self, amount: impl std::fmt::Display) -> String {
        self.unit.as_ref().map_or(amount.to_string(), |unit| format!("{amount} {unit}"))
    }

    fn offer(&self) -> Option<(&Solution, Cost)> {
        let better = self.better?;
        let cost = self.instance.check(better).feasible_cost()?;
        (!self.is_feasible() || Some(cost) < self.verdict.cost()).then_some((better, cost))
    }

    fn standing(&self, cost: Cost) -> Standing {
        Standing::of(self.instance, cost, self.lower_bound)
    }

    /// The banner's class, its headline and the reason.
    fn judgement(&self) -> (&'static str, String, String) {
        let Some(cost) = self.verdict.cost().filter(|_| self.is_feasible()) else {
            return ("fails", "Not feasible".to_owned(), "These routes break the rules:".to_owned());
        };
        let amount = self.amount(cost);
        match (self.standing(cost), self.lower_bound) {
            (Standing::Optimal, _) if self.offer().is_none() => (
                "holds",
                "Optimal".to_owned(),
                format!("These routes are feasible, and none cost less than their {amount}."),
            ),
            (Standing::Within(excess), Some(bound)) => {
                let reason = format!(
                    "These routes are feasible and cost {amount}. None cost less than {}.",
                    self.with_unit(text::cost(bound))
                );
                let headline = match self.offer() {
                    Some((_, best)) if self.standing(best) == Standing::Optimal => {
                        format!("{} above the optimum", percent_rounded_up(excess))
                    }
                    _ if self.is_found => format!("A gap of {}", percent_rounded_up(excess / (1.0 + excess))),
                    _ => format!("At most {} above the best possible", percent_rounded_up(excess)),
                };
                ("undecided", headline, reason)
            }
            _ => {
                ("undecided", "Feasible".to_owned(), format!("These routes cost {amount}. No bound above 0 was found."))
            }
        }
    }

    fn offer_sentence(&self) -> Option<String> {
        let (_, cost) = self.offer()?;
        let (amount, proof) =
            (self.amount(cost), if self.standing(cost) == Standing::Optimal { ", and are optimal" } else { "" });
        Some(match self.verdict.cost().filter(|_| self.is_feasible()) {
            Some(own) => {
                let saving = Cost::from_units(own.units() - cost.units());
                format!("The better routes below cost {amount}, save {}{proof}.", self.amount(saving))
            }
            None => format!("The feasible routes below cost {amount}{proof}."),
        })
    }

    fn opening(&self) -> Markup {
        let (class, headline, reason) = self.judgement();
        let facts = [
            (
                if self.is_found { "Cost" } else { "Cost of your routes" },
                self.verdict.cost().map(|cost| self.amount(cost)),
            ),
            ("Lower bound", self.lower_bound.map(|bound| self.with_unit(text::cost(bound)))),
            ("Best routes found", self.offer().map(|(_, cost)| self.amount(cost))),
            ("Customers", Some(self.instance.customers().to_string())),
            ("Routes", Some(self.solution.routes().len().to_string())),
        ];
        html! {
            div class={ "banner " (class) } #verdict {
                h2 { (headline) }
                p { (reason) }
                @if !self.violations.is_empty() { ul { @for violation in &self.violations { li { (violation) } } } }
                @if let Some(sentence) = self.offer_sentence() { p { (sentence) } }
            }
            dl.facts { @for (name, value) in facts { @if let Some(value) = value { div { dt { (name) } dd { (value) } } } } }
            ul.caveats {
                li { "The fleet drives " (self.instance.fleet().size()) "." }
                @for note in &self.notes { li { (text::without_folders(note)) } }
            }
        }
    }

    fn plan(&self, title: &str, solution: &Solution, given: &[usize]) -> Markup {
        let numbers: Vec<_> = (0..solution.routes().len()).map(|at| given.get(at).map_or(at + 1, |&own| own)).collect();
        let map = route_map(&format!("Map of {}", title.to_lowercase()), self.instance, solution, &numbers);
        let labelled = || {
            let label = |index: usize| Cell::from(numbers[index]).swatch(Style::nth(index).css());
            solution.routes().iter().enumerate().map(move |(index, route)| (label(index), route))
        };
        let headings = self.load_headings();
        let loads = Table::new("Loads", &["Route"], &headings.iter().map(String::as_str).collect::<Vec<_>>())
            .rows(labelled().map(|(label, route)| self.load_row(label, route)));
        let stops = Table::new("Stops, in driving order", &["Route", "Stops"], &[])
            .rows(labelled().map(|(label, route)| vec![label, Cell::from(self.stops(route)).class("wrap")]));
        let is_complete = (1..self.instance.nodes())
            .all(|customer| solution.routes().iter().any(|route| route.customers().contains(&customer)));
        html! {
            div.plan {
                div {
                    (page::figures([map]))
                    p.note {
                        @if self.instance.depots() > 1 { "Squares are depots, and legs to and from them are faint." }
                        @else { "Legs to and from the depot are faint." }
                        @if self.instance.fleet().types().iter().any(|vehicle| vehicle.end().is_none()) { " An open route ends at its last customer." }
                        @if self.instance.coordinates().is_none() { " Stops are laid out from their distances, not to scale." }
                        @if !is_complete { " A cross is a customer that no route visits." }
                    }
                }
                (loads.html())
            }
            (stops.html())
            (timetable::table(self.instance, solution, &numbers).html())
        }
    }

    fn load_headings(&self) -> Vec<String> {
        let instance = self.instance;
        let compartment = |index: usize| match instance.compartment_names() {
            Some(names) => names[index].clone(),
            None if instance.compartments() == 1 => "Load".to_owned(),
            None => format!("Compartment {}", index + 1),
        };
        let vehicle = instance.fleet().is_mixed().then(|| "Vehicle type".to_owned());
        let unit = instance.time_unit().or(instance.speed().map(|_| TimeUnit::Minute));
        let duration =
            instance.timetable().map(|_| unit.map_or("Duration".to_owned(), |unit| format!("Duration ({unit})")));
        let fixed = [self.unit.as_ref().map_or("Cost".to_owned(), |unit| format!("Cost ({unit})")), "Stops".to_owned()];
        let loads = (0..instance.compartments()).map(compartment);
        vehicle.into_iter().chain(loads).chain(duration).chain(fixed).collect()
    }

    fn load_row(&self, label: Cell, route: &Route) -> Vec<Cell> {
        let instance = self.instance;
        let mut row = vec![label];
        row.extend(instance.fleet().is_mixed().then(|| Cell::from(route.vehicle_type().saturating_add(1))));

        let vehicle = instance.fleet().types().get(route.vehicle_type());
        let known = route.customers().iter().copied().filter(|&customer| customer < instance.nodes());
        for (compartment, load) in instance.load(known).into_iter().enumerate() {
            let capacity = vehicle.map(|vehicle| vehicle.capacity()[compartment]);
            row.push(gauge(Some(load), capacity, |units| instance.load_decimal(units).to_string()));
        }
        row.extend(instance.timetable().map(|timetable| {
            let limit =
                vehicle.map(|_| timetable.shift(route.vehicle_type()).limit).filter(|&limit| limit != Timetable::NEVER);
            gauge(instance.route_ticks(route), limit, |ticks| text::rounded(timetable.time(ticks), 5).to_string())
        }));
        row.extend([
            instance.route_cost(route).map(|cost| instance.decimal(cost).to_string()).into(),
            route.customers().len().into(),
        ]);
        row
    }

    fn stops(&self, route: &Route) -> String {
        let name = |&customer: &usize| {
            self.instance.node_names().and_then(|names| names.get(customer)).cloned().unwrap_or(customer.to_string())
        };
        let vehicle = self.instance.fleet().types().get(route.vehicle_type()).filter(|_| self.instance.depots() > 1);
        let [start, end] = [vehicle.map(|vehicle| vehicle.start()), vehicle.and_then(|vehicle| vehicle.end())]
            .map(|depot| depot.map(|depot| timetable::place_name(self.instance, self.instance.depot_place(depot))));
        start.into_iter().chain(route.customers().iter().map(name)).chain(end).collect::<Vec<_>>().join(" → ")
    }
}

/// How much of a limit is used. Going over shows in the words as well as in the colour.
fn gauge(used: Option<i64>, limit: Option<i64>, format: impl Fn(i64) -> String) -> Cell {
    let (Some(used), Some(limit)) = (used, limit) else { return used.map(format).into() };
    let words = format!("{} of {}{}", format(used), format(limit), if used > limit { " (over)" } else { "" });
    let cell = Cell::from(words).bar(used as f64 / limit.max(1) as f64);
    if used > limit { cell.class("over") } else { cell }
}
