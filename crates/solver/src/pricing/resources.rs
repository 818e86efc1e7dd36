//! What a route uses up, packed so that one subtraction compares all compartments.
//!
//! Each resource gets a field of a 64-bit word with a guard bit above it. Those that do not fit the word, and the
//! route's duration, spill into a list of their own.

use routebound_model::{Instance, RouteClock, VehicleType};

pub(super) struct Resources {
    guard: u64,
    pub(super) capacity: u64,
    pub(super) demand: Vec<u64>,
    /// The limits of the spilled resources, the duration first.
    pub(super) spill_capacity: Vec<i64>,
    pub(super) spill_demand: Vec<Vec<i64>>,
    pub(super) clock: Option<RouteClock>,
    /// For each node, the fewest ticks on to the depot, and the fewest from the depot to it.
    pub(super) least_ticks: [Vec<i64>; 2],
    /// A customer's demands weighted into one number above 0. Their sum is a label's progress.
    pub(super) progress: Vec<u64>,
    /// The progress of a full vehicle.
    pub(super) total: u64,
    /// The progress in one level.
    pub(super) width: u64,
}

impl Resources {
    /// Labels will be taken in at most `most_levels` levels of progress.
    pub(super) fn new(instance: &Instance, vehicle: &VehicleType, most_levels: u64) -> Self {
        let nodes = instance.nodes();
        let clock = instance.clock().copied();
        let mut resources = Self {
            guard: 0,
            capacity: 0,
            demand: vec![0; nodes],
            spill_capacity: clock.iter().map(RouteClock::limit).collect(),
            spill_demand: vec![vec![0; usize::from(clock.is_some())]; nodes],
            clock,
            least_ticks: [true, false].map(|is_homeward| least_ticks(instance, is_homeward)),
            progress: vec![0; nodes],
            total: 0,
            width: 1,
        };
        let limits = limits(instance, vehicle);
        let largest = limits.iter().map(|limit| limit.capacity).max().unwrap_or(1);
        let mut used_bits = 0;
        for Limit { capacity, demand, is_count } in limits {
            let weight = if is_count { 1 } else { (largest + capacity / 2) / capacity };
            resources.total = resources.total.saturating_add(weight * capacity);
            resources
                .progress
                .iter_mut()
                .zip(&demand)
                .for_each(|(progress, amount)| *progress = progress.saturating_add(weight * amount));
            let bits = capacity.ilog2() + 2;
            if used_bits + bits <= u64::BITS {
                resources.capacity |= capacity << used_bits;
                resources.demand.iter_mut().zip(&demand).for_each(|(packed, amount)| *packed |= amount << used_bits);
                used_bits += bits;
                resources.guard |= 1 << (used_bits - 1);
            } else {
                resources.spill_capacity.push(capacity as i64);
                resources
                    .spill_demand
                    .iter_mut()
                    .zip(&demand)
                    .for_each(|(spilled, &amount)| spilled.push(amount as i64));
            }
        }
        resources.width = resources.total / most_levels + 1;
        resources
    }

    pub(super) fn guard(&self) -> u64 {
        self.guard
    }

    /// Whether every field of `load` is at most that of `room`.
    #[inline]
    pub(super) fn fits(&self, load: u64, room: u64) -> bool {
        ((room | self.guard) - load) & self.guard == self.guard
    }

    #[inline]
    pub(super) fn level(&self, progress: u64) -> usize {
        (if self.width == 1 { progress } else { progress / self.width }) as usize
    }

    pub(super) fn levels(&self) -> usize {
        self.level(self.total) + 1
    }

    /// Whether two parts of a route, and the ticks of the arc between them, fit the spilled limits.
    #[inline]
    pub(super) fn spill_fits(&self, first: &[i64], second: &[i64], ticks: i64) -> bool {
        let arc = |index| if index == 0 { ticks } else { 0 };
        self.spill_capacity.iter().enumerate().all(|(index, &limit)| first[index] + second[index] + arc(index) <= limit)
    }

    /// Appends the spilled resources of a part of a route after one more arc, to `node`.
    pub(super) fn push_spill(&self, target: &mut Vec<i64>, before: &[i64], node: usize, ticks: i64) {
        let sums = before.iter().zip(&self.spill_demand[node]).enumerate();
        target.extend(sums.map(|(index, (before, demand))| before + demand + if index == 0 { ticks } else { 0 }));
    }
}

/// Shortest paths to or from the depot, which a direct arc need not be. All 0 without a duration limit.
fn least_ticks(instance: &Instance, is_homeward: bool) -> Vec<i64> {
    let Some(clock) = instance.clock() else { return vec![0; instance.nodes()] };
    let mut ticks = vec![clock.limit() + 1; instance.nodes()];
    ticks[0] = 0;
    let mut open: Vec<usize> = (0..instance.nodes()).collect();
    while let Some(position) = (0..open.len()).min_by_key(|&position| ticks[open[position]]) {
        let nearest = open.swap_remove(position);
        for &node in &open {
            let (from, to) = if is_homeward { (node, nearest) } else { (nearest, node) };
            let leg = instance.distances().get(from, to).map(|distance| clock.leg(from, to, distance));
            ticks[node] = leg.map_or(ticks[node], |leg| ticks[node].min(ticks[nearest] + leg));
        }
    }
    ticks
}

struct Limit {
    capacity: u64,
    demand: Vec<u64>,
    is_count: bool,
}

/// The compartments that can be overloaded, and a count of the customers whose demand would not end a cycle soon.
fn limits(instance: &Instance, vehicle: &VehicleType) -> Vec<Limit> {
    let nodes = instance.nodes();
    let is_served: Vec<bool> = (0..nodes).map(|node| node > 0 && vehicle.holds(instance.demand(node))).collect();
    let compartment = |(index, &capacity): (usize, &i64)| {
        let demand: Vec<u64> =
            (0..nodes).map(|node| if is_served[node] { instance.demand(node)[index] as u64 } else { 0 }).collect();
        (demand.iter().sum::<u64>() > capacity as u64).then_some(Limit {
            capacity: capacity as u64,
            demand,
            is_count: false,
        })
    };
    let mut limits: Vec<Limit> = vehicle.capacity().iter().enumerate().filter_map(compartment).collect();
    let is_light =
        |node: usize| limits.iter().all(|limit| limit.demand[node].saturating_mul(4 * nodes as u64) < limit.capacity);
    let demand: Vec<u64> = (0..nodes).map(|node| u64::from(is_served[node] && is_light(node))).collect();
    let capacity = demand.iter().sum();
    limits.extend((capacity > 0).then_some(Limit { capacity, demand, is_count: true }));
    limits
}
