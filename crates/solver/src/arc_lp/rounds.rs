//! The cut loop at the root of the two-index LP. `lp-cuts` runs it to its end, and `exact` as time allows.

use smart_default::SmartDefault;

use super::{ArcLp, ArcLpParams, ArcSetup, form::Form};
use crate::{
    cuts::{
        CAPACITY, CapacityCuts, Cut, CutLoop, MULTISTAR, Point, Relaxation, SUBTOUR, Separators, Solved, TailingOff,
        arc_families,
    },
    lp::LpSetup,
    problem::Network,
    run::{Bounds, Control, Halt, Subproblem},
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct RootCutParams {
    /// The families that see time are not among the defaults, since a folded LP cannot take them.
    #[default(RootCutParams::families(|name| [CAPACITY, SUBTOUR, MULTISTAR].contains(&name)))]
    pub(crate) families: Separators,
    /// A round is idle unless the bound gains a whole unit, and this share of itself.
    #[default(1e-4)]
    pub(crate) least_gain: f64,
    /// The loop ends after so many idle rounds in a row for each node.
    #[default(2)]
    pub(crate) idle_rounds_per_node: usize,
    /// Slack cuts are dropped only after the bound has risen by this share, which rules out going in circles.
    #[default(1e-6)]
    pub(crate) least_rise: f64,
    pub(crate) lp: ArcLpParams,
}

impl RootCutParams {
    /// The families whose names pass the test. Even weak cuts are added, since there is no branching to do the rest.
    pub(crate) fn families(is_wanted: impl Fn(&str) -> bool) -> Separators {
        arc_families(CapacityCuts { least_violation: 1e-3, ..CapacityCuts::default() }, is_wanted)
    }
}

pub(crate) struct RootLp<'a> {
    pub(crate) lp: ArcLp<'a>,
    params: &'a RootCutParams,
    /// The bound when slack cuts were last dropped.
    last_drop: f64,
    /// The bound in whole units when it last gained, and the rounds since.
    last_gain: f64,
    idle_rounds: usize,
    /// Whether it wants no more cuts once its rounds have long been idle.
    pub(crate) ends_when_idle: bool,
}

impl<'a> RootLp<'a> {
    /// The LP without any cuts, and the loop that adds them.
    pub(crate) fn new(
        network: &'a Network<'a>,
        bounds: &'a Bounds,
        control: &'a Control,
        params: &'a RootCutParams,
        form: Form,
    ) -> Result<(Self, CutLoop<'a>), Halt> {
        let setup = ArcSetup { network, bounds, control, lp: LpSetup::new(network), params: &params.lp };
        let lp = setup.open(Subproblem::whole(bounds), setup.root(form)?)?;
        let root =
            Self { lp, params, last_drop: f64::NEG_INFINITY, last_gain: 0.0, idle_rounds: 0, ends_when_idle: true };
        Ok((root, CutLoop::new(network, control, &params.families, TailingOff::default())))
    }
}

impl Relaxation for RootLp<'_> {
    fn solve(&mut self) -> Result<Solved, Halt> {
        let ArcSetup { network, bounds, .. } = self.lp.setup;
        self.lp.solve()?;
        let value = self.lp.bound;
        if value > bounds.lower() {
            self.lp.post_bound();
        }

        if value.ceil() > self.last_gain * (1.0 + self.params.least_gain) {
            self.last_gain = value.ceil();
            self.idle_rounds = 0;
        }
        // With one vehicle the cuts are few, and their end is the Held-Karp bound.
        let is_idle = self.idle_rounds > self.params.idle_rounds_per_node * network.nodes && network.max_routes > 1;
        Ok(if (is_idle && self.ends_when_idle) || bounds.is_settled() {
            Solved::Final
        } else {
            Solved::Open { value, gap: self.lp.gap() }
        })
    }

    fn point(&self) -> Point<'_> {
        self.lp.point()
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>) -> Result<bool, Halt> {
        let rows = self.lp.new_rows(cuts);
        if rows.is_empty() {
            return Ok(false);
        }
        if self.lp.bound > self.last_drop + self.params.least_rise * self.lp.bound.abs().max(1.0) {
            self.lp.drop_dear_columns(f64::INFINITY)?;
            self.lp.lp.drop_slack_cuts()?;
            self.last_drop = self.lp.bound;
        }
        self.idle_rounds += 1;
        self.lp.add_rows(rows).map(|()| true)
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
        let params = RootCutParams::default();
        let (mut root, mut cuts) = RootLp::new(&network, &run.bounds, &run.control, &params, Form::Directed).unwrap();
        // Separation alone would go on for over 1,000 rounds.
        assert!((0..400).any(|_| !cuts.step(&mut root).unwrap()) && run.bounds.lower() > 8.0);
    }
}
