//! Splits a plan for schedulers other than Slurm.

use std::str::FromStr;

use crate::job::Job;

/// Part `I` of `N`, written `I/N` and counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 0, count: 1 };

    pub(super) fn all(count: usize) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| Self { index, count })
    }

    /// Deals each method's runs in turn, so that no shard gets all those of the slow one.
    pub(super) fn select<'a>(self, jobs: impl IntoIterator<Item = &'a Job>) -> Vec<&'a Job> {
        let mut jobs: Vec<_> = jobs.into_iter().enumerate().collect();
        jobs.sort_by_key(|&(_, job)| &job.procedure.method.name);
        let mut own: Vec<_> = jobs.into_iter().skip(self.index).step_by(self.count).collect();
        own.sort_by_key(|&(position, _)| position);
        own.into_iter().map(|(_, job)| job).collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(number, count)| (number.parse::<usize>(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => Ok(Self { index: number - 1, count }),
            _ => Err("must be I/N with I from 1 to N, such as 2/8"),
        }
    }
}
