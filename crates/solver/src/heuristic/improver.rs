//! The heuristic in the service of a proof: a round now and then, whose routes it remembers.

use std::time::Duration;

use routebound_model::{Route, Solution};

use super::{
    anneal::Round,
    plan::Mode,
    rounds::{Rounds, Site},
    seen::SeenRoutes,
};
use crate::{
    Halt,
    network::Network,
    run::Meter,
    tuning::{
        heuristic::{IMPROVER_CYCLE, IMPROVER_TIME_PART, QUICK_STEPS_PER_PAIR, WEAK_START_PART},
        work,
    },
};

pub(crate) struct Improver {
    rounds: Rounds,
    is_enabled: bool,
    /// Whether the search found no routes by itself. It is then strict, and goes on from those that it was given.
    was_rescued: bool,
    calls: usize,
    /// The work of a step in the last round.
    step_work: f64,
    found: Vec<Solution>,
    pub(crate) seen: SeenRoutes,
}

impl Improver {
    pub(crate) fn new(seed: u64, is_enabled: bool) -> Self {
        let (found, seen) = Default::default();
        Self {
            rounds: Rounds::new(seed),
            is_enabled,
            was_rescued: false,
            calls: 0,
            step_work: f64::INFINITY,
            found,
            seen,
        }
    }

    /// A short round on all threads.
    pub(crate) fn improve(&mut self, site: Site) -> Result<(), Halt> {
        // Later rounds start afresh, for variety, unless the search has never found routes by itself.
        let start = site.board.incumbent().filter(|_| self.found.is_empty() || self.was_rescued);
        let round = self.next_round(site);
        let is_weak = self.found.is_empty() && !self.was_rescued && !self.has_geometry(site.network);
        let steps = round.steps.div_ceil(if is_weak { WEAK_START_PART } else { 1 });
        self.run(site, Round { start: start.as_ref(), steps, ..round })
    }

    /// A round of about so much work on one thread. Most start from the `guide`, which may miss customers, and open no
    /// more routes than it has. With an empty one they start afresh. The others go on from the best routes.
    pub(crate) fn improve_from(&mut self, site: Site, guide: &Solution, work: f64) -> Result<(), Halt> {
        let (usual, best) = (self.next_round(site), site.board.incumbent());
        let usual = Round { steps: usual.steps.max((work / self.step_work) as usize), threads: 1, ..usual };
        let round = match &best {
            _ if self.was_rescued => Round { start: best.as_ref(), ..usual },
            Some(best) if self.calls.is_multiple_of(IMPROVER_CYCLE) => {
                Round { start: Some(best), mode: Mode::Guided, ..usual }
            }
            _ if guide.routes().is_empty() => usual,
            _ => Round { start: Some(guide), mode: Mode::Guided, ..usual },
        };
        self.run(site, round)
    }

    /// Goes on from the best routes for this long, on so many threads.
    pub(crate) fn polish(&mut self, site: Site, time: Duration, threads: usize) -> Result<(), Halt> {
        let start = site.board.incumbent();
        self.run(
            site,
            Round { steps: usize::MAX, time: Some(time), start: start.as_ref(), threads, ..self.next_round(site) },
        )
    }

    /// For when the search found no routes. May also prove that there are none.
    pub(crate) fn find_any_routes(&mut self, site: Site) -> Result<(), Halt> {
        let repair = self.is_enabled.then(|| Round { mode: Mode::Repair, ..self.next_round(site) });
        site.control.timed("packing", || self.rounds.find_any_routes(site, repair));
        self.was_rescued = true;
        if site.board.incumbent().is_some() { self.improve(site) } else { site.control.check() }
    }

    /// Whether short arcs cost about the same both ways.
    pub(crate) fn has_geometry(&self, network: &Network) -> bool {
        self.rounds.neighbours(network).is_reversible
    }

    /// The routes of each round's best solution.
    pub(crate) fn routes(&self) -> Vec<Route> {
        self.found.iter().flat_map(Solution::routes).cloned().collect()
    }

    fn next_round(&self, Site { network, board, control }: Site) -> Round<'static> {
        let steps = (QUICK_STEPS_PER_PAIR * network.nodes * network.nodes).div_ceil(control.threads);
        let time = control.time_left().map(|left| left / IMPROVER_TIME_PART);
        let mode = if self.was_rescued { Mode::Strict { cost: board.cutoff() } } else { Mode::Usual };
        Round { seed: self.calls as u64, steps, time, mode, start: None, threads: control.threads }
    }

    fn run(&mut self, site: Site, round: Round) -> Result<(), Halt> {
        if self.is_enabled {
            let before = Meter::of_this_thread();
            self.found.extend(site.control.timed("heuristic", || self.rounds.run(site, round, Some(&mut self.seen))));
            self.calls += 1;
            if round.steps < usize::MAX {
                self.step_work = ((Meter::of_this_thread() - before) / round.steps as f64).max(work::ANNEALING_STEP);
            }
        }
        site.control.check()
    }
}
