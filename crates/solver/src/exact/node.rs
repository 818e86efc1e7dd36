//! A node of branch-cut-and-price, and what the work on it can come to.

use std::sync::Arc;

use super::{branching::Candidate, progress::Progress, tree::Closed};
use crate::{
    flow::Constraint,
    pricing::{
        pool::Pool,
        pricer::Pricer,
        restricted_master::{RestrictedMaster, Snapshot},
    },
    proof::Place,
};

pub(super) struct Node {
    pub(super) master: Arc<Snapshot>,
    pub(super) routes: Routes,
    /// What sets it apart from its parent, unless that is in the master already.
    pub(super) decision: Option<Constraint>,
    pub(super) place: Place,
}

/// Where a node's routes come from.
#[derive(Clone)]
pub(super) enum Routes {
    Priced(Pricer, Progress),
    Enumerated(Arc<Pool>),
}

pub(super) enum Verdict<'a> {
    Closed(Closed),
    Fractional(Box<Fractional<'a>>),
}

/// A node that neither its bound nor the exact cover has closed.
pub(super) struct Fractional<'a> {
    pub(super) master: RestrictedMaster<'a>,
    pub(super) routes: Routes,
    /// None if the node is to wait for those with lower bounds, and then go on.
    pub(super) candidates: Vec<Candidate>,
    pub(super) bound: f64,
    pub(super) place: Place,
}
