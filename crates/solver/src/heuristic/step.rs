//! One step of the search: take strings of customers out of neighbouring tours, and [put them back](super::insertion).

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::{charges::Charges, neighbours::Neighbours, plan::Plan};
use crate::{
    network::Network,
    tuning::{
        Ruin,
        heuristic::{FOLLOWER_RANKS, LARGE_RUIN, LARGE_RUIN_SHARE, SMALL_RUIN, SPLIT_SHARE},
        work,
    },
};

pub(super) struct Stepper<'a> {
    pub(super) network: &'a Network<'a>,
    pub(super) neighbours: &'a Neighbours,
    pub(super) charges: Charges<'a>,
    pub(super) plan: Plan,
    pub(super) max_routes: usize,
    /// Whether steps also open routes outright.
    pub(super) splits: bool,
    /// Since it was last charged.
    pub(super) work: f64,
    pub(super) random: ChaCha8Rng,
    pub(super) removed: Vec<u16>,
    /// Kept for its allocation.
    pub(super) nearby: Vec<usize>,
    /// The vehicle types of a heterogeneous fleet that a tour can change to.
    pub(super) idle: Vec<usize>,
}

impl Stepper<'_> {
    /// Changes the plan by a step, or else by a chain that adds less than `allowed` to its cost. Tells whether it did.
    /// The caller keeps or undoes the change.
    pub(super) fn propose(&mut self, is_chain: bool, allowed: f64) -> bool {
        self.work += if is_chain { work::CHAIN } else { work::ANNEALING_STEP };
        if is_chain {
            return self.chain((allowed / self.network.cost_per_distance.max(1) as f64).ceil().min(1e15) as i64);
        }
        self.step();
        true
    }

    fn step(&mut self) {
        let seed = self.random.random_range(1..self.network.nodes) as u16;
        if self.splits && self.random.random_bool(SPLIT_SHARE) {
            self.split(seed);
            let ruin = if self.random.random() { LARGE_RUIN } else { SMALL_RUIN };
            self.ruin(seed, ruin);
        } else if self.random.random_bool(LARGE_RUIN_SHARE) {
            self.ruin(seed, LARGE_RUIN);
        } else {
            let seam = self.reconnect(seed);
            self.ruin(seam, SMALL_RUIN);
        }
        self.recreate();
    }

    fn position(&self, customer: u16) -> Option<(usize, usize)> {
        let within =
            |&tour: &usize| Some((tour, self.plan.tours[tour].stops.iter().position(|&stop| stop == customer)?));
        [self.plan.tour_of[usize::from(customer)]].iter().chain(&self.plan.touched).find_map(within)
    }

    /// Makes a near customer follow this one, with what comes after it. Returns a customer at the seam that this tears.
    ///
    /// With asymmetric costs a good string is worth keeping whole, and insertions one by one would rarely rebuild it.
    fn reconnect(&mut self, customer: u16) -> u16 {
        let after = &self.neighbours.after[usize::from(customer)];
        let rank = self.random.random_range(0..FOLLOWER_RANKS.0).min(self.random.random_range(0..FOLLOWER_RANKS.1));
        let Some(&follower) = after.get(rank) else { return customer };
        let (Some((first, end)), Some((second, start))) = (self.position(customer), self.position(follower)) else {
            return customer;
        };
        let seam = start.checked_sub(1).map_or(customer, |before| self.plan.tours[second].stops[before]);
        let rest =
            if first == second && start < end { end - start } else { self.plan.tours[second].stops.len() - start };
        if first != second && self.random.random() {
            let tail = self.plan.edit(first).stops.split_off(end + 1);
            let taken: Vec<u16> = self.plan.edit(second).stops.splice(start.., tail).collect();
            self.plan.edit(first).stops.extend(taken);
        } else {
            let length = self.random.random_range(1..=rest);
            let string: Vec<u16> = self.plan.edit(second).stops.drain(start..start + length).collect();
            let at = if first == second && start < end { end + 1 - length } else { end + 1 };
            self.plan.edit(first).stops.splice(at..at, string);
        }
        [first, second].into_iter().for_each(|tour| self.charges.measure(self.plan.edit(tour)));
        seam
    }

    /// Gives a string around this customer a route of its own, if the fleet has one to spare.
    ///
    /// With windows or several depots, one more route often pays, but not for its first customer alone.
    fn split(&mut self, customer: u16) {
        let idle = Vec::from_iter((0..self.charges.tariffs.len()).filter(|&vehicle| self.plan.has_idle(vehicle)));
        let Some((index, position)) =
            self.position(customer).filter(|_| self.plan.driven().count() < self.max_routes && !idle.is_empty())
        else {
            return;
        };
        let size = self.plan.tours[index].stops.len();
        let string = match self.random.random_range(0..3) {
            0 => 0..position + 1,
            1 => position..size,
            _ => position..self.random.random_range(position..size) + 1,
        };
        let spare = self.plan.spare(&self.charges);
        self.plan.edit(spare).stops = self.plan.edit(index).stops.drain(string).collect();
        [index, spare].into_iter().for_each(|tour| self.charges.measure(self.plan.edit(tour)));
        let cost = |&vehicle: &usize| self.charges.of_tour(&self.plan.tours[spare], vehicle);
        let vehicle = idle.iter().copied().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
        self.charges.assign(self.plan.edit(spare), vehicle);
    }

    /// Removes a string from each of a few tours near the centre (Christiaens and Vanden Berghe 2020).
    fn ruin(&mut self, centre: u16, Ruin { mean_removed, longest_string }: Ruin) {
        let longest = ((self.network.nodes - 1) as f64 / self.plan.driven().count().max(1) as f64).min(longest_string);
        let strings = 1 + (self.random.random::<f64>() * (4.0 * mean_removed / (1.0 + longest) - 1.0)) as usize;
        let mut ruined = Vec::with_capacity(strings);
        for &customer in [centre].iter().chain(&self.neighbours.around[usize::from(centre)]) {
            let Some((tour, position)) = self.position(customer).filter(|(tour, _)| !ruined.contains(tour)) else {
                continue;
            };
            let size = self.plan.tours[tour].stops.len();
            let length = 1 + (self.random.random::<f64>() * longest.min(size as f64)) as usize;
            // Half the time a part in the middle of the string stays.
            let spared = if length > 1 && length < size && self.random.random() {
                self.random.random_range(1..=size - length)
            } else {
                0
            };
            let span = length + spared;
            let start = self.random.random_range((position + 1).saturating_sub(span)..=position.min(size - span));
            let front = self.random.random_range(1..=length);
            let stops = &mut self.plan.edit(tour).stops;
            self.removed.extend(stops.drain(start + front + spared..start + span));
            self.removed.extend(stops.drain(start..start + front));
            self.charges.measure(self.plan.edit(tour));
            ruined.push(tour);
            if ruined.len() == strings {
                break;
            }
        }
    }
}
