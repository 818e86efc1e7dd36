//! `routebound compare`

use std::{fs, path::PathBuf};

use super::report::fail_on;
use crate::{failure::Failure, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder of the earlier experiment
    #[arg(value_name = "A")]
    before: PathBuf,
    /// The folder of the later one
    #[arg(value_name = "B")]
    after: PathBuf,
    /// Also write a page, with a plot and every changed run
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let comparison = routebound_report::compare(&arguments.before, &arguments.after)?;
    output::print(format_args!("{comparison}\n"))?;
    comparison.warnings().iter().for_each(|warning| output::message(format_args!("warning: {warning}")));
    if let Some(path) = &arguments.html {
        let failure = |error| Failure::run(format!("cannot write {}: {error}", path.display()));
        fs::write(path, comparison.html()).map_err(failure)?;
    }
    fail_on(comparison.contradictions())
}
