//! Branch-cut-and-price. A node is [priced] by labelling, or [pooled] once its routes are enumerated. If it stays
//! [fractional], it is branched on.

mod fractional;
mod params;
mod pooled;
mod priced;
mod probe;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

pub(super) use self::priced::PricedState;
use self::{
    fractional::FractionalNode,
    pooled::PooledNode,
    priced::{Phase, PricedNode},
};
pub(crate) use self::{params::PricedParams, pooled::PooledParams, probe::ProbeParams};
use super::{
    ExactParams,
    branching::PseudoCosts,
    primal::Hints,
    tree::{NodeBounds, Tree, Verdict},
};
use crate::{
    colgen::{ColumnGeneration, MasterSetup, Snapshot},
    pricing::{LagrangianBound, Pool, Pricer, Row},
    problem::Constraint,
    proof::ProofNode,
    run::{Halt, Meter, Subproblem},
};

pub(super) struct BranchAndPrice<'a> {
    tree: Tree<'a, Node<'a>>,
    solver: NodeSolver<'a>,
}

/// A node, in one of the stages of the work on it.
enum Node<'a> {
    Waiting(Box<WaitingNode<'a>>),
    Priced(Box<PricedNode<'a>>, Box<Phase<'a>>),
    Pooled(Box<PooledNode<'a>>),
    Fractional(Box<FractionalNode<'a>>),
}

/// A node that has no LP yet.
struct WaitingNode<'a> {
    master: Arc<Snapshot>,
    routes: Routes<'a>,
    /// What sets it apart from its parent, unless that is in the master already.
    decision: Option<Constraint>,
    /// The bound that its column generation has ended with, if it has had a turn before.
    converged: Option<LagrangianBound>,
    proof_node: ProofNode,
}

/// Where a node's routes come from.
#[derive(Clone)]
pub(super) enum Routes<'a> {
    Priced(Box<Pricer>, PricedState<'a>),
    Enumerated(Arc<Pool>),
}

/// What the nodes of one search keep for each other.
struct NodeSolver<'a> {
    masters: MasterSetup<'a>,
    params: &'a ExactParams,
    hints: Arc<Hints>,
    pseudo_costs: PseudoCosts,
    /// The work that has gone into probes, and into exact covers that gave up.
    probing: Meter,
    failed_covers: Meter,
    has_bound: AtomicBool,
}

impl<'a> BranchAndPrice<'a> {
    /// The search over these `routes`, which an optimal solution must consist of, from this master.
    pub(super) fn new(
        masters: MasterSetup<'a>,
        params: &'a ExactParams,
        hints: &Arc<Hints>,
        master: Snapshot,
        routes: Routes<'a>,
    ) -> Self {
        let bounds = masters.bounds;
        let master = master.into();
        let node = Node::Waiting(Box::new(WaitingNode {
            master,
            routes,
            decision: None,
            converged: None,
            proof_node: bounds.recorder.root(),
        }));
        let solver = NodeSolver {
            masters,
            params,
            hints: Arc::clone(hints),
            pseudo_costs: PseudoCosts::default(),
            probing: Meter::default(),
            failed_covers: Meter::default(),
            has_bound: false.into(),
        };
        let root = Verdict::Continues { bound: bounds.lower(), node };
        Self { tree: Tree::new(bounds, Subproblem::whole(bounds), params.tree, root), solver }
    }

    pub(super) fn step(&mut self) -> Result<(), Halt> {
        self.solver.step_tree(&mut self.tree)
    }

    /// Whether its column generation has converged once.
    pub(super) fn has_bound(&self) -> bool {
        self.solver.has_bound.load(Ordering::Relaxed)
    }
}

impl<'a> NodeSolver<'a> {
    fn step_tree(&self, tree: &mut Tree<'a, Node<'a>>) -> Result<(), Halt> {
        let root = tree.root;
        tree.step(self.masters.control.workers(), |node, bounds| match node {
            Node::Waiting(node) => self.open(*node, root, bounds),
            Node::Priced(node, phase) => node.step(*phase, self),
            Node::Pooled(node) => node.step(self),
            Node::Fractional(node) => node.branch(self),
        })
    }

    /// Sets up the LP and the routes of a node in the tree with this root.
    fn open(&self, node: WaitingNode<'a>, root: Subproblem, bounds: NodeBounds) -> Result<Verdict<Node<'a>>, Halt> {
        let WaitingNode { master, routes, decision, converged, proof_node } = node;
        let subproblem = Subproblem { scope: root.scope.beside(bounds.rest), proof_node, ..root };
        let mut master = self.masters.open(subproblem, Arc::unwrap_or_clone(master))?;
        master.add_rows(decision.iter().cloned().map(Row::Flow).collect())?;
        let node = match routes {
            Routes::Priced(mut pricer, state) => {
                if let Some(decision) = decision {
                    pricer.retain_arcs(|(from, to), vehicle| !decision.forbids_arc(from, to, vehicle));
                }
                PricedNode::begin(ColumnGeneration::new(master, *pricer), state, bounds, converged)?
            }
            Routes::Enumerated(pool) => {
                let is_forbidden =
                    |route, decision: &Constraint| decision.forbids_route(pool.stops(route), pool.vehicle(route));
                let allowed = || pool.filtered(|route| !decision.iter().any(|decision| is_forbidden(route, decision)));
                Node::Pooled(PooledNode::new(
                    master,
                    self.masters.control.timed("pool pricing", allowed),
                    bounds.own,
                    self,
                ))
            }
        };
        Ok(Verdict::Continues { bound: bounds.own, node })
    }
}
