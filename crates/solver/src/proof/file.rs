//! Chooses the steps that prove a run's final bound, and writes them in preorder.

use std::io::{self, Read, Seek, SeekFrom, Write};

use flate2::{Compression, write::GzEncoder};
use routebound_model::Instance;

use super::{Proof, Recorder, Step, head::head, lock};
use crate::Outcome;

pub(super) struct Conclusion {
    recorder: Recorder,
    instance: Instance,
    outcome: Outcome,
}

impl Proof {
    /// `None` forgets an earlier run.
    pub(crate) fn conclude(&self, run: Option<(&Recorder, &Instance, &Outcome)>) {
        *lock(&self.0) = run.map(|(recorder, instance, outcome)| Conclusion {
            recorder: recorder.clone(),
            instance: instance.clone(),
            outcome: outcome.clone(),
        });
    }

    /// Writes it, compressed. It fails if the last run was not by a method that [writes proofs](crate::Method::writes_proofs).
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let conclusion = lock(&self.0);
        let run = conclusion.as_ref().and_then(|run| Some((run, run.recorder.0.as_ref()?)));
        let (Conclusion { instance, outcome, .. }, log) =
            run.ok_or_else(|| io::Error::other("only `exact` writes proofs"))?;
        let log = &mut *lock(log);
        if let Some(error) = &log.failure {
            return Err(io::Error::new(
                error.kind(),
                format!("its steps could not be kept in a temporary file: {error}"),
            ));
        }
        let ((fleet, ceiling, granularity), values) = (log.problem, values(&log.steps, log.places));
        let routes = outcome.solution();
        let cost = routes.as_ref().and_then(|routes| instance.check(routes).feasible_cost()).map(|cost| cost.units());
        let bound = (values[0].ceil().clamp(0.0, ceiling as f64) as u64).next_multiple_of(granularity as u64) as i64;
        let claim = cost.map(|cost| cost.min(bound)).or((values[0].ceil() < ceiling as f64).then_some(bound));
        let chosen = choose(&log.steps, &values, claim.map_or(ceiling - 1, |claim| claim - granularity) as f64);

        let mut out = GzEncoder::new(out, Compression::new(3));
        out.write_all(head(instance, fleet, routes.as_ref(), claim).as_bytes())?;
        let mut open = vec![0];
        while let Some(place) = open.pop() {
            // Without any step the claim is 0.
            let (first, count) = chosen[place].map_or((0, 0), |step| step.children);
            if let Some(Step { lines, .. }) = chosen[place] {
                log.text.seek(SeekFrom::Start(lines.start))?;
                io::copy(&mut (&mut log.text).take(lines.length), &mut out)?;
            }
            if count == 0 {
                out.write_all(b"leaf\n")?;
            }
            open.extend((first..first + count).rev());
        }
        out.finish()?.flush()
    }
}

/// The bound that a step proves, given that of each place.
fn value(step: &Step, values: &[f64]) -> f64 {
    values[step.children.0..][..step.children.1].iter().copied().fold(step.cutoff, f64::min).max(step.lines.bound)
}

/// The best bound that each place proves. The steps from a place come after the step that leads to it.
fn values(steps: &[Step], places: usize) -> Vec<f64> {
    let mut values = vec![f64::NEG_INFINITY; places];
    steps.iter().rev().for_each(|step| values[step.at] = values[step.at].max(value(step, &values)));
    values
}

/// For each place a step that passes `dearest`: one without children if there is one, and else the earliest.
fn choose<'a>(steps: &'a [Step], values: &[f64], dearest: f64) -> Vec<Option<&'a Step>> {
    let mut chosen: Vec<Option<&Step>> = vec![None; values.len()];
    for step in steps.iter().filter(|step| value(step, values) > dearest) {
        if chosen[step.at].is_none_or(|earlier| earlier.children.1 > 0 && step.children.1 == 0) {
            chosen[step.at] = Some(step);
        }
    }
    chosen
}
