//! One module for each command, with its `Arguments` and its `run`.

mod compare;
mod experiment;
mod experiment_progress;
mod init;
mod methods;
mod report;
mod worker;

use clap::{CommandFactory, FromArgMatches, Parser};
use routebound_solver::Registry;

use crate::failure::Failure;

/// Lower bounds and proven optima for asymmetric vehicle routing with several compartments.
#[derive(Parser)]
#[command(name = "routebound", version)]
pub(crate) enum Command {
    /// Run what is missing of an experiment, and write its report
    Experiment(experiment::Arguments),
    /// Write commented configs to start from; existing files are kept
    Init(init::Arguments),
    #[command(hide = true)]
    Worker(worker::Arguments),
    /// Build the report of an experiment from its records, or merge several into one
    Report(report::Arguments),
    /// Show what changed between two experiments
    Compare(compare::Arguments),
    /// List the methods, with what each relaxes and costs
    Methods(methods::Arguments),
}

impl Command {
    /// Ends the process after `--help`, `--version` or a usage error.
    pub(crate) fn from_arguments(registry: &Registry) -> Self {
        let names: Vec<&str> = registry.methods().iter().map(|method| method.name()).collect();
        let list = format!("Methods: {}", names.join(", "));
        let command = Self::command().after_help(&list).mut_subcommands(|command| {
            let takes_method = command.get_arguments().any(|argument| argument.get_long() == Some("method"));
            if takes_method { command.after_help(&list) } else { command }
        });
        Self::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
    }

    pub(crate) fn run(self, registry: &Registry) -> Result<(), Failure> {
        match self {
            Self::Experiment(arguments) => experiment::run(&arguments, registry),
            Self::Init(arguments) => init::run(&arguments),
            Self::Worker(arguments) => worker::run(&arguments, registry),
            Self::Report(arguments) => report::run(&arguments),
            Self::Compare(arguments) => compare::run(&arguments),
            Self::Methods(arguments) => methods::run(&arguments, registry),
        }
    }
}
