//! `routebound convert`

use std::path::PathBuf;

use routebound_formats::{pyvrp_caveat, write_vrplib};

use crate::{destination::Destination, failure::Failure, flags::Input, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Write to this file rather than to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let destination = Destination::checked(arguments.output.as_deref(), &arguments.input.paths())?;
    let document = arguments.input.read()?;
    output::note(format!("the fleet is {} ({})", document.instance().fleet().size(), document.fleet_rule()));
    pyvrp_caveat(document.instance()).iter().for_each(output::warning);
    Destination::write_or_print(destination, &write_vrplib(document.instance()))
}
