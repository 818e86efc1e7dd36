//! The sections with one row for each node or vehicle: an id, then values.

use routebound_model::Decimal;

use super::outline::{Outline, split};
use crate::{
    ReadError,
    loads::Demand,
    numbers::{Numbers, Token},
};

/// The values of a section's rows in the order of their ids, with every id present once and all rows equally long.
pub(super) fn rows_by_id<'a>(
    outline: &Outline<'a>,
    name: &str,
    numbers: Numbers,
    (first_id, count): (usize, usize),
) -> Result<Option<Vec<Vec<Token<'a>>>>, ReadError> {
    let Some(section) = outline.section(name) else { return Ok(None) };
    let fault = |line, cause: String| Err(outline.source.error_at(line, format!("{name}: {cause}")));
    let listed: Vec<Vec<Token>> =
        section.rows.iter().filter(|row| row.text.trim() != "-1").map(|&row| split(row).collect()).collect();
    let mut rows = std::collections::BTreeMap::<usize, &[Token]>::new();
    for row in &listed {
        let (id, line) = (numbers.count(row[0], "an id")?, row[0].line);
        if id.checked_sub(first_id).is_none_or(|index| index >= count) {
            return fault(line, format!("the id {id} is not one of the {count} that count from {first_id}"));
        }
        if row.len() < 2 || row.len() != listed[0].len() {
            return fault(
                line,
                format!("expected {} values after the id, but found {}", (listed[0].len() - 1).max(1), row.len() - 1),
            );
        }
        if let Some(earlier) = rows.insert(id, &row[1..]) {
            return fault(line, format!("duplicate id {id}, already given in line {}", earlier[0].line));
        }
    }
    if let Some(id) = (first_id..).take(count).find(|id| !rows.contains_key(id)) {
        return fault(
            section.last_line(),
            format!("it ends after {} of {count} rows; the id {id} is missing", rows.len()),
        );
    }
    Ok(Some(rows.into_values().map(<[Token]>::to_vec).collect()))
}

/// 0 if a row of one of these sections has that id, and otherwise 1.
pub(super) fn first_id(outline: &Outline, sections: &[&str]) -> usize {
    let rows = sections.iter().filter_map(|name| outline.section(name)).flat_map(|section| &section.rows);
    usize::from(!rows.filter_map(|&row| split(row).next()).any(|id| id.text.parse() == Ok(0)))
}

pub(super) struct Nodes<'a> {
    outline: &'a Outline<'a>,
    pub(super) numbers: Numbers<'a>,
    pub(super) first_id: usize,
    count: usize,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(outline: &'a Outline<'a>, numbers: Numbers<'a>, count: usize) -> Self {
        let listing = ["NODE_COORD_SECTION", "DEMAND_SECTION", "DISPLAY_DATA_SECTION"];
        let lists_nodes = listing.iter().any(|name| outline.section(name).is_some());
        Self {
            outline,
            numbers,
            first_id: first_id(outline, if lists_nodes { &listing } else { &["DEPOT_SECTION"] }),
            count,
        }
    }

    fn rows(&self, name: &str) -> Result<Option<Vec<Vec<Token<'a>>>>, ReadError> {
        rows_by_id(self.outline, name, self.numbers, (self.first_id, self.count))
    }

    pub(super) fn depot(&self) -> Result<Option<usize>, ReadError> {
        let Some(section) = self.outline.section("DEPOT_SECTION") else { return Ok(None) };
        let token = section.tokens().find(|token| token.text != "-1");
        let token = token.ok_or_else(|| self.outline.source.error_at(section.line, "DEPOT_SECTION names no depot"))?;
        let id = self.numbers.count(token, "the depot")?;
        let node = id.checked_sub(self.first_id).filter(|&node| node < self.count);
        node.map(Some)
            .ok_or_else(|| self.outline.source.error_at(token.line, format!("the depot {id} is none of the nodes")))
    }

    pub(super) fn coordinates(&self, section: &str) -> Result<Option<Vec<[f64; 2]>>, ReadError> {
        let point = |row: Vec<Token>| match row[..] {
            [x, y] => Ok([self.numbers.float(x, "a coordinate")?, self.numbers.float(y, "a coordinate")?]),
            _ => Err(self
                .outline
                .source
                .error_at(row[0].line, format!("{section}: expected 2 coordinates, but found {}", row.len()))),
        };
        self.rows(section)?.map(|rows| rows.into_iter().map(point).collect()).transpose()
    }

    pub(super) fn demands(&self) -> Result<Option<Vec<Demand>>, ReadError> {
        let demand = |row: Vec<Token>| {
            let amounts = row.iter().map(|&token| self.numbers.amount(token, "a demand")).collect::<Result<_, _>>()?;
            Ok(Demand { line: row[0].line, amounts })
        };
        self.rows("DEMAND_SECTION")?.map(|rows| rows.into_iter().map(demand).collect()).transpose()
    }

    /// The one time that every customer takes, from the key or the section.
    pub(super) fn common_service_time(&self, depot: usize) -> Result<Option<Decimal>, ReadError> {
        let rows = self.rows("SERVICE_TIME_SECTION")?.unwrap_or_default();
        let listed = rows.iter().enumerate().map(|(node, row)| (node == depot, row[0]));
        let mut common = None;
        for (is_depot, token) in self.outline.key("SERVICE_TIME").map(|key| (false, key)).into_iter().chain(listed) {
            let time = self.numbers.amount(token, "a service time")?;
            if time != if is_depot { Decimal::ZERO } else { *common.get_or_insert(time) } {
                let cause = "service times that differ between customers, or one at the depot, are not supported";
                return Err(self.outline.source.error_at(token.line, cause));
            }
        }
        Ok(common)
    }
}
