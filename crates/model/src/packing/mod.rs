//! K_min: the fewest vehicles that hold all demands, by exact bin packing over all compartments together.
//!
//! The number rises from a lower bound until a packing is found, and only ever on a proof: the total demand, the
//! LP over loading patterns, or an exhaustive search. Every step is deterministic on every platform.

mod cardinality;
mod completion;
mod exchange;
mod patterns;

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::VehicleType;

/// What is known about the fewest vehicles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// A packing into the fewest vehicles: the indices of the demands in each.
    Fewest(Vec<Vec<usize>>),
    /// The whole fleet cannot hold the demands.
    Impossible,
    /// The search was stopped, having proven that this many vehicles are needed.
    AtLeast(usize),
}

/// Packs the demands into the fewest vehicles. The seed chooses among the best packings.
///
/// `keep_going` is asked about once for each thousand steps of work.
pub fn pack(demands: &[Vec<i64>], types: &[VehicleType], seed: u64, keep_going: &mut dyn FnMut() -> bool) -> Packing {
    pack_from(Start { vehicles: 1, has_rents: false }, demands, types, seed, keep_going)
}

/// Like [`pack`] and often quicker, but which of the best packings it gives may change from release to release.
pub fn pack_any(demands: &[Vec<i64>], types: &[VehicleType], keep_going: &mut dyn FnMut() -> bool) -> Packing {
    let Some(vehicles) = cardinality::vehicles_needed(demands, types) else { return Packing::Impossible };
    pack_from(Start { vehicles, has_rents: types.len() > 1 }, demands, types, 0, keep_going)
}

/// The bounds that a search has beyond those of [`pack`].
struct Start {
    /// So many vehicles are known to be needed.
    vehicles: usize,
    /// Whether the pattern LP knows how many vehicles each type has.
    has_rents: bool,
}

/// Generated instances rest on the random numbers that this draws, so a better bound may only enter through the `start`.
fn pack_from(
    start: Start,
    demands: &[Vec<i64>],
    types: &[VehicleType],
    seed: u64,
    keep_going: &mut dyn FnMut() -> bool,
) -> Packing {
    if demands.is_empty() {
        return Packing::Fewest(Vec::new());
    }
    if !demands.iter().all(|demand| types.iter().any(|vehicle| vehicle.holds(demand))) {
        return Packing::Impossible;
    }
    let mut search = Search {
        cargo: ItemKinds::new(demands, types),
        random: ChaCha8Rng::seed_from_u64(seed),
        counter: StepCounter { steps: 0, keep_going },
        vehicles: start.vehicles,
        has_rents: start.has_rents,
    };
    search.run().unwrap_or(Packing::AtLeast(search.vehicles))
}

/// The caller asked to stop.
struct Stopped;

struct StepCounter<'a> {
    steps: u64,
    keep_going: &'a mut dyn FnMut() -> bool,
}

impl StepCounter<'_> {
    fn step(&mut self) -> Result<(), Stopped> {
        self.steps += 1;
        if !self.steps.is_multiple_of(1024) || (self.keep_going)() { Ok(()) } else { Err(Stopped) }
    }
}

/// What one vehicle carries, as indices of [`ItemKinds::kinds`].
type Bin = Vec<usize>;

/// The demands, with equal ones grouped into kinds, the largest first.
struct ItemKinds<'a> {
    kinds: Vec<&'a [i64]>,
    items: Vec<Vec<usize>>,
    types: &'a [VehicleType],
    /// The largest capacity of each compartment over all vehicle types.
    largest: Vec<i64>,
}

impl<'a> ItemKinds<'a> {
    fn new(demands: &'a [Vec<i64>], types: &'a [VehicleType]) -> Self {
        let capacity = |compartment: usize| types.iter().map(|vehicle| vehicle.capacity()[compartment]).max();
        let largest = (0..demands[0].len()).filter_map(capacity).collect();
        let mut cargo = Self { kinds: Vec::new(), items: Vec::new(), types, largest };
        let mut groups = BTreeMap::<&[i64], Vec<usize>>::new();
        for (item, demand) in demands.iter().enumerate() {
            groups.entry(demand).or_default().push(item);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by(|a, b| cargo.size(b.0).total_cmp(&cargo.size(a.0)));
        (cargo.kinds, cargo.items) = groups.into_iter().unzip();
        cargo
    }

    /// A load as one number: the sum of its shares of the largest capacities.
    fn size(&self, load: &[i64]) -> f64 {
        load.iter().zip(&self.largest).map(|(&load, &capacity)| load as f64 / capacity.max(1) as f64).sum()
    }

    fn fits_a_vehicle(&self, bin: &Bin) -> bool {
        let mut load = vec![0; self.largest.len()];
        bin.iter().for_each(|&kind| add(&mut load, self.kinds[kind], 1));
        self.types.iter().any(|vehicle| vehicle.holds(&load))
    }

    /// The number of demands of each kind.
    fn counts(&self) -> Vec<usize> {
        self.items.iter().map(Vec::len).collect()
    }

    /// Whether the total of each compartment fits the roomiest `vehicles` of those `available` by type.
    fn total_fits(&self, counts: &[usize], available: &[usize], vehicles: usize) -> bool {
        (0..self.largest.len()).all(|compartment| {
            let total: i128 =
                self.kinds.iter().zip(counts).map(|(kind, &n)| i128::from(kind[compartment]) * n as i128).sum();
            let mut offers: Vec<_> =
                self.types.iter().map(|vehicle| vehicle.capacity()[compartment]).zip(available).collect();
            offers.sort_unstable_by(|a, b| b.cmp(a));
            let mut left = vehicles;
            let mut room = 0;
            for (capacity, &count) in offers {
                room += i128::from(capacity) * count.min(left) as i128;
                left -= count.min(left);
            }
            total <= room
        })
    }

    fn available(&self, vehicles: usize) -> Vec<usize> {
        self.types.iter().map(|vehicle| vehicle.count().unwrap_or(vehicles).min(vehicles)).collect()
    }
}

fn fits(demand: &[i64], room: &[i64]) -> bool {
    demand.iter().zip(room).all(|(demand, room)| demand <= room)
}

/// Adds `times` the demand to a load.
fn add(load: &mut [i64], demand: &[i64], times: i64) {
    load.iter_mut().zip(demand).for_each(|(load, demand)| *load += times * demand);
}

struct Search<'a> {
    cargo: ItemKinds<'a>,
    random: ChaCha8Rng,
    counter: StepCounter<'a>,
    /// The number of vehicles that is proven to be needed.
    vehicles: usize,
    has_rents: bool,
}

impl Search<'_> {
    fn run(&mut self) -> Result<Packing, Stopped> {
        let counts = self.cargo.counts();
        let items: usize = counts.iter().sum();
        let fleet = self.cargo.available(items).iter().sum::<usize>().min(items);
        let first_steps = 500 * items as u64;
        let mut steps = first_steps;
        let mut has_pattern_bound = false;
        while self.vehicles <= fleet {
            if !self.cargo.total_fits(&counts, &self.cargo.available(self.vehicles), self.vehicles) {
                self.vehicles += 1;
                continue;
            }
            if let Some(bins) = self.exchange(&counts, self.vehicles, steps)? {
                return Ok(self.name_items(bins));
            }
            if steps > first_steps && !has_pattern_bound {
                has_pattern_bound = true;
                match self.dive(steps)? {
                    Some(bins) if bins.len() <= fleet => return Ok(self.name_items(bins)),
                    _ => continue,
                }
            }
            match completion::search(&self.cargo, self.vehicles, steps / 4, &mut self.counter)? {
                completion::Answer::Packed(bins) => return Ok(self.name_items(bins)),
                completion::Answer::Impossible => self.vehicles += 1,
                completion::Answer::Open => steps *= 4,
            }
        }
        Ok(Packing::Impossible)
    }

    fn exchange(&mut self, counts: &[usize], vehicles: usize, steps: u64) -> Result<Option<Vec<Bin>>, Stopped> {
        exchange::search(&self.cargo, counts, vehicles, steps, &mut self.random, &mut self.counter)
    }

    /// Raises the bound by the pattern LP, then loads the patterns that it favours until the rest packs easily.
    fn dive(&mut self, steps: u64) -> Result<Option<Vec<Bin>>, Stopped> {
        let mut counts = self.cargo.counts();
        let mut bins = Vec::new();
        while let Some(relaxed) = patterns::solve(&self.cargo, &counts, self.has_rents, &mut self.counter)? {
            if bins.is_empty() {
                self.vehicles = self.vehicles.max(relaxed.needed);
            }
            if self.cargo.types.len() > 1 || bins.len() + relaxed.needed > self.vehicles {
                break;
            }
            for mut bin in relaxed.rounded_patterns {
                bin.retain(|&kind| counts[kind].checked_sub(1).map(|left| counts[kind] = left).is_some());
                bins.push(bin);
            }
            let Some(left) = self.vehicles.checked_sub(bins.len()) else { break };
            if let Some(rest) = self.exchange(&counts, left, steps / 16)? {
                return Ok(Some([bins, rest].concat()));
            }
        }
        Ok(None)
    }

    /// Replaces kinds by the demands of that kind, dealt at random.
    fn name_items(&mut self, bins: Vec<Bin>) -> Packing {
        debug_assert!(bins.iter().all(|bin| self.cargo.fits_a_vehicle(bin)));
        let mut items = self.cargo.items.clone();
        let mut deal = |kind: usize| {
            let index = exchange::below(&mut self.random, items[kind].len());
            items[kind].swap_remove(index)
        };
        let packing = bins.into_iter().map(|bin| bin.into_iter().map(&mut deal).collect()).collect();
        debug_assert!(items.iter().all(Vec::is_empty), "every demand is in some vehicle");
        Packing::Fewest(packing)
    }
}
