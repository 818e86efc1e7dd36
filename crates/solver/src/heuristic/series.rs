//! Rounds of annealing that grow longer, each followed by a [recombination](super::recombination) of all routes so far.
//!
//! Past its first routes, a series depends neither on the clock nor on what else the run has found. So `exact`, which runs
//! the same series beside its search, has every solution that `heuristic` finds in no more time.

use std::time::{Duration, Instant};

use routebound_model::{Route, Solution};
use smart_default::SmartDefault;

use super::{
    HeuristicParams,
    anneal::{Annealer, Round},
    packed,
    parts::RoundInParts,
    plan::Mode,
    seen::SeenRoutes,
};
use crate::{
    problem::Network,
    run::{Bounds, Control, Halt, Iteration, Meter},
};

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct SeriesParams {
    /// A round has settled after so many steps for each pair of customers.
    #[default(60)]
    pub(crate) steps_per_pair: usize,
    /// Even a tiny instance needs so many steps for its penalty to adapt.
    #[default(1000)]
    pub(crate) least_steps: usize,
    /// The series ends after the steps of so many settled rounds. Fresh starts differ more than a longer round improves.
    #[default(10)]
    pub(crate) rounds: usize,
    /// A round takes this share of the steps so far, since several middling rounds give more to recombine.
    #[default(0.25)]
    pub(crate) growth: f64,
    /// Where costs have no geometry, the first round is 1 / this of a quick one, since a search soon beats it.
    #[default(4)]
    pub(crate) weak_start_part: usize,
    /// The first routes may take 1 / this of the time left. A search needs the rest for its bound.
    #[default(4)]
    pub(crate) first_time_part: u32,
    /// Beyond so many customers, one long round in parts beats many short ones.
    #[default(200)]
    pub(crate) most_customers: usize,
    /// The first routes of such an instance get a round of so many steps for each customer.
    #[default(60)]
    pub(crate) first_parts_steps: usize,
    /// That may take this share of the time left.
    #[default(0.03)]
    pub(crate) first_parts_share: f64,
    /// A round in parts takes this share of its time, so that it has cooled before the limit.
    #[default(0.98)]
    pub(crate) time_share: f64,
}

pub(crate) struct Series<'a> {
    pub(super) annealer: Annealer<'a>,
    pub(super) bounds: &'a Bounds,
    seed: u64,
    /// These know only the routes that the run began with, and those of the series.
    own: Bounds,
    pub(super) seen: SeenRoutes,
    /// The best solution of each round.
    pub(super) found: Vec<Solution>,
    /// The rounds, the steps and the time so far.
    count: u64,
    steps: usize,
    time: Duration,
    /// The work that recombinations have not had yet of their share.
    credit: f64,
    /// Whether the last round found no routes that keep the rules.
    has_failed: bool,
    /// What the last round in parts has taken.
    pub(crate) last_parts: Effort,
}

/// What a round has taken. Its steps are those for each customer.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    pub(crate) steps: usize,
    pub(crate) work: f64,
    pub(crate) time: Duration,
}

impl<'a> Series<'a> {
    pub(crate) fn new(
        network: &'a Network,
        bounds: &'a Bounds,
        control: &'a Control,
        params: &'a HeuristicParams,
        seed: u64,
    ) -> Self {
        let own = bounds.blank();
        bounds.incumbent().inspect(|start| _ = own.offer_routes(start));
        let annealer = Annealer::new(network, control, params);
        let credit = -params.recombination.debt_per_pair * network.nodes.pow(2) as f64;

        Self {
            annealer,
            bounds,
            seed,
            own,
            seen: SeenRoutes::new(params),
            found: Vec::new(),
            count: 0,
            steps: 0,
            time: Duration::ZERO,
            credit,
            has_failed: false,
            last_parts: Effort::default(),
        }
    }

    fn settling_steps(&self) -> usize {
        let SeriesParams { steps_per_pair, least_steps, .. } = self.annealer.params.series;
        let customers = self.annealer.network.instance.customers();
        (steps_per_pair * customers * customers.min(self.annealer.params.parts.customers)).max(least_steps)
    }

    /// Whether the instance has time for hardly more than one round.
    pub(crate) fn is_large(&self) -> bool {
        self.annealer.network.instance.customers() > self.annealer.params.series.most_customers
    }

    /// Whether it has taken all its steps on so many threads.
    pub(crate) fn is_finished(&self, threads: usize) -> bool {
        self.steps >= self.annealer.params.series.rounds * self.settling_steps() * threads
    }

    /// Whether short arcs cost about the same both ways. Without that, the heuristic is weak.
    pub(crate) fn has_geometry(&self) -> bool {
        self.annealer.neighbours().is_reversible
    }

    /// The routes of each round's best solution.
    pub(crate) fn routes(&self) -> Vec<Route> {
        self.found.iter().flat_map(Solution::routes).cloned().collect()
    }

    /// The time that it still needs to have done what `heuristic` does on one thread within this limit.
    pub(crate) fn time_to_match(&self, limit: Duration) -> Duration {
        if self.is_finished(1) { Duration::ZERO } else { limit.saturating_sub(self.time) }
    }

    /// Finds the first routes, on all threads. It may also show that there are none.
    pub(crate) fn begin(&mut self) -> Result<(), Halt> {
        if self.is_large() {
            return self.begin_large();
        }
        self.step(self.annealer.control.threads)?;
        let is_packed = self.found.is_empty() && self.bounds.incumbent().is_some();
        if is_packed { self.step(self.annealer.control.threads) } else { Ok(()) }
    }

    /// Takes the first routes that keep all rules, and gives them a short round in parts.
    fn begin_large(&mut self) -> Result<(), Halt> {
        let Annealer { network, control, params, .. } = self.annealer;
        let steps = params.quick_steps_per_pair * network.nodes.pow(2);
        let time = control.time_left().map(|left| left / params.series.first_time_part);
        self.run(Round { steps, time, threads: control.threads, takes_any: true, ..Round::default() });
        control.check()?;
        if self.bounds.is_settled() {
            return Ok(());
        }
        let time = control.time_left().map(|left| left.mul_f64(params.series.first_parts_share));
        self.step_in_parts(None, params.series.first_parts_steps, time, control.threads)
    }

    /// Runs the next round. Every other one goes on from the best routes. Only those before the first routes go by the clock.
    pub(crate) fn step(&mut self, threads: usize) -> Result<(), Halt> {
        let Annealer { network, control, params, .. } = self.annealer;
        let started = Instant::now();
        let is_first = self.found.is_empty();
        let part = if is_first && !self.has_geometry() { params.series.weak_start_part } else { 1 };
        let least = params.quick_steps_per_pair * network.nodes.pow(2) / part;
        let steps = ((params.series.growth * self.steps as f64) as usize).min(self.settling_steps()).max(least);
        let time = control.time_left().filter(|_| is_first).map(|left| left / params.series.first_time_part);
        let mode = if self.count % 2 == 1 { Mode::Guided } else { Mode::Usual };
        let round = Round { steps: steps.div_ceil(threads), time, mode, threads, ..Round::default() };
        self.credit += params.recombination.share * Meter::measure(|| self.run(round)).1;
        let mut ending = control.check();
        if self.credit > 0.0 && ending.is_ok() {
            let before = Meter::of_this_task();
            ending = self.annealer.recombine(&self.own, &self.seen, None, self.credit);
            self.credit -= Meter::of_this_task() - before;
            self.own.incumbent().inspect(|best| _ = self.bounds.offer_routes(best));
        }
        self.time += started.elapsed();
        ending
    }

    /// Runs one round in parts, of so many steps for each customer or else within the time. It starts from the `guide`, which
    /// may miss customers, or else from the run's best routes. Without either, it only looks for some routes.
    pub(crate) fn step_in_parts(
        &mut self,
        guide: Option<&Solution>,
        steps_per_customer: usize,
        time: Option<Duration>,
        threads: usize,
    ) -> Result<(), Halt> {
        let Annealer { network, control, params, .. } = self.annealer;
        let started = Instant::now();
        let time = time.map(|time| time.mul_f64(params.series.time_share));
        let steps = steps_per_customer.saturating_mul(network.instance.customers());
        let any_routes = Round { steps, time, threads, takes_any: true, ..Round::default() };
        let complete = |guide| {
            let round = Round {
                time: time.map(|time| time / params.series.first_time_part),
                start: Some(guide),
                threads: 1,
                ..any_routes
            };
            self.run_on_threads("heuristic", round, None).pop()
        };
        let Some(start) = guide.and_then(complete).or_else(|| self.bounds.incumbent()) else {
            self.run(any_routes);
            return control.check();
        };
        self.count += 1;
        let time = time.map(|time| time.saturating_sub(started.elapsed()));
        let mut round =
            RoundInParts::new(&self.annealer, self.bounds, &start, steps, time, (self.seed << 20) ^ self.count);
        let (ending, work) = Meter::measure(|| round.run(threads));
        self.steps = self.steps.saturating_add(round.steps_done);
        self.last_parts =
            Effort { steps: round.steps_done.div_ceil(network.instance.customers()), work, time: started.elapsed() };
        ending
    }

    /// The steps for each customer after which a round in parts has settled.
    pub(crate) fn settling_steps_per_customer(&self) -> usize {
        self.settling_steps() / self.annealer.network.instance.customers()
    }

    /// Runs a round like this one. It starts afresh, unless it is the first, or guided, or follows a failure.
    fn run(&mut self, round: Round) {
        let Annealer { network, control, params, .. } = self.annealer;
        let start = self.own.incumbent().filter(|_| self.count == 0 || self.has_failed || round.mode == Mode::Guided);
        let mode = match round.mode {
            _ if self.has_failed => Mode::Strict { cost: self.own.cutoff() },
            Mode::Usual if start.is_some() => Mode::Challenge,
            mode => mode,
        };
        let round = Round { seed: self.count, mode, start: start.as_ref(), ..round };
        let mut seen = std::mem::replace(&mut self.seen, SeenRoutes::new(params));
        let found = self.run_on_threads("heuristic", round, Some(&mut seen));
        self.seen = seen;
        found.iter().for_each(|solution| _ = self.own.offer_routes(solution));
        self.count += 1;
        self.has_failed = found.is_empty();
        self.steps = self.steps.saturating_add(round.steps.saturating_mul(round.threads));
        self.found.extend(found);
        if self.own.incumbent().is_none() {
            control.timed("packing", || packed::offer(network, self.bounds, &control.stop, params));
            if self.bounds.incumbent().is_none() && !self.bounds.is_settled() {
                self.run_on_threads("packing", Round { mode: Mode::Repair, start: None, ..round }, None);
            }
            self.bounds.incumbent().inspect(|any| _ = self.own.offer_routes(any));
        }
    }

    /// Runs the round once on each of its threads, with seeds of their own, and books its time to the phase. Returns the best
    /// routes of each thread that found any, and adds the routes that they met to `seen`.
    pub(super) fn run_on_threads(
        &self,
        phase: &'static str,
        round: Round,
        seen: Option<&mut SeenRoutes>,
    ) -> Vec<Solution> {
        let Annealer { control, params, .. } = self.annealer;
        let threads = round.threads as u64;
        let search = |thread: u64| {
            let seed = (self.seed << 20) ^ (round.seed * threads + thread) ^ (self.seed >> 44);
            let offer = |solution: &Solution| _ = self.bounds.offer_routes(solution);
            let mut own = seen.as_ref().map(|_| SeenRoutes::new(params));
            (self.annealer.anneal(Round { seed, ..round }, offer, own.as_mut()), own)
        };
        let (solutions, routes): (Vec<_>, Vec<_>) =
            control.timed(phase, || control.workers().map(0..threads, search)).into_iter().unzip();
        seen.into_iter().for_each(|seen| routes.iter().flatten().for_each(|own| seen.absorb(own)));
        self.bounds.log(Iteration::of("heuristic"));
        solutions.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use routebound_generator::{Family, Parameters};

    use super::{HeuristicParams, Series};
    use crate::{
        problem::Network,
        testing::{run_on, solve},
    };

    #[test]
    fn better_routes_from_elsewhere_leave_the_series_as_it_is() {
        let instance = Parameters::new(Family::Uniform).customers(30).generate(1).unwrap();
        let optimum = solve("exact", &instance).solution().unwrap();
        let [alone, beside] = [None, Some(&optimum)].map(|other| {
            let run = run_on(&instance).unwrap();
            let network = Network::new(run.instance());
            let params = HeuristicParams::default();
            let mut series = Series::new(&network, &run.bounds, &run.control, &params, 0);
            other.inspect(|routes| assert!(run.offer_routes(routes)));
            (0..8).for_each(|_| series.step(1).unwrap());
            assert!(run.control.phases().contains_key("recombination"));
            (series.found, series.own.cutoff())
        });
        assert!(alone == beside && alone.0[0] != optimum);
    }
}
