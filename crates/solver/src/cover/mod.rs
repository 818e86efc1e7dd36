//! The exact-cover finish: a depth-first search for routes of the pool that visit every customer once.
//!
//! A solution costs at least the bound, plus its routes' reduced costs, plus the dual of each rank-1 cut that it
//! leaves slack. So the gap is a budget. Each step takes the customer with the fewest routes left and tries them all.
//!
//! Before that, a dual ascent spends what cannot be avoided: a customer will pay at least its cheapest route's reduced
//! cost, so that amount moves from all its routes to the bill. A cut that holds one route does the same, up to its dual.
//! While many routes are left, the volume algorithm first moves the duals towards those of the LP of what remains.

mod duals;
mod level;

use std::{
    iter,
    ops::Range,
    sync::atomic::{AtomicUsize, Ordering},
};

use routebound_model::Solution;

use self::{
    duals::DualSteps,
    level::{LANES, Level},
};
use crate::{
    Halt,
    network::Network,
    pricing::{bound::LagrangianBound, pool::Pool},
    run::{Board, Stop},
    scope::Target,
    site::Site,
    tuning::{
        cover::{CUT_WORDS, GRACE_SHARE, OVERRUN, VOLUME_ROUTES, WORK_PER_STEP},
        work,
    },
};

#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub(crate) enum Coverage {
    /// The pool holds no solution below the cutoff any more.
    Complete,
    /// Nothing is proven.
    OutOfWork,
}

/// The ways to go on from a step.
struct Options {
    /// In the step's level, the cheapest first.
    positions: Vec<usize>,
    spent: f64,
    /// What routes of negative cost could still take off.
    rebate: f64,
}

struct Cover<'a> {
    board: &'a Board,
    stop: &'a Stop,
    network: &'a Network<'a>,
    pool: &'a Pool,
    /// Of each route of the pool, by compartment.
    loads: &'a [i64],
    bound: &'a LagrangianBound,
    target: Target,
    chosen: Vec<usize>,
    load_left: Vec<i64>,
    spare_levels: Vec<Level>,
    dual_steps: DualSteps,
    work: i64,
    work_left: i64,
    has_given_up: bool,
    /// For the rounding under the first budget, which may be far larger than the present one.
    margin: f64,
}

/// Offers the best solution below the target. `costs` are the pool's reduced costs under the bound's duals.
pub(crate) fn search(
    Site { network, board, control }: Site,
    target: Target,
    pool: &Pool,
    (bound, costs): (&LagrangianBound, &[f64]),
    work: f64,
) -> Result<Coverage, Halt> {
    let (duals, customer_words) = (&bound.duals, network.nodes.div_ceil(64));
    let cuts = || duals.cuts.iter().filter(|(cut, _)| cut.limit() == 1).take(64 * CUT_WORDS).zip(64 * customer_words..);
    let mut level = Level {
        routes: (0..pool.len() as u32).collect(),
        costs: costs.iter().map(|cost| cost - bound.least).collect(),
        words: vec![vec![0; pool.len()]; customer_words + cuts().count().div_ceil(64)],
        slacks: cuts().map(|((_, penalty), bit)| (bit, *penalty)).collect(),
        waiting: network.customers().map(|customer| (0, customer)).collect(),
    };
    for route in 0..pool.len() {
        pool.stops(route).iter().for_each(|&stop| level.words[usize::from(stop) / 64][route] |= 1 << (stop % 64));
    }
    for ((cut, _), bit) in cuts() {
        pool.routes_in(cut).into_iter().for_each(|route| level.words[bit / 64][route as usize] |= 1 << (bit % 64));
    }
    let load = |route| network.instance.load(pool.stops(route).iter().map(|&stop| stop.into()));
    let loads = &(0..pool.len()).flat_map(load).collect::<Vec<_>>();
    let (threads, first_budget) = (control.threads, bound.gap(target.cutoff(board)));
    let work = ((work / work::COVER) as i64).max(1);
    let start = || {
        let (load_left, dual_steps) = (network.instance.load(network.customers()), DualSteps::default());
        let (chosen, spare_levels) = Default::default();
        Cover {
            board,
            stop: &control.stop,
            network,
            pool,
            loads,
            bound,
            target,
            chosen,
            load_left,
            spare_levels,
            dual_steps,
            work,
            work_left: work,
            has_given_up: false,
            margin: 1e-11 * first_budget,
        }
    };
    // The threads take the first step's options in turn, and each may do all the work in the same time.
    let (options, taken) = (start().options(&mut level, 0.0), AtomicUsize::new(0));
    let search_part = |_| {
        let mut cover = start();
        cover.try_each(&level, &options, iter::repeat_with(|| taken.fetch_add(1, Ordering::Relaxed)), 0.0..1.0)?;
        control.meter.charge(work::COVER * (work - cover.work_left + 4 * pool.len() as i64) as f64);
        if cover.has_given_up {
            taken.store(options.positions.len(), Ordering::Relaxed);
        }
        Ok(!cover.has_given_up)
    };
    let parts: Vec<bool> = control.workers().map(0..threads, search_part).into_iter().collect::<Result<_, Halt>>()?;
    Ok(if parts.contains(&false) { Coverage::OutOfWork } else { Coverage::Complete })
}

impl Cover<'_> {
    fn budget(&self) -> f64 {
        #[cfg(test)]
        if crate::testing::Planted::CoverTooNarrow.is_in(self.network.instance) {
            return -1.0;
        }
        self.bound.gap(self.target.cutoff(self.board)) + self.margin
    }

    /// `share` is this step's part of the whole search, if all options of a step took equally long.
    fn descend(&mut self, level: &mut Level, spent: f64, share: Range<f64>) -> Result<(), Halt> {
        self.stop.check()?;
        let used = (self.work - self.work_left) as f64 / self.work as f64;
        self.has_given_up |= used >= 1.0 || (used > GRACE_SHARE && used > OVERRUN * share.start);
        if level.waiting.is_empty() {
            self.board.offer_routes(&Solution::new(
                self.chosen.iter().map(|&route| self.pool.column(route).route()).collect(),
            ));
            return Ok(());
        }
        let options = self.options(level, spent);
        self.try_each(level, &options, 0.., share)
    }

    /// In a tight fleet, each route must carry what the others have no room for.
    fn rule_out_light_routes(&mut self, level: &mut Level) {
        let others = (self.network.max_routes - self.chosen.len() - 1) as i64;
        let compartments = self.load_left.len();
        for (compartment, (left, capacity)) in self.load_left.iter().zip(&self.network.capacity).enumerate() {
            let least = left.saturating_sub(others.saturating_mul(*capacity));
            if least > 0 {
                self.work_left -= level.routes.len() as i64;
                for (cost, &route) in level.costs.iter_mut().zip(&level.routes) {
                    *cost = if self.loads[route as usize * compartments + compartment] < least {
                        f64::INFINITY
                    } else {
                        *cost
                    };
                }
            }
        }
    }

    /// Spends what cannot be avoided, and lists the routes of the scarcest customer that the rest of the budget allows.
    fn options(&mut self, level: &mut Level, spent: f64) -> Options {
        self.rule_out_light_routes(level);
        let budget = self.budget();
        let mut rebate = level.rebate();
        let mut spent = level.ascend(spent, budget + rebate, &mut self.work_left);
        // A proof's checker repeats the search, and has only the ascent.
        if !self.chosen.is_empty()
            && !self.network.is_proving()
            && level.routes.len() > VOLUME_ROUTES * level.waiting.len()
            && spent <= budget + rebate
        {
            let is_fixed = self.network.min_routes == self.network.max_routes;
            let routes_left = is_fixed.then(|| self.network.max_routes - self.chosen.len());
            spent += self.dual_steps.improve(level, routes_left, budget - spent, &mut self.work_left);
            rebate = level.rebate();
            spent = level.ascend(spent, budget + rebate, &mut self.work_left);
        }
        let (left, mut positions) = (budget + rebate - spent, Vec::new());
        if left >= 0.0 {
            level.waiting.sort_unstable();
            positions.extend(
                (0..level.routes.len()).filter(|&at| level.has(at, level.waiting[0].1) && level.costs[at] <= left),
            );
            positions.sort_by(|&a, &b| level.costs[a].total_cmp(&level.costs[b]));
        }
        Options { positions, spent, rebate }
    }

    /// Tries the options of these `ranks`.
    fn try_each(
        &mut self,
        level: &Level,
        options: &Options,
        ranks: impl Iterator<Item = usize>,
        share: Range<f64>,
    ) -> Result<(), Halt> {
        let Options { ref positions, spent, rebate } = *options;
        let mut next = self.spare_levels.pop().unwrap_or_default();
        let width = (share.end - share.start) / positions.len() as f64;
        for (rank, &position) in ranks.map_while(|rank| Some((rank, positions.get(rank)?))) {
            let (route, spent) = (level.routes[position] as usize, spent + level.costs[position]);
            if self.has_given_up || spent > self.budget() + rebate {
                break;
            }
            self.toggle(route, true);
            let is_last = self.pool.stops(route).len() == level.waiting.len();
            if is_last || self.chosen.len() + self.network.vehicles_for(&self.load_left) <= self.network.max_routes {
                next.follow(level, position, self.budget() + rebate - spent);
                self.work_left -= (level.routes.len() / LANES + 2 * next.routes.len() + WORK_PER_STEP) as i64;
                let start = share.start + rank as f64 * width;
                self.descend(&mut next, spent, start..start + width)?;
            }
            self.toggle(route, false);
        }
        self.spare_levels.push(next);
        Ok(())
    }

    fn toggle(&mut self, route: usize, is_taken: bool) {
        if is_taken {
            self.chosen.push(route)
        } else {
            _ = self.chosen.pop()
        }
        for &stop in self.pool.stops(route) {
            self.load_left
                .iter_mut()
                .zip(self.network.demand(stop.into()))
                .for_each(|(left, demand)| *left += if is_taken { -demand } else { *demand });
        }
    }
}
