//! Annealing in the time that the thread of the primal heuristics has to spare.
//!
//! Its work is counted apart, so it changes no share of the search. It gives way to whatever the search shares out.

use super::Guide;
use crate::{
    heuristic::{GuidedRounds, HeuristicParams, Series},
    problem::Network,
    run::{Bounds, Control, Halt},
};

pub(in crate::search) struct SpareRounds<'a> {
    control: &'a Control,
    series: Series<'a>,
    guided: GuidedRounds,
    was_guided: bool,
}

impl<'a> SpareRounds<'a> {
    /// The `control` is one [for spare time](Control::for_spare_time).
    pub(in crate::search) fn new(
        network: &'a Network,
        bounds: &'a Bounds,
        control: &'a Control,
        params: &'a HeuristicParams,
        seed: u64,
    ) -> Self {
        let series = Series::new(network, bounds, control, params, !seed);
        Self { control, series, guided: GuidedRounds::new(params), was_guided: true }
    }

    /// Runs a round, every other one from the guide, with this share of the work so far. Tells whether any was left to run.
    pub(super) fn step(&mut self, guide: Option<&Guide>, guided_share: f64) -> Result<bool, Halt> {
        if self.series.is_large() || self.series.is_finished(1) {
            return Ok(false);
        }
        let guide = guide.filter(|_| !self.was_guided);
        self.was_guided = guide.is_some();
        match guide {
            Some(Guide { routes, columns }) => {
                let work = guided_share * self.control.meter.total();
                self.guided.note(columns);
                self.guided.step(&self.series, routes, work)?;
                self.guided.recombine(&self.series, None, work)?;
            }
            None => self.series.step(1)?,
        }
        Ok(true)
    }
}
