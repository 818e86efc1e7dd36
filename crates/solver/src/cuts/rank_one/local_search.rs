//! Looks for rank-1 cuts on four and five customers: it swaps one member at a time for the customer that adds most.
//!
//! It sees only whether a route visits a customer, and the routes' values only roughly. So its steps are a few operations on
//! bitsets and short vectors, and the sets that it ends with have yet to be checked.

use fearless_simd::{Level, dispatch, i16x32, prelude::*};
use rand::{Rng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

use super::{Multipliers, RankOneCuts};
use crate::algorithms::set_bits;

/// Customers are taken so many at a time, and routes in so many words of bits.
const LANES: usize = 32;
const WORDS: usize = 4;
const ROUTES_IN_A_BLOCK: usize = 64 * WORDS;

/// A route's value counts in units of 1 / this. The routes of one customer add up to 2 at most.
const UNITS: f64 = 8192.0;

const LARGEST_DENOMINATOR: usize = 5;

type RouteBits = [u64; WORDS];

pub(super) struct LocalSearch<'a> {
    params: &'a RankOneCuts,
    routes: &'a [(&'a [u16], f64)],
    /// For each customer, the indices of its routes.
    by_customer: &'a [Vec<u32>],
    /// For each block of routes and each node, the routes that visit it.
    visitors: Vec<Vec<RouteBits>>,
    /// For each block of customers and each route, its value at those that it visits.
    values: Vec<Vec<[i16; LANES]>>,
    /// These two are buffers: the routes that one more visit would count for, and their value at each customer.
    ready: Vec<u32>,
    gains: Vec<[i16; LANES]>,
}

impl<'a> LocalSearch<'a> {
    pub(super) fn new(params: &'a RankOneCuts, routes: &'a [(&'a [u16], f64)], by_customer: &'a [Vec<u32>]) -> Self {
        let nodes = by_customer.len();
        let mut visitors = vec![vec![[0; WORDS]; nodes]; routes.len().div_ceil(ROUTES_IN_A_BLOCK)];
        let mut values = vec![vec![[0; LANES]; routes.len()]; nodes.div_ceil(LANES)];
        for (route, &(stops, value)) in routes.iter().enumerate() {
            for stop in stops.iter().map(|&stop| usize::from(stop)) {
                visitors[route / ROUTES_IN_A_BLOCK][stop][route / 64 % WORDS] |= 1 << (route % 64);
                values[stop / LANES][route][stop % LANES] = (value * UNITS).round() as i16;
            }
        }
        Self { params, routes, by_customer, visitors, gains: vec![[0; LANES]; values.len()], values, ready: Vec::new() }
    }

    /// A set with this customer at its start that no swap improves. `None` if too few customers share routes with it.
    pub(super) fn run(&mut self, seed: u16, multipliers: Multipliers, random: &mut ChaCha8Rng) -> Option<Vec<u16>> {
        let size = multipliers.0.len();
        let mut customers = Some(self.random_set(seed, size, random)).filter(|set| set.len() == size)?;
        let mut settled = 0;
        for place in (0..size).rev().cycle().take(self.params.passes * size) {
            let has_gained = dispatch!(Level::new(), simd => self.improve(simd, &mut customers, place, multipliers));
            settled = if has_gained { 1 } else { settled + 1 };
            if settled == size {
                break;
            }
        }
        Some(customers)
    }

    /// Customers that share routes, starting from this one; fewer than `size` if there are not so many.
    fn random_set(&self, seed: u16, size: usize, random: &mut ChaCha8Rng) -> Vec<u16> {
        let mut customers = Vec::with_capacity(size);
        customers.push(seed);
        for _ in 0..self.params.draws {
            let routes = &self.by_customer[usize::from(customers[random.random_range(0..customers.len())])];
            let other = routes.choose(random).and_then(|&route| self.routes[route as usize].0.choose(random));
            customers.extend(other.filter(|other| !customers.contains(other)));
            if customers.len() == size {
                break;
            }
        }
        customers
    }

    /// Puts the customer that adds most in one place of the set. Tells whether that was a gain.
    #[inline(always)]
    fn improve<S: Simd>(&mut self, simd: S, customers: &mut [u16], place: usize, multipliers: Multipliers) -> bool {
        self.list_ready_routes(customers, place, multipliers);
        for (gains, values) in self.gains.iter_mut().zip(&self.values) {
            let mut sum = i16x32::splat(simd, 0);
            for &route in &self.ready {
                sum += i16x32::load_array_ref(simd, &values[route as usize]);
            }
            sum.store_array(gains);
        }
        let gains = self.gains.as_flattened_mut();
        let present = gains[usize::from(customers[place])];
        customers.iter().for_each(|&customer| gains[usize::from(customer)] = 0);
        let most = gains.iter().fold(0, |most, &gain| gain.max(most));
        if most <= present.max(0) {
            return false;
        }
        for (gains, first) in self.gains.iter().zip((0..).step_by(LANES)) {
            let hits = i16x32::load_array_ref(simd, gains).simd_eq(i16x32::splat(simd, most)).to_bitmask();
            if hits != 0 {
                customers[place] = first + hits.trailing_zeros() as u16;
                break;
            }
        }
        true
    }

    /// Lists the routes whose coefficient a visit to the member in this place raises, given the other members.
    #[inline(always)]
    fn list_ready_routes(&mut self, customers: &[u16], place: usize, (numerators, denominator): Multipliers) {
        let denominator = usize::from(denominator);
        self.ready.clear();
        for (visitors, first) in self.visitors.iter().zip((0..).step_by(ROUTES_IN_A_BLOCK)) {
            // For each remainder, this holds the routes whose numerators so far leave it.
            let mut remainders = [[0; WORDS]; LARGEST_DENOMINATOR];
            remainders[0] = [u64::MAX; WORDS];
            for other in (0..customers.len()).filter(|&other| other != place) {
                let visits = visitors[usize::from(customers[other])];
                let before = remainders;
                let mut source = denominator - usize::from(numerators[other]);
                for (after, unvisited) in remainders.iter_mut().zip(before).take(denominator) {
                    let visited = before[source];
                    *after = std::array::from_fn(|word| visited[word] & visits[word] | unvisited[word] & !visits[word]);
                    source = if source + 1 == denominator { 0 } else { source + 1 };
                }
            }
            let high = &remainders[denominator - usize::from(numerators[place])..denominator];
            for word in 0..WORDS {
                let bits = high.iter().fold(0, |bits, routes| bits | routes[word]);
                self.ready.extend(set_bits(bits).map(|bit| first + (64 * word + bit) as u32));
            }
        }
    }
}
