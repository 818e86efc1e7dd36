//! A road network, with one row for each arc.

use std::collections::HashMap;

use super::sheet::{Row, Sheet};
use crate::{
    ReadError, ReadOptions,
    draft::{Draft, name_key},
    error::quote,
    matrix::Matrix,
    numbers::looks_numeric,
};

/// The row with headings like `from, to, distance`, and the columns of a road's start and end.
pub(super) fn header(sheet: &Sheet) -> Option<(usize, [usize; 2])> {
    let ends = |row: &Row| {
        let find = |names: [&str; 3]| {
            row.cells().position(|cell| names.iter().any(|name| cell.text.eq_ignore_ascii_case(name)))
        };
        Some([find(["from", "origin", "source"])?, find(["to", "destination", "target"])?])
    };
    let top = sheet.rows.iter().take(20).enumerate();
    top.filter(|(_, row)| row.width() >= 3).find_map(|(index, row)| Some((index, ends(row)?)))
}

/// Reads a sheet whose first row is the header.
pub(super) fn read<'a>(sheet: &mut Sheet<'a>, ends: [usize; 2], options: &ReadOptions) -> Result<Draft<'a>, ReadError> {
    let length = length_column(sheet, ends)?;
    let (source, header, roads) = (sheet.source, &sheet.rows[0], &sheet.rows[1..]);
    let (mut names, mut nodes, mut first_lines, mut arcs) = (Vec::new(), HashMap::new(), HashMap::new(), Vec::new());
    for road in roads {
        if road.width() > header.width()
            || ends.iter().chain([&length]).any(|&column| road.cell(column).text.is_empty())
        {
            return Err(source.error_at(road.line, "a road needs from, to and its length, each under its heading"));
        }
        let arc = ends.map(|column| {
            *nodes.entry(name_key(road.cell(column).text)).or_insert_with(|| {
                names.push(road.cell(column).text.to_owned());
                names.len() - 1
            })
        });
        if let Some(earlier) = first_lines.insert(arc, road.line) {
            return Err(source.error_at(road.line, format!("duplicate road, already given in line {earlier}")));
        }
        arcs.push(arc);
    }
    let numbers = sheet.numbers(roads.iter().map(|road| road.cell(length)), options)?;
    let mut matrix = Matrix::new(names.len(), source, header.line)?;
    for (road, [from, to]) in roads.iter().zip(arcs) {
        matrix.read(from, to, road.cell(length), &numbers)?;
    }
    let mut draft = Draft::new(source, matrix);
    (draft.names, draft.is_network) = (Some(names), true);
    Ok(draft)
}

/// The only other column, or the only other one with numbers.
fn length_column(sheet: &mut Sheet, ends: [usize; 2]) -> Result<usize, ReadError> {
    let header = &sheet.rows[0];
    let is_numeric =
        |&column: &usize| sheet.rows[1..].iter().take(20).any(|road| looks_numeric(road.cell(column).text));
    let others = (0..header.width()).filter(|column| !ends.contains(column));
    let (lengths, remarks): (Vec<usize>, Vec<usize>) =
        others.partition(|column| header.width() == 3 || is_numeric(column));
    let [length] = lengths[..] else {
        let cause = format!("a list of roads has one column of lengths, but this has {}", lengths.len());
        return Err(sheet.source.error_at(header.line, cause));
    };
    let note = |&column: &usize| format!("the roads' column {} was passed over", quote(header.cell(column).text));
    sheet.notes.extend(remarks.iter().map(note));
    Ok(length)
}
