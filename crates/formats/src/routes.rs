//! Solutions: CVRPLIB's `.sol` and TSPLIB's `.tour`.

use std::collections::HashMap;

use routebound_model::{DEPOT, Decimal, Route, Solution};

use crate::{
    DecimalMark, Document, ReadError, Source,
    draft::name_key,
    error::quote,
    numbers::{Numbers, Token},
    vrplib::Outline,
};

/// A solution as its file gives it, not yet checked.
#[derive(Clone, Debug, PartialEq)]
pub struct SolutionFile {
    solution: Solution,
    route_numbers: Vec<usize>,
    stated_cost: Option<Decimal>,
    notes: Vec<String>,
}

impl SolutionFile {
    /// The routes that have customers.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The number that the file gives each of those routes.
    pub fn route_numbers(&self) -> &[usize] {
        &self.route_numbers
    }

    /// The cost that the file claims.
    pub fn stated_cost(&self) -> Option<Decimal> {
        self.stated_cost
    }

    /// Whether the file claims another cost than this, beyond the rounding to as many decimals as it shows.
    pub fn misstates(&self, cost: Decimal) -> bool {
        self.stated_cost.is_some_and(|stated| {
            let shown = stated.decimals();
            let allowance =
                if shown < cost.decimals() { 0.500_001 / 10_f64.powi(shown as i32) } else { 1e-12 * cost.to_f64() };
            (stated.to_f64() - cost.to_f64()).abs() > allowance
        })
    }

    /// What the reader interpreted or passed over, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Reads a `.sol` or a `.tour` of this instance.
pub fn parse_solution(source: &Source, document: &Document) -> Result<SolutionFile, ReadError> {
    let is_tour = source.text().lines().any(|line| strip_word(line, "tour_section").is_some());
    let file = if is_tour { parse_tour(source, document)? } else { parse_sol(source, document)? };
    if file.route_numbers.is_empty() {
        return Err(source.error_at(1, "there are no routes: expected lines like `Route #1: 3 1 2`, or a TOUR_SECTION"));
    }
    Ok(file)
}

/// The rest of a line that starts with this word, in any letter case.
fn strip_word<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = line.trim_start().trim_start_matches('"').split_at_checked(word.len())?;
    (start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic)).then_some(rest)
}

fn parse_sol(source: &Source, document: &Document) -> Result<SolutionFile, ReadError> {
    let (mut routes, mut route_numbers, mut stated_cost) = (Vec::new(), Vec::new(), None);
    let mut notes: Vec<String> = source.encoding_note().into_iter().collect();
    let mut first_lines = HashMap::new();
    for (text, line) in source.text().lines().zip(1..) {
        let text = text.trim_matches([' ', '\t', ';', ',']);
        if let Some(rest) = strip_word(text, "route") {
            let (label, stops) = rest
                .split_once(':')
                .ok_or_else(|| source.error_at(line, "expected a colon, as in `Route #1: 3 1 2`"))?;
            let label = Token { line, text: label.trim_matches([' ', '\t', '#']) };
            let number = Numbers::new(source, DecimalMark::Point).count(label, "a route's number")?;
            if let Some(earlier) = first_lines.insert(number, line) {
                return Err(source.error_at(line, format!("duplicate route {number}, already given in line {earlier}")));
            }
            let customers = customers(source, document, Token { line, text: stops })?;
            if !customers.is_empty() {
                let unknown = || {
                    source.error_at(
                        line,
                        format!("route {number} belongs to vehicle {number}, which the fleet does not have"),
                    )
                };
                routes
                    .push(Route::new(customers).with_vehicle_type(vehicle_type(document, number).ok_or_else(unknown)?));
                route_numbers.push(number);
            }
        } else if let Some(rest) = strip_word(text, "cost") {
            stated_cost = Some(cost(source, Token { line, text: rest.trim_matches([' ', '\t', ':', '=', ';']) })?);
        } else if text.starts_with(|letter: char| letter.is_ascii_digit()) && !first_lines.is_empty() {
            return Err(
                source.error_at(line, format!("{} belongs to no route: each route stands on one line", quote(text)))
            );
        } else if !text.is_empty() && !text.starts_with('#') && !text.eq_ignore_ascii_case("eof") {
            notes.push(format!("{}, line {line} was passed over: {}", source.path().display(), quote(text)));
        }
    }
    Ok(SolutionFile { solution: Solution::new(routes), route_numbers, stated_cost, notes })
}

fn cost(source: &Source, token: Token) -> Result<Decimal, ReadError> {
    let numbers = Numbers::detect(source, [token].into_iter(), DecimalMark::Point, None)?;
    numbers.distance(token).map(|(cost, _)| cost).or_else(|_| numbers.amount(token, "the cost"))
}

/// Customers by number or, separated by semicolons or commas, by name. The depot may stand at either end.
fn customers(source: &Source, document: &Document, list: Token) -> Result<Vec<usize>, ReadError> {
    let numbers: Option<Vec<usize>> =
        list.text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).map(|word| word.parse().ok()).collect();
    let named = |name: &str| {
        let node = document
            .instance
            .node_names()
            .unwrap_or_default()
            .iter()
            .position(|known| name_key(known) == name_key(name));
        node.ok_or_else(|| {
            source.error_at(
                list.line,
                format!("{} is neither a customer's number nor the name of a stop", quote(name.trim())),
            )
        })
    };
    let separator = [';', '\t', ','].into_iter().find(|&separator| list.text.trim().contains(separator)).unwrap_or(';');
    let stops = numbers
        .map_or_else(|| list.text.split(separator).filter(|name| !name.trim().is_empty()).map(named).collect(), Ok)?;
    let inner = stops.strip_prefix(&[DEPOT]).unwrap_or(&stops);
    Ok(inner.strip_suffix(&[DEPOT]).unwrap_or(inner).to_vec())
}

/// The type of each vehicle of a mixed fleet, in the order that numbers the routes of a `.sol`.
fn vehicles(document: &Document) -> Vec<usize> {
    if !document.vehicle_order.is_empty() {
        return document.vehicle_order.clone();
    }
    let customers = document.instance.customers();
    let types = document.instance.fleet().types().iter().enumerate();
    types
        .flat_map(|(index, vehicle)| std::iter::repeat_n(index, vehicle.count().unwrap_or(customers).min(customers)))
        .collect()
}

fn vehicle_type(document: &Document, route_number: usize) -> Option<usize> {
    if document.instance.fleet().is_mixed() {
        vehicles(document).get(route_number.checked_sub(1)?).copied()
    } else {
        Some(0)
    }
}

/// A tour of node ids. Each visit to the depot, or to an id past the last node as LKH writes them, starts a route.
fn parse_tour(source: &Source, document: &Document) -> Result<SolutionFile, ReadError> {
    let outline = Outline::new(source)?;
    let numbers = Numbers::new(source, DecimalMark::Point);
    let section = outline.section("TOUR_SECTION").ok_or_else(|| source.error_at(1, "the file has no TOUR_SECTION"))?;
    if document.instance.fleet().is_mixed() {
        return Err(source
            .error_at(section.line, "a tour cannot say which vehicle of a mixed fleet drives a route: use a .sol"));
    }
    let mut tokens = section.tokens();
    let visits = tokens
        .by_ref()
        .take_while(|token| token.text != "-1")
        .map(|token| Ok((numbers.count(token, "a node")?, token.line)));
    let visits: Vec<(usize, usize)> = visits.collect::<Result<_, ReadError>>()?;
    if let Some(extra) = tokens.find(|token| token.text != "-1") {
        return Err(source.error_at(extra.line, "a second tour starts here, but only one can be checked"));
    }
    let node_of: HashMap<usize, usize> = document.node_ids.iter().copied().zip(0..).collect();
    let last_id = document.node_ids.iter().max().copied().unwrap_or(0);
    let counts_from_zero = !node_of.contains_key(&0)
        && visits.iter().any(|visit| visit.0 == 0)
        && visits.iter().all(|visit| visit.0 < last_id);
    let copies = last_id + 1..=last_id + visits.len().saturating_sub(node_of.len());
    let node = |&(id, line): &(usize, usize)| match node_of.get(&(id + usize::from(counts_from_zero))) {
        Some(&node) => Ok(node),
        None if copies.contains(&id) => Ok(DEPOT),
        None => Err(source.error_at(line, format!("the instance has no node {id}"))),
    };
    let mut tour: Vec<usize> = visits.iter().map(node).collect::<Result<_, _>>()?;
    let start = tour.iter().position(|&node| node == DEPOT);
    tour.rotate_left(start.ok_or_else(|| {
        source.error_at(section.line, format!("the tour never visits node {}, the depot", document.node_ids[DEPOT]))
    })?);
    let solution = Solution::from_customers(
        tour.split(|&node| node == DEPOT).filter(|route| !route.is_empty()).map(<[usize]>::to_vec),
    );
    let notes = counts_from_zero.then(|| "the tour counts the nodes from 0".to_owned()).into_iter().collect();
    Ok(SolutionFile { route_numbers: (1..=solution.routes().len()).collect(), solution, stated_cost: None, notes })
}

/// The solution as a `.sol` file. In a mixed fleet route k is vehicle k's, so idle vehicles get an empty route.
pub fn write_solution(document: &Document, solution: &Solution) -> String {
    let instance = &document.instance;
    let mut waiting: Vec<&Route> = solution.routes().iter().collect();
    let mut slots: Vec<Option<&Route>> = Vec::new();
    if instance.fleet().is_mixed() {
        let mut take =
            |kind| waiting.iter().position(|route| route.vehicle_type() == kind).map(|at| waiting.remove(at));
        slots.extend(vehicles(document).into_iter().map(&mut take));
    }
    slots.extend(waiting.into_iter().map(Some));
    let mut text = String::new();
    for (slot, number) in slots.into_iter().zip(1..) {
        let customers = slot.map(Route::customers).unwrap_or_default();
        text += &format!(
            "Route #{number}:{}\n",
            customers.iter().map(|customer| format!(" {customer}")).collect::<String>()
        );
        if let Some(names) = instance.node_names().filter(|_| !customers.is_empty()) {
            let stops: Vec<String> = customers
                .iter()
                .filter_map(|&stop| names.get(stop))
                .map(|name| name.replace(char::is_control, " "))
                .collect();
            text += &format!("# {}\n", stops.join("; "));
        }
    }
    if let Some(cost) = instance.check(solution).cost() {
        text += &format!("Cost {}\n", instance.decimal(cost));
    }
    text
}
