//! The cutting-plane loop at the root, a round at a time. `lp-cuts` runs it to its end, and `exact` as time allows.

use super::{ArcLp, ArcSnapshot, Form};
use crate::{
    Halt,
    cuts::Support,
    network::Network,
    run::{Board, Control},
    tuning::arc_lp::{IDLE_ROUNDS, LEAST_RISE, LEAST_VIOLATION},
};

pub(crate) struct CutRounds<'a> {
    lp: ArcLp<'a>,
    last_shed: f64,
    /// The bound in whole units when it last gained, and the rounds since.
    last_gain: f64,
    idle_rounds: usize,
}

pub(crate) struct Round {
    pub(crate) bound: f64,
    pub(crate) support: Support,
    /// Whether no cut is violated, the cuts have tailed off, or the bounds have met.
    pub(crate) is_last: bool,
}

impl<'a> CutRounds<'a> {
    pub(crate) fn new(
        network: &'a Network<'a>,
        board: &'a Board,
        control: &'a Control,
        form: Form,
    ) -> Result<Self, Halt> {
        let root = ArcSnapshot::root(network, board, control, form)?;
        Ok(Self {
            lp: ArcLp::new(network, board, control, network.lp_scale(), root)?,
            last_shed: f64::NEG_INFINITY,
            last_gain: 0.0,
            idle_rounds: 0,
        })
    }

    /// Solves the LP, posts its bound, and adds the cuts that its solution violates.
    pub(crate) fn round(&mut self) -> Result<Round, Halt> {
        let (board, control, lp) = (self.lp.board, self.lp.control, &mut self.lp);
        let bound = lp.solve(|bound| board.raise_bound(bound))?;
        if lp.network.is_proving() && bound > board.bound() {
            board.prove_bound(bound, || lp.step());
        }
        let support = lp.support();
        let cuts = control.timed("separation", || lp.separate(&support, LEAST_VIOLATION, !lp.network.is_proving()));
        let has_gained = bound.ceil() > self.last_gain * (1.0 + IDLE_ROUNDS.1);
        (self.last_gain, self.idle_rounds) =
            if has_gained { (bound.ceil(), 0) } else { (self.last_gain, self.idle_rounds + 1) };
        // With one vehicle the cuts are few, and their end is the Held-Karp bound.
        let has_tailed_off = self.idle_rounds > IDLE_ROUNDS.0 * lp.network.nodes && lp.network.max_routes > 1;
        let is_last = cuts.is_empty() || has_tailed_off || board.is_settled();
        if !is_last {
            if bound > self.last_shed + LEAST_RISE * bound.abs().max(1.0) {
                lp.shed_lanes(None)?;
                lp.shed_cuts()?;
                self.last_shed = bound;
            }
            lp.add_rows(cuts)?;
        }
        Ok(Round { bound, support, is_last })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, run_on, stored};

    #[test]
    fn rounds_end_once_they_gain_no_whole_unit() {
        let path = stored("cases/stall-lp-cuts-tail-30/a.vrp");
        let run = run_on(&read(&path)).unwrap();
        let network = Network::new(run.instance());
        let mut rounds = CutRounds::new(&network, &run.board, &run.control, Form::Directed).unwrap();
        // Separation alone would go on for over 1,000.
        assert!((0..400).any(|_| rounds.round().unwrap().is_last) && run.board.bound() > 8.0);
    }
}
