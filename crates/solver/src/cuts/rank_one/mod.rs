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

mod memory;
mod separation;

pub(crate) use self::{
    memory::{Memory, MemoryKind},
    separation::separate,
};

/// Numerators and their denominator. Every other rank-1 cut on up to five rows follows from those with these
/// multipliers (Pecin, Pessoa, Poggi, Uchoa and Santos 2017). The first is for a customer that an ng-route revisits.
pub(crate) const MULTIPLIERS: [(&[u8], u8); 10] = [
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RankOne {
    /// Each customer with the numerator of its multiplier, sorted.
    pub(crate) members: Vec<(u16, u8)>,
    pub(crate) denominator: u8,
    /// `None` remembers everywhere.
    pub(crate) memory: Option<Memory>,
}

impl RankOne {
    pub(crate) fn new(customers: &[u16], (numerators, denominator): (&[u8], u8)) -> Self {
        let mut members: Vec<_> = customers.iter().copied().zip(numerators.iter().copied()).collect();
        members.sort_unstable();
        Self { members, denominator, memory: None }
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
        let (mut whole, mut state, mut last) = (0, 0, 0);
        for &stop in stops {
            if state > 0 && self.memory.as_ref().is_some_and(|memory| !memory.holds((last, stop))) {
                state = 0;
            }
            (state, last) = (state + self.numerator(stop), stop);
            if state >= self.denominator {
                (whole, state) = (whole + 1, state - self.denominator);
            }
        }
        whole
    }
}
