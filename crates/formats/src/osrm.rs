//! The JSON response of OSRM's table service.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::{
    DecimalMark, Metric, ReadError, ReadOptions, Source,
    draft::Draft,
    error::quote,
    matrix::Matrix,
    numbers::{Numbers, Token},
};

#[derive(Deserialize)]
struct Response<'a> {
    code: Option<String>,
    message: Option<String>,
    #[serde(borrow)]
    distances: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    durations: Option<Vec<&'a RawValue>>,
    sources: Option<Vec<Waypoint>>,
    destinations: Option<Vec<Waypoint>>,
}

#[derive(Deserialize)]
struct Waypoint {
    #[serde(default)]
    name: String,
    location: Option<[f64; 2]>,
}

/// Counts lines up to pieces of the text that are met in order, so that reading stays linear.
struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn token(&mut self, value: &'a RawValue) -> Token<'a> {
        let offset = value.get().as_ptr() as usize - self.text.as_ptr() as usize;
        self.line += self.text[self.offset..offset].bytes().filter(|&byte| byte == b'\n').count();
        self.offset = offset;
        Token { line: self.line, text: value.get() }
    }
}

pub(crate) fn parse<'a>(source: &'a Source, options: &ReadOptions) -> Result<Draft<'a>, ReadError> {
    let response: Response = serde_json::from_str(source.text())
        .map_err(|error| source.error_at(error.line(), format!("this is not an OSRM table response: {error}")))?;
    if let Some(code) = response.code.as_ref().filter(|code| !code.eq_ignore_ascii_case("ok")) {
        return Err(source.error(format!(
            "OSRM answered {}: {}",
            quote(code),
            quote(&response.message.unwrap_or_default())
        )));
    }
    let (table, rows) = match (options.metric, response.distances, response.durations) {
        (None | Some(Metric::Distance), Some(rows), _) => ("distances, in metres", rows),
        (None | Some(Metric::Duration), _, Some(rows)) => ("durations, in seconds", rows),
        (Some(Metric::Duration), ..) => return Err(source.error("the OSRM response has no `durations`")),
        _ => return Err(source.error("the OSRM response has no `distances`: ask it for annotations=distance")),
    };
    let mut draft = Draft::new(source, read_table(source, &rows)?);
    draft.notes.push(format!("the costs are OSRM's {table}"));

    let locations =
        |waypoints: &[Waypoint]| waypoints.iter().map(|waypoint| waypoint.location).collect::<Option<Vec<_>>>();
    if let (Some(sources), Some(destinations)) = (&response.sources, &response.destinations)
        && locations(sources) != locations(destinations)
    {
        return Err(
            source.error("the sources are not the destinations: ask OSRM for the table of all stops to all stops")
        );
    }
    if let Some(waypoints) = response.sources.or(response.destinations) {
        if waypoints.len() != rows.len() {
            return Err(source.error(format!("there are {} waypoints, but {} rows", waypoints.len(), rows.len())));
        }
        draft.coordinates = locations(&waypoints);
        draft.names =
            waypoints.into_iter().map(|waypoint| Some(waypoint.name).filter(|name| !name.is_empty())).collect();
    }
    Ok(draft)
}

fn read_table<'a>(source: &'a Source, rows: &[&'a RawValue]) -> Result<Matrix, ReadError> {
    let mut lines = LineCounter { text: source.text(), offset: 0, line: 1 };
    let numbers = Numbers::new(source, DecimalMark::Point);
    let mut matrix = Matrix::new(rows.len(), source, rows.first().map_or(1, |row| lines.token(row).line))?;
    for (from, row) in rows.iter().enumerate() {
        let line = lines.token(row).line;
        let cells = serde_json::from_str::<Vec<&RawValue>>(row.get()).ok().filter(|cells| cells.len() == rows.len());
        let cause = || format!("row {} must be a list of {} numbers: the table must be square", from + 1, rows.len());
        for (to, cell) in cells.ok_or_else(|| source.error_at(line, cause()))?.into_iter().enumerate() {
            matrix.read(from, to, lines.token(cell), &numbers)?;
        }
    }
    Ok(matrix)
}
