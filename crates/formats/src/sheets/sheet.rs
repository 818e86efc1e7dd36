//! A CSV file as rows of trimmed cells, whatever its separator.

use csv::{ReaderBuilder, StringRecord};

use crate::{
    DecimalMark, ReadError, ReadOptions, Source,
    error::quote,
    numbers::{Numbers, Token},
};

pub(super) struct Row {
    pub(super) line: usize,
    record: StringRecord,
    /// Empty columns at the left of the whole table.
    margin: usize,
}

impl Row {
    /// A cell; empty beyond the row's end.
    #[inline]
    pub(super) fn cell(&self, column: usize) -> Token<'_> {
        let text = self.record.get(self.margin + column).unwrap_or_default();
        // Nearly every cell of a large table is a bare number, which is not worth a look for Unicode's spaces.
        let is_bare = [text.bytes().next(), text.bytes().next_back()].iter().flatten().all(u8::is_ascii_digit);
        Token { line: self.line, text: if is_bare { text } else { text.trim() } }
    }

    /// Whether any cell has a point or a comma.
    pub(super) fn has_marks(&self) -> bool {
        self.record.as_slice().contains('.') || self.record.as_slice().contains(',')
    }

    /// The columns up to the last filled one.
    pub(super) fn width(&self) -> usize {
        (0..self.record.len()).rev().find(|&column| !self.cell(column).text.is_empty()).map_or(0, |last| last + 1)
    }

    /// The cells that the line has, filled or not.
    pub(super) fn length(&self) -> usize {
        self.record.len().saturating_sub(self.margin)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Token<'_>> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub(super) fn has_several(&self) -> bool {
        self.cells().filter(|cell| !cell.text.is_empty()).nth(1).is_some()
    }

    pub(super) fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.text.is_empty()).count()
    }
}

pub(super) struct Sheet<'a> {
    pub(super) source: &'a Source,
    /// The rows that hold something.
    pub(super) rows: Vec<Row>,
    separator: u8,
    pub(super) notes: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(source: &'a Source) -> Result<Self, ReadError> {
        let first_line = source.text().lines().next().unwrap_or_default().trim_matches('"');
        let declared = first_line.to_ascii_lowercase().strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        let separator = declared.unwrap_or_else(|| likeliest_separator(source.text()));
        let mut rows = read_rows(source.text(), separator);
        rows.retain(|row| row.width() > 0 && !(row.line == 1 && declared.is_some()));
        let mut sheet = Self { source, rows, separator, notes: source.encoding_note().into_iter().collect() };
        sheet.drop_spacers();
        sheet.drop_margin();
        if sheet.rows.iter().all(|row| row.width() < 2) {
            return Err(source.error_at(
                1,
                "this is not VRPLIB, TSPLIB or JSON, nor a table separated by commas, semicolons or tabs",
            ));
        }
        Ok(sheet)
    }

    /// Removes the columns that are empty from top to bottom.
    fn drop_spacers(&mut self) {
        let mut is_used = vec![false; self.rows.iter().map(Row::width).max().unwrap_or(0)];
        let mut unused = is_used.len();
        for row in &self.rows {
            for (cell, is_used) in row.cells().zip(&mut is_used) {
                unused -= usize::from(!cell.text.is_empty() && !std::mem::replace(is_used, true));
            }
            if unused == 0 {
                return;
            }
        }
        for row in &mut self.rows {
            let kept = row.record.iter().enumerate().filter(|(column, _)| is_used.get(*column) != Some(&false));
            row.record = kept.map(|(_, cell)| cell).collect();
        }
    }

    /// A title may start further left than its table.
    fn drop_margin(&mut self) {
        let indent = |row: &Row| row.cells().take_while(|cell| cell.text.is_empty()).count();
        let margin = self.rows.iter().filter(|row| row.has_several()).map(indent).min().unwrap_or(0);
        // A matrix without names may have nothing in its first cell, but never in its whole first column.
        self.rows.iter_mut().for_each(|row| row.margin = margin.min(indent(row)));
    }

    /// Removes the rows above the table, and tells the user.
    pub(super) fn drop_titles(&mut self, count: usize) {
        for row in self.rows.drain(..count) {
            let text = row.cells().map(|cell| cell.text).collect::<Vec<_>>().join(" ");
            self.notes.push(format!(
                "{}, line {} was passed over as a title: {}",
                self.source.path().display(),
                row.line,
                quote(&text)
            ));
        }
    }

    /// Semicolons are what spreadsheets write where the comma marks decimals.
    pub(super) fn numbers<'t>(
        &self,
        cells: impl Iterator<Item = Token<'t>>,
        options: &ReadOptions,
    ) -> Result<Numbers<'a>, ReadError> {
        let usual = if self.separator == b';' { DecimalMark::Comma } else { DecimalMark::Point };
        let marked = cells.filter(|cell| cell.text.bytes().any(|byte| byte == b'.' || byte == b','));
        Numbers::detect(self.source, marked, usual, options.decimal_mark)
    }
}

fn read_rows(text: &str, separator: u8) -> Vec<Row> {
    let mut reader =
        ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let row = |record: StringRecord| {
        // The reader places a record before the blank lines that precede it.
        let (line, byte) =
            record.position().map_or((1, 0), |position| (position.line() as usize, position.byte() as usize));
        Row { line: line + text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count(), record, margin: 0 }
    };
    // Reading text from memory with rows of any length cannot fail.
    reader.records().flatten().map(row).collect()
}

/// The first separator that splits most of the first rows. Commas come last, as they also occur in numbers and names.
fn likeliest_separator(text: &str) -> u8 {
    let sample: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).take(30).collect();
    let sample = sample.join("\n");
    let splits_most = |separator: &u8| {
        let rows = read_rows(&sample, *separator);
        rows.iter().filter(|row| row.has_several()).count() * 2
            >= rows.iter().filter(|row| row.width() > 0).count().max(1)
    };
    [b'\t', b';', b'|', b',']
        .into_iter()
        .filter(|separator| sample.as_bytes().contains(separator))
        .find(splits_most)
        .unwrap_or(b',')
}
