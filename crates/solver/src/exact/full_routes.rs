//! All routes of a small instance whose fleet is nearly full, listed without any duals.
//!
//! With at most K routes, each carries at least the total demand less K - 1 capacities, in every compartment. Where that
//! leaves next to no room in several compartments, few sets of customers qualify. Pricing is then at its worst, since
//! the duals follow the loads and every nearly full path looks as good as any other.

use routebound_model::{DEPOT, SideConstraint};

use crate::{
    Halt,
    network::Network,
    pricing::{
        column::Column,
        pool::{Listing, Pool},
    },
    run::Control,
    tuning::{full_routes as tuning, work},
};

/// The sets of customers that are neither too light for a route nor too heavy.
pub(super) struct FullSets(Vec<Vec<u16>>);

struct Packer<'a> {
    network: &'a Network<'a>,
    /// The heaviest first, each with the load of itself and all after it.
    customers: Vec<(u16, Vec<i64>)>,
    least: Vec<i64>,
    chosen: Vec<u16>,
    load: Vec<i64>,
    sets: Vec<Vec<u16>>,
    steps: usize,
}

impl Packer<'_> {
    /// Adds customers from this position on. False if there is too much to list.
    fn extend(&mut self, first: usize) -> bool {
        let is_within = |low: &[i64], high: &[i64]| low.iter().zip(high).all(|(low, high)| low <= high);
        if !self.chosen.is_empty() && is_within(&self.least, &self.load) {
            self.sets.push(self.chosen.clone());
        }
        for position in first..self.customers.len() {
            self.steps += 1;
            if self.steps > tuning::MOST_STEPS || self.sets.len() > tuning::MOST_SETS {
                return false;
            }
            let (customer, rest) = &self.customers[position];
            if self.load.iter().zip(rest).zip(&self.least).any(|((load, rest), least)| load + rest < *least) {
                break;
            }
            let demand = self.network.demand((*customer).into());
            self.chosen.push(*customer);
            self.load.iter_mut().zip(demand).for_each(|(load, demand)| *load += demand);
            if is_within(&self.load, &self.network.capacity) && !self.extend(position + 1) {
                return false;
            }
            self.chosen.pop();
            self.load.iter_mut().zip(demand).for_each(|(load, demand)| *load -= demand);
        }
        true
    }
}

impl FullSets {
    /// `None` if they are too many, or if the cheapest order of a set might break a side constraint.
    pub(super) fn list(network: &Network, control: &Control) -> Option<Self> {
        let (instance, others) = (network.instance, network.max_routes as i64 - 1);
        let is_plain = instance.side_constraints().all(|rule| rule == SideConstraint::HeterogeneousFleet);
        let spread = |(total, capacity): (&i64, &i64)| total.saturating_sub(others.saturating_mul(*capacity));
        let least: Vec<i64> = instance.load(network.customers()).iter().zip(&network.capacity).map(spread).collect();
        if !is_plain || instance.customers() > tuning::MOST_CUSTOMERS || least.iter().all(|&least| least <= 0) {
            return None;
        }
        let share = |customer: usize| -> f64 {
            network.demand(customer).iter().zip(&network.capacity).map(|(&d, &q)| d as f64 / q.max(1) as f64).sum()
        };
        let mut order: Vec<usize> = network.customers().collect();
        order.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
        let with_rest = |at: usize| (order[at] as u16, instance.load(order[at..].iter().copied()));
        let (customers, load) = ((0..order.len()).map(with_rest).collect(), instance.load([]));
        let mut packer = Packer { network, customers, least, chosen: Vec::new(), load, sets: Vec::new(), steps: 0 };
        let is_complete = control.timed("full routes", || packer.extend(0));
        control.meter.charge(work::PACKING_STEP * packer.steps as f64);
        (is_complete && packer.sets.iter().all(|set| set.len() <= tuning::MOST_STOPS)).then_some(Self(packer.sets))
    }

    /// What [`Self::pool`] takes.
    pub(super) fn work(&self) -> f64 {
        self.0.iter().map(|set| work::ORDERING_STEP * (set.len().pow(2) << set.len()) as f64).sum()
    }

    /// Each set in its cheapest order, for each vehicle type that holds it.
    pub(super) fn pool(&self, network: &Network, control: &Control) -> Result<Pool, Halt> {
        let (instance, mut listing) = (network.instance, Listing::default());
        for set in &self.0 {
            control.check()?;
            let Some(stops) = shortest_order(network, set) else { continue };
            let load = instance.load(set.iter().map(|&customer| customer.into()));
            for (_, vehicle) in instance.fleet().types().iter().zip(0..).filter(|(kind, _)| kind.holds(&load)) {
                listing.push(&stops, vehicle, Column::new(instance, &stops, vehicle).cost);
            }
        }
        control.meter.charge(self.work());
        Ok(Pool::new(network.nodes, listing))
    }
}

/// By the recursion of Held and Karp (1962). `None` if every order takes a missing arc.
fn shortest_order(network: &Network, set: &[u16]) -> Option<Vec<u16>> {
    const FAR: i64 = i64::MAX / 2;
    let (size, node) = (set.len(), |at: usize| set.get(at).map_or(DEPOT, |&customer| customer.into()));
    let distance = |from, to| network.instance.distances().get(node(from), node(to)).unwrap_or(FAR);
    // The depot is the last stop of all. By stop, the distance to it from each customer.
    let entering: Vec<Vec<i64>> = (0..=size).map(|to| (0..size).map(|from| distance(from, to)).collect()).collect();
    // By subset, then by its last customer: the shortest path from the depot through it.
    let mut paths = vec![FAR; size << size];
    let via = |paths: &[i64], subset: usize, to: usize| {
        paths[subset * size..][..size].iter().zip(&entering[to]).map(|(path, arc)| path + arc).zip(0..).min()
    };
    for subset in 0..1 << size {
        for to in (0..size).filter(|to| subset >> to & 1 == 0) {
            let length = if subset == 0 { distance(size, to) } else { via(&paths, subset, to)?.0 };
            paths[(subset | 1 << to) * size + to] = length.min(FAR);
        }
    }
    let (mut subset, mut to, mut stops) = ((1 << size) - 1, size, Vec::new());
    while subset != 0 {
        to = via(&paths, subset, to).filter(|&(length, _)| length < FAR)?.1;
        subset &= !(1 << to);
        stops.insert(0, set[to]);
    }
    Some(stops)
}
