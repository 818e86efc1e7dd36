//! `routebound verify`

use std::{fs::File, path::PathBuf, time::Duration};

use clap::value_parser;
use routebound_checker::{Fault, Limits, Refusal, Verified};
use routebound_formats::Document;
use routebound_model::Decimal;
use routebound_solver::Settings;
use serde::Serialize;

use crate::{
    describe::{self, Problem, fact},
    failure::Failure,
    flags::{self, Input},
    output, table,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Give up after so many seconds
    #[arg(long, value_name = "S", default_value = "3600", value_parser = flags::seconds, allow_negative_numbers = true)]
    time_limit: Duration,
    /// Give up before taking this many megabytes
    #[arg(long, value_name = "MB", default_value_t = Settings::DEFAULT_MEMORY_MB, value_parser = value_parser!(u64).range(1..))]
    memory_limit: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
    /// What solve or certify wrote with --proof
    #[arg(help_heading = None)]
    proof: PathBuf,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    problem: Problem<'a>,
    valid: bool,
    lower_bound: Option<f64>,
    upper_bound: Option<f64>,
    optimal: bool,
    infeasible: bool,
    verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let path = arguments.proof.display();
    let file =
        File::open(&arguments.proof).map_err(|error| Failure::input(format!("{path} cannot be read: {error}")))?;
    let document = arguments.input.read()?;
    let limits = Limits::default().time_limit(arguments.time_limit).memory_limit_mb(arguments.memory_limit);
    let checked = crate::verify(document.instance(), file, &limits);
    match &checked {
        Err(refusal) if refusal.fault() == Fault::Unreadable => {
            return Err(Failure::input(format!("{path}, {refusal}")));
        }
        _ if arguments.json => output::json(&json(&document, &checked))?,
        Ok(verified) => output::print(text(&document, verified))?,
        Err(_) => output::print(table::render(&[fact("valid", "no")], &[]))?,
    }
    checked.map(drop).map_err(|refusal| match refusal.fault() {
        Fault::Limit => Failure::run(format!("{path}, {refusal}; --time-limit and --memory-limit allow more")),
        _ => Failure::run(format!("{path}, {refusal}")),
    })
}

fn json<'a>(document: &'a Document, checked: &Result<Verified, Refusal>) -> Json<'a> {
    let verified = checked.as_ref().ok();
    Json {
        problem: Problem::of(document),
        valid: verified.is_some(),
        lower_bound: verified.and_then(Verified::lower_bound).map(Decimal::to_f64),
        upper_bound: verified.and_then(Verified::upper_bound).map(Decimal::to_f64),
        optimal: verified.is_some_and(Verified::is_optimal),
        infeasible: verified.is_some_and(|verified| verified.lower_bound().is_none()),
        verdict: checked.as_ref().map_or_else(Refusal::to_string, Verified::to_string),
        line: checked.as_ref().err().map(Refusal::line),
    }
}

fn text(document: &Document, verified: &Verified) -> String {
    let mut facts = describe::instance_facts(document);
    facts.push(fact("valid", "yes"));
    for (label, bound) in [("lower bound", verified.lower_bound()), ("upper bound", verified.upper_bound())] {
        facts.extend(bound.map(|bound| fact(label, describe::amount(document, bound))));
    }
    facts.push(fact("optimal", if verified.is_optimal() { "yes" } else { "no" }));
    format!("{}\n{verified}\n", table::render(&facts, &[]))
}
