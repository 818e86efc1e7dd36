//! Rounds outside the [series](super::series), which go on from routes that a search has found.

use routebound_model::Solution;

use super::{
    HeuristicParams,
    anneal::{Annealer, Round},
    plan::Mode,
    seen::SeenRoutes,
    series::Series,
    step::STEP_WORK,
};
use crate::{
    colgen::Snapshot,
    problem::Column,
    run::{Halt, Meter},
};

pub(crate) struct GuidedRounds {
    count: u64,
    seen: SeenRoutes,
    /// The work of a step in the last round.
    step_work: f64,
}

impl GuidedRounds {
    pub(crate) fn new(params: &HeuristicParams) -> Self {
        Self { count: 0, seen: SeenRoutes::new(params), step_work: f64::INFINITY }
    }

    /// A round of about so much work from the `guide`, which may miss customers. It mostly opens no more routes than that
    /// has, and every other time keeps its vehicles too.
    pub(crate) fn step(&mut self, series: &Series, guide: &Solution, work: f64) -> Result<(), Halt> {
        let Annealer { network, params, .. } = series.annealer;
        let steps = (params.quick_steps_per_pair * network.nodes.pow(2)).max((work / self.step_work) as usize);
        let mode = if self.count.is_multiple_of(2) { Mode::FixedFleet } else { Mode::Guided };
        let work = self.run(series, Round { steps, mode, start: Some(guide), ..Round::default() })?;
        self.step_work = (work / steps as f64).max(STEP_WORK);
        Ok(())
    }

    /// Keeps the columns of an LP for the recombinations.
    pub(crate) fn note(&mut self, columns: &[Column]) {
        for column in columns.iter().filter(|column| column.is_elementary()) {
            self.seen.note(&column.stops, column.vehicle, column.cost);
        }
    }

    /// Recombines all routes so far, for about so much work. It starts from the `master` of a search, if there is one.
    pub(crate) fn recombine(&mut self, series: &Series, master: Option<Snapshot>, work: f64) -> Result<(), Halt> {
        self.seen.absorb(&series.seen);
        series.annealer.recombine(series.bounds, &self.seen, master, work)
    }

    /// Returns the work that the round took.
    fn run(&mut self, series: &Series, round: Round) -> Result<f64, Halt> {
        self.count += 1;
        let round = Round { seed: (1 << 16) + self.count, ..round };
        let (_, work) = Meter::measure(|| series.run_on_threads("heuristic", round, Some(&mut self.seen)));
        series.annealer.control.check().map(|()| work)
    }
}
