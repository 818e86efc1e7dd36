//! One round of simulated annealing over ruin-and-recreate steps.

use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use routebound_model::{Distances, Solution, VehicleType};

use super::{
    charges::Charges,
    neighbours::Neighbours,
    plan::{Mode, Plan},
    savings,
    seen::SeenRoutes,
    step::Stepper,
};
use crate::{
    cuts::node_set,
    network::Network,
    run::Workers,
    timing,
    tuning::heuristic::{
        CHAINS_PER_STEP, CHALLENGER_SHARE, CLOCK_DELAY, FEASIBLE_SHARE, FIRST_PENALTY, FRUITLESS_SHARE, FULL_HEAT,
        GUIDED_HEAT, HIGHEST_PENALTY, MANY_CUSTOMERS, PENALTY_FACTORS, PERIOD, REVERSIBLE_HEAT, TEMPERATURES,
    },
    tuning::windows::HEAT,
};

#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub(super) seed: u64,
    pub(super) steps: usize,
    /// A round that would take longer cools by the clock instead.
    pub(super) time: Option<Duration>,
    pub(super) mode: Mode,
    /// How many run it, each with a seed of its own.
    pub(super) threads: usize,
    pub(super) start: Option<&'a Solution>,
}

/// The best feasible routes met, which `found` also hears of as they come. Ends early if the run is stopped.
pub(super) fn anneal(
    network: &Network,
    neighbours: &Neighbours,
    workers: Workers,
    round: Round,
    found: impl Fn(&Solution),
    mut seen: Option<&mut SeenRoutes>,
) -> Option<Solution> {
    let (started, is_repair) = (Instant::now(), round.mode == Mode::Repair);
    let typical = if is_repair { 1.0 } else { neighbours.typical_cost };
    let free = if is_repair { Some(without_lengths(network.instance.distances())?) } else { None };
    let start_from = |routes| {
        let mut charges = Charges::new(network, free.as_ref());
        charges.penalty = first_penalty(network, &charges, round.mode, typical);
        start(network, neighbours, charges, Round { start: routes, ..round })
    };
    let mut stepper = start_from(round.start);
    if round.mode == Mode::Challenge {
        // Steps are local, so on a large instance they take long to mend routes that are far worse than new ones.
        let new = start_from(None);
        if cost(&new) < CHALLENGER_SHARE * cost(&stepper) {
            stepper = new;
        }
    }
    let highest_penalty = stepper.charges.penalty.max(HIGHEST_PENALTY * typical);
    let (hot, cold) = (typical * heat(network, neighbours, round.mode), TEMPERATURES.1 * typical);
    let (hot, cold) = if timing::has_windows(network.instance) { (HEAT.0 * hot, HEAT.1 * cold) } else { (hot, cold) };
    let mut best: Option<(f64, Solution)> = None;
    let (mut is_feasible, mut is_reported) = (note_if_best(&stepper, &mut best), false);
    for done in (0..round.steps).step_by(PERIOD) {
        let by_clock = round.time.map_or(0.0, |time| started.elapsed().as_secs_f64() / time.as_secs_f64());
        let share = (done as f64 / round.steps as f64).max(CLOCK_DELAY.0 * by_clock - CLOCK_DELAY.1);
        let is_over = if is_repair { best.is_some() } else { best.is_none() && by_clock > FRUITLESS_SHARE };
        if is_over || share >= 1.0 || workers.stop.check().is_err() {
            break;
        }
        let (temperature, best_before) = (hot * (cold / hot).powf(share), best.as_ref().map(|best| best.0));
        let (mut feasible_moves, moves) = (0, 1 + if neighbours.is_reversible { 0 } else { CHAINS_PER_STEP });
        for turn in 0..PERIOD * moves {
            let allowed = -temperature * stepper.random.random::<f64>().ln();
            if stepper.propose(turn % moves != 0, allowed) {
                let change = stepper.plan.change(&stepper.charges);
                if let Some(seen) = seen.as_deref_mut().filter(|_| change != 0.0 && change < typical) {
                    stepper.plan.touched.iter().for_each(|&tour| stepper.charges.note(&stepper.plan.tours[tour], seen));
                }
                if change < allowed && stepper.plan.driven().count() >= network.min_routes {
                    stepper.plan.keep();
                    is_feasible = note_if_best(&stepper, &mut best);
                } else {
                    stepper.plan.undo();
                }
            }
            feasible_moves += usize::from(is_feasible);
        }
        workers.charge(std::mem::take(&mut stepper.work));
        let is_too_few = (feasible_moves as f64) < FEASIBLE_SHARE * (PERIOD * moves) as f64;
        let factor = if is_too_few { PENALTY_FACTORS.0 } else { PENALTY_FACTORS.1 };
        stepper.charges.penalty = (stepper.charges.penalty * factor).clamp(typical, highest_penalty);
        if let Some((_, solution)) = best.as_ref().filter(|best| !is_reported || Some(best.0) != best_before) {
            found(solution);
            is_reported = true;
        }
    }
    best.map(|(_, solution)| solution).inspect(found)
}

/// The first temperature, in typical costs. A large plan has no time to recover from a hot start.
fn heat(network: &Network, neighbours: &Neighbours, mode: Mode) -> f64 {
    let first = TEMPERATURES.0 * if neighbours.is_reversible { REVERSIBLE_HEAT } else { 1.0 };
    first
        * (FULL_HEAT.0 / network.nodes as f64).clamp(FULL_HEAT.1, 1.0)
        * if mode.is_guided() { GUIDED_HEAT } else { 1.0 }
}

fn without_lengths(distances: &Distances) -> Option<Distances> {
    Distances::from_fn(distances.nodes(), 0, |from, to| distances.get(from, to).map(|_| 0)).ok()
}

fn first_penalty(network: &Network, charges: &Charges, mode: Mode, typical: f64) -> f64 {
    let limits = network
        .capacity
        .iter()
        .map(|&capacity| capacity as f64)
        .chain(charges.times.as_ref().map(|times| times.longest()));
    let strict = if let Mode::Strict { cost } = mode { cost as f64 * limits.fold(0.0, f64::max) } else { 0.0 };
    strict.max(FIRST_PENALTY * typical)
}

fn start<'a>(network: &'a Network<'a>, neighbours: &'a Neighbours, charges: Charges<'a>, round: Round) -> Stepper<'a> {
    let fleet = round.start.filter(|_| round.mode == Mode::FixedFleet).map(Solution::routes);
    let count = |(index, vehicle): (usize, &VehicleType)| {
        fleet.map(|routes| routes.iter().filter(|route| route.vehicle_type() == index).count()).or(vehicle.count())
    };
    let vehicles = network.instance.fleet().types().iter().enumerate().map(count).collect();
    let (plan, random) = (Plan::new(network.nodes, vehicles), ChaCha8Rng::seed_from_u64(round.seed));
    let splits = timing::has_windows(network.instance) || network.instance.depots() > 1;
    let max_routes = round
        .start
        .filter(|_| round.mode.is_guided() && !splits)
        .map_or(usize::MAX, |start| start.routes().len())
        .clamp(network.min_routes.min(network.max_routes), network.max_routes);
    let mut stepper = Stepper {
        max_routes,
        splits,
        work: 0.0,
        network,
        neighbours,
        charges,
        plan,
        random,
        removed: Vec::new(),
        nearby: Vec::new(),
        idle: Vec::new(),
    };
    for route in round.start.map_or(&[][..], Solution::routes) {
        let index = stepper.plan.spare(&stepper.charges);
        let tour = stepper.plan.edit(index);
        (tour.stops, tour.vehicle) =
            (route.customers().iter().map(|&customer| customer as u16).collect(), route.vehicle_type());
        stepper.charges.measure(tour);
    }
    let suits_savings = !network.instance.fleet().is_mixed() && !timing::has_windows(network.instance);
    if round.start.is_none() && network.nodes - 1 > MANY_CUSTOMERS && suits_savings {
        savings::construct(&mut stepper);
    } else {
        let stops = stepper.plan.tours.iter().flat_map(|tour| &tour.stops);
        let served = node_set(network.nodes, stops.map(|&stop| stop.into()));
        stepper.removed.extend(served.zeroes().skip(1).map(|customer| customer as u16));
        stepper.recreate();
    }
    stepper.plan.keep();
    stepper
}

/// The plan's cost and penalties.
fn cost(Stepper { plan, charges, .. }: &Stepper) -> f64 {
    plan.driven().map(|tour| charges.of_tour(tour, tour.vehicle)).sum()
}

/// Tells whether the plan keeps within its capacities and times.
fn note_if_best(stepper: &Stepper, best: &mut Option<(f64, Solution)>) -> bool {
    let Stepper { plan, charges, network, .. } = stepper;
    if plan.driven().any(|tour| charges.excess(tour) > 0.0) {
        return false;
    }
    let cost = cost(stepper);
    if best.as_ref().is_none_or(|best| cost < best.0) {
        let solution = plan.solution();
        if network.instance.check(&solution).is_feasible() {
            *best = Some((cost, solution));
        }
    }
    true
}
