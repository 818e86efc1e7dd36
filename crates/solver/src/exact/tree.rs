//! Best-first branch and bound, for any kind of node.

use std::{cmp::Ordering, collections::BinaryHeap, fmt};

use crate::{
    Halt,
    run::{Board, Workers},
    scope::{Scope, Target},
    tuning::branching::NODES_PER_THREAD,
};

/// Counts the nodes of a tree in the order in which they were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId(usize);

impl NodeId {
    pub(super) const ROOT: Self = Self(0);
}

impl fmt::Display for NodeId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "node {}", self.0)
    }
}

/// A part of the search that is still to do.
pub(super) struct Open<N> {
    pub(super) id: NodeId,
    /// No solution in it that is below the cutoff costs less.
    pub(super) bound: f64,
    pub(super) node: N,
}

/// Why a node holds no solution below the cutoff.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closed {
    /// Its own bound reached the cutoff. So it does in a node without solutions.
    Pruned,
    /// The cutoff fell to its parent's bound before its turn came.
    PrunedByParent,
    /// The exact cover tried all its solutions.
    Covered,
    /// Its decisions leave one solution, which was offered.
    Fixed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    BestFirst,
    /// For nodes that hold so much memory that they should be finished before any other.
    DepthFirst,
}

/// How the work on a node ends.
pub(super) enum Ending<N> {
    Closed(Closed),
    /// Other nodes are more urgent now that it has this bound.
    Deferred {
        bound: f64,
        node: N,
    },
    /// Each of its solutions below the cutoff is in one of the children, and none costs less than the bound.
    Branched {
        bound: f64,
        order: Order,
        children: [N; 2],
    },
}

impl<N> Ending<N> {
    /// As results count it.
    fn name(&self) -> &'static str {
        match self {
            Self::Closed(Closed::Pruned) => "pruned",
            Self::Closed(Closed::PrunedByParent) => "pruned by parent",
            Self::Closed(Closed::Covered) => "covered",
            Self::Closed(Closed::Fixed) => "fixed",
            Self::Deferred { .. } => "deferred",
            Self::Branched { .. } => "branched",
        }
    }
}

impl<N> Ord for Open<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        // Costs are integers, so bounds within one unit are alike; the newest of those goes first, which dives.
        other.bound.ceil().total_cmp(&self.bound.ceil()).then(self.id.cmp(&other.id))
    }
}

impl<N> PartialOrd for Open<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Open<N> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<N> Eq for Open<N> {}

/// The search for solutions in a scope that are below a target.
pub(super) struct Tree<'a, N> {
    board: &'a Board,
    target: Target,
    scope: Scope,
    queue: BinaryHeap<Open<N>>,
    stack: Vec<Open<N>>,
    newest: NodeId,
    /// The nodes that were closed or branched on.
    pub(super) ended: usize,
}

impl<'a, N: Send> Tree<'a, N> {
    pub(super) fn new(board: &'a Board, target: Target, scope: Scope, bound: f64, root: N) -> Self {
        let queue = BinaryHeap::from([Open { id: NodeId::ROOT, bound, node: root }]);
        Self { board, target, scope, queue, stack: Vec::new(), newest: NodeId::ROOT, ended: 0 }
    }

    /// The tree below a root that ended this way.
    pub(super) fn after(board: &'a Board, target: Target, scope: Scope, root: Ending<N>) -> Self {
        let (queue, stack) = Default::default();
        let mut tree = Self { board, target, scope, queue, stack, newest: NodeId::ROOT, ended: 0 };
        tree.end(root);
        tree
    }

    /// Posts and returns the least bound of the open nodes. Once that has reached the cutoff, they are closed.
    pub(super) fn post_bound(&mut self) -> f64 {
        let cutoff = self.target.cutoff(self.board);
        let open = self.stack.iter().chain(self.queue.peek());
        let bound = open.map(|open| open.bound.ceil()).fold(cutoff as f64, f64::min);
        self.scope.post(self.board, bound, cutoff);
        if bound >= cutoff as f64 {
            self.next(cutoff);
        }
        bound
    }

    pub(super) fn is_exhausted(&mut self) -> bool {
        self.post_bound() >= self.target.cutoff(self.board) as f64
    }

    /// Processes the next few nodes. Each is told the least bound of all others.
    pub(super) fn advance(
        &mut self,
        workers: Workers,
        process: impl Fn(Open<N>, f64) -> Result<Ending<N>, Halt> + Sync,
    ) -> Result<(), Halt> {
        let size = if workers.threads == 1 { 1 } else { NODES_PER_THREAD * workers.threads };
        let cutoff = self.target.cutoff(self.board);
        let batch: Vec<Open<N>> = std::iter::from_fn(|| self.next(cutoff)).take(size).collect();
        let waiting = self.stack.iter().chain(self.queue.peek()).map(|open| open.bound).fold(f64::INFINITY, f64::min);
        let bounds: Vec<(NodeId, f64)> = batch.iter().map(|open| (open.id, open.bound)).collect();
        let process = |open: Open<N>| {
            let rest = bounds.iter().filter(|other| other.0 != open.id).map(|other| other.1).fold(waiting, f64::min);
            process(open, rest)
        };
        workers.map(batch, process).into_iter().try_for_each(|ending| ending.map(|ending| self.end(ending)))
    }

    /// The next node that may hold a solution below the cutoff. Those before it are closed.
    fn next(&mut self, cutoff: i64) -> Option<Open<N>> {
        loop {
            let open = self.stack.pop().or_else(|| self.queue.pop())?;
            if open.bound <= (cutoff - 1) as f64 {
                return Some(open);
            }
            self.end(Ending::Closed(Closed::PrunedByParent));
        }
    }

    fn end(&mut self, ending: Ending<N>) {
        self.board.count_node(ending.name());
        self.ended += usize::from(!matches!(ending, Ending::Deferred { .. }));
        let mut open = |bound, node| {
            self.newest.0 += 1;
            Open { id: self.newest, bound, node }
        };
        match ending {
            Ending::Closed(_) => {}
            Ending::Deferred { bound, node } => self.queue.push(open(bound, node)),
            Ending::Branched { bound, order: Order::BestFirst, children } => {
                self.queue.extend(children.map(|node| open(bound, node)))
            }
            Ending::Branched { bound, order: Order::DepthFirst, children } => {
                self.stack.extend(children.map(|node| open(bound, node)))
            }
        }
    }
}
