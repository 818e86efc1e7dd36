//! What a bound from inside a search says about the whole instance.
//!
//! A node's bound holds only for the solutions in that node, and only for those below the cutoff, since arcs and routes
//! that cannot be in such a solution may be gone. Posting it for more would be a wrong bound, so [`Scope::post`] is
//! the one way from a node to the board.

use crate::run::Board;

/// The artificial upper bound: a search pretends that routes of this cost are known, and so looks only below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Anything better than the incumbent is sought.
    Incumbent,
    Below(i64),
}

impl Target {
    /// Only solutions that cost less than this are sought.
    #[inline]
    pub(crate) fn cutoff(self, board: &Board) -> i64 {
        match self {
            Self::Incumbent => board.cutoff(),
            Self::Below(cost) => cost.min(board.cutoff()),
        }
    }
}

/// The solutions that a relaxation covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scope {
    /// All of them.
    Global,
    /// A part, and no solution outside it costs less than this.
    Beside(f64),
    /// A part, with nothing known of the rest.
    Local,
}

impl Scope {
    /// That of a part of it, given that no solution in the other parts costs less than `rest`.
    pub(crate) fn beside(self, rest: f64) -> Self {
        match self {
            Self::Global if rest == f64::INFINITY => Self::Global,
            Self::Global => Self::Beside(rest),
            Self::Beside(outside) => Self::Beside(outside.min(rest)),
            Self::Local => Self::Local,
        }
    }

    /// Posts what follows if no solution in the scope that is below `cutoff` costs less than `bound`.
    pub(crate) fn post(self, board: &Board, bound: f64, cutoff: i64) {
        let bound = bound.min(cutoff as f64);
        match self {
            Self::Global => board.raise_bound(bound),
            Self::Beside(rest) => board.raise_bound(bound.min(rest)),
            Self::Local => {}
        }
    }
}
