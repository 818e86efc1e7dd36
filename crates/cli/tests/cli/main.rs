//! The `routebound` binary, run as users run it.

mod cases;
mod certify;
mod experiment;
mod files;
mod library;
mod proofs;
mod report;
mod solve;
mod support;
mod times;
mod usage;
