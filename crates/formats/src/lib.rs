//! Readers and writers for routing instances and solutions.
//!
//! [`read_instance`] tells VRPLIB, TSPLIB, Solomon's and Cordeau's formats, CSV, workbooks and the JSON of routing services
//! apart by their content. Whatever a reader had to interpret is in [`Document::notes`]; whatever it cannot is a
//! [`ReadError`] with the file, the line and the cause.

mod benchmarks;
mod document;
mod draft;
mod error;
mod guess;
mod json;
mod loads;
mod matrix;
mod moment;
mod numbers;
mod options;
mod output;
mod routes;
mod sheets;
mod shortest_paths;
mod source;
mod spelling;
mod vrplib;
mod workbook;

use std::path::Path;

pub use document::{Document, FleetRule};
pub use error::ReadError;
pub use options::{
    DecimalMark, Forbidden, Labels, Layout, Matching, Metric, Numbering, PlanOptions, ReadOptions, Rounding,
};
pub use output::write_whole;
pub use routes::{SolutionFile, parse_plan, parse_solution, write_csv, write_geojson, write_solution};
pub use source::Source;
pub use spelling::nearest_name;
pub use vrplib::{pyvrp_caveat, write_vrplib};

/// Reads an instance from a file of any supported format.
pub fn read_instance(path: &Path, options: &ReadOptions) -> Result<Document, ReadError> {
    parse_instance(&Source::read(path)?, options)
}

/// Reads an instance from text of any supported format.
pub fn parse_instance(source: &Source, options: &ReadOptions) -> Result<Document, ReadError> {
    if options.sheet.is_some() && !source.is_workbook() && !source.text().trim().is_empty() {
        return Err(source.error("this is no workbook, so it takes no --sheet"));
    }
    let mut draft =
        if source.is_workbook() { sheets::parse_workbook(source, options) } else { parse_table(source, options) }?;
    draft.times.file = options.durations.as_ref().or(options.durations_sheet.as_ref().map(|_| source));
    if let Err(fault) = sheets::add_demands(&mut draft, source, options) {
        // A fault in the distances comes first.
        return draft.settle_roads(options).and(Err(fault));
    }
    draft.finish(options)
}

/// Reads a text or one sheet, which has at least distances.
fn parse_table<'a>(source: &'a Source, options: &ReadOptions) -> Result<draft::Draft<'a>, ReadError> {
    if source.page.is_some() {
        sheets::parse_distances(source, options)
    } else if source.text().trim().is_empty() {
        Err(source.error("the file is empty"))
    } else if json::is_json(source) {
        json::parse(source, options)
    } else if let Some(draft) = benchmarks::parse(source, options) {
        draft
    } else if vrplib::is_vrplib(source) {
        vrplib::parse(source, options)
    } else {
        sheets::parse_distances(source, options)
    }
}
