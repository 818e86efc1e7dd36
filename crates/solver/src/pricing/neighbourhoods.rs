//! ng-routes (Baldacci, Mingozzi and Roberti 2011): a route remembers a customer only while it stays among customers
//! that have it in their neighbourhood, and may return to it after that. Every elementary route is one.
//!
//! Each customer owns one of 64 bits, and no two in a neighbourhood share theirs. So a label's memory is one word at any
//! number of customers, and following an arc is one AND.

use routebound_model::DEPOT;

use crate::network::Network;

#[derive(Clone)]
pub(super) struct Neighbourhoods {
    nodes: usize,
    /// Each node's bit; none for the depot.
    pub(super) bit: Vec<u64>,
    /// Each customer's neighbourhood, itself included.
    pub(super) members: Vec<Vec<u16>>,
    /// For each pair of nodes, the bits of the customers in both neighbourhoods.
    shared: Vec<u64>,
}

impl Neighbourhoods {
    /// Each customer with those that make the shortest round trip with it, `size` in all.
    pub(super) fn new(network: &Network, size: usize) -> Self {
        let nodes = network.nodes;
        let nearest = |node: usize| {
            let leg = |from, to| network.cost(from, to).unwrap_or(i64::MAX / 2);
            let mut others: Vec<usize> = network.customers().filter(|&other| other != node && node != DEPOT).collect();
            others.sort_by_cached_key(|&other| leg(node, other) + leg(other, node));
            [node].into_iter().chain(others).take(size).collect::<Vec<_>>()
        };
        let wanted: Vec<Vec<usize>> = (0..nodes).map(nearest).collect();
        let mut neighbourhoods =
            Self { nodes, bit: bits(&wanted), members: vec![Vec::new(); nodes], shared: Vec::new() };
        for node in network.customers() {
            wanted[node].iter().for_each(|&member| _ = neighbourhoods.admit(node, member as u16, size));
        }
        neighbourhoods.index();
        neighbourhoods
    }

    fn admit(&mut self, node: usize, customer: u16, most: usize) -> bool {
        let members = &mut self.members[node];
        let is_free = members.len() < most
            && members.iter().all(|&member| self.bit[usize::from(member)] != self.bit[usize::from(customer)]);
        members.extend(is_free.then_some(customer));
        is_free
    }

    fn index(&mut self) {
        let mut holders = vec![Vec::new(); self.nodes];
        for (node, members) in self.members.iter().enumerate() {
            members.iter().for_each(|&member| holders[usize::from(member)].push(node));
        }
        self.shared = vec![0; self.nodes * self.nodes];
        for (holders, bit) in holders.iter().zip(&self.bit) {
            for from in holders {
                holders.iter().for_each(|to| self.shared[from * self.nodes + to] |= bit);
            }
        }
    }

    /// The part of a memory that survives an arc.
    #[inline]
    pub(super) fn shared(&self, from: u16, to: u16) -> u64 {
        self.shared[usize::from(from) * self.nodes + usize::from(to)]
    }

    pub(super) fn allows(&self, stops: &[u16]) -> bool {
        let (mut memory, mut last) = (0, 0);
        stops.iter().all(|&stop| {
            let (kept, bit) = (memory & self.shared(last, stop), self.bit[usize::from(stop)]);
            (memory, last) = (kept | bit, stop);
            kept & bit == 0
        })
    }

    /// Enlarges neighbourhoods, up to `most` members, to rule out the cycles of these routes. Tells whether any grew.
    pub(super) fn forbid_cycles<'a>(&mut self, routes: impl Iterator<Item = &'a [u16]>, most: usize) -> bool {
        let mut has_grown = false;
        for stops in routes {
            for (start, &customer) in stops.iter().enumerate() {
                let Some(length) = stops[start + 1..].iter().position(|&stop| stop == customer) else { continue };
                let cycle = || stops[start + 1..][..length].iter().map(|&stop| usize::from(stop));
                if cycle().all(|node| self.members[node].len() < most || self.members[node].contains(&customer)) {
                    cycle().for_each(|node| has_grown |= self.admit(node, customer, most));
                }
            }
        }
        if has_grown {
            self.index();
        }
        has_grown
    }
}

/// Gives each customer the bit that clashes least within the neighbourhoods that want it, and the least used of those.
fn bits(wanted: &[Vec<usize>]) -> Vec<u64> {
    let (mut bit, mut uses) = (vec![0_u64; wanted.len()], [0; 64]);
    for customer in 1..wanted.len() {
        let mut clashes = [0; 64];
        for &other in
            wanted.iter().filter(|members| members.contains(&customer)).flatten().filter(|&&other| bit[other] != 0)
        {
            clashes[bit[other].trailing_zeros() as usize] += 1;
        }
        let best = (0..64).min_by_key(|&index| (clashes[index], uses[index])).unwrap_or(0);
        uses[best] += 1;
        bit[customer] = 1 << best;
    }
    bit
}
