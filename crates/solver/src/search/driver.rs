//! The loop that shares out the work between the searches and the primal heuristics.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use super::{
    ExactParams,
    choice::Searches,
    primal::{PrimalHeuristics, SpareRounds},
};
use crate::{
    algorithms::lock,
    assignment::{self, post_cheapest_entries},
    bounds::radial,
    colgen::MasterSetup,
    heuristic::{Series, packed},
    lp::LpSetup,
    problem::Network,
    proof::Step,
    run::{Bounds, Control, Halt, Status},
};

/// A thread that has nothing to do looks again after this long.
const IDLE: Duration = Duration::from_micros(50);

pub(crate) struct Driver<'a> {
    network: &'a Network<'a>,
    bounds: &'a Bounds,
    control: &'a Control,
    params: &'a ExactParams,
    seed: u64,
    searches: Searches<'a>,
    primal: PrimalHeuristics<'a>,
    fresh_starts_left: u32,
}

impl<'a> Driver<'a> {
    /// Posts first routes and bounds, the cheapest to get first, and sets up the search.
    pub(crate) fn new(
        network: &'a Network<'a>,
        bounds: &'a Bounds,
        control: &'a Control,
        params: &'a ExactParams,
        seed: u64,
    ) -> Result<Self, Halt> {
        let mut assignment = None;
        if network.instance.customers() <= params.slow_assignment_from {
            assignment = Some(control.timed("assignment", || assignment::bound(network, bounds, &control.stop))?);
        } else {
            // A pass over all arcs is quick only in a table.
            if network.instance.distances().is_table() {
                post_cheapest_entries(network, bounds);
            }
            control.timed("radial bound", || bounds.prove(radial::bound(network), || Step::Radial));
        }
        let mut series = Series::new(network, bounds, control, &params.heuristic, seed);
        if !bounds.is_settled() && params.primal.is_on {
            series.begin()?;
        } else if !bounds.is_settled() {
            control.timed("packing", || packed::offer(network, bounds, &control.stop, &params.heuristic));
        }
        let usual = LpSetup::for_masters(network);
        let lp = LpSetup { engine: params.master_engine.unwrap_or(usual.engine), ..usual };
        let masters = MasterSetup { network, bounds, control, lp, params: &params.colgen };
        let primal = PrimalHeuristics::new(masters, params, series);
        let searches = Searches::new(masters, params, primal.series.routes(), Arc::clone(&primal.hints), assignment);
        Ok(Self { network, bounds, control, params, seed, searches, primal, fresh_starts_left: params.fresh_starts })
    }

    /// Works until the bounds meet.
    pub(crate) fn run(mut self) -> Result<(), Halt> {
        while !self.bounds.is_settled() {
            match self.step() {
                Err(Halt::Stopped) if self.bounds.is_settled() => {}
                ending => ending?,
            }
        }
        Ok(())
    }

    /// Gives the primal heuristics their turn, and then a search. With several threads, both go on until the search ends.
    pub(crate) fn step(&mut self) -> Result<(), Halt> {
        let ending = if self.control.threads == 1 {
            self.primal.step().and_then(|_| self.searches.step())
        } else {
            self.run_side_by_side()
        };
        if ending != Err(Halt::UnsolvedLp) || self.fresh_starts_left == 0 {
            return ending;
        }
        // A fresh start keeps the bound and the routes. Its LPs have another scale and other columns.
        self.fresh_starts_left -= 1;
        self.primal.step_series()?;
        self.searches = self.searches.afresh(self.primal.series.routes());
        Ok(())
    }

    /// Runs the search on one thread and the primal heuristics on another. The rest take what those two share out.
    fn run_side_by_side(&mut self) -> Result<(), Halt> {
        let Self { network, bounds, control, params, seed, .. } = *self;
        let searches = Mutex::new(Some(&mut self.searches));
        let primal = Mutex::new(&mut self.primal);
        let has_ended = AtomicBool::new(false);
        let search = || {
            // The other thread must end after a panic too.
            let _ending = SetOnDrop(&has_ended);
            let searches = lock(&searches).take()?;
            let mut ending = Ok(());
            while ending.is_ok() && !bounds.is_settled() {
                ending = searches.step();
            }
            if bounds.is_settled() {
                control.stop.order(Status::Optimal);
            }
            Some(ending)
        };
        let improve = || {
            let mut primal = lock(&primal);
            let spare_control = control.for_spare_time();
            let mut spare = SpareRounds::new(network, bounds, &spare_control, &params.heuristic, seed);
            while !has_ended.load(Ordering::Acquire) {
                if primal.step() != Ok(true) && primal.step_spare(&mut spare) != Ok(true) {
                    lend_thread();
                }
            }
            None
        };
        // Each has a thread to itself from the start, so that neither can come to run on top of the other.
        let endings = rayon::broadcast(|thread| match thread.index() {
            0 => search(),
            1 => improve(),
            _ => None,
        });
        endings.into_iter().flatten().collect()
    }
}

/// Does a piece of the work that other threads have shared out, or waits a moment if there is none.
pub(super) fn lend_thread() {
    if rayon::yield_now() != Some(rayon::Yield::Executed) {
        thread::sleep(IDLE);
    }
}

struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Release);
    }
}
