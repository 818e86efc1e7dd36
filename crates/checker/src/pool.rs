//! The routes that a node has left, once they are listed.

use std::rc::Rc;

use crate::{
    Fault,
    checked::{Checked, Total},
    duals::{Duals, LARGE},
    price::{Rank, is_same_set},
    problem::arcs_of,
    refusal::{Result, require},
    tree::Check,
};

struct Entry {
    vehicle: usize,
    stops: std::ops::Range<usize>,
    /// The hash of its set of customers, and its rank.
    key: (u64, Rank),
}

#[derive(Default)]
pub(crate) struct Listing {
    entries: Vec<Entry>,
    stops: Vec<u16>,
}

impl Listing {
    /// Returns the bytes that it takes.
    pub(crate) fn push(&mut self, vehicle: usize, stops: &[u16], key: (u64, Rank)) -> usize {
        let before = self.bytes();
        self.entries.push(Entry { vehicle, stops: self.stops.len()..self.stops.len().plus(stops.len()), key });
        self.stops.extend(stops);
        self.bytes().minus(before)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.entries.len().times(size_of::<Entry>()).plus(self.stops.len().times(2)).times(2)
    }

    /// A route's vehicle type and stops.
    pub(crate) fn route(&self, index: usize) -> (usize, &[u16]) {
        (self.entries[index].vehicle, &self.stops[self.entries[index].stops.clone()])
    }
}

#[derive(Clone)]
pub(crate) struct Pool {
    pub(crate) listing: Rc<Listing>,
    /// Each route that is left, with its reduced cost under the duals of the last `price`.
    pub(crate) routes: Vec<(usize, i64)>,
    pub(crate) duals: Option<Rc<Duals>>,
}

impl Pool {
    pub(crate) fn new(mut listing: Listing) -> Self {
        listing.entries.sort_unstable_by_key(|entry| (entry.vehicle, entry.key));
        Self {
            routes: (0..listing.entries.len()).map(|index| (index, 0)).collect(),
            listing: listing.into(),
            duals: None,
        }
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(usize, &[u16]) -> bool) {
        self.routes.retain(|&(index, _)| keep(self.listing.route(index).0, self.listing.route(index).1));
    }

    /// Requires that no route is negative, and keeps those within the gap: of each type and set of customers, the one of
    /// lowest rank. `None` if the bound closes the node.
    pub(crate) fn price(self, &Check { problem, budget, dearest, .. }: &Check, duals: Duals) -> Result<Option<Self>> {
        let (nodes, listing, gap) = (problem.nodes, &*self.listing, duals.gap(dearest));
        require(gap < LARGE.into(), "the gap is so large that it could overflow")?;
        let mut members = vec![Vec::new(); nodes];
        for (index, cut) in duals.cuts.iter().enumerate() {
            cut.members.iter().for_each(|&(customer, numerator)| members[customer].push((index, numerator)));
        }
        let (mut states, mut kept) = (vec![0; duals.cuts.len()], Vec::<(usize, i64)>::new());
        for routes in self.routes.chunk_by(|a, b| listing.route(a.0).0 == listing.route(b.0).0) {
            let vehicle = listing.route(routes[0].0).0;
            let costs = duals.arc_costs(problem, vehicle, budget)?;
            for &(index, _) in routes {
                let (_, stops) = listing.route(index);
                budget.spend(states.len().plus(stops.len().times(duals.pairs.len().plus(1))))?;
                let has = |customer: usize| stops.contains(&(customer as u16));
                let pairs = duals.pairs.iter().filter(|pair| has(pair.0) && has(pair.1)).map(|pair| pair.2.negated());
                let mut cost: i128 = arcs_of(stops)
                    .map(|(from, to)| costs[from.times(nodes).plus(to)])
                    .chain(pairs)
                    .map(i128::from)
                    .total();
                // The cuts only add to it.
                if cost > gap.max(-1) {
                    continue;
                }
                states.fill(0);
                for &(cut, numerator) in stops.iter().flat_map(|&stop| &members[usize::from(stop)]) {
                    states[cut].increase(numerator);
                    if states[cut] >= duals.cuts[cut].denominator {
                        states[cut].decrease(duals.cuts[cut].denominator);
                        cost.increase(i128::from(duals.cuts[cut].penalty));
                    }
                }
                if cost < 0 {
                    return Err(Fault::Wrong.because(format!(
                        "the route {stops:?} of type {} has a negative reduced cost",
                        vehicle.plus(1)
                    )));
                }
                let outranks = |&(rival, _): &(usize, i64)| {
                    let [own, other] = [index, rival].map(|route| &listing.entries[route]);
                    (other.vehicle, other.key.0) == (vehicle, own.key.0)
                        && other.key.1 < own.key.1
                        && is_same_set(listing.route(rival).1, stops)
                };
                if cost <= gap && !kept.last().is_some_and(outranks) {
                    kept.push((index, cost as i64));
                }
            }
            budget.free(nodes.times(nodes).times(8));
        }
        Ok((gap >= 0).then(|| Self { routes: kept, duals: Some(duals.into()), ..self }))
    }
}
