//! Column generation for the set-partitioning model.
//!
//! The [`restricted_master`] is that LP over the routes found so far. Its [`duals`] ask for the next ones.
//!
//! # The subproblem
//!
//! For each vehicle type, find the route of least reduced cost: an elementary shortest path problem with resource
//! constraints (ESPPRC), relaxed to [ng-routes](neighbourhoods). The [`resources`] are the loads and the time.
//!
//! ```text
//! reduced cost  =  fixed cost - dual of the fleet's rows
//!               +  sum over arcs (i, j) of  cost(i, j) - (pi(i) + pi(j)) / 2 - duals of the rows on (i, j)
//!               +  sum over rank-1 cuts s of  sigma(s) * floor(sum of s's multipliers on the remembered visits)
//! ```
//!
//! pi(i) is the dual of visiting customer i, and sigma(s) >= 0 is minus the dual of a cut. Rounded capacity cuts and
//! branching rows are robust: they only change arc costs. A rank-1 cut needs one of the [`states`] in each [`label`]:
//! the fraction of that sum that has not been charged yet.
//!
//! # Dominance
//!
//! Of two labels at one node, A dominates B if every completion of B also completes A, at no more cost:
//!
//! ```text
//! each resource of A dominates that of B,   memory(A) is within memory(B),   and
//! cost(A) + sum of sigma(s) over the cuts whose state is higher in A than in B  <=  cost(B)
//! ```
//!
//! # The steps
//!
//! [`generation`] adds cuts, and [`convergence`] columns, with [`smoothing`] where windows are narrow.
//! Its [`pricer`] puts the duals on a [`graph`], runs the
//! [`labelling`] from both ends, and [`join`]s the two into routes. Each exact pricing gives a Lagrangian [`bound`], and
//! slow convergence an [`early_bound`]. Once the gap to the cutoff is small, [`arc_fixing`] narrows the bucket [`arcs`] by
//! their reduced cost, and [`enumeration`] lists all routes that matter in a [`pool`].

pub(crate) mod arc_fixing;
mod arcs;
pub(crate) mod bound;
pub(crate) mod column;
mod completion;
mod convergence;
pub(crate) mod duals;
mod early_bound;
mod effort;
pub(crate) mod enumeration;
pub(crate) mod generation;
mod graph;
mod join;
mod label;
mod labelling;
mod neighbourhoods;
mod opposite;
mod pending;
pub(crate) mod pool;
pub(crate) mod pricer;
mod resources;
pub(crate) mod restricted_master;
pub(crate) mod separation;
mod smoothing;
mod states;
mod store;
#[cfg(test)]
mod tests;
mod walks;
