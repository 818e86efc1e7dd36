//! A useful gap early on a large instance, where the search may not finish even its first node.
//!
//! The [q-route bound](crate::bounds::q_routes) and the rounds of `lp-cuts` each get a count of steps, cut short by a
//! share of the time left. If the limit leaves no hope of a proof, the rest of it goes to whichever of those two and
//! the heuristic has lately narrowed the gap fastest.

use std::time::{Duration, Instant};

use crate::{
    Halt, Run,
    arc_lp::{ArcLp, ArcSnapshot},
    bounds::q_routes::QRoutes,
    heuristic::Improver,
    network::Network,
};

/// Up to this many customers, the search has a good bound of its own soon enough.
const MANY_CUSTOMERS: usize = 150;
/// With less demand than fills this many vehicles, branch-and-cut is at home at any size.
const FEW_VEHICLES: f64 = 4.0;
const ASCENT_STEPS: usize = 300;
const CUT_ROUNDS: usize = 20;
/// The rounds over which the rise of the LP is judged.
const RECENT_ROUNDS: usize = 4;
/// The LP starts at the assignment bound, and is not tried once the q-routes have this many times as much.
const CLEAR_LEAD: f64 = 1.5;
/// A gap below this share is worth a search at any size.
const SMALL_GAP: f64 = 0.002;
/// A turn this short is not halved again.
const SHORTEST_TURN: Duration = Duration::from_millis(1500);

/// A count of steps, and the time that they may take.
#[derive(Clone, Copy)]
struct Slice {
    steps: usize,
    time: Option<Duration>,
    started: Instant,
}

impl Slice {
    fn new(steps: usize, time: Option<Duration>) -> Self {
        Self { steps, time, started: Instant::now() }
    }

    /// The share that is used up after these steps.
    fn progress(&self, steps: usize) -> f64 {
        let by_clock = self.time.map_or(0.0, |time| self.started.elapsed().div_duration_f64(time));
        // The clock starts late, so that a slice with time to spare never depends on it.
        (steps as f64 / self.steps as f64).max(1.1 * by_clock - 0.1)
    }
}

/// Returns for the search to take over, unless the time limit comes first.
pub(super) fn narrow_gap(run: &Run, network: &Network, improver: &mut Improver) -> Result<(), Halt> {
    let customers = network.nodes - 1;
    if customers <= MANY_CUSTOMERS || network.fullness() < FEW_VEHICLES || run.is_settled() {
        return Ok(());
    }
    let is_hopeless = run.settings.time_limit.is_some_and(|limit| is_out_of_reach(customers, limit));
    let (effort, share) = if is_hopeless { (10, 0.3) } else { (1, 0.1) };
    let slice = |steps: usize| Slice::new(effort * steps, run.time_left().map(|left| left.mul_f64(share)));
    let (assignment, mut cuts) = (run.bound(), CutRounds::default());
    let mut ascent = run.timed("q-routes", || QRoutes::new(run, network))?;
    let mut ascend = |from: f64, slice: Slice| {
        let Some(ascent) = &mut ascent else { return Ok(0.0) };
        // An ascent that starts below the assignment meets costs far from a metric, where the LP does better.
        let progress = |steps| if steps > 0 && run.bound() <= assignment { 1.0 } else { slice.progress(steps) };
        let late_rise = run.timed("q-routes", || ascent.ascend(from, progress))?;
        Ok(late_rise / slice.started.elapsed().as_secs_f64().max(1e-6))
    };
    // Of the heuristic, the ascent and the cuts, in cost units a second. The heuristic has the first turn.
    let mut paces = [f64::INFINITY, ascend(0.0, slice(ASCENT_STEPS))?, 0.0];
    if run.bound() < CLEAR_LEAD * assignment {
        paces[2] = cuts.advance(run, network, slice(CUT_ROUNDS))?;
    }
    while is_hopeless && gap(run) > SMALL_GAP * run.cutoff() as f64 && run.best_routes().is_some() && !run.is_settled()
    {
        let left = run.time_left().unwrap_or_default();
        let time = if left > SHORTEST_TURN { left / 2 } else { left.mul_f64(0.9).max(Duration::from_millis(50)) };
        let turn = (0..paces.len()).rev().max_by(|&a, &b| paces[a].total_cmp(&paces[b])).unwrap_or(0);
        paces[turn] = match turn {
            0 => pace(run, || improver.polish(run, network, time)),
            1 => ascend(0.5, Slice::new(effort * ASCENT_STEPS, Some(time))),
            _ => cuts.advance(run, network, Slice::new(effort * CUT_ROUNDS, Some(time))),
        }?;
        run.check()?;
    }
    Ok(())
}

/// Whether column generation would get too little done: in under 80 s at 300 customers, or 3 hours at 1,000.
fn is_out_of_reach(customers: usize, limit: Duration) -> bool {
    customers >= 250 && limit.as_secs_f64() < (customers as f64 / 100.0).powi(4)
}

fn gap(run: &Run) -> f64 {
    run.cutoff() as f64 - run.bound()
}

/// By how many cost units a second the work narrows the gap.
fn pace(run: &Run, work: impl FnOnce() -> Result<(), Halt>) -> Result<f64, Halt> {
    let (before, started) = (gap(run), Instant::now());
    work()?;
    Ok((before - gap(run)) / started.elapsed().as_secs_f64().max(1e-6))
}

/// The rounds of `lp-cuts`, which can be left and taken up again.
#[derive(Default)]
struct CutRounds<'a> {
    lp: Option<ArcLp<'a>>,
    /// After each round.
    bounds: Vec<f64>,
    is_finished: bool,
}

impl<'a> CutRounds<'a> {
    /// Ends early if, at its recent pace, the LP would not reach the run's bound within twice the slice.
    ///
    /// Returns by how many cost units a second the last round raised the run's bound.
    fn advance(&mut self, run: &'a Run, network: &'a Network<'a>, slice: Slice) -> Result<f64, Halt> {
        let mut last_pace = 0.0;
        for round in 1.. {
            if self.is_finished || run.is_settled() {
                return Ok(0.0);
            }
            last_pace = pace(run, || self.round(run, network))?;
            let bound = self.bounds.last().copied().unwrap_or_default();
            let progress = slice.progress(round);
            let rounds_left = round as f64 * (2.0 - progress) / progress;
            let earlier = self.bounds.iter().rev().nth(RECENT_ROUNDS);
            let reach = earlier.map(|earlier| bound + (bound - earlier) / RECENT_ROUNDS as f64 * rounds_left);
            if progress >= 1.0 || reach.is_some_and(|reach| reach < run.bound()) {
                break;
            }
        }
        Ok(last_pace)
    }

    fn round(&mut self, run: &'a Run, network: &'a Network<'a>) -> Result<(), Halt> {
        let lp = match &mut self.lp {
            Some(lp) => lp,
            none => none.insert(ArcLp::new(run, network, network.lp_scale(), ArcSnapshot::root(run, network)?)?),
        };
        let bound = lp.solve(|bound| run.raise_bound(bound))?;
        let cuts = run.timed("separation", || lp.separate(&lp.support(), 1e-3, true));
        self.is_finished = cuts.is_empty();
        if self.bounds.last().is_none_or(|last| bound > last + 1e-6 * bound.abs().max(1.0)) {
            lp.fix_arcs(f64::INFINITY)?;
            lp.shed_cuts()?;
        }
        lp.add_rows(cuts)?;
        self.bounds.push(bound);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use routebound_generator::{Family, Parameters};

    use super::narrow_gap;
    use crate::{bounds::ap_direct, heuristic::Improver, network::Network, testing::run_on};

    #[test]
    fn without_a_limit_the_bound_rises_the_same_way_each_time_and_stays_below_the_routes() {
        let family = Family::ALL.iter().find(|family| family.name() == "clustered").unwrap();
        let instance = Parameters::new(*family).customers(160).generate(1).unwrap();
        let bounds = || {
            let run = run_on(&instance).unwrap();
            let (network, mut improver) = (Network::new(run.instance()), Improver::new(true));
            ap_direct::raise_bound(&run, &network).unwrap();
            improver.improve(&run, &network).unwrap();
            let assignment = run.bound();
            narrow_gap(&run, &network, &mut improver).unwrap();
            assert!(run.best_routes().is_some() && assignment < run.bound() && run.bound() < run.cutoff() as f64);
            (run.bound(), run.cutoff())
        };
        assert_eq!(bounds(), bounds());
    }
}
