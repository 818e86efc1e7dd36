//! Experiments: configs, runs and records.
