//! All routes of a small instance whose fleet is nearly full, listed without any duals.
//!
//! With at most K routes, each carries at least the total demand less K - 1 capacities, in every compartment. Where that
//! leaves next to no room in several compartments, few sets of customers qualify. Pricing is then at its worst, since
//! the duals follow the loads and every nearly full path looks as good as any other.
//!
//! With a single vehicle only one set qualifies, and this is the dynamic program for the travelling salesman.

use routebound_model::{DEPOT, SideConstraint};
use smart_default::SmartDefault;

use crate::{
    pricing::{Listing, Pool},
    problem::{Column, Network, fits_vehicle},
    run::{Control, Halt},
};

/// The work of trying a customer for a set, and that of each subset and pair of stops in ordering one.
const PACKING_WORK: f64 = 10.0;
const ORDERING_WORK: f64 = 0.5;

#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct FullRoutesParams {
    /// The sets of customers are listed after so much work, since the search may end first.
    #[default(3e7)]
    pub(crate) after_work: f64,
    /// They are put in order once the run has done this share of the work that this will take.
    #[default(0.3)]
    pub(crate) after_share: f64,
    /// Beyond so many customers, the listing never ends in time.
    #[default(45)]
    pub(crate) most_customers: usize,
    /// The listing gives up after so many steps, which is about a tenth of a second.
    #[default(10_000_000)]
    pub(crate) most_steps: usize,
    /// With more sets than this, the fleet is loose enough for pricing.
    #[default(20_000)]
    pub(crate) most_sets: usize,
    /// Ordering more stops than this takes over 8 MB and 20 ms for one route.
    #[default(16)]
    pub(crate) most_stops: usize,
    /// The route of a single vehicle may have so many, which take 170 MB and half a second.
    #[default(20)]
    pub(crate) most_tour_stops: usize,
}

pub(super) enum FullRoutes {
    NotListed,
    /// The sets of customers that are neither too light for a route nor too heavy, and the work of ordering them.
    Listed {
        sets: Vec<Vec<u16>>,
        work: f64,
    },
    /// They were too many, or have been handed out.
    Gone,
}

struct Packer<'a> {
    params: &'a FullRoutesParams,
    network: &'a Network<'a>,
    /// The customers, the heaviest first, each with the load of itself and all after it.
    customers: Vec<(u16, Vec<i64>)>,
    least: Vec<i64>,
    chosen: Vec<u16>,
    load: Vec<i64>,
    sets: Vec<Vec<u16>>,
    steps: usize,
}

impl Packer<'_> {
    /// Adds customers from this position on. Returns false if there is too much to list.
    fn extend(&mut self, first: usize) -> bool {
        let is_within = |low: &[i64], high: &[i64]| low.iter().zip(high).all(|(low, high)| low <= high);
        if !self.chosen.is_empty() && is_within(&self.least, &self.load) {
            self.sets.push(self.chosen.clone());
        }
        for position in first..self.customers.len() {
            self.steps += 1;
            if self.steps > self.params.most_steps || self.sets.len() > self.params.most_sets {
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

impl FullRoutes {
    /// All routes, once the run has done enough other work for them to be worth their own. It gives them only once.
    pub(super) fn take_if_due(
        &mut self,
        network: &Network,
        control: &Control,
        params: &FullRoutesParams,
    ) -> Result<Option<Pool>, Halt> {
        let now = control.meter.total();
        // A proof has no step for this listing.
        if matches!(self, Self::NotListed) && now >= params.after_work && !network.is_proving() {
            *self = list_sets(network, control, params).map_or(Self::Gone, |sets| {
                let work = sets.iter().map(|set| ORDERING_WORK * (set.len().pow(2) << set.len()) as f64).sum();
                Self::Listed { sets, work }
            });
        }
        match self {
            Self::Listed { sets, work } if now >= params.after_share * *work => {
                control.meter.charge(*work);
                let pool = control.timed("full routes", || put_in_order(network, control, sets))?;
                *self = Self::Gone;
                Ok(Some(pool))
            }
            _ => Ok(None),
        }
    }
}

/// `None` if the sets are too many, or if the cheapest order of a set might break a side constraint.
fn list_sets(network: &Network, control: &Control, params: &FullRoutesParams) -> Option<Vec<Vec<u16>>> {
    let instance = network.instance;
    let other_routes = network.max_routes as i64 - 1;
    let is_plain = instance.side_constraints().all(|rule| rule == SideConstraint::HeterogeneousFleet);
    let spread = |(total, capacity): (&i64, &i64)| total.saturating_sub(other_routes.saturating_mul(*capacity));
    let least: Vec<i64> = instance.load(network.customers()).iter().zip(&network.capacity).map(spread).collect();
    if is_plain && other_routes == 0 {
        let stops = instance.customers();
        let fits = stops <= params.most_tour_stops && table_bytes(stops) < control.room() / 2;
        return fits.then(|| vec![(1..=stops as u16).collect()]);
    }
    if !is_plain || instance.customers() > params.most_customers || least.iter().all(|&least| least <= 0) {
        return None;
    }
    let mut order: Vec<usize> = network.customers().collect();
    order.sort_by(|&a, &b| network.demand_share(b).total_cmp(&network.demand_share(a)));
    let customers = (0..order.len()).map(|at| (order[at] as u16, instance.load(order[at..].iter().copied()))).collect();
    let load = instance.load([]);
    let mut packer = Packer { params, network, customers, least, chosen: Vec::new(), load, sets: Vec::new(), steps: 0 };
    let is_complete = control.timed("full routes", || packer.extend(0));
    control.meter.charge(PACKING_WORK * packer.steps as f64);
    (is_complete && packer.sets.iter().all(|set| set.len() <= params.most_stops)).then_some(packer.sets)
}

/// Each set in its cheapest order, for each vehicle type that holds it.
fn put_in_order(network: &Network, control: &Control, sets: &[Vec<u16>]) -> Result<Pool, Halt> {
    let instance = network.instance;
    let mut listing = Listing::default();
    for set in sets {
        control.check()?;
        let Some(stops) = shortest_order(network, set) else { continue };
        for vehicle in (0..instance.tariffs().len() as u16).filter(|&vehicle| fits_vehicle(instance, set, vehicle)) {
            listing.push(&stops, vehicle, Column::new(instance, &stops, vehicle).cost);
        }
    }
    Ok(Pool::new(network.nodes, listing))
}

/// The memory that it takes to find the [`shortest_order`] of so many stops.
fn table_bytes(stops: usize) -> u64 {
    ((size_of::<i64>() * stops) as u64) << stops
}

/// The shortest route through a set, by the recursion of Held and Karp (1962). `None` if every order takes a missing arc.
fn shortest_order(network: &Network, set: &[u16]) -> Option<Vec<u16>> {
    const FAR: i64 = i64::MAX / 2;
    let size = set.len();
    let node = |at: usize| set.get(at).map_or(DEPOT, |&customer| customer.into());
    let distance = |from, to| network.instance.distances().get(node(from), node(to)).unwrap_or(FAR);
    // This holds the distance to each stop from each customer. The depot is the last stop of all.
    let entering: Vec<Vec<i64>> = (0..=size).map(|to| (0..size).map(|from| distance(from, to)).collect()).collect();
    // This holds the shortest path from the depot through each subset, for each customer that it may end at.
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
    let mut subset = (1 << size) - 1;
    let mut to = size;
    let mut stops = Vec::new();
    while subset != 0 {
        to = via(&paths, subset, to).filter(|&(length, _)| length < FAR)?.1;
        subset &= !(1 << to);
        stops.insert(0, set[to]);
    }
    Some(stops)
}
