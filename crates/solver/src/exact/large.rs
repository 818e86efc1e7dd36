//! A useful gap early on a large instance, where the search may not finish even its first node.
//!
//! The [q-route bound](crate::bounds::q_routes) and the rounds of `lp-cuts` each get a count of steps, cut short by a
//! share of the time left. If the limit leaves no hope of a proof, the rest of it goes to whichever of those two and
//! the heuristic has lately narrowed the gap fastest.

use std::time::{Duration, Instant};

use crate::{
    Halt,
    arc_lp::{Form, rounds::CutRounds},
    bounds::q_routes::QRoutes,
    heuristic::Improver,
    network::Network,
    run::{Board, Control},
    site::Site,
    tuning::choice::LONG_ROUTE,
    tuning::large::{
        ASCENT_STEPS, CLEAR_LEAD, CLOCK_DELAY, CUSTOMERS_IN_A_SECOND, CUT_ROUNDS, EFFORT, FEW_VEHICLES,
        HOPELESS_EFFORT, HOPELESS_FROM, LAST_TURN, MANY_CUSTOMERS, RECENT_ROUNDS, RESUME_ASCENT_AT, ROOTS_IN_A_SECOND,
        SHORTEST_TURN, SMALL_GAP,
    },
};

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
        (steps as f64 / self.steps as f64).max(CLOCK_DELAY.0 * by_clock - CLOCK_DELAY.1)
    }
}

/// Returns for the search to take over, unless the time limit comes first.
pub(super) fn narrow_gap(site: Site, assignment: f64, improver: &mut Improver) -> Result<(), Halt> {
    let (Site { network, board, control }, customers) = (site, site.network.nodes - 1);
    let has_time = |limit: Duration| limit.as_secs_f64() > (customers as f64 / ROOTS_IN_A_SECOND).powi(3);
    let has_quick_root =
        customers < HOPELESS_FROM && network.route_length() < LONG_ROUTE && control.time_limit.is_none_or(has_time);
    if customers <= MANY_CUSTOMERS || has_quick_root || network.fullness() < FEW_VEHICLES || board.is_settled() {
        return Ok(());
    }
    let is_hopeless = control.time_limit.is_some_and(|limit| is_out_of_reach(customers, limit));
    let (effort, share) = if is_hopeless { HOPELESS_EFFORT } else { EFFORT };
    let slice = |steps: usize| Slice::new(effort * steps, control.time_left().map(|left| left.mul_f64(share)));
    let mut cuts = Cutting { network, board, control, rounds: None, bounds: Vec::new(), is_finished: false };
    let mut ascent = control.timed("q-routes", || QRoutes::new(network, board, control))?;
    let mut ascend = |from: f64, slice: Slice| {
        let Some(ascent) = &mut ascent else { return Ok(0.0) };
        // An ascent that starts below the assignment meets costs far from a metric, where the LP does better.
        let progress = |steps| if steps > 0 && board.bound() <= assignment { 1.0 } else { slice.progress(steps) };
        let late_rise = control.timed("q-routes", || ascent.ascend(from, progress))?;
        Ok(late_rise / slice.started.elapsed().as_secs_f64().max(1e-6))
    };
    // Of the heuristic, the ascent and the cuts, in cost units a second. The heuristic has the first turn.
    let mut paces = [f64::INFINITY, ascend(0.0, slice(ASCENT_STEPS))?, 0.0];
    if board.bound() < CLEAR_LEAD * assignment {
        paces[2] = cuts.advance(slice(CUT_ROUNDS))?;
    }
    while is_hopeless
        && gap(board) > SMALL_GAP * board.cutoff() as f64
        && board.incumbent().is_some()
        && !board.is_settled()
    {
        let left = control.time_left().unwrap_or_default();
        let time = if left.as_secs_f64() > SHORTEST_TURN {
            left / 2
        } else {
            left.mul_f64(LAST_TURN.0).max(Duration::from_secs_f64(LAST_TURN.1))
        };
        let turn = (0..paces.len()).rev().max_by(|&a, &b| paces[a].total_cmp(&paces[b])).unwrap_or(0);
        paces[turn] = match turn {
            0 => pace(board, || improver.polish(site, time)),
            1 => ascend(RESUME_ASCENT_AT, Slice::new(effort * ASCENT_STEPS, Some(time))),
            _ => cuts.advance(Slice::new(effort * CUT_ROUNDS, Some(time))),
        }?;
        control.check()?;
    }
    Ok(())
}

/// Whether column generation would get too little done.
fn is_out_of_reach(customers: usize, limit: Duration) -> bool {
    customers >= HOPELESS_FROM && limit.as_secs_f64() < (customers as f64 / CUSTOMERS_IN_A_SECOND).powi(4)
}

fn gap(board: &Board) -> f64 {
    board.cutoff() as f64 - board.bound()
}

/// By how many cost units a second the work narrows the gap.
fn pace(board: &Board, work: impl FnOnce() -> Result<(), Halt>) -> Result<f64, Halt> {
    let (before, started) = (gap(board), Instant::now());
    work()?;
    Ok((before - gap(board)) / started.elapsed().as_secs_f64().max(1e-6))
}

/// The rounds of `lp-cuts`, which can be left and taken up again.
struct Cutting<'a> {
    network: &'a Network<'a>,
    board: &'a Board,
    control: &'a Control,
    /// Set up in the first round, which may never come.
    rounds: Option<CutRounds<'a>>,
    /// After each round.
    bounds: Vec<f64>,
    is_finished: bool,
}

impl Cutting<'_> {
    /// Ends early if, at its recent pace, the LP would not reach the run's bound within twice the slice.
    ///
    /// Returns by how many cost units a second the last round raised the run's bound.
    fn advance(&mut self, slice: Slice) -> Result<f64, Halt> {
        let (board, mut last_pace) = (self.board, 0.0);
        for round in 1.. {
            if self.is_finished || board.is_settled() {
                return Ok(0.0);
            }
            last_pace = pace(board, || self.round())?;
            let bound = self.bounds.last().copied().unwrap_or_default();
            let progress = slice.progress(round);
            let rounds_left = round as f64 * (2.0 - progress) / progress;
            let earlier = self.bounds.iter().rev().nth(RECENT_ROUNDS);
            let reach = earlier.map(|earlier| bound + (bound - earlier) / RECENT_ROUNDS as f64 * rounds_left);
            if progress >= 1.0 || reach.is_some_and(|reach| reach < board.bound()) {
                break;
            }
        }
        Ok(last_pace)
    }

    fn round(&mut self) -> Result<(), Halt> {
        let rounds = match &mut self.rounds {
            Some(rounds) => rounds,
            none => {
                let form = if self.network.distances.is_symmetric() { Form::Folded } else { Form::Directed };
                none.insert(CutRounds::new(self.network, self.board, self.control, form)?)
            }
        };
        let round = rounds.round()?;
        self.is_finished = round.is_last;
        self.bounds.push(round.bound);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use routebound_generator::{Family, Parameters};

    use super::narrow_gap;
    use crate::{assignment, heuristic::Improver, network::Network, testing::run_on};

    #[test]
    fn without_a_limit_the_bound_rises_the_same_way_each_time_and_stays_below_the_routes() {
        let family = Family::ALL.iter().find(|family| family.name() == "clustered").unwrap();
        let instance = Parameters::new(*family).customers(250).generate(1).unwrap();
        let bounds = || {
            let run = run_on(&instance).unwrap();
            let (network, board, control) = (&Network::new(run.instance()), &run.board, &*run.control);
            let site = super::Site { network, board, control };
            let mut improver = Improver::new(site, 0, true);
            assignment::solve(network, board, &control.stop).unwrap();
            improver.begin(site).unwrap();
            let assignment = board.bound();
            narrow_gap(site, assignment, &mut improver).unwrap();
            assert!(board.incumbent().is_some() && assignment < board.bound() && board.bound() < board.cutoff() as f64);
            (board.bound(), board.cutoff())
        };
        assert_eq!(bounds(), bounds());
    }
}
