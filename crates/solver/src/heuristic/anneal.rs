//! One round of simulated annealing over ruin-and-recreate steps.

use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use routebound_model::Solution;

use super::{
    MANY_CUSTOMERS,
    plan::{Charges, Plan},
    savings,
    step::{Neighbours, Stepper},
};
use crate::{Run, network::Network};

/// Steps between updates of the temperature and the penalty.
const PERIOD: usize = 64;
/// The first and the last temperature, in typical costs of a short arc.
const HOT: f64 = 0.5;
const COLD: f64 = 0.03;
/// The penalty adapts so that this share of the steps ends within all limits.
const FEASIBLE_SHARE: f64 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub(super) seed: u64,
    pub(super) steps: usize,
    /// A round that would take longer cools by the clock instead.
    pub(super) time: Option<Duration>,
    pub(super) start: Option<&'a Solution>,
}

/// The best feasible routes met, which `found` also hears of as they come. Ends early if the run is stopped.
pub(super) fn anneal(
    run: &Run,
    network: &Network,
    neighbours: &Neighbours,
    round: Round,
    found: impl Fn(&Solution),
) -> Option<Solution> {
    let (started, typical) = (Instant::now(), neighbours.typical_cost);
    let mut stepper = start(network, neighbours, round);
    let (hot, cold) = (HOT * typical * heat(network), COLD * typical);
    let mut best: Option<(f64, Solution)> = None;
    let (mut is_feasible, mut is_reported) = (note_if_best(&stepper, &mut best), false);
    for done in (0..round.steps).step_by(PERIOD) {
        let by_clock = round.time.map_or(0.0, |time| started.elapsed().as_secs_f64() / time.as_secs_f64());
        // The clock starts late, so that a round with time to spare never depends on it.
        let share = (done as f64 / round.steps as f64).max(1.25 * by_clock - 0.25);
        if share >= 1.0 || run.check().is_err() {
            break;
        }
        let (temperature, best_before) = (hot * (cold / hot).powf(share), best.as_ref().map(|best| best.0));
        let mut feasible_steps = 0;
        for _ in 0..PERIOD {
            stepper.step();
            let has_enough_routes = stepper.plan.driven().count() >= network.min_routes;
            if has_enough_routes
                && stepper.plan.change(&stepper.charges) < -temperature * stepper.random.random::<f64>().ln()
            {
                stepper.plan.keep();
                is_feasible = note_if_best(&stepper, &mut best);
            } else {
                stepper.plan.undo();
            }
            feasible_steps += usize::from(is_feasible);
        }
        let factor = if (feasible_steps as f64) < FEASIBLE_SHARE * PERIOD as f64 { 1.15 } else { 0.9 };
        stepper.charges.penalty = (stepper.charges.penalty * factor).clamp(typical, 1e12 * typical);
        if let Some((_, solution)) = best.as_ref().filter(|best| !is_reported || Some(best.0) != best_before) {
            found(solution);
            is_reported = true;
        }
    }
    best.map(|(_, solution)| solution).inspect(found)
}

/// The share of the first temperature that suits the size: a large plan has no time to recover from a hot start.
fn heat(network: &Network) -> f64 {
    (200.0 / network.nodes as f64).clamp(0.5, 1.0)
}

fn start<'a>(network: &'a Network<'a>, neighbours: &'a Neighbours, round: Round) -> Stepper<'a> {
    let charges = Charges::new(network, 200.0 * neighbours.typical_cost);
    let (plan, random) = (Plan::new(network.nodes), ChaCha8Rng::seed_from_u64(round.seed));

    let mut stepper = Stepper { network, neighbours, charges, plan, random, removed: Vec::new(), nearby: Vec::new() };
    for route in round.start.map_or(&[][..], Solution::routes) {
        let index = stepper.plan.spare(&stepper.charges);
        let tour = stepper.plan.edit(index);
        (tour.stops, tour.vehicle) =
            (route.customers().iter().map(|&customer| customer as u16).collect(), route.vehicle_type());
        stepper.charges.measure(tour);
    }
    if round.start.is_none() && network.nodes - 1 > MANY_CUSTOMERS && !network.instance.fleet().is_mixed() {
        savings::construct(&mut stepper);
    } else if round.start.is_none() {
        stepper.removed.extend(network.customers().map(|customer| customer as u16));
        stepper.recreate();
    }
    stepper.plan.keep();
    stepper
}

/// Tells whether the plan keeps within its capacities and durations.
fn note_if_best(stepper: &Stepper, best: &mut Option<(f64, Solution)>) -> bool {
    let Stepper { plan, charges, network, .. } = stepper;
    if plan.driven().any(|tour| charges.excess(tour, tour.vehicle) > 0.0) {
        return false;
    }
    let cost: f64 = plan.driven().map(|tour| charges.of_tour(tour, tour.vehicle)).sum();
    if best.as_ref().is_none_or(|best| cost < best.0) {
        let solution = plan.solution();
        if network.instance.check(&solution).is_feasible() {
            *best = Some((cost, solution));
        }
    }
    true
}
