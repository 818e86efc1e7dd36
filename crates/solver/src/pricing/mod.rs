//! Column generation for the set-partitioning model, split by step.
//!
//! The [`master`] LP gives duals, which become [`prices`] on arcs. The [`graph`] carries them to the [`labelling`],
//! whose two halves [`join`] into routes of negative reduced cost. [`generation`] repeats that until none is left.
//! Once the gap is small, the [`expansion`] fixes arcs and [`enumeration`] lists all routes that matter in a [`pool`].

pub(crate) mod column;
mod completion;
mod enumeration;
pub(crate) mod expansion;
pub(crate) mod generation;
mod graph;
mod join;
mod labelling;
pub(crate) mod master;
mod neighbourhoods;
pub(crate) mod pool;
pub(crate) mod pricer;
pub(crate) mod prices;
mod resources;
pub(crate) mod separation;
mod store;
