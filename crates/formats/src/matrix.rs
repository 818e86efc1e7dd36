//! A distance matrix while it is being read: in the file's order, on a scale that grows with the decimals met.

use routebound_model::{Decimal, Distances, MAX_NODES, MAX_TOTAL};

use crate::{
    Forbidden, ReadError, Source,
    numbers::{Numbers, Token, UNROUNDED_DECIMALS},
};

const MISSING: i64 = Distances::MISSING;

pub(crate) struct Matrix {
    pub(crate) nodes: usize,
    pub(crate) decimals: u32,
    pub(crate) entries: Vec<i64>,
    /// The largest entry and its line, to blame if costs could overflow.
    pub(crate) largest: (i64, usize),
    was_rounded: bool,
}

impl Matrix {
    /// A matrix without arcs. `line` is the one that gives the size.
    pub(crate) fn new(nodes: usize, source: &Source, line: usize) -> Result<Self, ReadError> {
        Self::check_size(nodes, source, line)?;
        Ok(Self { nodes, decimals: 0, entries: vec![MISSING; nodes * nodes], largest: (0, line), was_rounded: false })
    }

    pub(crate) fn check_size(nodes: usize, source: &Source, line: usize) -> Result<(), ReadError> {
        if (2..=MAX_NODES).contains(&nodes) {
            return Ok(());
        }
        Err(source.error_at(
            line,
            format!("an instance has 2 to {MAX_NODES} nodes, the depot included, but this one has {nodes}"),
        ))
    }

    pub(crate) fn get(&self, from: usize, to: usize) -> Option<i64> {
        Some(self.entries[from * self.nodes + to]).filter(|&entry| entry != MISSING)
    }

    /// Reads one entry. Anything may stand on the diagonal; elsewhere `x`, `-` and `inf` are missing arcs.
    #[inline]
    pub(crate) fn read(&mut self, from: usize, to: usize, token: Token, numbers: &Numbers) -> Result<(), ReadError> {
        if from == to {
            return Ok(());
        }
        let value = if let Some(value) = numbers.simple(token.text) {
            value
        } else if is_missing_mark(token.text) {
            return Ok(());
        } else {
            let (value, was_rounded) = numbers.distance(token)?;
            self.was_rounded |= was_rounded;
            value
        };
        self.set(from, to, value, token.line, numbers.source)
    }

    #[inline]
    pub(crate) fn set(
        &mut self,
        from: usize,
        to: usize,
        value: Decimal,
        line: usize,
        source: &Source,
    ) -> Result<(), ReadError> {
        let overflow = || {
            source.error_at(
                line,
                format!("with the distance {value}, costs could overflow: totals must stay below 2^53 units"),
            )
        };
        if value.decimals() > self.decimals {
            let factor = 10_i64.pow(value.decimals() - self.decimals);
            self.largest.0 =
                self.largest.0.checked_mul(factor).filter(|&units| units <= MAX_TOTAL).ok_or_else(overflow)?;
            self.entries.iter_mut().filter(|entry| **entry != MISSING).for_each(|entry| *entry *= factor);
            self.decimals = value.decimals();
        }
        let units = value.in_units(self.decimals).filter(|&units| units <= MAX_TOTAL).ok_or_else(overflow)?;
        if units > self.largest.0 {
            self.largest = (units, line);
        }
        self.entries[from * self.nodes + to] = units;
        Ok(())
    }

    /// Completes a triangle: each missing arc becomes its reverse.
    pub(crate) fn mirror(&mut self) {
        for from in 0..self.nodes {
            for to in 0..from {
                let (forth, back) = (from * self.nodes + to, to * self.nodes + from);
                let entry = self.entries[forth].min(self.entries[back]);
                (self.entries[forth], self.entries[back]) = (entry, entry);
            }
        }
    }

    /// Turns the entries that stand for forbidden arcs into missing ones, and reports on the entries as a whole.
    pub(crate) fn settle(&mut self, forbidden: Option<Forbidden>, notes: &mut Vec<String>) {
        if self.was_rounded {
            notes.push(format!(
                "distances with more than {} decimals were rounded to {UNROUNDED_DECIMALS}",
                Distances::MAX_DECIMALS
            ));
        }
        let largest = Decimal::new(self.largest.0, self.decimals);
        let marker = match forbidden {
            Some(Forbidden::Value(value)) => value.in_units(self.decimals),
            None if is_all_nines(largest) => {
                let is_near = |&entry: &i64| (self.largest.0 / 10 * 9..self.largest.0).contains(&entry);
                let stands_apart = !self.entries.iter().any(is_near);
                notes.push(match stands_apart {
                    true => format!("{largest} was read as a forbidden arc; --forbidden none makes it a distance"),
                    false => format!("{largest} was read as a distance, as others are near it; --forbidden {largest} forbids such arcs"),
                });
                stands_apart.then_some(self.largest.0)
            }
            _ => None,
        };
        if let Some(marker) = marker {
            self.entries.iter_mut().filter(|entry| **entry == marker).for_each(|entry| *entry = MISSING);
        }
    }

    /// The distances between these nodes, in this order.
    pub(crate) fn select(self, order: &[usize]) -> Vec<i64> {
        if order.iter().copied().eq(0..self.nodes) {
            return self.entries;
        }
        order
            .iter()
            .flat_map(|&from| order.iter().map(move |&to| (from, to)))
            .map(|(from, to)| self.entries[from * self.nodes + to])
            .collect()
    }
}

/// 99999, 999999 and so on: the customary cost of an arc that must not be driven.
pub(crate) fn is_all_nines(value: Decimal) -> bool {
    let digits = value.to_string();
    digits.len() >= 5 && digits.bytes().all(|digit| digit == b'9')
}

pub(crate) fn is_missing_mark(text: &str) -> bool {
    ["", "x", "-", "–", "—", "inf", "infinity", "∞", "null"].iter().any(|mark| text.eq_ignore_ascii_case(mark))
}
