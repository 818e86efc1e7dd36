//! The `routebound` command line: arguments, progress and printing.
//!
//! A program of your own gets every command, experiments and reports included, with its own methods:
//!
//! ```no_run
//! use routebound_solver::{Kind, Method, Registry};
//!
//! fn main() -> std::process::ExitCode {
//!     let zero = Method::new("zero", Kind::Bound, |run| {
//!         run.offer_bound(0.0);
//!         Ok(())
//!     });
//!     routebound::run(Registry::standard().with(zero))
//! }
//! ```

mod commands;
mod describe;
mod destination;
mod failure;
mod flags;
mod interrupt;
mod output;
mod progress;
mod table;

use std::process::ExitCode;

use routebound_solver::Registry;

/// Runs the command in the process's arguments, with these methods.
///
/// The exit code is 0 if the question was answered, 1 if a run failed or a solution is infeasible, and 2 for bad input.
pub fn run(registry: Registry) -> ExitCode {
    match commands::Command::from_arguments(&registry).run(&registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
