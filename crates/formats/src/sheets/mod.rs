//! Spreadsheets saved as CSV: a distance matrix or a list of roads, and a table of demands.

mod demands;
mod distances;
mod roads;
mod sheet;

pub(crate) use demands::add_demands;
pub(crate) use distances::parse_distances;
