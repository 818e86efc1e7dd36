//! What can stop a report. Failed runs and contradictions are not among them: those are its content.

use std::{io, path::PathBuf};

use routebound_harness::HarnessError;

/// Why a report cannot be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// An experiment's folder cannot be read.
    #[error(transparent)]
    Load(#[from] HarnessError),
    /// The list of experiments is empty.
    #[error("there is no experiment to report on")]
    NoExperiment,
    /// A file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}
