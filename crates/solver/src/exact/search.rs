//! The tree of branch-cut-and-price: solve a node, and if it stays fractional, branch.

use std::sync::Arc;

use routebound_model::Route;

use super::{
    branching::{self, Candidate},
    context::Context,
    node::{Fractional, Node, Routes, Verdict},
    pool_dive::dive_if_due,
    pooled_node::PooledNode,
    priced_node::PricedNode,
    progress::Progress,
    strong_branching::{Span, best_by_pricing, rank},
    tree::{Closed, Ending, Open, Order, Tree},
};
use crate::{
    Halt,
    flow::{Constraint, Flow, Sense},
    pricing::{
        column::Row,
        pricer::Pricer,
        restricted_master::{RestrictedMaster, Snapshot},
    },
    scope::{Scope, Target},
    tuning::{pool_dive::STALLED_RISE, pooled_node, priced_node},
};

/// Searches the whole instance.
pub(super) fn branch_and_price(context: Context) -> Result<(), Halt> {
    let best = context.board.incumbent().unwrap_or_default();
    let pricer = Pricer::new(context.network, context.control, priced_node::NEIGHBOURHOOD, best.routes())?;
    let columns = context.errands.improver().routes();
    search_all(context, &columns, Routes::Priced(pricer, Progress::root()))
}

/// The same over these `routes`, which an optimal solution must consist of, from a master with these columns.
pub(super) fn search_all(context: Context, columns: &[Route], routes: Routes) -> Result<(), Halt> {
    let (board, target, scope) = (context.board, Target::Incumbent, Scope::Global);
    let master = Arc::new(Snapshot::root(context.network, columns, board.incumbent().unwrap_or_default().routes()));
    let root = Node { master, routes, decision: None, place: board.recorder.root() };
    Search { context, target, scope }.exhaust(Tree::new(board, target, scope, board.bound(), root))
}

pub(super) struct Search<'a> {
    pub(super) context: Context<'a>,
    pub(super) target: Target,
    /// What the root covers.
    pub(super) scope: Scope,
}

impl<'a> Search<'a> {
    /// Finds the best solution below the target, if there is one, under a root with this bound and verdict.
    pub(super) fn finish(&self, bound: f64, root: Verdict) -> Result<(), Halt> {
        self.exhaust(Tree::after(self.context.board, self.target, self.scope, self.end(root, bound)?))
    }

    fn exhaust(&self, mut tree: Tree<Node>) -> Result<(), Halt> {
        while !tree.is_exhausted() {
            (self.context.pause)()?;
            tree.advance(self.context.control.workers(), |open, rest| {
                let parent_bound = open.bound;
                self.end(self.solve(open, rest)?, parent_bound)
            })?;
        }
        Ok(())
    }

    /// No other node has a bound below `rest`.
    fn solve(&self, open: Open<Node>, rest: f64) -> Result<Verdict<'a>, Halt> {
        let (Node { master, routes, decision, place }, context) = (open.node, self.context);
        let generation = context.generation(self.target, self.scope.beside(rest), place);
        let mut master = context.master(self.target, Arc::unwrap_or_clone(master))?;
        master.add_rows(decision.iter().cloned().map(Row::Flow).collect())?;
        match routes {
            Routes::Priced(mut pricer, progress) => {
                decision.inspect(|decision| {
                    pricer.retain_arcs(|(from, to), vehicle| !decision.forbids_arc(from, to, vehicle))
                });
                PricedNode {
                    context,
                    generation,
                    master,
                    pricer,
                    progress,
                    proven: open.bound,
                    rest: rest.max(open.bound),
                    probed: None,
                }
                .solve()
            }
            Routes::Enumerated(pool) => {
                let allows = |route| {
                    decision
                        .as_ref()
                        .is_none_or(|decision| !decision.forbids_route(pool.stops(route), pool.vehicle(route)))
                };
                let pool = context.control.timed("pool pricing", || pool.filtered(allows));
                PooledNode::new(context, generation, master, pool).solve(|_| {})
            }
        }
    }

    fn end(&self, verdict: Verdict, parent_bound: f64) -> Result<Ending<Node>, Halt> {
        let Fractional { mut master, mut routes, candidates, bound, place } = match verdict {
            Verdict::Closed(reason) => return Ok(Ending::Closed(reason)),
            Verdict::Fractional(node) => *node,
        };
        let (context, bound) = (self.context, bound.max(parent_bound));
        context.errands.improve(context, master.columns(), || master.rounded())?;
        master.shed_cuts()?;
        let snapshot = Arc::new(master.snapshot());
        if let Routes::Enumerated(pool) = &routes
            && bound - parent_bound.min(master.objective()) < STALLED_RISE
        {
            dive_if_due(context, self.target, &snapshot, pool)?;
        }
        if bound.ceil() >= self.target.cutoff(context.board) as f64 {
            return Ok(Ending::Closed(Closed::Pruned));
        }
        if candidates.is_empty() {
            return Ok(Ending::Deferred { bound, node: Node { master: snapshot, routes, decision: None, place } });
        }
        let sides = self.choose(&mut master, &snapshot, &routes, candidates)?;
        let order = match &mut routes {
            Routes::Enumerated(_) => Order::DepthFirst,
            Routes::Priced(_, progress) => {
                progress.descend(matches!(sides[0].flow, Flow::Routes(_)));
                Order::BestFirst
            }
        };
        let child = |(decision, place)| Node {
            master: Arc::clone(&snapshot),
            routes: routes.clone(),
            decision: Some(decision),
            place,
        };
        Ok(Ending::Branched { bound, order, children: branching::placed(context.board, place, sides).map(child) })
    }

    /// The two sides of the best candidate. Spoils the master.
    fn choose(
        &self,
        master: &mut RestrictedMaster,
        start: &Snapshot,
        routes: &Routes,
        candidates: Vec<Candidate>,
    ) -> Result<[Constraint; 2], Halt> {
        let Context { board, control, ledger, scale, .. } = self.context;
        let pricer = if let Routes::Priced(pricer, _) = routes { Some(pricer) } else { None };
        let most = if pricer.is_some() { priced_node::CANDIDATES } else { pooled_node::CANDIDATES };
        let candidates = ledger.history.shortlist(candidates, most);
        let row = |(flow, _): &Candidate| Row::Flow(Constraint::new(flow.clone(), Sense::AtMost, 0));
        let rows = master.entries(&candidates.iter().map(row).collect::<Vec<_>>());
        let span = Span { objective: master.objective() / scale, cutoff: self.target.cutoff(board) as f64 / scale };
        let pricer = pricer.filter(|_| !candidates.iter().all(|(flow, _)| matches!(flow, Flow::Routes(_))));
        let finalists = if pricer.is_some() { priced_node::FINALISTS } else { 1 };
        let mut ranked = rank(control, &mut master.lp, &ledger.history, (candidates, rows), span, finalists)?;
        match pricer.filter(|_| ranked.len() > 1) {
            Some(pricer) => best_by_pricing(self.context, (start, pricer), ranked, span),
            None => Ok(ranked.swap_remove(0)),
        }
    }
}
