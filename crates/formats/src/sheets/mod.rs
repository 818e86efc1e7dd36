//! Spreadsheets: distances as a matrix, as a list of pairs or as positions, and a table of demands.

mod choice;
mod columns;
mod demands;
mod matching;
mod pairs;
mod positions;
mod sheet;
mod square;
mod stops;
mod time_columns;

pub(crate) use self::{
    choice::{Choice, parse_workbook, sheet_of_durations},
    demands::add_demands,
    sheet::{Row, Sheet},
};
use crate::{ReadError, ReadOptions, Source, draft::Draft};

pub(crate) fn parse_distances<'a>(source: &'a Source, options: &ReadOptions) -> Result<Draft<'a>, ReadError> {
    let sheet = Sheet::new(source);
    if sheet.width() < 2 {
        return Err(source
            .error_at(1, "this is not VRPLIB, TSPLIB or JSON, nor a table separated by commas, semicolons or tabs"));
    }
    match crate::guess::pairs::find(&sheet).filter(|_| options.labels.is_none()) {
        Some(ends) => pairs::read(sheet, ends, options),
        None if options.labels.is_none() && positions::is_in(&sheet) => positions::read(sheet, options),
        None => square::read(sheet, options),
    }
}
