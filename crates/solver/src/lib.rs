//! Lower bounds, a heuristic and exact methods for the asymmetric vehicle routing problem with several compartments.
//!
//! Take a [`Method`] from the [`Registry`], and [`Method::solve`] an instance with it.
//!
//! To learn how it works, build these pages with `cargo xtask doc`, and start at the modules `methods` and `search`.
//!
//! # Layers
//!
//! Each module imports only from the rows below its own.
//!
//! | modules | job |
//! | --- | --- |
//! | `methods` | the registry, each method as an assembly of parts, and the supervisor that holds one to its limits |
//! | `search` | the tree over either relaxation, the branching rules, and the driver that shares out the work |
//! | `bounds`, `compact`, `heuristic` | the combinatorial bounds, the compact models, and good routes |
//! | `cover` | the exact cover of enumerated routes |
//! | `colgen`, `arc_lp` | the restricted master with its loop, and the two-index LP |
//! | `pricing` | labelling, arc fixing and enumeration |
//! | `cuts`, `assignment` | the families of cuts with their one loop, and the assignment relaxation |
//! | `lp` | the LP engine, and safe bounds from duals |
//! | `run` | limits, results and progress |
//! | `proof`, `infeasibility` | the typed steps of a proof with their writer, and the reasons why there are no routes |
//! | `problem` | the instance as the algorithms see it, and its resources |
//! | `algorithms` | textbook routines that know nothing of routing |
//!
//! Each part has its parameters beside it, in a struct whose name ends in `Params`. None of them decides whether a
//! bound is valid: they trade time against strength. A change of a default can change a method's results, so raise
//! that method's version.

// Without an engine, nothing reads the rows and columns that are built for one.
#![cfg_attr(not(feature = "highs"), allow(dead_code))]

mod algorithms;
mod arc_lp;
mod assignment;
mod bounds;
mod colgen;
mod compact;
mod cover;
mod cuts;
mod heuristic;
mod infeasibility;
mod lp;
mod methods;
mod pricing;
mod problem;
mod proof;
mod run;
mod search;
#[cfg(test)]
mod testing;

pub use compact::ModelFormat;
#[cfg(feature = "bench")]
pub use methods::replay::RecordedMasters;
pub use methods::{Handling, Kind, Method, Registry, Relation, Setting, export, export_warnings};
pub use proof::Proof;
pub use run::{
    ArcValue, BindingCut, BoundStep, Explanation, Flaw, Halt, Iteration, Outcome, Parameter, ParameterError,
    ParameterValue, ParameterValues, RoundBound, Run, Settings, Standing, Status, Term, TracePoint, ViolatedCut,
    WeightedRoute, fix_fleet, percent_rounded_up,
};

/// The version of the HiGHS library that is linked in.
pub fn highs_version() -> String {
    lp::highs::version()
}
