//! Keeps the steps of a search, and writes those that prove its bound. `docs/proof-format.md` describes the file.
//!
//! A [`Place`] is a node of the proof: some decisions, and the arcs or routes that are left. The search may take several
//! steps from one place, such as ever better duals, a probe and a branching. Only at the end is it known which bound is to be
//! proven, and then each place needs just one step that reaches it. The text of the steps waits in a temporary file.
//!
//! A search that is recorded leaves out what the format cannot express; `docs/proofs.md` lists that.

mod file;
mod head;
pub(crate) mod lines;
#[cfg(test)]
mod tests;

use std::{
    io::{self, Seek, SeekFrom, Write},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use routebound_model::FleetSize;
use tempfile::SpooledTempFile;

/// Beyond so many bytes, the steps go to the disk.
const IN_MEMORY: usize = 32 << 20;

/// The proof of a run's lower bound. Give it to [`Settings::proof`](crate::Settings::proof), solve, and then
/// [write](Self::write) it. Clones share it, and it holds the last run that had it.
#[derive(Clone, Default)]
pub struct Proof(Arc<Mutex<Option<file::Conclusion>>>);

/// A node of the proof, or none for work that proves nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place(Option<usize>);

impl Place {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn is_recorded(self) -> bool {
        self.0.is_some()
    }
}

/// A step's lines in the temporary file, and the bound that they prove by themselves.
#[derive(Clone, Copy)]
pub(crate) struct Lines {
    start: u64,
    length: u64,
    bound: f64,
}

#[derive(Clone, Copy)]
struct Step {
    at: usize,
    lines: Lines,
    /// It also proves any bound up to this that all its children prove.
    cutoff: f64,
    /// The first of their places, and their number.
    children: (usize, usize),
}

struct Log {
    text: SpooledTempFile,
    length: u64,
    steps: Vec<Step>,
    places: usize,
    /// The rule that the steps hold for, a cost above every solution's, and a divisor of them all.
    problem: (FleetSize, i64, i64),
    failure: Option<io::Error>,
}

/// Does nothing unless a proof is wanted.
#[derive(Clone, Default)]
pub(crate) struct Recorder(Option<Arc<Mutex<Log>>>);

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Recorder {
    pub(crate) fn new() -> Self {
        let (text, problem) = (SpooledTempFile::new(IN_MEMORY), (FleetSize::Free, i64::MAX, 1));
        Self(Some(Arc::new(Mutex::new(Log { text, length: 0, steps: Vec::new(), places: 1, problem, failure: None }))))
    }

    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// What holds for any number of routes may be recorded before their number is known.
    pub(crate) fn begin(&self, fleet: FleetSize, ceiling: i64, granularity: i64) {
        let fleet = if fleet == FleetSize::Minimum { FleetSize::Free } else { fleet };
        self.0.iter().for_each(|log| lock(log).problem = (fleet, ceiling, granularity));
    }

    pub(crate) fn root(&self) -> Place {
        Place(self.is_on().then_some(0))
    }

    /// These lines prove a bound at this place. It must be recorded before it is posted.
    pub(crate) fn bound(&self, at: Place, bound: f64, text: impl FnOnce() -> String) -> Option<Lines> {
        let (log, at) = self.0.as_ref().zip(at.0)?;
        let (text, mut log) = (text(), lock(log));
        let lines = log.keep(&text, bound);
        log.add(at, lines, f64::NEG_INFINITY, 0);
        Some(lines)
    }

    /// The lines of a bound also dropped what cannot be in a solution below the cutoff. Returns the place after that.
    pub(crate) fn narrow(&self, at: Place, lines: Option<Lines>, cutoff: i64) -> Place {
        let step = self.0.as_ref().zip(at.0).zip(lines);
        Place(step.map(|((log, at), lines)| lock(log).add(at, lines, cutoff as f64, 1)))
    }

    /// The places of the side that has at most the value, and of the other.
    pub(crate) fn branch(&self, at: Place, text: impl FnOnce() -> String) -> [Place; 2] {
        let first = self.0.as_ref().zip(at.0).map(|(log, at)| {
            let (text, mut log) = (text(), lock(log));
            let lines = log.keep(&text, f64::NEG_INFINITY);
            log.add(at, lines, f64::INFINITY, 2)
        });
        [0, 1].map(|side| Place(first.map(|first| first + side)))
    }
}

impl Log {
    fn keep(&mut self, text: &str, bound: f64) -> Lines {
        let lines = Lines { start: self.length, length: text.len() as u64, bound };
        // The search goes on without its proof.
        if self.failure.is_none() {
            self.failure =
                self.text.seek(SeekFrom::Start(self.length)).and_then(|_| self.text.write_all(text.as_bytes())).err();
        }
        self.length += lines.length;
        lines
    }

    /// Returns the place of its first child.
    fn add(&mut self, at: usize, lines: Lines, cutoff: f64, children: usize) -> usize {
        self.steps.push(Step { at, lines, cutoff, children: (self.places, children) });
        self.places += children;
        self.places - children
    }
}
