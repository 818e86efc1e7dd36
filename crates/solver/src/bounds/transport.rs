//! The transportation problem, by shortest augmenting paths: leave and enter each node a given number of times.
//!
//! With one visit to each node it is the assignment problem. A node with K visits stands for K copies of it, without
//! their K equal rows and columns.
//!
//! Rows (tails) and columns (heads) have prices that keep each reduced cost `c(i,j) - u(i) - v(j)` at 0 or more, and at
//! 0 where there is flow. From a row with visits to spare, Dijkstra's algorithm finds the nearest column that lacks one,
//! forwards along any arc and backwards along flow. The flow is shifted along that path, and the prices by the
//! distances. When no row is left, the prices prove the flow optimal. That takes O(n³) at worst.
//!
//! A search seldom needs more than a row's few cheapest arcs. These are kept in a shortlist, with a floor under all the
//! others, and the whole row is read only if the search gets as far as that floor.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{NO_ARC, is_arc};
use crate::{Halt, Run};

const SHORTLIST: usize = 12;

/// A square matrix of costs, given row by row so that it need not be stored.
pub(super) trait Costs {
    fn fill(&self, row: usize, costs: &mut [i64]);
}

impl<F: Fn(usize, &mut [i64])> Costs for F {
    fn fill(&self, row: usize, costs: &mut [i64]) {
        self(row, costs);
    }
}

#[derive(Clone)]
struct Shortlist {
    /// `(column, cost)`.
    arcs: Vec<(usize, i64)>,
    /// At most `c(i,j) - v(j)` for every other arc. It stays so, because column prices only fall.
    floor: i64,
}

impl Shortlist {
    const UNREAD: Self = Self { arcs: Vec::new(), floor: -NO_ARC };
}

/// What a search does next. At equal distance, the earlier kind goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    ReadRow(u32),
    Settle(u32),
}

/// The state of one run of Dijkstra's algorithm.
#[derive(Clone, Default)]
struct Search {
    row_distance: Vec<i64>,
    column_distance: Vec<i64>,
    /// The column whose flow led to each row, and the row whose arc led to each column.
    row_via: Vec<usize>,
    column_via: Vec<usize>,
    queue: BinaryHeap<Reverse<(i64, Step)>>,
    /// The nearest column so far that lacks a visit, and its distance; or the distance at which to give up.
    target: Option<usize>,
    reach: i64,
    banned: Option<(usize, usize)>,
}

/// How a search without one arc of the flow would raise the prices. See [`Transport::detour`].
pub(super) struct Detour {
    pub(super) length: i64,
    pub(super) row_distance: Vec<i64>,
    pub(super) column_distance: Vec<i64>,
}

#[derive(Clone)]
pub(super) struct Transport {
    pub(super) row_price: Vec<i64>,
    pub(super) column_price: Vec<i64>,
    /// For each column, `(row, amount)`.
    inflow: Vec<Vec<(usize, usize)>>,
    /// For each column, the visits that it still lacks.
    lacking: Vec<usize>,
    shortlists: Vec<Shortlist>,
    search: Search,
    row: Vec<i64>,
}

impl Transport {
    /// The cheapest flow; `None` if there is none.
    pub(super) fn solve(run: &Run, costs: &impl Costs, visits: &[usize]) -> Result<Option<Self>, Halt> {
        let size = visits.len();
        let mut transport = Self {
            row_price: vec![0; size],
            column_price: vec![NO_ARC; size],
            inflow: vec![Vec::new(); size],
            lacking: visits.to_vec(),
            shortlists: vec![Shortlist::UNREAD; size],
            search: Search { row_via: vec![0; size], column_via: vec![0; size], ..Search::default() },
            row: vec![0; size],
        };
        let mut spare = visits.to_vec();
        if !transport.reduce_columns(costs, &mut spare) {
            return Ok(None);
        }
        for (row, mut spare) in spare.into_iter().enumerate() {
            while spare > 0 {
                run.check()?;
                transport.search_from(costs, row, None, NO_ARC / 2);
                let Some(target) = transport.search.target else { return Ok(None) };
                transport.reprice();
                spare -= transport.augment(row, target, spare);
            }
        }
        Ok(Some(transport))
    }

    /// `(row, column, amount)` wherever there is flow.
    pub(super) fn flows(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        let columns = self.inflow.iter().enumerate();
        columns.flat_map(|(column, rows)| rows.iter().map(move |&(row, amount)| (row, column, amount)))
    }

    /// The cost of the flow, whose arcs each cost their two prices.
    pub(super) fn cost(&self) -> i64 {
        self.flows()
            .map(|(row, column, amount)| (self.row_price[row] + self.column_price[column]) * amount as i64)
            .sum()
    }

    /// Prices each column at its cheapest arc, and uses that arc if its row is free. False if a column has no arc.
    fn reduce_columns(&mut self, costs: &impl Costs, spare: &mut [usize]) -> bool {
        let mut cheapest_row = vec![0; spare.len()];
        for row in 0..spare.len() {
            costs.fill(row, &mut self.row);
            for ((&cost, price), cheapest) in self.row.iter().zip(&mut self.column_price).zip(&mut cheapest_row) {
                *cheapest = if cost < *price { row } else { *cheapest };
                *price = cost.min(*price);
            }
        }
        for (column, row) in cheapest_row.into_iter().enumerate() {
            let amount = spare[row].min(self.lacking[column]);
            spare[row] -= amount;
            self.lacking[column] -= amount;
            self.inflow[column].extend((amount > 0).then_some((row, amount)));
        }
        self.column_price.iter().all(|&price| is_arc(price))
    }

    fn search_from(&mut self, costs: &impl Costs, start: usize, banned: Option<(usize, usize)>, reach: i64) {
        let search = &mut self.search;
        for distances in [&mut search.row_distance, &mut search.column_distance] {
            distances.clear();
            distances.resize(self.row.len(), NO_ARC);
        }
        search.queue.clear();
        (search.target, search.reach, search.banned) = (None, reach, banned);
        self.enter_row(costs, start, 0);
        while let Some(Reverse((distance, step))) = self.search.queue.pop() {
            match step {
                _ if distance >= self.search.reach => break,
                Step::ReadRow(row) => self.read_row(costs, row as usize),
                Step::Settle(column) if distance > self.search.column_distance[column as usize] => {}
                Step::Settle(column) => {
                    for at in 0..self.inflow[column as usize].len() {
                        let (row, _) = self.inflow[column as usize][at];
                        if self.search.row_distance[row] == NO_ARC && distance < self.search.reach {
                            self.search.row_via[row] = column as usize;
                            self.enter_row(costs, row, distance);
                        }
                    }
                }
            }
        }
    }

    fn enter_row(&mut self, costs: &impl Costs, row: usize, distance: i64) {
        self.search.row_distance[row] = distance;
        if self.shortlists[row].floor == Shortlist::UNREAD.floor {
            costs.fill(row, &mut self.row);
            self.draw_shortlist(row);
        }
        let (base, shortlist) = (distance - self.row_price[row], &self.shortlists[row]);
        for &(column, cost) in &shortlist.arcs {
            self.search.relax(row, column, base + cost - self.column_price[column], &self.lacking);
        }
        let rest = distance.max(base + shortlist.floor);
        if rest < self.search.reach {
            self.search.queue.push(Reverse((rest, Step::ReadRow(row as u32))));
        }
    }

    fn read_row(&mut self, costs: &impl Costs, row: usize) {
        costs.fill(row, &mut self.row);
        let base = self.search.row_distance[row] - self.row_price[row];
        // The targets go first, since the nearest of them keeps all that is further out of the queue.
        for targets_only in [true, false] {
            let arcs = self.row.iter().zip(&self.column_price).zip(&self.lacking).enumerate();
            for (column, ((&cost, &price), &lacking)) in arcs {
                if (lacking > 0 || !targets_only) && is_arc(cost) {
                    self.search.relax(row, column, base + cost - price, &self.lacking);
                }
            }
            if self.search.reach == self.search.row_distance[row] {
                return;
            }
        }
        self.draw_shortlist(row);
    }

    /// Shortlists the row that was just read. Each row starts at another column, so that ties spread out.
    fn draw_shortlist(&mut self, row: usize) {
        let mut best = [(NO_ARC, 0); SHORTLIST + 1];
        for columns in [row..self.row.len(), 0..row] {
            for column in columns {
                let value = self.row[column] - self.column_price[column];
                if value < best[SHORTLIST].0 && is_arc(value) {
                    let mut at = SHORTLIST;
                    while at > 0 && best[at - 1].0 > value {
                        best[at] = best[at - 1];
                        at -= 1;
                    }
                    best[at] = (value, column);
                }
            }
        }
        let shortlist = &mut self.shortlists[row];
        shortlist.floor = best[SHORTLIST].0;
        shortlist.arcs.clear();
        let found = &best[..best.partition_point(|entry| is_arc(entry.0)).min(SHORTLIST)];
        shortlist.arcs.extend(found.iter().map(|&(_, column)| (column, self.row[column])));
    }

    /// Makes the path that was found free of reduced cost.
    fn reprice(&mut self) {
        let Search { row_distance, column_distance, reach, .. } = &self.search;
        self.row_price.iter_mut().zip(row_distance).for_each(|(price, distance)| *price += (reach - distance).max(0));
        self.column_price
            .iter_mut()
            .zip(column_distance)
            .for_each(|(price, distance)| *price -= (reach - distance).max(0));
    }

    /// Sends as much as fits along the path that was found, and returns that amount.
    fn augment(&mut self, start: usize, target: usize, spare: usize) -> usize {
        let Search { row_via, column_via, .. } = &self.search;
        let back = |&(row, _): &(usize, usize)| (row != start).then(|| (column_via[row_via[row]], row_via[row]));
        let path = || std::iter::successors(Some((column_via[target], target)), back);
        let undone = || path().filter(|&(row, _)| row != start).map(|(row, _)| (row, row_via[row]));
        let flow =
            |(row, column): (usize, usize)| self.inflow[column].iter().find(|flow| flow.0 == row).map(|flow| flow.1);
        let amount = undone().filter_map(flow).fold(spare.min(self.lacking[target]), usize::min);
        for (row, column) in path() {
            match self.inflow[column].iter_mut().find(|flow| flow.0 == row) {
                Some(flow) => flow.1 += amount,
                None => self.inflow[column].push((row, amount)),
            }
        }
        for (row, column) in undone() {
            self.inflow[column].retain_mut(|flow| {
                flow.1 -= if flow.0 == row { amount } else { 0 };
                flow.1 > 0
            });
        }
        self.lacking[target] -= amount;
        amount
    }

    /// One augmentation: what it adds to the optimum to ban an arc that carries one unit. The flow stays as it is.
    ///
    /// The search gives up at `reach`, and no distance exceeds the length.
    pub(super) fn detour(&mut self, costs: &impl Costs, (from, to): (usize, usize), reach: i64) -> Detour {
        self.lacking[to] += 1;
        self.search_from(costs, from, Some((from, to)), reach);
        self.lacking[to] -= 1;
        let length = self.search.reach;
        let capped = |distances: &[i64]| distances.iter().map(|&distance| distance.min(length)).collect();
        Detour {
            length,
            row_distance: capped(&self.search.row_distance),
            column_distance: capped(&self.search.column_distance),
        }
    }

    /// Must follow any change of the costs, which must leave the flow optimal at the same prices.
    pub(super) fn forget_costs(&mut self) {
        self.shortlists.iter_mut().for_each(|shortlist| shortlist.floor = Shortlist::UNREAD.floor);
    }
}

impl Search {
    #[inline]
    fn relax(&mut self, row: usize, column: usize, distance: i64, lacking: &[usize]) {
        if distance < self.reach.min(self.column_distance[column]) && self.banned != Some((row, column)) {
            (self.column_distance[column], self.column_via[column]) = (distance, row);
            if lacking[column] > 0 {
                (self.target, self.reach) = (Some(column), distance);
            } else {
                self.queue.push(Reverse((distance, Step::Settle(column as u32))));
            }
        }
    }
}
