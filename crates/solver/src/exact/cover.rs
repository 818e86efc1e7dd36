//! The exact-cover finish: a depth-first search for routes of the pool that visit every customer once.
//!
//! A solution costs at least the bound, plus its routes' reduced costs, plus the dual of each subset-row cut that it
//! leaves slack. So the gap is a budget. Each step takes the customer with the fewest routes left and tries them all.
//!
//! Before that, a dual ascent spends what cannot be avoided: a customer will pay at least its cheapest route's reduced
//! cost, so that amount moves from all its routes to the bill. A cut on three customers does the same, up to its dual.

use std::ops::Range;

use multiversion::multiversion;
use routebound_model::Solution;

use crate::{
    Halt, Run,
    network::Network,
    pricing::{generation::Relaxed, pool::Pool},
};

const BLOCK: usize = 64;
const LANES: usize = 8;
/// The dearest cuts that take part, in words of 64.
const CUT_WORDS: usize = 2;

/// The routes that still fit, and what it costs to leave each cut slack.
#[derive(Default)]
struct Level {
    routes: Vec<u32>,
    costs: Vec<f64>,
    /// For each 64 customers and then each 64 cuts, the bits of each route. No two routes of a solution share one.
    words: Vec<Vec<u64>>,
    /// `(bit, cost)`.
    slacks: Vec<(usize, f64)>,
    /// The customers to serve, as `(routes left, customer)`, the scarcest first.
    waiting: Vec<(u32, usize)>,
}

struct Cover<'a> {
    run: &'a Run,
    network: &'a Network<'a>,
    pool: &'a Pool,
    relaxed: &'a Relaxed,
    aim: i64,
    chosen: Vec<usize>,
    load_left: Vec<i64>,
    spare_levels: Vec<Level>,
    work: i64,
    patience: (f64, f64),
    work_left: i64,
}

/// Offers the best solution below `aim` to the run. False if the `work` ran out before that was settled.
pub(super) fn search(
    run: &Run,
    network: &Network,
    pool: &Pool,
    (relaxed, costs): (&Relaxed, &[f64]),
    aim: i64,
    work: i64,
) -> Result<bool, Halt> {
    let (prices, customer_words) = (&relaxed.prices, network.nodes.div_ceil(64));
    let triples = || {
        prices
            .cuts
            .iter()
            .enumerate()
            .take(64 * CUT_WORDS)
            .filter(|(_, cut)| cut.members.len() == 3)
            .map(|(index, _)| index)
    };
    let mut level = Level {
        routes: (0..pool.len() as u32).collect(),
        costs: costs.iter().map(|cost| cost - relaxed.least).collect(),
        words: vec![vec![0; pool.len()]; customer_words],
        slacks: triples().map(|cut| (64 * customer_words + cut, prices.penalties[cut])).collect(),
        waiting: network.customers().map(|customer| (0, customer)).collect(),
    };
    for route in 0..pool.len() {
        pool.stops(route).iter().for_each(|&stop| level.words[usize::from(stop) / 64][route] |= 1 << (stop % 64));
    }
    for word in 0..prices.cut_bits.len().min(CUT_WORDS) {
        let mask = triples().filter(|cut| cut / 64 == word).fold(0, |mask, cut| mask | 1 << (cut % 64));
        level.words.push((0..pool.len()).map(|route| prices.pairs(pool.stops(route), word) & mask).collect());
    }
    let load_left = network.instance.load(network.customers());
    let mut cover = Cover {
        run,
        network,
        pool,
        relaxed,
        aim,
        chosen: Vec::new(),
        load_left,
        spare_levels: Vec::new(),
        work,
        patience: (crate::knob("CMIN", 0.03), crate::knob("CFAC", 3.0)),
        work_left: work,
    };
    cover.descend(&mut level, 0.0, 0.0..1.0)?;
    crate::trace!(1, "   cover {} routes work {}", pool.len(), work - cover.work_left);
    Ok(cover.work_left > 0)
}

impl Level {
    fn has(&self, position: usize, bit: usize) -> bool {
        self.words[bit / 64][position] >> (bit % 64) & 1 == 1
    }

    /// Adds the unavoidable costs to `spent`, giving up once they pass the budget.
    fn ascend(&mut self, mut spent: f64, budget: f64, work_left: &mut i64) -> f64 {
        let customers = self.waiting.iter_mut().map(|(routes, customer)| (*customer, Some(routes), None));
        let cuts = self.slacks.iter_mut().map(|(bit, slack)| (*bit, None, Some(slack)));
        for (bit, routes, slack) in customers.chain(cuts) {
            if spent > budget {
                break;
            }
            *work_left -= 4 + (self.costs.len() / LANES) as i64;
            let (word, mask) = (&self.words[bit / 64], 1 << (bit % 64));
            let (count, cheapest) = cheapest_with(word, mask, &self.costs, budget - spent);
            let step = cheapest.min(slack.as_deref().copied().unwrap_or(f64::INFINITY));
            if step > 0.0 && step.is_finite() {
                discount(word, mask, &mut self.costs, step);
            }
            routes.into_iter().for_each(|routes| *routes = count);
            slack.into_iter().for_each(|slack| *slack -= step);
            spent += step;
        }
        spent
    }

    /// Becomes what is left of the parent within the budget, once the route at `position` is taken.
    fn follow(&mut self, parent: &Self, position: usize, budget: f64) {
        self.routes.clear();
        self.costs.clear();
        self.words.resize(parent.words.len(), Vec::new());
        self.words.iter_mut().for_each(Vec::clear);
        for start in (0..parent.routes.len()).step_by(BLOCK) {
            let block = start..parent.routes.len().min(start + BLOCK);
            let mut kept = parent.words.iter().fold(u64::MAX, |kept, word| {
                kept & compatible(&word[block.clone()], word[position], &parent.costs[block.clone()], budget)
            });
            while kept != 0 {
                let at = start + kept.trailing_zeros() as usize;
                self.routes.push(parent.routes[at]);
                self.costs.push(parent.costs[at]);
                self.words.iter_mut().zip(&parent.words).for_each(|(own, word)| own.push(word[at]));
                kept &= kept - 1;
            }
        }
        self.waiting.clear();
        self.waiting.extend(parent.waiting.iter().filter(|waiting| !parent.has(position, waiting.1)));
        self.slacks.clear();
        self.slacks.extend(parent.slacks.iter().filter(|slack| slack.1 > 0.0 && !parent.has(position, slack.0)));
    }
}

impl Cover<'_> {
    fn budget(&self) -> f64 {
        self.relaxed.gap(self.aim.min(self.run.cutoff()))
    }

    /// `share` is this step's part of the whole search, if all options of a step took equally long.
    fn descend(&mut self, level: &mut Level, spent: f64, share: Range<f64>) -> Result<(), Halt> {
        self.run.check()?;
        // The cheap options come first and take longest, so the work so far overstates the rest.
        let used = (self.work - self.work_left) as f64 / self.work as f64;
        if used > self.patience.0 && used > self.patience.1 * share.start {
            self.work_left = 0;
        }
        if level.waiting.is_empty() {
            self.run.offer_routes(&Solution::new(
                self.chosen.iter().map(|&route| self.pool.column(route).route()).collect(),
            ));
            return Ok(());
        }
        let spent = level.ascend(spent, self.budget(), &mut self.work_left);
        let left = self.budget() - spent;
        if left < 0.0 {
            return Ok(());
        }
        level.waiting.sort_unstable();
        let mut options: Vec<usize> = (0..level.routes.len())
            .filter(|&at| level.has(at, level.waiting[0].1) && level.costs[at] <= left)
            .collect();
        options.sort_by(|&a, &b| level.costs[a].total_cmp(&level.costs[b]));
        let mut next = self.spare_levels.pop().unwrap_or_default();
        let width = (share.end - share.start) / options.len() as f64;
        for (rank, position) in options.into_iter().enumerate() {
            let (route, spent) = (level.routes[position] as usize, spent + level.costs[position]);
            if self.work_left <= 0 || spent > self.budget() {
                break;
            }
            self.toggle(route, true);
            let is_last = self.pool.stops(route).len() == level.waiting.len();
            if is_last || self.chosen.len() + self.network.vehicles_for(&self.load_left) <= self.network.max_routes {
                next.follow(level, position, self.budget() - spent);
                self.work_left -= (level.routes.len() / LANES + 2 * next.routes.len() + 20) as i64;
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

/// A bit for each of up to 64 routes that is within the budget and has none of the `taken` bits.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512bw+avx512vl", "x86_64+avx2"))]
fn compatible(sets: &[u64], taken: u64, costs: &[f64], budget: f64) -> u64 {
    sets.iter()
        .zip(costs)
        .enumerate()
        .fold(0, |bits, (at, (set, &cost))| bits | u64::from((set & taken == 0) & (cost <= budget)) << at)
}

/// How many routes within the budget have the bit, and the least cost among them.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512bw+avx512vl", "x86_64+avx2"))]
fn cheapest_with(sets: &[u64], bit: u64, costs: &[f64], budget: f64) -> (u32, f64) {
    // Costs are never negative, so their bits order as they do, and a minimum over integers vectorises.
    let (mut count, mut least) = (0_i64, f64::INFINITY.to_bits() as i64);
    for (set, &cost) in sets.iter().zip(costs) {
        let counts = -i64::from((set & bit != 0) & (cost <= budget));
        count -= counts;
        least = least.min((cost.to_bits() as i64 & counts) | (i64::MAX & !counts));
    }
    (count as u32, f64::from_bits(least as u64))
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512bw+avx512vl", "x86_64+avx2"))]
fn discount(sets: &[u64], bit: u64, costs: &mut [f64], amount: f64) {
    costs.iter_mut().zip(sets).for_each(|(cost, set)| *cost -= if set & bit == 0 { 0.0 } else { amount });
}
