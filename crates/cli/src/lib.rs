//! Lower bounds and proven optima for asymmetric vehicle routing with several compartments.
//!
//! [`read`] or [`generate`] an instance, [`solve`] it, and [`certify`] routes:
//!
//! ```
//! use routebound::{Family, Parameters, Settings, Standing};
//!
//! let instance = routebound::generate(&Parameters::new(Family::Clustered).customers(20), 1)?;
//! let settings = Settings::default().time_limit(std::time::Duration::from_secs(60));
//! let bound = routebound::solve(&instance, "lp-cuts", &settings)?.lower_bound;
//! let routes = routebound::solve(&instance, "heuristic", &settings)?.solution().ok_or("no routes")?;
//! let certified = routebound::certify(&instance, &routes, &settings)?;
//! assert!(bound <= certified.outcome().lower_bound);
//! assert_eq!(certified.standing(), Some(Standing::Optimal));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`verify`] checks the proof of a bound, with none of the solver's code:
//!
//! ```
//! use routebound::{CheckLimits, Family, Parameters, Proof, Settings};
//!
//! let instance = routebound::generate(&Parameters::new(Family::Uniform).customers(20), 1)?;
//! let (proof, mut file) = (Proof::default(), Vec::new());
//! routebound::solve(&instance, "exact", &Settings::default().proof(&proof))?;
//! proof.write(&mut file)?;
//! assert!(routebound::verify(&instance, &file[..], &CheckLimits::default())?.is_optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The command line is built on the same functions. A program of your own gets every command,
//! experiments and reports included, with its own methods:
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

mod certification;
mod commands;
mod describe;
mod destination;
#[doc(hidden)]
pub mod embedding;
mod error;
mod facade;
mod failure;
mod flags;
mod interrupt;
mod output;
mod progress;
mod routes_file;
mod table;

use std::process::ExitCode;

pub use routebound_checker::{Fault, Limits as CheckLimits, Refusal, Verified, verify};
pub use routebound_formats::{Document, ReadError, ReadOptions, Source};
pub use routebound_generator::{Family, ParameterError, Parameters, Symmetry};
pub use routebound_model::{Instance, Solution};
pub use routebound_solver::{Outcome, Proof, Registry, Settings, Standing, Status};

pub use self::{
    certification::Certification,
    error::Error,
    facade::{certify, generate, read, read_source, solve, solve_with},
};

/// Runs the command in the process's arguments, with these methods.
///
/// The exit code is 0 if the question was answered, 1 if a run failed or a solution is infeasible, and 2 for bad input.
pub fn run(registry: Registry) -> ExitCode {
    commands::run(&registry, std::env::args_os().collect()).into()
}
