//! Joins halves into routes, and keeps the shortest for each set of customers.

use routebound_model::{DEPOT, Instance};
use rustc_hash::FxHashMap;

use super::{
    Length,
    halves::{Halves, has},
};
use crate::{
    Halt,
    pricing::{
        column::fits,
        label::Label,
        opposite::{Open, Opposite},
        pool::Listing,
        store::Store,
    },
    run::Workers,
    scatter::scatter,
    tuning::{
        enumeration::{LATER_SLICES, PATHS_IN_A_TASK, SLICES},
        work,
    },
};

/// A forward half, the customer that takes it across the middle or else the depot, and a backward half.
#[derive(Clone, Copy)]
struct Joint {
    length: Length,
    hash: u64,
    forward: u32,
    pivot: u16,
    backward: u32,
}

struct Joiner<'a> {
    workers: Workers<'a>,
    forward: &'a Halves<'a>,
    backward: &'a Halves<'a>,
    completions: Opposite<'a>,
    /// By node and customer.
    bits: Vec<Vec<u32>>,
}

/// For each node, a bit for each of the customers that its halves visit most. The scan then rules out most overlaps.
fn commonest_customers(halves: &Halves) -> Vec<Vec<u32>> {
    let nodes = halves.links.len();
    let mut table = vec![vec![0; nodes]; nodes];
    for (path, label) in halves.labels.iter().enumerate() {
        members(halves.set(path)).for_each(|customer| table[usize::from(label.node)][customer] += 1);
    }
    for row in &mut table {
        let mut order: Vec<usize> = (0..nodes).filter(|&customer| row[customer] > 0).collect();
        order.sort_unstable_by_key(|&customer| std::cmp::Reverse(row[customer]));
        order.into_iter().zip(0..).for_each(|(customer, rank)| row[customer] = 1_u32.checked_shl(rank).unwrap_or(0));
    }
    table
}

#[inline]
fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let in_word = |(&word, first): (&u64, usize)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| first + rest.trailing_zeros() as usize)
    };
    set.iter().zip((0..).step_by(64)).flat_map(in_word)
}

#[inline]
fn signature(bits: &[u32], set: &[u64]) -> u64 {
    members(set).fold(0, |signature, customer| signature | bits[customer]).into()
}

/// Adds the routes to the listing, which may hold `most`. Tells whether it could.
pub(super) fn join(
    instance: &Instance,
    workers: Workers,
    (forward, backward): (&Halves, &Halves),
    most: usize,
    listing: &mut Listing,
) -> Result<bool, Halt> {
    let (graph, count, bits) = (forward.graph(), forward.labels.len(), commonest_customers(backward));
    // The signatures stand in for the memories, which tell less.
    let sign = |(path, label): (usize, &Label)| Label {
        memory: signature(&bits[usize::from(label.node)], backward.set(path)),
        ..*label
    };
    let (labels, mut stores): (Vec<Label>, _) =
        (backward.labels.iter().enumerate().map(sign).collect(), vec![Store::default(); graph.nodes()]);
    for path in backward.in_order().into_iter().map(|path| path as usize) {
        stores[usize::from(labels[path].node)].push(&labels[path], path, graph.resources);
    }
    let joiner = Joiner { workers, forward, backward, bits, completions: Opposite::new(graph, &labels, &stores) };
    let (mut best, mut by_hash) = (Vec::<Joint>::new(), FxHashMap::<u64, u32>::default());
    for slice in 1..=SLICES {
        let tasks = (slice - 1..count).step_by(SLICES * PATHS_IN_A_TASK);
        let task = |first: usize| (first..count).step_by(SLICES).take(PATHS_IN_A_TASK);
        let before = best.len();
        for joints in workers.map(tasks, |first| joiner.joints(task(first))) {
            workers.charge(work::JOINT * joints.len() as f64);
            for joint in joints {
                let slot = *by_hash.entry(joint.hash).or_insert(best.len() as u32) as usize;
                match best.get(slot).filter(|rival| joiner.set(rival).eq(joiner.set(&joint))) {
                    Some(rival) if rival.length.beats(joint.length) => {}
                    Some(rival) if joint.length.beats(rival.length) => best[slot] = joint,
                    _ => best.push(joint),
                }
            }
        }
        workers.stop.check()?;
        // Later slices mostly meet the same sets again, so they add less.
        let expected = best.len() + (best.len() - before) * (SLICES - slice) / LATER_SLICES;
        if listing.len() + expected > most {
            return Ok(false);
        }
    }
    let (tariff, mut stops) = (instance.tariffs()[usize::from(graph.vehicle)], Vec::new());
    workers.charge(work::ROUTE * best.len() as f64);
    // One that tied may have been beaten since.
    let is_beaten = |joint: &Joint| {
        let rival = &best[by_hash[&joint.hash] as usize];
        rival.length.beats(joint.length) && joiner.set(rival).eq(joiner.set(joint))
    };
    for joint in best.iter().filter(|joint| best.len() == by_hash.len() || !is_beaten(joint)) {
        stops.clear();
        stops.extend(forward.labels[joint.forward as usize].path(&forward.labels));
        stops.reverse();
        stops.extend(Some(joint.pivot).filter(|&pivot| usize::from(pivot) != DEPOT));
        stops.extend(backward.labels[joint.backward as usize].path(&backward.labels));
        if !graph.resources.is_relaxed || fits(instance, &stops, graph.vehicle) {
            listing.push(&stops, graph.vehicle, tariff.route_cost(joint.length.rank.0).units());
        }
    }
    Ok(true)
}

impl Joiner<'_> {
    /// The words of a route's set of customers.
    fn set(&self, joint: &Joint) -> impl Iterator<Item = u64> {
        let halves = self.forward.set(joint.forward as usize).iter().zip(self.backward.set(joint.backward as usize));
        let pivot = usize::from(joint.pivot);
        let at_pivot = move |word: usize| u64::from(pivot != DEPOT && pivot / 64 == word) << (pivot % 64);
        halves.enumerate().map(move |(word, (first, second))| first | second | at_pivot(word))
    }

    /// All routes that begin with these forward halves.
    fn joints(&self, paths: impl Iterator<Item = usize>) -> Vec<Joint> {
        let (forward, mut joints) = (self.forward, Vec::new());
        for path in paths.filter(|&path| !forward.halves[path].is_dropped && self.workers.stop.check().is_ok()) {
            let half = forward.halves[path];
            let start = Joint { length: half.length, hash: half.hash, forward: path as u32, pivot: 0, backward: 0 };
            self.complete(&forward.labels[path], start, &mut joints);
            forward.for_steps(self.workers, path, true, |label, last_arc| {
                let (length, hash) = (half.length + last_arc, half.hash ^ scatter(label.node.into()));
                self.complete(&label, Joint { length, hash, pivot: label.node, ..start }, &mut joints);
            });
        }
        joints
    }

    /// Adds the completions of a path. One that has not crossed the middle only goes home.
    fn complete(&self, label: &Label, start: Joint, joints: &mut Vec<Joint>) {
        let (forward, max_cost) = (self.forward, self.forward.max_cost);
        let (set, is_mirrored) = (forward.set(start.forward as usize), forward.graph().is_mirrored);
        let first = if start.forward == 0 { label.node } else { forward.halves[start.forward as usize].first };
        let (links, mut tried) = (forward.links[usize::from(label.node)].iter(), 0);
        for (link, length) in
            links.take_while(|(link, _)| usize::from(start.pivot) != DEPOT || usize::from(link.other) == DEPOT)
        {
            if !self.completions.is_promising(label, link, max_cost) || has(set, link.other) {
                continue;
            }
            tried += 1;
            let bits = &self.bits[usize::from(link.other)];
            let forbidden = signature(bits, set) | u64::from(bits[usize::from(label.node)]);
            self.completions.any(
                &Open { forbidden, ..Open::new(label, &forward.labels, link) },
                link,
                max_cost,
                |path, _| {
                    let (rest, others) = (&self.backward.halves[path], self.backward.set(path));
                    // A mirrored route is met in both directions.
                    let is_turned = is_mirrored && first > if path == 0 { label.node } else { rest.first };
                    if !is_turned
                        && !has(others, label.node)
                        && set.iter().zip(others).all(|(own, other)| own & other == 0)
                    {
                        let (length, hash) = (start.length + *length + rest.length, start.hash ^ rest.hash);
                        joints.push(Joint { length, hash, backward: path as u32, ..start });
                    }
                    false
                },
            );
        }
        self.workers.charge(work::STEP * f64::from(tried));
    }
}
