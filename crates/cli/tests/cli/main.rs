//! The `routebound` binary, run as users run it.

mod experiment;
mod support;
mod usage;
