//! One round of simulated annealing over ruin-and-recreate steps.

use std::{
    sync::OnceLock,
    time::{Duration, Instant},
};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use routebound_model::{Distances, Solution, VehicleType};
use smart_default::SmartDefault;

use super::{
    HeuristicParams,
    neighbours::Neighbours,
    penalties::Penalties,
    plan::{Mode, Plan},
    savings,
    seen::SeenRoutes,
    step::Stepper,
};
use crate::{
    algorithms::node_set,
    problem::{Network, stops_of, timing},
    run::Control,
};

/// Temperatures and penalties are measured in the typical cost of a short arc.
#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct AnnealingParams {
    /// A round starts at this temperature.
    #[default(0.5)]
    pub(crate) first_temperature: f64,
    /// A round ends at this temperature.
    #[default(0.03)]
    pub(crate) last_temperature: f64,
    /// The start is this many times as hot where costs have a geometry, and so have fewer and deeper valleys.
    #[default(2.0)]
    pub(crate) geometric_heat: f64,
    /// The start is this many times as hot from routes that are worth keeping roughly.
    #[default(0.4)]
    pub(crate) guided_heat: f64,
    /// With windows the start is this many times as hot, since near customers may be hours apart.
    #[default(2.0)]
    pub(crate) window_heat: f64,
    /// With windows the end is this many times as hot.
    #[default(1.5)]
    pub(crate) last_window_heat: f64,

    /// The temperature and the penalty are updated after so many steps, since the penalty needs a sample.
    #[default(64)]
    pub(crate) period: usize,
    /// So many chains follow each step where arcs differ from their reverses. Elsewhere they gain nothing.
    #[default(5)]
    pub(crate) chains_per_step: usize,
    /// So many exchanges follow each step where arcs are about as long as their reverses. Only the parts of a large
    /// instance have any.
    pub(crate) exchanges_per_step: usize,

    /// The clock starts to cool a round this late, in shares of its time, so that one with time to spare never depends on it.
    #[default(0.25)]
    pub(crate) clock_delay: f64,
    /// A round that has no routes after this share of its time leaves the rest to other means.
    #[default(0.5)]
    pub(crate) fruitless_share: f64,
    /// With windows, insertion builds better first routes than savings do. Beyond so many customers it leaves too many of them
    /// late, and savings leave none.
    #[default(1500)]
    pub(crate) insertion_up_to: usize,
    /// Newly built routes replace given ones if they cost less than this share of them.
    #[default(0.9)]
    pub(crate) challenger_share: f64,
}

#[derive(Clone, Copy, SmartDefault)]
pub(super) struct Round<'a> {
    pub(super) seed: u64,
    pub(super) steps: usize,
    /// A round that would take longer cools by the clock instead.
    pub(super) time: Option<Duration>,
    pub(super) mode: Mode,
    /// So many threads run it, each with a seed of its own.
    #[default(1)]
    pub(super) threads: usize,
    pub(super) start: Option<&'a Solution>,
    /// Whether it ends at the first routes that keep all rules.
    pub(super) takes_any: bool,
}

/// The best routes that a walk has met, and their cost.
pub(super) type Best = Option<(i64, Solution)>;

/// Runs rounds on one instance.
pub(super) struct Annealer<'a> {
    pub(super) network: &'a Network<'a>,
    pub(super) control: &'a Control,
    pub(super) params: &'a HeuristicParams,
    /// They take a pass over the matrix, so they wait until a round needs them.
    neighbours: OnceLock<Neighbours>,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(network: &'a Network<'a>, control: &'a Control, params: &'a HeuristicParams) -> Self {
        Self { network, control, params, neighbours: OnceLock::new() }
    }

    pub(super) fn neighbours(&self) -> &Neighbours {
        self.neighbours.get_or_init(|| Neighbours::new(self.network, &self.params.neighbours))
    }

    /// The best feasible routes of a round, which `found` also hears of as they come. It ends early if the run is stopped.
    pub(super) fn anneal(
        &self,
        round: Round,
        found: impl Fn(&Solution),
        mut seen: Option<&mut SeenRoutes>,
    ) -> Option<Solution> {
        let AnnealingParams { period, clock_delay, fruitless_share, .. } = self.params.annealing;
        let started = Instant::now();
        let is_repair = round.mode == Mode::Repair;
        let typical = if is_repair { 1.0 } else { self.neighbours().typical_cost };
        let free = if is_repair { Some(without_lengths(self.network.instance.distances())?) } else { None };
        let start_from = |start| {
            let penalties = Penalties::new(self.network, &self.params.penalties, free.as_ref(), round.mode, typical);
            self.start(penalties, Round { start, ..round })
        };
        let mut stepper = start_from(round.start);
        // Steps are local, so on a large instance they take long to mend routes that are far worse than new ones.
        let challenger = (round.mode == Mode::Challenge).then(|| start_from(None));
        if let Some(new) = challenger.filter(|new| cost(new) < self.params.annealing.challenger_share * cost(&stepper))
        {
            stepper = new;
        }
        let [hot, cold] = self.temperatures(round.mode, typical);
        let mut best = None;
        note_if_best(&stepper, &mut best);
        let mut reported = None;
        for done in (0..round.steps).step_by(period) {
            let by_clock = round.time.map_or(0.0, |time| started.elapsed().div_duration_f64(time));
            let share = (done as f64 / round.steps as f64).max((1.0 + clock_delay) * by_clock - clock_delay);
            let takes_any = is_repair || round.takes_any;
            let is_over = if best.is_some() { takes_any } else { !is_repair && by_clock > fruitless_share };
            if is_over || share >= 1.0 || self.control.check().is_err() {
                break;
            }
            let temperature = hot * (cold / hot).powf(share);
            let feasible_share =
                self.walk(&mut stepper, temperature, &mut best, seen.as_deref_mut().map(|seen| (seen, typical)));
            stepper.penalties.adapt(feasible_share);
            if let Some((cost, solution)) = best.as_ref().filter(|(cost, _)| Some(*cost) != reported) {
                found(solution);
                reported = Some(*cost);
            }
        }
        best.map(|(_, solution)| solution).inspect(found)
    }

    /// Takes one period of steps at this temperature, and returns the share of them that left a feasible plan.
    ///
    /// It can note the routes of each step that adds less than a given cost, whether or not it keeps that step.
    pub(super) fn walk(
        &self,
        stepper: &mut Stepper,
        temperature: f64,
        best: &mut Best,
        mut seen: Option<(&mut SeenRoutes, f64)>,
    ) -> f64 {
        let period = self.params.annealing.period;
        let moves = 1 + self.quick_moves();
        let mut feasible_moves = 0;
        let mut allowed = 0.0;
        for turn in (0..period).flat_map(|_| 0..moves) {
            if turn == 0 {
                self.control.give_way();
            }
            // A logarithm takes as long as an exchange, so several exchanges share one.
            if turn % 8 < 2 || !stepper.neighbours.is_reversible {
                allowed = -temperature * stepper.random.random::<f64>().ln();
            }
            if stepper.propose(turn != 0, allowed) {
                let Stepper { plan, penalties, .. } = stepper;
                let change = plan.change(penalties);
                if let Some((seen, _)) = seen.as_mut().filter(|(_, dearest)| change != 0.0 && change < *dearest) {
                    plan.touched.iter().for_each(|&tour| penalties.note(&plan.tours[tour], seen));
                }
                if change < allowed && plan.routes() >= self.network.min_routes {
                    plan.keep(penalties);
                    note_if_best(stepper, best);
                } else {
                    plan.undo();
                }
            }
            feasible_moves += usize::from(stepper.plan.broken == 0);
        }
        self.control.meter.charge(std::mem::take(&mut stepper.work));
        feasible_moves as f64 / (period * moves) as f64
    }

    /// How many quick moves follow each step.
    fn quick_moves(&self) -> usize {
        let AnnealingParams { chains_per_step, exchanges_per_step, .. } = self.params.annealing;
        if self.neighbours().is_reversible { exchanges_per_step } else { chains_per_step }
    }

    /// The first and the last temperature.
    pub(super) fn temperatures(&self, mode: Mode, typical: f64) -> [f64; 2] {
        let params = &self.params.annealing;
        let first =
            params.first_temperature * if self.neighbours().is_reversible { params.geometric_heat } else { 1.0 };

        let hot = typical * (first * if mode.is_guided() { params.guided_heat } else { 1.0 });
        let cold = params.last_temperature * typical;
        let has_windows = timing::has_windows(self.network.instance);
        if has_windows { [params.window_heat * hot, params.last_window_heat * cold] } else { [hot, cold] }
    }

    /// A plan with the round's first routes, and all other customers inserted.
    pub(super) fn start<'s>(&'s self, penalties: Penalties<'s>, round: Round) -> Stepper<'s> {
        let network = self.network;
        let fleet = round.start.filter(|_| round.mode == Mode::FixedFleet).map(Solution::routes);
        let count = |(index, vehicle): (usize, &VehicleType)| {
            fleet.map(|routes| routes.iter().filter(|route| route.vehicle_type() == index).count()).or(vehicle.count())
        };
        let splits = timing::has_windows(network.instance) || network.instance.depots() > 1;
        let guide = round.start.filter(|_| round.mode.is_guided() && !splits);
        let max_routes = guide.map_or(usize::MAX, |guide| guide.routes().len());
        let mut stepper = Stepper {
            network,
            params: &self.params.step,
            neighbours: self.neighbours(),
            penalties,
            plan: Plan::new(network.nodes, network.instance.fleet().types().iter().enumerate().map(count).collect()),
            max_routes: max_routes.max(network.min_routes).min(network.max_routes),
            splits,
            has_windows: timing::has_windows(network.instance),
            work: 0.0,
            random: ChaCha8Rng::seed_from_u64(round.seed),
            removed: Vec::new(),
            nearby: Vec::new(),
            idle: Vec::new(),
        };
        for route in round.start.map_or(&[][..], Solution::routes) {
            let index = stepper.plan.spare(&stepper.penalties);
            let tour = stepper.plan.edit(index);
            tour.stops = stops_of(route);
            tour.vehicle = route.vehicle_type();
            stepper.penalties.measure(tour);
        }
        let suits_insertion =
            stepper.has_windows && network.instance.customers() <= self.params.annealing.insertion_up_to;
        let suits_savings = !network.instance.fleet().is_mixed() && !suits_insertion;
        if round.start.is_none() && stepper.is_large() && suits_savings {
            savings::construct(&mut stepper);
        } else {
            let stops = stepper.plan.tours.iter().flat_map(|tour| &tour.stops);
            let served = node_set(network.nodes, stops.map(|&stop| stop.into()));
            stepper.removed.extend(served.zeroes().skip(1).map(|customer| customer as u16));
            stepper.recreate();
        }
        stepper.plan.keep(&stepper.penalties);
        stepper
    }
}

fn without_lengths(distances: &Distances) -> Option<Distances> {
    Distances::from_fn(distances.nodes(), 0, |from, to| distances.get(from, to).map(|_| 0)).ok()
}

/// The plan's cost with its penalties.
fn cost(Stepper { plan, penalties, .. }: &Stepper) -> f64 {
    plan.driven().map(|tour| penalties.cost(tour, tour.vehicle)).sum()
}

/// Keeps the plan if it keeps all rules, and is the best so far.
#[inline]
fn note_if_best(Stepper { plan, network, .. }: &Stepper, best: &mut Best) {
    if plan.broken == 0 && best.as_ref().is_none_or(|&(least, _)| plan.cost < least) {
        let solution = plan.solution();
        if network.instance.check(&solution).is_feasible() {
            *best = Some((plan.cost, solution));
        }
    }
}
