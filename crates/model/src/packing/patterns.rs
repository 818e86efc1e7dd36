//! The Gilmore-Gomory bound: the fewest vehicles when loading patterns may be used fractionally.
//!
//! For any prices on the demands, no vehicle carries more than the best pattern is worth, so at least
//! `total price / best pattern` vehicles are needed. A small revised simplex only has to find good prices; the bound
//! does not rest on its accuracy.
//!
//! A scarce vehicle type may have a rent, which is a negative price. It comes off the worth of each of its patterns, and off the
//! total price once for each vehicle of that type.

use super::{Bin, ItemKinds, StepCounter, Stopped, add, fits};

/// The basis inverse is dense, so more kinds than this are left to the other searches.
const MOST_KINDS: usize = 500;
const TOLERANCE: f64 = 1e-7;

pub(super) struct Relaxed {
    pub(super) needed: usize,
    /// The patterns that the LP uses in whole, or else the one that it uses most.
    pub(super) rounded_patterns: Vec<Bin>,
}

/// The LP has a row for each kind, and with `has_rents` one after those for each vehicle type. A pattern then lists that row too.
pub(super) fn solve(
    cargo: &ItemKinds,
    counts: &[usize],
    has_rents: bool,
    counter: &mut StepCounter,
) -> Result<Option<Relaxed>, Stopped> {
    let kinds = counts.len();
    if kinds > MOST_KINDS {
        return Ok(None);
    }
    let vehicles = if has_rents { cargo.available(counts.iter().sum()) } else { Vec::new() };
    let counts = &[counts, &vehicles].concat();
    let rows = counts.len();
    let mut basis: Vec<Bin> = (0..rows).map(|row| vec![row]).collect();
    let mut inverse: Vec<Vec<f64>> =
        (0..rows).map(|position| (0..rows).map(|row| f64::from(position == row)).collect()).collect();
    let mut uses: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
    let mut needed = 0;
    for _ in 0..50 * rows {
        // A pattern without any demand is a vehicle that stays at home, which costs nothing.
        let loaded = || inverse.iter().zip(&basis).filter(|(_, pattern)| pattern.iter().any(|&row| row < kinds));
        let duals: Vec<f64> = (0..rows).map(|row| loaded().map(|(entries, _)| entries[row]).sum()).collect();
        let signed = |row: usize| if row < kinds { duals[row].max(0.0) } else { duals[row].min(0.0) };
        let prices: Vec<f64> = (0..rows).map(signed).collect();
        let best = Knapsack::solve(cargo, counts, &prices, counter)?;
        if best.is_complete {
            let total: f64 = prices.iter().zip(counts).map(|(price, &count)| price * count as f64).sum();
            needed = needed.max((total / best.best_value.max(1.0) - 1e-6).ceil() as usize);
        }
        let entering = match (kinds..rows).find(|&row| duals[row] > TOLERANCE) {
            Some(row) => vec![row],
            None if best.best_value < 1.0 + TOLERANCE => break,
            None => best.best,
        };
        let direction: Vec<f64> = inverse.iter().map(|row| entering.iter().map(|&kind| row[kind]).sum()).collect();
        let ratio = |row: &usize| uses[*row] / direction[*row];
        let blocking = (0..rows).filter(|&row| direction[row] > TOLERANCE).min_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let Some(leaving) = blocking else { break };
        let step = ratio(&leaving);
        let pivot: Vec<f64> = inverse[leaving].iter().map(|entry| entry / direction[leaving]).collect();
        for row in 0..rows {
            counter.step()?;
            inverse[row].iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= direction[row] * pivot);
            uses[row] = (uses[row] - direction[row] * step).max(0.0);
        }
        inverse[leaving] = pivot;
        uses[leaving] = step;
        basis[leaving] = entering;
    }
    let whole =
        basis.iter().zip(&uses).flat_map(|(bin, uses)| std::iter::repeat_n(bin.clone(), (uses + TOLERANCE) as usize));
    let mut rounded_patterns: Vec<Bin> = whole.collect();
    if rounded_patterns.is_empty() {
        rounded_patterns.extend(basis.into_iter().zip(uses).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(bin, _)| bin));
    }
    Ok(Some(Relaxed { needed, rounded_patterns }))
}

/// The pattern of the highest worth, by branch and bound over the kinds in order of price per size.
struct Knapsack {
    /// Each kind with its price and its price per size.
    order: Vec<(usize, f64, f64)>,
    left: Vec<usize>,
    bin: Bin,
    best: Bin,
    best_value: f64,
    /// From this step on, any pattern that improves the LP is good enough.
    settle_at: u64,
    is_complete: bool,
}

impl Knapsack {
    fn solve(cargo: &ItemKinds, counts: &[usize], prices: &[f64], counter: &mut StepCounter) -> Result<Self, Stopped> {
        let mut order: Vec<_> = (prices.iter().enumerate().filter(|&(_, &price)| price > 0.0))
            .map(|(kind, &price)| (kind, price, price / cargo.size(cargo.kinds[kind])))
            .collect();
        order.sort_by(|a, b| b.2.total_cmp(&a.2));
        let left = counts.to_vec();
        let settle_at = counter.steps + 2000;
        let mut search = Self { order, left, bin: vec![], best: vec![], best_value: 0.0, settle_at, is_complete: true };
        for (vehicle, row) in cargo.types.iter().zip(cargo.kinds.len()..) {
            let rent = prices.get(row).copied();
            search.bin = Vec::from_iter(rent.map(|_| row));
            search.extend(cargo, 0, rent.unwrap_or(0.0), &mut vehicle.capacity().to_vec(), counter)?;
        }
        Ok(search)
    }

    fn extend(
        &mut self,
        cargo: &ItemKinds,
        first: usize,
        value: f64,
        room: &mut [i64],
        counter: &mut StepCounter,
    ) -> Result<(), Stopped> {
        counter.step()?;
        if value > self.best_value {
            self.best_value = value;
            self.best = self.bin.clone();
        }
        // The space is never 0, so that a kind of no size, whose price per size is infinite, is always tried.
        let space = cargo.size(room).max(f64::MIN_POSITIVE);
        for position in first..self.order.len() {
            let (kind, price, density) = self.order[position];
            if counter.steps > self.settle_at && self.best_value > 1.0 + 1e-3 {
                self.is_complete = false;
            }
            if !self.is_complete || value + density * space <= self.best_value {
                break;
            }
            if self.left[kind] > 0 && fits(cargo.kinds[kind], room) {
                self.left[kind] -= 1;
                self.bin.push(kind);
                add(room, cargo.kinds[kind], -1);
                self.extend(cargo, position, value + price, room, counter)?;
                add(room, cargo.kinds[kind], 1);
                self.bin.pop();
                self.left[kind] += 1;
            }
        }
        Ok(())
    }
}
