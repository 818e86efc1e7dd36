//! The heuristic in the service of a proof: its [series](super::series), and rounds that go on from the proof's routes.

use std::time::Duration;

use routebound_model::{Route, Solution};

use super::{anneal::Round, packed, plan::Mode, recombination::recombine, seen::SeenRoutes, series::Series};
use crate::{
    Halt,
    network::Network,
    pricing::column::Column,
    run::Meter,
    site::Site,
    tuning::{
        heuristic::QUICK_STEPS_PER_PAIR,
        series::{MOST_CUSTOMERS, RECOMBINATION_SHARE},
        work,
    },
};

pub(crate) struct Improver {
    series: Series,
    is_enabled: bool,
    /// Of the rounds outside the series: their number, their routes, and the work of a step in the last.
    count: u64,
    seen: SeenRoutes,
    step_work: f64,
}

impl Improver {
    pub(crate) fn new(site: Site, seed: u64, is_enabled: bool) -> Self {
        Self {
            series: Series::new(site, seed),
            is_enabled,
            count: 0,
            seen: SeenRoutes::default(),
            step_work: f64::INFINITY,
        }
    }

    /// The first routes, on all threads. May also prove that there are none.
    pub(crate) fn begin(&mut self, site: Site) -> Result<(), Halt> {
        if !self.is_enabled {
            site.control.timed("packing", || packed::offer(site.network, site.board, &site.control.stop));
            return site.control.check();
        }
        self.series.advance(site, site.control.threads)?;
        let is_packed = self.series.found.is_empty() && site.board.incumbent().is_some();
        if is_packed { self.series.advance(site, site.control.threads) } else { Ok(()) }
    }

    /// The next round of the series, if it has any left.
    pub(crate) fn advance(&mut self, site: Site) -> Result<(), Halt> {
        if self.is_enabled && !self.series.is_finished(site.network, 1) { self.series.advance(site, 1) } else { Ok(()) }
    }

    /// What is still to do of `heuristic` under this time limit.
    pub(crate) fn time_to_match(&self, network: &Network, limit: Duration) -> Duration {
        let done = if network.instance.customers() > MOST_CUSTOMERS { Duration::ZERO } else { self.series.time };
        if self.series.is_finished(network, 1) { Duration::ZERO } else { limit.saturating_sub(done) }
    }

    /// Does that, and finishes the round that `heuristic` would be stopped in.
    pub(crate) fn match_heuristic(&mut self, site: Site, limit: Duration) -> Result<(), Halt> {
        if site.network.instance.customers() > MOST_CUSTOMERS {
            self.series.run_long(site, Some(limit), 1);
            return site.control.check();
        }
        while !self.time_to_match(site.network, limit).is_zero() && !site.board.is_settled() {
            self.advance(site)?;
        }
        Ok(())
    }

    /// A round of about so much work from the `guide`, which may miss customers. It mostly opens no more routes than
    /// that has, and every other time keeps its vehicles too. Then recombines all routes so far with the `columns`.
    pub(crate) fn follow(&mut self, site: Site, guide: &Solution, columns: &[Column], work: f64) -> Result<(), Halt> {
        let steps = (QUICK_STEPS_PER_PAIR * site.network.nodes.pow(2)).max((work / self.step_work) as usize);
        let (before, start) = (Meter::of_this_thread(), Some(guide));
        let mode = if self.count.is_multiple_of(2) { Mode::FixedFleet } else { Mode::Guided };
        self.run(site, Round { seed: 0, steps, time: None, mode, start, threads: 1 })?;
        let work = Meter::of_this_thread() - before;
        self.step_work = (work / steps as f64).max(work::ANNEALING_STEP);
        self.seen.absorb(&self.series.seen);
        for column in columns.iter().filter(|column| column.is_elementary()) {
            self.seen.note(&column.stops, column.vehicle, column.cost);
        }
        recombine(site, &self.seen, RECOMBINATION_SHARE * work)
    }

    /// Goes on from the best routes for this long, on all threads.
    pub(crate) fn polish(&mut self, site: Site, time: Duration) -> Result<(), Halt> {
        let (start, threads) = (site.board.incumbent(), site.control.threads);
        let mode = if self.series.found.is_empty() { Mode::Strict { cost: site.board.cutoff() } } else { Mode::Usual };
        self.run(site, Round { seed: 0, steps: usize::MAX, time: Some(time), mode, start: start.as_ref(), threads })
    }

    /// Whether short arcs cost about the same both ways.
    pub(crate) fn has_geometry(&self, network: &Network) -> bool {
        self.series.rounds.neighbours(network).is_reversible
    }

    /// The routes of each round's best solution.
    pub(crate) fn routes(&self) -> Vec<Route> {
        self.series.found.iter().flat_map(Solution::routes).cloned().collect()
    }

    fn run(&mut self, site: Site, round: Round) -> Result<(), Halt> {
        self.count += 1;
        let round = Round { seed: (1 << 16) + self.count, ..round };
        site.control.timed("heuristic", || self.series.rounds.run(site, round, Some(&mut self.seen)));
        site.control.check()
    }
}
