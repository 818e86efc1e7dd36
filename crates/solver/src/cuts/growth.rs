//! A set of customers that changes one at a time, with what it lacks of a rounded capacity cut.

use super::support::Support;
use crate::{
    algorithms::{NodeSet, node_set, scatter},
    problem::{Network, TimeLoad},
};

pub(super) struct Growth<'a> {
    network: &'a Network<'a>,
    support: &'a Support,
    pub(super) set: NodeSet,
    pub(super) size: usize,
    pub(super) hash: u64,
    /// The routes that the set needs.
    pub(super) needed: usize,
    load: Vec<i64>,
    time: TimeLoad,
    /// The flow into the set, which is its size less the flow within it.
    entering: f64,
    depot_flow: f64,
    /// For each customer, its flow to and from the set.
    connection: Vec<f64>,
    /// The customers that are in the set or have been next to it.
    touched: Vec<usize>,
    is_touched: NodeSet,
    /// The touched customers that the set has not grown by.
    frontier: Vec<usize>,
}

impl<'a> Growth<'a> {
    pub(super) fn new(network: &'a Network, support: &'a Support, seed: usize) -> Self {
        let mut growth = Self {
            network,
            support,
            set: NodeSet::with_capacity(support.nodes),
            size: 0,
            hash: 0,
            needed: 0,
            load: vec![0; network.capacity.len()],
            time: TimeLoad::EMPTY,
            entering: 0.0,
            depot_flow: 0.0,
            connection: vec![0.0; support.nodes],
            touched: vec![seed],
            is_touched: node_set(support.nodes, [seed]),
            frontier: Vec::new(),
        };
        growth.toggle(seed);
        growth
    }

    fn sign(&self, customer: usize) -> i64 {
        if self.set[customer] { -1 } else { 1 }
    }

    fn time_after(&self, customer: usize) -> TimeLoad {
        match self.network.times.get(customer) {
            Some(times) if self.set[customer] => self.time.without(TimeLoad::EMPTY.with(times)),
            Some(times) => self.time.with(times),
            None => self.time,
        }
    }

    /// Takes a customer in, or out if it is a member.
    pub(super) fn toggle(&mut self, customer: usize) {
        let sign = self.sign(customer);
        self.time = self.time_after(customer);
        self.set.toggle(customer);
        self.size = self.size.wrapping_add_signed(sign as isize);
        self.load.iter_mut().zip(self.network.demand(customer)).for_each(|(load, demand)| *load += sign * demand);
        self.hash ^= scatter(customer as u64);
        self.needed = self.network.vehicles_for(&self.load).max(self.network.routes_for_time(self.time));
        self.entering += sign as f64 * (1.0 - self.connection[customer]);
        self.depot_flow += sign as f64 * self.support.depot_flow[customer];
        for &(other, value) in &self.support.neighbours[customer] {
            self.connection[other] += sign as f64 * value;
            if !self.is_touched.put(other) {
                self.touched.push(other);
                self.frontier.push(other);
            }
        }
    }

    /// Adds the neighbour whose connection and bonus are highest together. False if there is none.
    pub(super) fn grow(&mut self, bonus: &[f64]) -> bool {
        let scores = self.frontier.iter().map(|&customer| self.connection[customer] + bonus[customer]).enumerate();
        let Some((best, _)) = scores.reduce(|best, next| if next.1 >= best.1 { next } else { best }) else {
            return false;
        };
        let customer = self.frontier.swap_remove(best);
        self.toggle(customer);
        true
    }

    pub(super) fn violation(&self) -> f64 {
        self.needed as f64 - self.entering
    }

    /// The violation of the customers outside the set, which are entered from the depot or from the set. `total` is the
    /// load of all customers, and `rest` is only a buffer.
    pub(super) fn complement_violation(&self, total: &[i64], rest: &mut Vec<i64>) -> f64 {
        if self.size + 1 == self.support.nodes {
            return 0.0;
        }
        rest.clear();
        rest.extend(total.iter().zip(&self.load).map(|(total, load)| total - load));
        self.network.vehicles_for(rest) as f64 - (self.entering + self.support.routes - self.depot_flow)
    }

    /// A tabu search: takes the best single change so many times, never of the same customer, and reports each set.
    pub(super) fn walk(&mut self, steps: usize, mut report: impl FnMut(&Self)) {
        let mut tabu = Vec::new();
        let mut load = self.load.clone();
        for _ in 0..steps {
            let with_score = |&customer: &usize| {
                let sign = self.sign(customer);
                load.clear();
                load.extend(self.load.iter().zip(self.network.demand(customer)).map(|(load, more)| load + sign * more));
                let needed =
                    self.network.vehicles_for(&load).max(self.network.routes_for_time(self.time_after(customer)));
                (customer, needed as f64 - sign as f64 * (1.0 - self.connection[customer]))
            };
            // Only a change at the rim of the set can gain.
            let is_at_rim = |customer: usize| match self.set[customer] {
                true => self.connection[customer] < 1.9 && self.size > 2,
                false => self.connection[customer] > 0.1,
            };
            let allowed = self.touched.iter().filter(|&&customer| is_at_rim(customer) && !tabu.contains(&customer));
            let Some((best, _)) = allowed.map(with_score).max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            self.toggle(best);
            tabu.push(best);
            report(self);
        }
    }
}
