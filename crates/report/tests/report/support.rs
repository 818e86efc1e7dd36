//! Builds a report, and reads it back.

use std::{collections::HashMap, fs};

use routebound_report::{Summary, build};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::store::{run, write};

/// Text that means something in HTML, a script, a spreadsheet and LaTeX.
pub(crate) const AWKWARD: &str = r#"=1+1</script><img src=x> & "50%_{a}\b""#;

pub(crate) struct Report {
    pub(crate) summary: Summary,
    pub(crate) html: String,
    pub(crate) rows: Vec<HashMap<String, String>>,
}

pub(crate) fn report(records: &[Value]) -> Report {
    merged_report(&[records])
}

pub(crate) fn merged_report(experiments: &[&[Value]]) -> Report {
    let root = TempDir::new().unwrap();
    let stored = experiments.iter().zip(["first", "second"]).map(|(records, name)| {
        write(&root.path().join(name), name, records);
        root.path().join(name)
    });
    let summary = build(&stored.collect::<Vec<_>>(), &root.path().join("out")).unwrap();
    let html = fs::read_to_string(summary.path()).unwrap();
    assert!(!html.contains(root.path().to_str().unwrap()), "the page names a folder of this machine");
    let table = csv::Reader::from_path(root.path().join("out/results.csv")).unwrap();
    Report { summary, html, rows: table.into_deserialize().map(Result::unwrap).collect() }
}

impl Report {
    /// The terminal's text, with single spaces between its columns.
    pub(crate) fn text(&self) -> String {
        squeezed(&self.summary.to_string())
    }

    /// The page's markup from one section to the next.
    pub(crate) fn section(&self, id: &str) -> &str {
        let (_, rest) = self.html.split_once(&format!(r#"<section id="{id}">"#)).expect("the section is there");
        rest.split("</section>").next().unwrap()
    }
}

pub(crate) fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Markup as a reader sees it, with a space between cells.
pub(crate) fn words(html: &str) -> String {
    let texts = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    squeezed(&texts.collect::<Vec<_>>().join(" "))
}

#[track_caller]
pub(crate) fn assert_has(text: &str, expected: &str) {
    assert!(text.contains(expected), "{expected:?} is not in:\n{text:.4000}");
}

/// A run on an instance that has no file.
pub(crate) fn file_run(seed: u64, method: &str, outcome: Value) -> Value {
    run("files", 9, seed, method, outcome)
}

pub(crate) fn optimal(cost: f64, seconds: f64) -> Value {
    json!({"status": "optimal", "lower_bound": cost, "upper_bound": cost, "seconds": seconds})
}

pub(crate) fn bound(value: f64) -> Value {
    json!({"lower_bound": value})
}

pub(crate) fn stopped(lower: f64, upper: Option<f64>) -> Value {
    json!({"status": "time-limit", "lower_bound": lower, "upper_bound": upper, "seconds": 60.4})
}
