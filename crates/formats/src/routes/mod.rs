//! Solutions: CVRPLIB's `.sol` and TSPLIB's `.tour`.

mod sol;
mod tour;

use routebound_model::{Decimal, Solution};
pub use sol::write_solution;

use crate::{Document, ReadError, Source};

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
    let file = if is_tour { tour::parse(source, document)? } else { sol::parse(source, document)? };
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
