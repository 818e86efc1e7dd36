//! Distances in a spreadsheet: a square matrix, with or without names, unless it is a list of roads.

use std::collections::HashMap;

use super::{
    roads,
    sheet::{Row, Sheet},
};
use crate::{
    ReadError, ReadOptions, Source,
    draft::{Draft, name_key},
    error::quote,
    matrix::{Matrix, is_missing_mark},
    numbers::{Token, looks_numeric},
};

pub(crate) fn parse_distances<'a>(source: &'a Source, options: &ReadOptions) -> Result<Draft<'a>, ReadError> {
    let mut sheet = Sheet::new(source)?;
    let mut draft = if let Some((header, ends)) = roads::header(&sheet) {
        sheet.drop_titles(header);
        roads::read(&mut sheet, ends, options)?
    } else {
        // A title fills a cell or two, where a header or a row of distances reaches the table's right edge.
        let widest = sheet.rows.iter().map(Row::width).max().unwrap_or(0);
        sheet.drop_titles(
            sheet
                .rows
                .iter()
                .take_while(|row| row.width() < 2 || (row.filled() <= 2 && row.width() + 1 < widest))
                .count(),
        );
        matrix(&sheet, options)?
    };
    draft.names_are_keys = draft.names.is_some();
    draft.notes = sheet.notes;
    Ok(draft)
}

fn is_entry(cell: Token) -> bool {
    looks_numeric(cell.text) || is_missing_mark(cell.text)
}

/// Where a matrix has its names.
#[derive(Clone, Copy)]
struct Labels {
    header: bool,
    first_column: bool,
}

fn labels(sheet: &Sheet) -> Result<Labels, ReadError> {
    let (top, rest) = (&sheet.rows[0], &sheet.rows[1..]);
    let mostly_text = |cells: Vec<Token>| cells.iter().filter(|&&cell| !is_entry(cell)).count() * 2 > cells.len();
    let (across, down): (Vec<_>, Vec<_>) =
        (top.cells().skip(1).collect(), rest.iter().map(|row| row.cell(0)).collect());
    // Numbers are names if the first row repeats the first column, under a corner that is no distance.
    let repeats = across.len() == down.len() && across.iter().zip(&down).all(|(a, b)| a.text == b.text);
    let counts_up = down
        .windows(2)
        .all(|pair| pair[0].text.parse::<u64>().is_ok_and(|id| Ok(id.wrapping_add(1)) == pair[1].text.parse()));
    let corner = top.cell(0);
    let is_blank_diagonal = rest.iter().zip(1..).all(|(row, column)| row.cell(column).text == corner.text);
    if repeats
        && corner.text.is_empty()
        && is_blank_diagonal
        && counts_up
        && down.iter().all(|cell| looks_numeric(cell.text))
    {
        let cause = "the first row and column may be numbers of stops or distances: write a word in the top left cell, or 0 on the diagonal";
        return Err(sheet.source.error_at(top.line, cause));
    }
    let numbered = !is_entry(corner) || (repeats && !looks_numeric(corner.text) && !is_blank_diagonal);
    let (header, first_column) = (mostly_text(across), mostly_text(down));
    let widest = sheet.rows.iter().map(Row::width).max().unwrap_or(0);
    Ok(match (header, first_column) {
        (false, false) if numbered => Labels { header: true, first_column: true },
        (false, false) => Labels { header: widest + 1 == sheet.rows.len() && is_index(top), first_column: false },
        _ => Labels { header, first_column },
    })
}

/// Whether a row reads 0, 1, 2, ... or 1, 2, 3, ...
fn is_index(row: &Row) -> bool {
    [0, 1].into_iter().any(|first| row.cells().zip(first..).all(|(cell, id)| cell.text.parse() == Ok::<u64, _>(id)))
}

fn matrix<'a>(sheet: &Sheet<'a>, options: &ReadOptions) -> Result<Draft<'a>, ReadError> {
    let source = sheet.source;
    let Labels { header, first_column } = labels(sheet)?;
    let (top, rows, left) = (&sheet.rows[0], &sheet.rows[usize::from(header)..], usize::from(first_column));
    // R writes no corner cell above the names of the rows.
    let corner =
        if header && top.width() == rows.len() && rows.iter().any(|row| row.width() > top.width()) { 0 } else { left };
    let nodes = if header { top.width() - corner } else { rows.iter().map(Row::width).max().unwrap_or(left) - left };
    let column_names: Vec<Token> = if header { top.cells().skip(corner).collect() } else { Vec::new() };
    let row_names: Vec<Token> = if first_column { rows.iter().map(|row| row.cell(0)).collect() } else { Vec::new() };
    let (row_of, column_of) = (index_names(source, &row_names)?, index_names(source, &column_names)?);
    if nodes != rows.len() {
        let (extra, others) = if nodes > rows.len() { (&column_names, &row_of) } else { (&row_names, &column_of) };
        let stray = extra.iter().find(|name| !others.is_empty() && !others.contains_key(&name_key(name.text)));
        let hint =
            stray.map(|name| format!("; {} is not both a row and a column", quote(name.text))).unwrap_or_default();
        let cause = format!("a distance matrix is square, but this has {} rows and {nodes} columns{hint}", rows.len());
        return Err(source.error_at(rows.get(nodes).or(rows.last()).unwrap_or(top).line, cause));
    }
    let mut targets: Vec<usize> = (0..nodes).collect();
    for (target, name) in targets.iter_mut().zip(&column_names).filter(|_| first_column) {
        let unmatched =
            || source.error_at(name.line, format!("the column {} has no row of that name", quote(name.text)));
        *target = *row_of.get(&name_key(name.text)).ok_or_else(unmatched)?;
    }

    let numbers =
        sheet.numbers(rows.iter().filter(|row| row.has_marks()).flat_map(|row| row.cells().skip(left)), options)?;
    let mut matrix = Matrix::new(nodes, source, top.line)?;
    for (from, row) in rows.iter().enumerate() {
        let ends_on_diagonal = row.length() + 1 == left + nodes && targets[nodes - 1] == from;
        if row.width() > left + nodes || (row.length() < left + nodes && !ends_on_diagonal) {
            let found = if row.width() > left + nodes { row.width() } else { row.length() };
            return Err(source
                .error_at(row.line, format!("expected {nodes} distances in this row, but found {}", found - left)));
        }
        for (column, &to) in targets.iter().enumerate() {
            matrix.read(from, to, row.cell(left + column), &numbers)?;
        }
    }
    let is_empty = |upper: bool| {
        (0..nodes).all(|a| (0..a).all(|b| if upper { matrix.get(b, a) } else { matrix.get(a, b) }.is_none()))
    };
    if is_empty(true) != is_empty(false) {
        let cause =
            "only one triangle of the matrix is filled, so no route could return: fill in the other direction too";
        return Err(source.error_at(rows[0].line, cause));
    }
    let mut draft = Draft::new(source, matrix);
    let names = if first_column { row_names } else { column_names };
    draft.names = (!names.is_empty()).then(|| names.iter().map(|name| name.text.to_owned()).collect());
    Ok(draft)
}

/// The position of each name, which must be there and unique.
pub(super) fn index_names(source: &Source, names: &[Token]) -> Result<HashMap<String, usize>, ReadError> {
    let mut positions = HashMap::new();
    for (position, name) in names.iter().enumerate() {
        if name.text.is_empty() {
            return Err(source.error_at(name.line, "a stop has no name"));
        }
        if let Some(earlier) = positions.insert(name_key(name.text), position) {
            let cause = format!("duplicate stop {}, already named in line {}", quote(name.text), names[earlier].line);
            return Err(source.error_at(name.line, cause));
        }
    }
    Ok(positions)
}
