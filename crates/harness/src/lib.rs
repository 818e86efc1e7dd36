//! Experiments: a config becomes a plan, the plan's runs become records, and a store keeps them.

mod error;
mod experiment;
mod record;
mod store;

pub use error::HarnessError;
pub use experiment::Experiment;
pub use record::{InstanceInfo, Limits, MethodInfo, Platform, Record, Usage};
