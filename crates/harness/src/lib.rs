//! Experiments: a config becomes a [`Plan`], an [`Executor`] turns its runs into [`Record`]s, and an [`Experiment`]
//! reads them back.

mod config;
mod error;
mod executor;
mod experiment;
mod job;
mod names;
mod plan;
mod platform;
mod process;
mod record;
mod store;
mod worker;

pub use error::HarnessError;
pub use executor::{Event, Executor, Shard};
pub use experiment::Experiment;
pub use plan::Plan;
pub use record::{InstanceInfo, Limits, MethodInfo, Platform, Record, Usage};
pub use worker::work;
