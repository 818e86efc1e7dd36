//! Finds violated rank-1 cuts: on one and on three customers by trying all, and on four and five by local search.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::{MULTIPLIERS, Multipliers, RankOne, RankOneCuts, local_search::LocalSearch};
use crate::{algorithms::scatter, cuts::support::FRACTIONAL};

/// The fractional routes, and a cut that is being built on them.
struct Tally<'a> {
    params: &'a RankOneCuts,
    routes: &'a [(&'a [u16], f64)],
    /// For each customer, the index of each route, once for each of its visits.
    by_customer: &'a [Vec<u32>],
    /// For each route, the sum of the numerators on its visits.
    sums: Vec<u32>,
    /// This buffer is kept for its allocation.
    touched: Vec<(u32, u32)>,
}

/// A violated cut.
struct Found {
    cut: RankOne,
    merit: f64,
    /// This is equal for cuts that say the same of the routes in use.
    signature: u64,
}

impl Tally<'_> {
    /// Lists in `touched` each route that visits these members, with the sum of its numerators.
    fn gather(&mut self, members: impl Iterator<Item = (u16, u8)>) {
        self.touched.clear();
        for (customer, numerator) in members {
            for &route in &self.by_customer[usize::from(customer)] {
                let sum = &mut self.sums[route as usize];
                if *sum == 0 {
                    self.touched.push((route, 0));
                }
                *sum += u32::from(numerator);
            }
        }
        self.touched.iter_mut().for_each(|(route, sum)| *sum = std::mem::take(&mut self.sums[*route as usize]));
    }

    fn check(&mut self, customers: &[u16], (numerators, denominator): Multipliers) -> Option<Found> {
        self.gather(customers.iter().copied().zip(numerators.iter().copied()));
        let mut violation = -f64::from(numerators.iter().sum::<u8>() / denominator);
        let mut signature = 0_u64;
        for &(route, sum) in self.touched.iter().filter(|touched| touched.1 >= denominator.into()) {
            let coefficient = sum / u32::from(denominator);
            violation += f64::from(coefficient) * self.routes[route as usize].1;
            signature = signature.wrapping_add(scatter(route.into()).wrapping_mul(coefficient.into()));
        }
        let merit = violation / (customers.len() as f64).sqrt();
        let cut = || RankOne::new(customers, (numerators, denominator));
        (violation > self.params.least_violation).then(|| Found { cut: cut(), merit, signature })
    }

    /// A violated triple has a customer that shares routes with both of the others.
    fn triples(&mut self, found: &mut Vec<Found>) {
        let nodes = self.by_customer.len();
        let mut together = vec![0.0_f32; nodes * nodes];
        for &(stops, value) in self.routes {
            for &stop in stops {
                let row = &mut together[usize::from(stop) * nodes..];
                stops.iter().for_each(|&other| row[usize::from(other)] += value as f32);
            }
        }
        let shared = |a: usize, b: usize| together[a * nodes + b];
        for centre in 1..nodes {
            // Two customers that are always together are in no violated triple.
            let is_partner = |&other: &usize| other != centre && (1e-6..1.0 - 1e-6).contains(&shared(centre, other));
            let partners: Vec<usize> = (1..nodes).filter(is_partner).collect();
            for (index, &first) in partners.iter().enumerate() {
                for &second in &partners[index + 1..] {
                    let flow = shared(centre, first) + shared(centre, second) + shared(first, second);
                    let is_first_met = centre < first || shared(first, second) == 0.0;
                    if f64::from(flow) > 1.0 + self.params.least_violation && is_first_met {
                        found.extend(self.check(&[centre, first, second].map(|member| member as u16), MULTIPLIERS[1]));
                    }
                }
            }
        }
    }
}

impl RankOneCuts {
    /// The violated cuts of a round, with full memory, from the routes in use and their values.
    pub(crate) fn violated(&self, nodes: usize, routes: &[(&[u16], f64)]) -> Vec<RankOne> {
        if self.most_cuts == 0 {
            return Vec::new();
        }
        let routes = &Vec::from_iter(routes.iter().copied().filter(|route| route.1 < 1.0 - FRACTIONAL));
        let mut by_customer = vec![Vec::new(); nodes];
        for ((stops, _), index) in routes.iter().zip(0..) {
            stops.iter().for_each(|&stop| by_customer[usize::from(stop)].push(index));
        }
        let by_customer = &by_customer;
        let mut tally = Tally { params: self, routes, by_customer, sums: vec![0; routes.len()], touched: Vec::new() };
        let mut search = LocalSearch::new(self, routes, by_customer);
        let random = &mut ChaCha8Rng::seed_from_u64(0);
        let mut found =
            Vec::from_iter((1..nodes as u16).filter_map(|customer| tally.check(&[customer], MULTIPLIERS[0])));
        if self.most_members >= 3 {
            tally.triples(&mut found);
        }
        let larger = MULTIPLIERS[2..].iter().filter(|(numerators, _)| numerators.len() <= self.most_members);
        for seed in (0..self.starts).flat_map(|_| 1..nodes as u16) {
            for &multipliers in larger.clone() {
                found.extend(search.run(seed, multipliers, random).and_then(|set| tally.check(&set, multipliers)));
            }
        }
        self.choose(found, nodes)
    }

    /// The best cuts, spread over the customers so that they do not all say the same.
    fn choose(&self, mut found: Vec<Found>, nodes: usize) -> Vec<RankOne> {
        found.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        let per_customer = self.cuts_per_customer + self.cuts_per_customer * self.most_cuts / nodes;
        let mut uses = vec![0; nodes];
        let mut seen = FxHashSet::default();
        let is_taken = |Found { cut, signature, .. }: &Found| {
            let customers = cut.members.iter().map(|&(customer, _)| usize::from(customer));
            let is_new = customers.clone().all(|customer| uses[customer] < per_customer) && seen.insert(*signature);
            customers.for_each(|customer| uses[customer] += usize::from(is_new));
            is_new
        };
        found.into_iter().filter(is_taken).take(self.most_cuts).map(|found| found.cut).collect()
    }
}
