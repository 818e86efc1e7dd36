//! Valid inequalities and their separation, shared by every method that uses them.
//!
//! Each family has one file with its formula and its separation. All read a [`Support`].

mod max_flow;
pub(crate) mod multistar;
pub(crate) mod rank_one;
pub(crate) mod rounded_capacity;

pub(crate) mod subtour;
mod support;
#[cfg(test)]
mod tests;

pub(crate) use support::{FRACTIONAL, Support};

/// A set of nodes.
pub(crate) type NodeSet = fixedbitset::FixedBitSet;

pub(crate) fn node_set(nodes: usize, members: impl IntoIterator<Item = usize>) -> NodeSet {
    let mut set = NodeSet::with_capacity(nodes);
    set.extend(members);
    set
}
