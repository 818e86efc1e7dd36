//! Best-first branch and bound, for any kind of node. The work on a node may take many steps.

use std::{cmp::Ordering, collections::BinaryHeap};

use smart_default::SmartDefault;

use crate::run::{Bounds, Halt, Iteration, Meter, Subproblem, Target, Workers};

/// How several threads share a tree.
#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct TreeParams {
    /// So many nodes are worked on for each thread, which evens out their unequal times.
    #[default(3)]
    pub(crate) nodes_per_thread: usize,
    /// Each of those goes on for so much work before the threads wait for each other.
    #[default(5e7)]
    pub(crate) turn: f64,
}

/// A part of the search that is still to do.
struct Open<N> {
    /// Nodes are numbered in the order in which they were made.
    id: usize,
    /// No solution in it that is below the cutoff costs less.
    bound: f64,
    /// The work that it has had.
    work: f64,
    node: N,
}

/// Where a node stands in its tree.
#[derive(Clone, Copy)]
pub(super) struct NodeBounds {
    pub(super) own: f64,
    /// The least bound of all other nodes.
    pub(super) rest: f64,
}

/// Why a node holds no solution below the cutoff.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closed {
    /// Its own bound reached the cutoff. So it does in a node without solutions.
    Pruned,

    /// The exact cover tried all its solutions.
    Covered,
    /// Its decisions leave one solution, which was offered.
    Fixed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    BestFirst,
    /// This is for nodes that hold so much memory that they should be finished before any other.
    DepthFirst,
}

/// What a step on a node comes to. No solution in the node that is below the cutoff costs less than the `bound`.
pub(super) enum Verdict<N> {
    /// The work on the node goes on in the next step.
    Continues {
        bound: f64,
        node: N,
    },
    /// The node goes back among the open ones, since others may be more urgent now.
    Deferred {
        bound: f64,
        node: N,
    },
    /// Each of its solutions below the cutoff is in one of the children. Of equal nodes, the last goes first.
    Branched {
        bound: f64,
        order: Order,
        children: [N; 2],
    },
    Closed(Closed),
}

impl<N> Ord for Open<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.id.cmp(&other.id))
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

/// The search for the best solution of a subproblem.
pub(super) struct Tree<'a, N> {
    bounds: &'a Bounds,
    pub(super) root: Subproblem,
    params: TreeParams,
    /// The nodes that are being worked on. Then come those on the stack, and then the best of the queue.
    active: Vec<Open<N>>,
    stack: Vec<Open<N>>,
    queue: BinaryHeap<Open<N>>,
    made: usize,
    /// The number of nodes that were closed or branched on.
    pub(super) ended: usize,
}

impl<'a, N: Send> Tree<'a, N> {
    /// A tree whose root has come this far.
    pub(super) fn new(bounds: &'a Bounds, root: Subproblem, params: TreeParams, verdict: Verdict<N>) -> Self {
        let queue = BinaryHeap::new();
        let mut tree = Self { bounds, root, params, active: Vec::new(), stack: Vec::new(), queue, made: 0, ended: 0 };
        tree.take_in(Open { id: 0, bound: 0.0, work: 0.0, node: verdict });
        tree.post_bound();
        tree
    }

    /// The least bound of the open nodes, up to the cutoff.
    pub(super) fn bound(&self) -> f64 {
        let open = self.active.iter().chain(&self.stack).chain(self.queue.peek());
        open.map(|open| open.bound.ceil()).fold(self.cutoff() as f64, f64::min)
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.active.is_empty() && self.stack.is_empty() && self.queue.is_empty()
    }

    /// Lets the best node take a step, or with several threads, lets the best few take a turn.
    pub(super) fn step(
        &mut self,
        workers: Workers,
        process: impl Fn(N, NodeBounds) -> Result<Verdict<N>, Halt> + Sync,
    ) -> Result<(), Halt> {
        self.activate(if workers.threads == 1 { 1 } else { self.params.nodes_per_thread * workers.threads });
        let waiting = self.stack.iter().chain(self.queue.peek()).map(|open| open.bound).fold(f64::INFINITY, f64::min);
        let active_bounds = Vec::from_iter(self.active.iter().map(|open| open.bound));
        let turn = if self.active.len() > 1 { self.params.turn } else { 0.0 };
        let take_turn = |(at, open): (usize, Open<N>)| {
            let others = active_bounds[..at].iter().chain(&active_bounds[at + 1..]);
            let mut bounds = NodeBounds { own: open.bound, rest: others.copied().fold(waiting, f64::min) };
            let steps = || {
                let mut node = open.node;
                loop {
                    match process(node, bounds)? {
                        Verdict::Continues { bound, node: next } if Meter::of_this_task() < open.work + turn => {
                            bounds.own = bounds.own.max(bound);
                            node = next;
                        }
                        verdict => return Ok(verdict),
                    }
                }
            };
            let (verdict, work) = Meter::resume(open.work, steps);
            Meter::claim(work - open.work);
            verdict.map(|node| Open { id: open.id, bound: bounds.own, work, node })
        };
        let ended_before = self.ended;
        for open in workers.map(std::mem::take(&mut self.active).into_iter().enumerate(), take_turn) {
            self.take_in(open?);
        }
        self.post_bound();
        if self.ended > ended_before && self.root.target == Target::Incumbent {
            let open_nodes = Some(self.active.len() + self.stack.len() + self.queue.len());
            self.bounds.log(Iteration { open_nodes, ..Iteration::of("node") });
        }
        Ok(())
    }

    fn cutoff(&self) -> i64 {
        self.root.target.cutoff(self.bounds)
    }

    fn is_prunable(&self, bound: f64) -> bool {
        bound > (self.cutoff() - 1) as f64 || self.bounds.is_settled()
    }

    /// Posts the least bound of the open nodes. Once that has reached the cutoff, they are closed.
    fn post_bound(&mut self) {
        let bound = self.bound();
        self.root.scope.post(self.bounds, bound, self.cutoff());
        if self.is_prunable(bound) {
            self.activate(1);
        }
    }

    /// Makes so many of the best nodes active, and closes those on the way that hold nothing below the cutoff.
    fn activate(&mut self, wanted: usize) {
        for open in std::mem::take(&mut self.active) {
            if self.is_prunable(open.bound) { self.count_end("pruned") } else { self.active.push(open) }
        }
        while self.active.len() < wanted
            && let Some(open) = self.stack.pop().or_else(|| self.queue.pop())
        {
            if self.is_prunable(open.bound) { self.count_end("pruned by parent") } else { self.active.push(open) }
        }
    }

    /// Files a node by the verdict of its last step.
    fn take_in(&mut self, Open { id, bound: earlier, work, node: verdict }: Open<Verdict<N>>) {
        let mut new = |bound: f64, node| {
            self.made += 1;
            Open { id: self.made, bound: bound.max(earlier), work: 0.0, node }
        };
        match verdict {
            Verdict::Continues { bound, node } => self.active.push(Open { id, bound: bound.max(earlier), work, node }),
            Verdict::Deferred { bound, node } => {
                self.queue.push(new(bound, node));
                self.bounds.count_node("deferred");
            }
            Verdict::Branched { bound, order, children } => {
                let [later, next] = children.map(|node| new(bound, node));
                // Costs are integers, so bounds within one unit are alike. Among those the search dives, and after each
                // dive it starts again from the least bound.
                let is_best = self.queue.peek().is_none_or(|best| next.bound.ceil() <= best.bound.ceil());
                if order == Order::DepthFirst {
                    self.stack.extend([later, next]);
                } else if is_best {
                    self.queue.push(later);
                    self.stack.push(next);
                } else {
                    self.queue.extend([later, next]);
                }
                self.count_end("branched");
            }
            Verdict::Closed(Closed::Pruned) => self.count_end("pruned"),
            Verdict::Closed(Closed::Covered) => self.count_end("covered"),
            Verdict::Closed(Closed::Fixed) => self.count_end("fixed"),
        }
    }

    /// Counts a node that has ended, under the name that results give that ending.
    fn count_end(&mut self, ending: &'static str) {
        self.bounds.count_node(ending);
        self.ended += 1;
    }
}
