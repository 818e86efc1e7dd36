//! Why a command did not answer its question, and the exit code that says so.

use std::fmt::Display;

use routebound_formats::ReadError;

use crate::Error;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad input or usage: exit code 2.
    Input(String),
    /// A run failed, or its results could not be written: exit code 1.
    Run(String),
    /// Exit code 1, for a cause that the command has already shown.
    Shown,
}

impl Failure {
    pub(crate) fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    pub(crate) fn run(cause: impl Display) -> Self {
        Self::Run(cause.to_string())
    }

    pub(crate) fn exit_code(&self) -> u8 {
        if matches!(self, Self::Input(_)) { 2 } else { 1 }
    }

    /// Empty if it was shown.
    pub(crate) fn into_cause(self) -> String {
        if let Self::Input(cause) | Self::Run(cause) = self { cause } else { String::new() }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::input(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::UnknownMethod { .. } => Self::input(error),
            Error::FleetUnsettled => Self::run(format!("{error}: raise --time-limit, or give --vehicles")),
            Error::Fleet(_) => Self::run(error),
        }
    }
}
