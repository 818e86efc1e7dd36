//! Strong branching in phases (Røpke 2012; Pecin, Pessoa, Poggi and Uchoa 2017): split on the flow that lifts both sides
//! most.
//!
//! The [`History`] of earlier trials makes a shortlist, and a few dual pivots on each side rank it. In a priced node the
//! best few are then tried with heuristic pricing. The trials only choose; they prune nothing.

use super::{
    branching::{Candidate, sides},
    context::Context,
    history::History,
};
use crate::{
    Halt,
    flow::Constraint,
    highs::{Ending, Entries, Highs, Line, Simplex},
    pricing::{column::Row, pricer::Pricer, restricted_master::Snapshot},
    proof::Place,
    run::Control,
    scope::{Scope, Target},
    tuning::branching::{LEAST_GAIN, RELIABLE_AFTER, TRIAL_PIVOTS},
};

/// The value of a node's LP and the cutoff, in the units of the LP.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) objective: f64,
    pub(super) cutoff: f64,
}

impl Span {
    /// What a child with this value counts as having gained.
    pub(super) fn gain(self, value: f64) -> f64 {
        let room = (self.cutoff - self.objective).max(1e-6);
        (value - self.objective).clamp(LEAST_GAIN * room, room)
    }
}

/// The two sides of the best few candidates, the best first, and in each the more promising side last.
///
/// `rows` are the candidates' entries. Leaves the LP with those rows in it.
pub(super) fn rank(
    control: &Control,
    lp: &mut Highs,
    history: &History,
    (candidates, rows): (Vec<Candidate>, Vec<Entries>),
    span: Span,
    most: usize,
) -> Result<Vec<[Constraint; 2]>, Halt> {
    if candidates.len() == 1 {
        return Ok(vec![sides(&candidates[0])]);
    }
    control.timed("strong branching", || {
        let (first_row, basis, mut ranked) = (lp.rows(), lp.basis(), Vec::<(f64, [Constraint; 2])>::new());
        lp.add_rows(
            &rows.into_iter().map(|entries| Line::row(f64::NEG_INFINITY, f64::INFINITY, entries)).collect::<Vec<_>>(),
        )?;
        lp.limit_trials(TRIAL_PIVOTS, span.cutoff)?;
        for (candidate, row) in candidates.iter().zip(first_row..) {
            let (mut sides, mut gains) = (sides(candidate), [span.gain(f64::INFINITY); 2]);
            let reliable = history.expect(candidate).filter(|known| known.1 >= RELIABLE_AFTER);
            for side in 0..2 {
                if let Some((expected, _)) = reliable {
                    gains[side] = span.gain(span.objective + expected[side]);
                } else if ranked.get(most - 1).is_none_or(|last| gains[0] * gains[1] > last.0) {
                    let (lower, upper) = sides[side].sense.bounds(sides[side].value as f64);
                    lp.set_row_bounds(row, lower, upper)?;
                    lp.set_basis(&basis)?;
                    if lp.solve(Simplex::Dual)? != Ending::Infeasible {
                        gains[side] = span.gain(lp.objective());
                    }
                    lp.set_row_bounds(row, f64::NEG_INFINITY, f64::INFINITY)?;
                    control.check()?;
                    history.note(candidate, side, gains[side]);
                }
            }
            if gains[0] < gains[1] {
                sides.reverse();
            }
            let score = gains[0] * gains[1];
            ranked.insert(ranked.partition_point(|known| known.0 >= score), (score, sides));
        }
        Ok(ranked.into_iter().take(most).map(|known| known.1).collect())
    })
}

/// The best of a priced node's finalists, by heuristic column generation on each side.
pub(super) fn best_by_pricing(
    context: Context,
    (start, pricer): (&Snapshot, &Pricer),
    mut finalists: Vec<[Constraint; 2]>,
    span: Span,
) -> Result<[Constraint; 2], Halt> {
    let (generation, workers) =
        (context.generation(Target::Incumbent, Scope::Local, Place::NONE), context.control.workers());
    let gain = |side: &Constraint| {
        let mut master = context.master(Target::Incumbent, start.clone())?;
        master.add_rows(vec![Row::Flow(side.clone())])?;
        generation.estimate(&mut master, pricer)?;
        Ok(span.gain(master.objective() / context.scale))
    };
    let mut best = (0.0, 0);
    for (index, [stronger, weaker]) in finalists.iter().enumerate() {
        let mut gains = [span.gain(f64::INFINITY); 2];
        // The weaker side first, which may settle it.
        for (at, sides) in [weaker, stronger].chunks(workers.threads).enumerate() {
            if gains[0] * gains[1] > best.0 {
                let found = workers.map(sides.iter().copied(), gain).into_iter().collect::<Result<Vec<f64>, Halt>>()?;
                gains[at..at + found.len()].copy_from_slice(&found);
            }
        }
        best = if gains[0] * gains[1] > best.0 { (gains[0] * gains[1], index) } else { best };
    }
    Ok(finalists.swap_remove(best.1))
}
