//! Several loads in one word, so that one subtraction compares them all.
//!
//! Each load has a field with a guard bit above it. Subtracting from a word whose guards are set clears the guard of
//! just those fields that were too large.

use std::ops::Range;

use super::loads::Load;

pub(super) struct PackedLoads {
    guard: u128,
    capacity: u128,
    pub(super) demand: Vec<u128>,
    /// The bits of each load, without its guard.
    pub(super) fields: Vec<Range<u32>>,
}

impl PackedLoads {
    /// Also returns the loads that did not fit the word.
    pub(super) fn new(nodes: usize, loads: Vec<Load>) -> (Self, Vec<Load>) {
        let mut packed = Self { guard: 0, capacity: 0, demand: vec![0; nodes], fields: Vec::new() };
        let mut too_wide = Vec::new();
        for load in loads {
            let start = packed.fields.last().map_or(0, |field| field.end + 1);
            let end = start + load.capacity.ilog2() + 1;
            if end >= u128::BITS {
                too_wide.push(load);
                continue;
            }
            packed.capacity |= u128::from(load.capacity) << start;
            packed.demand.iter_mut().zip(&load.demand).for_each(|(word, amount)| *word |= u128::from(*amount) << start);
            packed.guard |= 1 << end;
            packed.fields.push(start..end);
        }
        (packed, too_wide)
    }

    /// What a vehicle has room for besides this load.
    #[inline]
    pub(super) fn room(&self, load: u128) -> u128 {
        self.capacity - load
    }

    /// Whether every field of `load` is at most that of `room`.
    #[inline]
    pub(super) fn fits(&self, load: u128, room: u128) -> bool {
        ((room | self.guard) - load) & self.guard == self.guard
    }
}
