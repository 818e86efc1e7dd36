//! Which sheet of a workbook holds what.

use super::{
    Row, Sheet,
    demands::{Placed, place},
    parse_distances,
};
use crate::{
    Metric, ReadError, ReadOptions, Source,
    draft::{Draft, Origin},
    error::{list, quote},
    guess::{
        headings::says,
        names::{key, suggestion, whole_number},
    },
};

const DISTANCES: &str = "dist* km afstand* entfernung* costs";
const MATRICES: &str = "matrix od";
const DURATIONS: &str = "time* duration* minutes";
const DEMANDS: &str = "demand* order* load* quantit* bedarf vraag";

/// A sheet to be chosen.
pub(crate) struct Choice<'a> {
    pub(crate) book: &'a Source,
    /// What it holds, and the flag that names it.
    pub(crate) what: &'static str,
    pub(crate) flag: &'static str,
    pub(crate) named: Option<&'a str>,
    /// Lists of words by which its name may tell, the surest first.
    pub(crate) hints: &'a [&'static str],
}

fn name(sheet: &Source) -> &str {
    sheet.page.as_ref().map_or("", |page| &page.name)
}

fn names(sheets: &[&Source]) -> String {
    list(sheets.iter().map(|sheet| quote(name(sheet))))
}

impl<'a> Choice<'a> {
    /// Reads the sheet that the user names; else the one of the `candidates` whose name tells; else the only one that
    /// can be read, or the one that `rank` prefers. Returns a note too.
    pub(crate) fn read<T>(
        &self,
        candidates: Vec<&'a Source>,
        read: impl Fn(&'a Source) -> Result<T, ReadError>,
        rank: impl Fn(&T) -> u8,
    ) -> Result<(T, Option<String>), ReadError> {
        let Self { book, what, flag, .. } = self;
        if let Some(wanted) = self.named {
            return Ok((read(self.find(wanted)?)?, None));
        }
        let hinted = self
            .hints
            .iter()
            .map(|hint| Vec::from_iter(candidates.iter().copied().filter(|sheet| says(name(sheet), hint))));
        let sheets = hinted.into_iter().find(|sheets| !sheets.is_empty()).unwrap_or(candidates.clone());
        let (mut found, mut faults) = (Vec::new(), Vec::new());
        for &sheet in &sheets {
            match read(sheet) {
                Ok(content) => found.push((sheet, content)),
                Err(fault) => faults.push(fault),
            }
        }
        let best = found.iter().map(|(_, content)| rank(content)).max();
        found.retain(|(_, content)| Some(rank(content)) == best);
        if found.len() > 1 {
            let names = names(&Vec::from_iter(found.iter().map(|found| found.0)));
            return Err(book.error(format!("{what} could be on any of the sheets {names}: choose with {flag}")));
        }
        match (found.pop(), &faults[..]) {
            (Some((sheet, content)), _) => Ok((
                content,
                (book.sheets.len() > 1).then(|| format!("{what} are on {}; {flag} names another", sheet.title())),
            )),
            (None, [fault]) => Err(fault.clone()),
            (None, _) => {
                let causes = faults.iter().take(5).map(|fault| format!("\n  {fault}")).collect::<String>();
                Err(book.error(format!("no sheet can be read as {what}; {flag} names it{causes}")))
            }
        }
    }

    fn find(&self, wanted: &str) -> Result<&'a Source, ReadError> {
        let sheets: Vec<&Source> = self.book.sheets.iter().collect();
        let is_numbered = |sheet: &&&Source| sheet.page.as_ref().map(|page| page.number) == whole_number(wanted);
        let found = sheets.iter().find(|sheet| key(name(sheet)) == key(wanted)).or(sheets.iter().find(is_numbered));
        found.copied().ok_or_else(|| {
            let hint = suggestion(wanted, &Vec::from_iter(sheets.iter().map(|sheet| name(sheet))));
            self.book.error(format!("there is no sheet {} among {}{hint}", quote(wanted), names(&sheets)))
        })
    }
}

impl Source {
    pub(crate) fn visible_sheets(&self) -> Vec<&Self> {
        self.sheets.iter().filter(|sheet| sheet.page.as_ref().is_some_and(|page| !page.is_hidden)).collect()
    }
}

/// The visible sheets that are more than a cover or a page of notes.
fn tables(book: &Source) -> Vec<&Source> {
    let mut sheets = book.visible_sheets();
    sheets.retain(|sheet| {
        book.sheets.len() == 1 || Sheet::new(sheet).rows.iter().take(50).map(Row::numbers).sum::<usize>() > 1
    });
    sheets
}

pub(crate) fn parse_workbook<'a>(book: &'a Source, options: &'a ReadOptions) -> Result<Draft<'a>, ReadError> {
    let wants_times = options.metric == Some(Metric::Duration);
    let hints: &[_] = if wants_times { &[DURATIONS, MATRICES] } else { &[DISTANCES, MATRICES] };
    let choice = Choice { book, what: "the distances", flag: "--sheet", named: options.sheet.as_deref(), hints };
    let (sheets, failed) = (tables(book), std::cell::RefCell::new(Vec::new()));
    let read = |sheet| parse_distances(sheet, options).inspect_err(|fault| failed.borrow_mut().push(fault.clone()));
    let is_timed = |draft: &Draft| draft.unit.as_ref().is_some_and(|unit| ["s", "min", "h"].contains(&&unit[..]));
    let rank = |draft: &Draft| {
        let virtues = [draft.origin != Origin::Positions, !draft.matrix.has_words(), is_timed(draft) == wants_times];
        virtues.into_iter().fold(0, |rank, virtue| 2 * rank + u8::from(virtue))
    };
    let (mut draft, note) = choice.read(sheets, read, rank)?;
    draft.notes.extend(note);
    // A matrix with a fault must not give way to straight lines unnoticed.
    if draft.origin == Origin::Positions {
        draft
            .warnings
            .extend(failed.into_inner().iter().map(|fault| format!("this sheet was not read as distances: {fault}")));
    }
    Ok(draft)
}

/// The sheet with the travel times, or the file itself if it is no workbook.
pub(crate) fn sheet_of_durations<'a>(
    file: &'a Source,
    distances: &Source,
    options: &'a ReadOptions,
) -> Result<&'a Source, ReadError> {
    let named = options.durations_sheet.as_deref();
    if !file.is_workbook() {
        return named.map_or(Ok(file), |_| Err(file.error("this is no workbook, so it takes no --durations-sheet")));
    }
    let choice = Choice {
        book: file,
        what: "the travel times",
        flag: "--durations-sheet",
        named,
        hints: &[DURATIONS, MATRICES],
    };
    let timed = ReadOptions { metric: Some(Metric::Duration), ..ReadOptions::default() };
    let read = |sheet| {
        parse_distances(sheet, &timed)
            .map(|draft| (sheet, draft.origin != Origin::Positions && sheet.title() != distances.title()))
    };
    Ok(choice.read(tables(file), read, |&(_, is_likely)| is_likely.into())?.0.0)
}

/// `None` if the workbook is that of the distances, and has no demands.
pub(super) fn demands<'a>(
    draft: &mut Draft,
    book: &'a Source,
    options: &'a ReadOptions,
) -> Result<Option<Placed<'a>>, ReadError> {
    let choice = Choice {
        book,
        what: "the demands",
        flag: "--demands-sheet",
        named: options.demands_sheet.as_deref(),
        hints: &[DEMANDS],
    };
    let mut sheets = tables(book);
    if book.path() == draft.source.path() || sheets.len() > 1 {
        let has_distances = |sheet: &Source| {
            parse_distances(sheet, &ReadOptions::default())
                .is_ok_and(|other| other.origin != Origin::Positions && !other.matrix.has_words())
        };
        sheets.retain(|sheet| {
            sheet.title() != draft.source.title() && (says(name(sheet), DEMANDS) || !has_distances(sheet))
        });
    }
    let is_asked = options.demands.is_some() || choice.named.is_some();
    if choice.named == Some("none") || (!is_asked && (sheets.is_empty() || draft.demands.is_some())) {
        return Ok(None);
    }
    let is_expected = is_asked
        || options.capacity.is_some()
        || !options.vehicle_types.is_empty()
        || sheets.iter().any(|sheet| says(name(sheet), DEMANDS));
    match choice.read(
        sheets.clone(),
        |sheet| place(draft, Sheet::new(sheet), options),
        |placed| u8::from(!placed.matched.is_by_order),
    ) {
        Ok((placed, note)) => {
            draft.notes.extend(note);
            Ok(Some(placed))
        }
        Err(fault) if is_expected => Err(fault),
        Err(_) => {
            draft
                .warnings
                .push(format!("no demands were taken from {}; --demands-sheet names their sheet", names(&sheets)));
            Ok(None)
        }
    }
}
