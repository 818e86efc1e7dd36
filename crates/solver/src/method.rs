//! A way to bound or solve an instance, with what users are told about it.

use std::{borrow::Cow, fmt, sync::Arc};

use routebound_model::Instance;
use serde::{Deserialize, Serialize};

use crate::{Halt, Outcome, Run, Settings, supervisor::supervise};

/// What a method delivers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A lower bound.
    Bound,
    /// Routes, without a proof.
    Heuristic,
    /// Routes and a bound that meet, given time.
    Exact,
}

/// What a method does about a duration limit or a mixed fleet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Handling {
    Models,
    Relaxes,
    Refuses,
}

type Body = Arc<dyn Fn(&Run) -> Result<(), Halt> + Send + Sync>;

/// A named method. Cheap to clone.
#[derive(Clone)]
pub struct Method {
    name: Cow<'static, str>,
    kind: Kind,
    summary: Cow<'static, str>,
    effort: Cow<'static, str>,
    version: u32,
    duration: Handling,
    mixed_fleet: Handling,
    body: Body,
}

impl Method {
    /// A method that posts its results to the [`Run`] and returns when [`Run::check`] fails.
    pub fn new(
        name: impl Into<Cow<'static, str>>,
        kind: Kind,
        body: impl Fn(&Run) -> Result<(), Halt> + Send + Sync + 'static,
    ) -> Self {
        let (duration, mixed_fleet) = (Handling::Models, Handling::Models);
        Self {
            name: name.into(),
            kind,
            summary: "".into(),
            effort: "".into(),
            version: 1,
            duration,
            mixed_fleet,
            body: Arc::new(body),
        }
    }

    /// Says in a line what it relaxes or does, and in a few words what that costs.
    pub fn described(self, summary: impl Into<Cow<'static, str>>, effort: impl Into<Cow<'static, str>>) -> Self {
        Self { summary: summary.into(), effort: effort.into(), ..self }
    }

    /// Raise this whenever results change: experiments then run the method again.
    pub fn with_version(self, version: u32) -> Self {
        Self { version, ..self }
    }

    pub(crate) fn handling(self, duration: Handling, mixed_fleet: Handling) -> Self {
        Self { duration, mixed_fleet, ..self }
    }

    /// The name in commands, configs and records.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it delivers.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What it relaxes or does.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// What it costs.
    pub fn effort(&self) -> &str {
        &self.effort
    }

    /// See [`Self::with_version`].
    pub fn version(&self) -> u32 {
        self.version
    }

    /// Why it will not run on this instance, if so.
    pub fn refusal(&self, instance: &Instance) -> Option<String> {
        let refused = self.constraints(instance, Handling::Refuses);
        (!refused.is_empty())
            .then(|| format!("`{}` does not model a {}; `exact` does", self.name, refused.join(" or a ")))
    }

    /// Runs the method within the limits. A failure, even a panic, becomes the outcome's status.
    pub fn solve(&self, instance: &Instance, settings: &Settings) -> Outcome {
        supervise(self, instance, settings)
    }

    pub(crate) fn relaxed_in(&self, instance: &Instance) -> Vec<String> {
        self.constraints(instance, Handling::Relaxes)
    }

    pub(crate) fn call(&self, run: &Run) -> Result<(), Halt> {
        (self.body)(run)
    }

    fn constraints(&self, instance: &Instance, handling: Handling) -> Vec<String> {
        let constraints = [
            ("route duration limit", instance.route_limit().is_some(), self.duration),
            ("mixed fleet", instance.fleet().is_mixed(), self.mixed_fleet),
        ];
        constraints
            .into_iter()
            .filter(|&(_, is_present, own)| is_present && own == handling)
            .map(|(name, ..)| name.to_owned())
            .collect()
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Method")
            .field("name", &self.name)
            .field("version", &self.version)
            .finish_non_exhaustive()
    }
}
