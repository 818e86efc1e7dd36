//! Rank-1 cuts: subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008) with any multipliers.
//!
//! Multiply the rows of a few customers by p(i), add them up and round down:
//!
//! ```text
//! sum over routes r of floor(sum of p(i) * visits of r to i) * lambda(r)  <=  floor(sum of p(i))
//! ```
//!
//! A cut makes pricing harder, since each label needs a state for it: the fraction that it has gathered. So a route
//! resets that state on leaving the cut's [`memory`]. That only lowers coefficients, so the cut stays valid.

mod local_search;
mod memory;
mod separation;

use smart_default::SmartDefault;

pub(crate) use self::memory::{Memory, MemoryKind};
use super::{Cut, RANK_ONE, Separator, support::Point};
use crate::{
    problem::{Network, route_arcs},
    proof::Quantity,
    run::Meter,
};

/// The numerator of each member, and their denominator.
type Multipliers = (&'static [u8], u8);

/// Every other rank-1 cut on up to five rows follows from those with these multipliers (Pecin, Pessoa, Poggi, Uchoa and
/// Santos 2017). The first is for a customer that an ng-route revisits.
pub(crate) const MULTIPLIERS: [Multipliers; 10] = [
    (&[1], 2),
    (&[1, 1, 1], 2),
    (&[2, 1, 1, 1], 3),
    (&[1, 1, 1, 1, 1], 2),
    (&[1, 1, 1, 1, 1], 3),
    (&[2, 2, 1, 1, 1], 3),
    (&[2, 2, 1, 1, 1], 4),
    (&[3, 1, 1, 1, 1], 4),
    (&[3, 3, 2, 2, 1], 4),
    (&[3, 2, 2, 1, 1], 5),
];

/// The work of a separation, for each pair of stops on a route in use.
const SEPARATION_WORK: f64 = 300.0;

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct RankOneCuts {
    /// A round adds at most so many. About half of them stay, and each slows the LP and weakens dominance.
    #[default(75)]
    pub(crate) most_cuts: usize,
    /// A cut has at most so many customers.
    #[default(5)]
    pub(crate) most_members: usize,
    /// A cut that is violated by less would slow the labelling for nothing.
    #[default(0.02)]
    pub(crate) least_violation: f64,
    /// The local search starts so many times from each customer, with each set of multipliers.
    #[default(2)]
    pub(crate) starts: usize,
    /// It draws at most so many customers to make up its first set.
    #[default(20)]
    pub(crate) draws: usize,
    /// It passes at most so many times over the set's members, and has nearly always settled by then.
    #[default(4)]
    pub(crate) passes: usize,
    /// A customer is in at most this times (1 + cuts / nodes) of a round's cuts, since cuts that are spread out say more.
    #[default(2)]
    pub(crate) cuts_per_customer: usize,
    /// At most so many cuts remember one node. With more, some might find no slot in the labels.
    #[default(110)]
    pub(crate) most_at_a_node: usize,
}

impl Separator for RankOneCuts {
    fn name(&self) -> Option<&'static str> {
        Some(RANK_ONE)
    }

    fn separate(&self, network: &Network, point: &Point, _: &[Cut], meter: &Meter) -> Vec<Cut> {
        let mut routes = Vec::from_iter(point.routes.iter().map(|&(route, value)| (&route.stops[..], value)));
        routes.sort_by(|a, b| b.1.total_cmp(&a.1));
        meter.charge(SEPARATION_WORK * routes.iter().map(|(stops, _)| stops.len().pow(2)).sum::<usize>() as f64);
        let mut crowding = vec![0; network.nodes];
        for memory in point.rank_one_cuts.iter().filter_map(|cut| cut.memory.as_ref()) {
            memory.reach().ones().for_each(|node| crowding[node] += 1);
        }
        let mut cuts = self.violated(network.nodes, &routes);
        cuts.retain_mut(|cut| {
            // With the memory of the same cut from before, the new row makes the old one slack.
            let earlier = point.rank_one_cuts.iter().rfind(|earlier| earlier.is_like(cut));
            cut.limit_memory(network.nodes, &routes, point.memory, earlier.and_then(|earlier| earlier.memory.as_ref()));
            let reach = cut.memory.as_ref().map(Memory::reach).unwrap_or_default();
            let has_room = reach.ones().all(|node| crowding[node] < self.most_at_a_node);
            reach.ones().for_each(|node| crowding[node] += usize::from(has_room));
            has_room
        });
        cuts.into_iter().map(Cut::RankOne).collect()
    }

    fn phase(&self) -> &'static str {
        "rank-1 separation"
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RankOne {
    /// Each customer with the numerator of its multiplier, sorted.
    pub(crate) members: Vec<(u16, u8)>,
    pub(crate) denominator: u8,
    /// Without a memory, the cut remembers everywhere.
    pub(crate) memory: Option<Memory>,
}

impl RankOne {
    pub(crate) fn new(customers: &[u16], (numerators, denominator): (&[u8], u8)) -> Self {
        let mut members: Vec<_> = customers.iter().copied().zip(numerators.iter().copied()).collect();
        members.sort_unstable();
        Self { members, denominator, memory: None }
    }

    pub(crate) fn customers(&self) -> Vec<usize> {
        self.members.iter().map(|&(customer, _)| customer.into()).collect()
    }

    /// The right-hand side.
    pub(crate) fn limit(&self) -> u8 {
        self.members.iter().map(|member| member.1).sum::<u8>() / self.denominator
    }

    /// Whether the two differ in their memory at most.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (&self.members, self.denominator) == (&other.members, other.denominator)
    }

    #[inline]
    fn numerator(&self, customer: u16) -> u8 {
        self.members.iter().map(|&(member, numerator)| numerator * u8::from(member == customer)).sum()
    }

    pub(crate) fn coefficient(&self, stops: &[u16]) -> u32 {
        let mut whole = 0;
        let mut state = 0;
        for (last, stop) in route_arcs(stops).take(stops.len()) {
            if state > 0 && self.memory.as_ref().is_some_and(|memory| !memory.holds((last, stop))) {
                state = 0;
            }
            state += self.numerator(stop);
            if state >= self.denominator {
                whole += 1;
                state -= self.denominator;
            }
        }
        whole
    }

    /// The cut as a proof names it.
    pub(crate) fn quantity(&self) -> Quantity {
        let memory = self.memory.clone().map(|memory| (memory.nodes, memory.arcs));
        Quantity::RankOne { members: self.members.clone(), denominator: self.denominator, memory }
    }
}
