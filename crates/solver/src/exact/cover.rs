//! The exact-cover finish: a depth-first search for routes of the pool that visit every customer once.
//!
//! A solution costs at least the bound, plus its routes' reduced costs, plus the dual of each subset-row cut that it
//! leaves slack. So the gap is a budget. Each step takes the customer with the fewest routes left and tries them all.

use multiversion::multiversion;
use routebound_model::Solution;

use crate::{
    Halt, Run,
    network::Network,
    pricing::{generation::Relaxed, pool::Pool, prices::penalty},
};

const BLOCK: usize = 64;

struct Candidate {
    route: usize,
    cost: f64,
    /// The dearest subset-row cuts in which it has a coefficient.
    pairs: [u64; 2],
}

/// The candidates that still fit, the cheapest first.
#[derive(Default)]
struct Level {
    candidates: Vec<u32>,
    /// For each 64 customers, the bits of each candidate.
    words: Vec<Vec<u64>>,
}

struct Cover<'a> {
    run: &'a Run,
    network: &'a Network<'a>,
    pool: &'a Pool,
    relaxed: &'a Relaxed,
    aim: i64,
    candidates: Vec<Candidate>,
    /// What each of those cuts costs when no route has a pair in it.
    slack_costs: Vec<f64>,
    chosen: Vec<usize>,
    /// For each customer: whether it is served, its routes left, and its least share of their cost.
    customers: Vec<(bool, u32, f64)>,
    load_left: Vec<i64>,
    spare_levels: Vec<Level>,
    work_left: i64,
}

/// Offers the best solution below `aim` to the run. False if `work` routes were looked at before that was settled.
pub(super) fn search(
    run: &Run,
    network: &Network,
    pool: &Pool,
    (relaxed, costs): (&Relaxed, &[f64]),
    aim: i64,
    work: i64,
) -> Result<bool, Halt> {
    let prices = &relaxed.prices;
    let within = (0..pool.len()).filter(|&route| costs[route] <= relaxed.gap(aim));
    let mut candidates: Vec<Candidate> = within
        .map(|route| Candidate {
            route,
            cost: costs[route] - relaxed.least,
            pairs: [0, 1].map(|word| prices.pairs(pool.stops(route), word)),
        })
        .collect();
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut level = Level {
        candidates: (0..candidates.len() as u32).collect(),
        words: vec![vec![0; candidates.len()]; network.nodes.div_ceil(64)],
    };
    for (index, candidate) in candidates.iter().enumerate() {
        pool.stops(candidate.route)
            .iter()
            .for_each(|&stop| level.words[usize::from(stop) / 64][index] |= 1 << (stop % 64));
    }
    let mut slack_costs: Vec<f64> =
        prices.cuts.iter().zip(&prices.penalties).map(|(cut, penalty)| cut.limit() * penalty).collect();
    slack_costs.resize(128, 0.0);
    let (customers, load_left) = (vec![(false, 0, 0.0); network.nodes], network.instance.load(network.customers()));
    let mut cover = Cover {
        run,
        network,
        pool,
        relaxed,
        aim,
        candidates,
        slack_costs,
        chosen: Vec::new(),
        customers,
        load_left,
        spare_levels: Vec::new(),
        work_left: work,
    };
    cover.descend(&level, 0.0, [0; 2])?;
    crate::trace!(1, "   cover {} routes work {}", cover.candidates.len(), work - cover.work_left);
    Ok(cover.work_left > 0)
}

impl Cover<'_> {
    fn budget(&self) -> f64 {
        self.relaxed.gap(self.aim.min(self.run.cutoff()))
    }

    fn descend(&mut self, level: &Level, spent: f64, pairs: [u64; 2]) -> Result<(), Halt> {
        self.run.check()?;
        let Some((customer, unavoidable)) = self.scarcest(level, pairs) else {
            self.run.offer_routes(&Solution::new(
                self.chosen.iter().map(|&route| self.pool.column(route).route()).collect(),
            ));
            return Ok(());
        };
        let mut next = self.spare_levels.pop().unwrap_or_default();
        for (position, &index) in level.candidates.iter().enumerate() {
            if self.work_left <= 0 || spent + unavoidable > self.budget() {
                break;
            }
            if level.words[customer / 64][position] >> (customer % 64) & 1 == 0 {
                continue;
            }
            let Candidate { route, cost, pairs: own } = self.candidates[index as usize];
            self.toggle(route, true);
            let is_last = self.customers[1..].iter().all(|customer| customer.0);
            if is_last || self.chosen.len() + self.network.vehicles_for(&self.load_left) <= self.network.max_routes {
                self.filter(level, position, self.budget() - spent - cost, &mut next);
                self.descend(&next, spent + cost, [pairs[0] | own[0], pairs[1] | own[1]])?;
            }
            self.toggle(route, false);
        }
        self.spare_levels.push(next);
        Ok(())
    }

    /// The customer with the fewest routes, and what serving the rest must cost; `None` if all are served.
    fn scarcest(&mut self, level: &Level, mut pairs: [u64; 2]) -> Option<(usize, f64)> {
        self.work_left -= (4 * level.candidates.len() + self.customers.len()) as i64;
        self.customers.iter_mut().for_each(|customer| *customer = (customer.0, 0, f64::INFINITY));
        for &index in &level.candidates {
            let candidate = &self.candidates[index as usize];
            let stops = self.pool.stops(candidate.route);
            let share = candidate.cost / stops.len() as f64;
            pairs = [pairs[0] | candidate.pairs[0], pairs[1] | candidate.pairs[1]];
            for &stop in stops {
                let (_, routes, least) = &mut self.customers[usize::from(stop)];
                (*routes, *least) = (*routes + 1, if share < *least { share } else { *least });
            }
        }
        let waiting = || self.customers.iter().enumerate().skip(1).filter(|(_, customer)| !customer.0);
        let slack = penalty(!pairs[0], &self.slack_costs) + penalty(!pairs[1], &self.slack_costs[64..]);
        let scarcest = waiting().min_by_key(|(_, customer)| customer.1)?.0;
        Some((scarcest, slack + waiting().map(|(_, customer)| customer.2).sum::<f64>()))
    }

    fn toggle(&mut self, route: usize, is_taken: bool) {
        if is_taken {
            self.chosen.push(route)
        } else {
            _ = self.chosen.pop()
        }
        for stop in self.pool.stops(route).iter().map(|&stop| usize::from(stop)) {
            self.customers[stop].0 = is_taken;
            self.load_left
                .iter_mut()
                .zip(self.network.demand(stop))
                .for_each(|(left, demand)| *left += if is_taken { -demand } else { *demand });
        }
    }

    /// Keeps the candidates within the budget that share no customer with the one at `position`.
    fn filter(&mut self, level: &Level, position: usize, budget: f64, next: &mut Level) {
        let affordable = level.candidates.partition_point(|&index| self.candidates[index as usize].cost <= budget);
        self.work_left -= (affordable / 16) as i64;
        next.candidates.clear();
        next.words.resize(level.words.len(), Vec::new());
        next.words.iter_mut().for_each(Vec::clear);
        for start in (0..affordable).step_by(BLOCK) {
            let block = start..affordable.min(start + BLOCK);
            let mut kept =
                level.words.iter().fold(u64::MAX, |kept, word| kept & disjoint(&word[block.clone()], word[position]));
            while kept != 0 {
                let at = start + kept.trailing_zeros() as usize;
                next.candidates.push(level.candidates[at]);
                next.words.iter_mut().zip(&level.words).for_each(|(next, word)| next.push(word[at]));
                kept &= kept - 1;
            }
        }
    }
}

/// A bit for each of up to 64 sets that has nothing in common with `taken`.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512bw+avx512vl", "x86_64+avx2"))]
fn disjoint(sets: &[u64], taken: u64) -> u64 {
    sets.iter().enumerate().fold(0, |bits, (at, set)| bits | u64::from(set & taken == 0) << at)
}
