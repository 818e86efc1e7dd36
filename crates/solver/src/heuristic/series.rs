//! Rounds of annealing that grow longer, each followed by a [recombination](super::recombination) of all routes so far.
//!
//! Past its first routes, a series depends neither on the clock nor on what else the run has found. So `exact`, which runs
//! the same series beside its search, has every solution that `heuristic` finds in no more time.

use std::time::{Duration, Instant};

use routebound_model::Solution;

use super::{anneal::Round, plan::Mode, recombination::recombine, rounds::Rounds, seen::SeenRoutes};
use crate::{
    Halt,
    network::Network,
    run::{Board, Meter},
    site::Site,
    tuning::{heuristic, series as tuning},
};

pub(super) struct Series {
    pub(super) rounds: Rounds,
    /// Knows only the routes that the run began with, and those of the series.
    own: Board,
    pub(super) seen: SeenRoutes,
    /// The best of each round.
    pub(super) found: Vec<Solution>,
    count: u64,
    steps: usize,
    pub(super) time: Duration,
    /// The work that recombinations have not had yet of their share.
    credit: f64,
    /// Whether the last round found no routes that keep the rules.
    has_failed: bool,
}

fn settling_steps(network: &Network) -> usize {
    (heuristic::STEPS_PER_PAIR * network.instance.customers().pow(2)).max(heuristic::LEAST_STEPS)
}

impl Series {
    pub(super) fn new(Site { network, board, .. }: Site, seed: u64) -> Self {
        let own = board.blank();
        board.incumbent().inspect(|start| _ = own.offer_routes(start));
        let (rounds, (seen, found, time)) = (Rounds::new(seed), Default::default());
        let credit = -tuning::RECOMBINATION_DEBT * network.nodes.pow(2) as f64;
        Self { rounds, own, seen, found, count: 0, steps: 0, time, credit, has_failed: false }
    }

    /// Whether it has taken all its steps on so many threads.
    pub(super) fn is_finished(&self, network: &Network, threads: usize) -> bool {
        self.steps >= heuristic::ROUNDS * settling_steps(network) * threads
    }

    /// The next round. Every other one goes on from the best routes. Only those before the first routes go by the clock.
    pub(super) fn advance(&mut self, site: Site, threads: usize) -> Result<(), Halt> {
        let (Site { network, control, .. }, started, before) = (site, Instant::now(), Meter::of_this_thread());
        let (pairs, is_first) = (network.nodes.pow(2), self.found.is_empty());
        let is_weak = is_first && !self.rounds.neighbours(network).is_reversible;
        let least = heuristic::QUICK_STEPS_PER_PAIR * pairs / if is_weak { tuning::WEAK_START_PART } else { 1 };
        let steps = ((tuning::GROWTH * self.steps as f64) as usize).min(settling_steps(network)).max(least);
        let time = control.time_left().filter(|_| is_first).map(|left| left / tuning::FIRST_TIME_PART);
        let mode = if self.count % 2 == 1 { Mode::Guided } else { Mode::Usual };
        self.run(site, Round { seed: 0, steps: steps.div_ceil(threads), time, mode, threads, start: None });
        self.credit += tuning::RECOMBINATION_SHARE * (Meter::of_this_thread() - before);
        let mut ending = control.check();
        if self.credit > 0.0 && ending.is_ok() {
            let before = Meter::of_this_thread();
            ending = recombine(Site { board: &self.own, ..site }, &self.seen, self.credit);
            self.credit -= Meter::of_this_thread() - before;
            self.own.incumbent().inspect(|best| _ = site.board.offer_routes(best));
        }
        self.time += started.elapsed();
        ending
    }

    /// A round that settles, or else cools within the time. A large instance has time for hardly more than one.
    pub(super) fn run_long(&mut self, site: Site, time: Option<Duration>, threads: usize) {
        let (steps, time) = (settling_steps(site.network), time.map(|time| time.mul_f64(heuristic::TIME_SHARE)));
        self.run(site, Round { seed: 0, steps, time, mode: Mode::Usual, start: None, threads });
    }

    /// Runs a round like this one. It starts afresh, unless it is the first, or guided, or follows a failure.
    fn run(&mut self, site: Site, round: Round) {
        let is_strict = self.has_failed;
        let start = self.own.incumbent().filter(|_| self.count == 0 || is_strict || round.mode == Mode::Guided);
        let mode = match round.mode {
            _ if is_strict => Mode::Strict { cost: self.own.cutoff() },
            Mode::Usual if start.is_some() => Mode::Challenge,
            mode => mode,
        };
        let round = Round { seed: self.count, mode, start: start.as_ref(), ..round };
        let found = site.control.timed("heuristic", || self.rounds.run(site, round, Some(&mut self.seen)));
        found.iter().for_each(|solution| _ = self.own.offer_routes(solution));
        (self.count, self.has_failed) = (self.count + 1, found.is_empty());
        self.steps = self.steps.saturating_add(round.steps.saturating_mul(round.threads));
        self.found.extend(found);
        if self.own.incumbent().is_none() {
            let repair = Round { mode: Mode::Repair, start: None, ..round };
            site.control.timed("packing", || self.rounds.find_any_routes(site, Some(repair)));
            site.board.incumbent().inspect(|any| _ = self.own.offer_routes(any));
        }
    }
}

#[cfg(test)]
mod tests {
    use routebound_generator::{Family, Parameters};

    use super::{Series, Site};
    use crate::{
        network::Network,
        testing::{run_on, solve},
    };

    #[test]
    fn better_routes_from_elsewhere_leave_the_series_as_it_is() {
        let instance = Parameters::new(Family::Uniform).customers(30).generate(1).unwrap();
        let optimum = solve("exact", &instance).solution().unwrap();
        let [alone, beside] = [None, Some(&optimum)].map(|other| {
            let run = run_on(&instance).unwrap();
            let site = Site { network: &Network::new(run.instance()), board: &run.board, control: &run.control };
            let mut series = Series::new(site, 0);
            other.inspect(|routes| assert!(run.offer_routes(routes)));
            (0..8).for_each(|_| series.advance(site, 1).unwrap());
            assert!(run.control.phases().contains_key("recombination"));
            (series.found, series.own.cutoff())
        });
        assert!(alone == beside && alone.0[0] != optimum);
    }
}
