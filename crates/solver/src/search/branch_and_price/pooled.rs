//! A node whose routes are enumerated: price by inspection, drop routes and cut, until the exact cover can finish.

use std::sync::Arc;

use smart_default::SmartDefault;

use super::{Node, NodeSolver, Routes, fractional::FractionalNode};
use crate::{
    algorithms::lock,
    colgen::{MasterSetup, RestrictedMaster},
    cover::{Coverage, ExactCover},
    cuts::{Cut, CutLoop, Point, RankOneCuts, Relaxation, Separators, Solved, TailingOff, route_families},
    pricing::{LagrangianBound, Pool, PricedPool},
    run::{Halt, Meter, Subproblem},
    search::{
        branching::{BranchingParams, BranchingRule, RouteCounts},
        primal::StalledNode,
        tree::{Closed, Verdict},
    },
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct PooledParams {
    /// Rank-1 cuts cost the pricing of a pool next to nothing.
    #[default(route_families(RankOneCuts::default()))]
    pub(crate) families: Separators,
    /// Cuts make the LP dense, and the exact cover is waiting.
    #[default(TailingOff { rounds: 2, least_share: 0.05, ..TailingOff::default() })]
    pub(crate) tailing_off: TailingOff,
    /// The exact cover is tried on pools of up to so many routes. On larger ones it does not finish.
    #[default(50_000)]
    pub(crate) cover_routes: usize,
    /// It gets so many times the work of the cuts before it. A hopeless one gives up after a tenth of that.
    #[default(4.0)]
    pub(crate) cover_share: f64,
    /// After it has given up, it waits until the pool has shrunk to this share.
    #[default(2.0 / 3.0)]
    pub(crate) cover_again_at: f64,
    /// So much work may go into exact covers that give up. Where cuts are weak, the cover beats them.
    #[default(2e8)]
    pub(crate) cover_credit: f64,
    /// This share of all work may go into such covers too.
    #[default(0.1)]
    pub(crate) cover_credit_share: f64,
    /// A bound that rose by less than this in a node suggests ties, where only the routes are missing.
    #[default(1e-3)]
    pub(crate) stalled_rise: f64,
    #[default(BranchingParams::for_pools())]
    pub(crate) branching: BranchingParams,
}

pub(super) struct PooledNode<'a> {
    master: RestrictedMaster<'a>,
    routes: PricedPool,
    cuts: Option<CutLoop<'a>>,
    /// The bound that it began with, and that of its last round.
    first_bound: f64,
    bound: Option<LagrangianBound>,
    /// The node's work when it began or the exact cover last gave up, and the size of the pool then.
    idle_since: f64,
    failed_size: usize,
}

impl<'a> PooledNode<'a> {
    pub(super) fn new(
        master: RestrictedMaster<'a>,
        pool: Pool,
        first_bound: f64,
        solver: &NodeSolver<'a>,
    ) -> Box<Self> {
        let MasterSetup { network, control, .. } = solver.masters;
        let params = &solver.params.pooled;
        Box::new(Self {
            master,
            routes: PricedPool { pool, costs: Vec::new() },
            cuts: Some(CutLoop::new(network, control, &params.families, params.tailing_off)),
            first_bound,
            bound: None,
            idle_since: Meter::of_this_task(),
            failed_size: usize::MAX,
        })
    }

    pub(super) fn step(mut self: Box<Self>, solver: &NodeSolver<'a>) -> Result<Verdict<Node<'a>>, Halt> {
        match self.round(solver)? {
            RoundEnd::Cut => Ok(Verdict::Continues { bound: self.first_bound, node: Node::Pooled(self) }),
            RoundEnd::Closed(reason) => Ok(Verdict::Closed(reason)),
            RoundEnd::TailedOff => self.finish(solver),
        }
    }

    /// Solves the LP over the pool, tries the exact cover, and adds cuts.
    pub(super) fn round(&mut self, solver: &NodeSolver) -> Result<RoundEnd, Halt> {
        let Some(mut cuts) = self.cuts.take() else { return Ok(RoundEnd::TailedOff) };
        let mut lp = PooledLp { node: self, solver, closed: None };
        let has_cut = cuts.step(&mut lp)?;
        let end = lp.closed.map_or(if has_cut { RoundEnd::Cut } else { RoundEnd::TailedOff }, RoundEnd::Closed);
        self.cuts = has_cut.then_some(cuts);
        Ok(end)
    }

    /// Leaves the node to branching, or with nothing to branch on, to the exact cover however long that takes.
    pub(super) fn finish(self, solver: &NodeSolver) -> Result<Verdict<Node<'a>>, Halt> {
        let Self { master, routes, first_bound, bound: Some(bound), .. } = self else {
            unreachable!("it has had a round")
        };
        let params = &solver.params.pooled;
        let candidates = params.branching.propose(solver.masters.network, &master.point());
        // Branching cannot help where only the order within routes is fractional.
        if candidates.is_empty() || master.offer_if_integral() {
            return match solver.cover(master.subproblem, &routes, &bound, f64::INFINITY)? {
                Coverage::Complete => Ok(Verdict::Closed(Closed::Covered)),
                Coverage::OutOfWork => Err(Halt::Failed("the exact cover of an integral node did not end".to_owned())),
            };
        }
        let bound = bound.value.max(first_bound);
        let has_stalled = bound - first_bound.min(master.lp.objective()) < params.stalled_rise;
        let target = master.subproblem.target;
        let pool = Arc::new(routes.pool);
        let node = FractionalNode::new(master, Routes::Enumerated(Arc::clone(&pool)), candidates, &solver.hints)?;
        if has_stalled {
            *lock(&solver.hints.stalled) = Some(StalledNode { target, master: Arc::clone(&node.snapshot), pool });
        }
        Ok(Verdict::Continues { bound, node: Node::Fractional(node) })
    }
}

/// How a round of a pooled node ends.
pub(super) enum RoundEnd {
    Cut,
    TailedOff,
    Closed(Closed),
}

/// A pooled node as its cut loop sees it.
struct PooledLp<'n, 'a> {
    node: &'n mut PooledNode<'a>,
    solver: &'n NodeSolver<'n>,
    closed: Option<Closed>,
}

impl PooledLp<'_, '_> {
    /// Tells whether the exact cover was worth a try, and finished.
    fn is_covered(&mut self, bound: &LagrangianBound) -> Result<bool, Halt> {
        let Self { node, solver, .. } = self;
        let params = &solver.params.pooled;
        let size = node.routes.pool.len();
        if size > params.cover_routes || size as f64 >= params.cover_again_at * node.failed_size as f64 {
            return Ok(false);
        }
        let work = solver.cover_budget(Meter::of_this_task() - node.idle_since);
        let coverage = solver.cover(node.master.subproblem, &node.routes, bound, work)?;
        node.failed_size = size;
        node.idle_since = Meter::of_this_task();
        Ok(coverage == Coverage::Complete)
    }
}

impl Relaxation for PooledLp<'_, '_> {
    fn solve(&mut self) -> Result<Solved, Halt> {
        let MasterSetup { network, bounds, control, .. } = self.solver.masters;
        let PooledNode { master, routes, .. } = self.node;
        let (bound, costs) = master.converge_on_pool(&routes.pool)?;
        master.offer_if_integral();
        master.log("pool");
        let gap = bound.gap(master.cutoff());
        if gap < 0.0 {
            self.closed = Some(Closed::Pruned);
            return Ok(Solved::Final);
        }
        // This is reduced-cost fixing, of routes.
        *routes = control.timed("pool pricing", || routes.pool.up_to(&costs, gap));
        master.subproblem.narrow(bounds, bound.step);
        if self.is_covered(&bound)? {
            self.closed = Some(Closed::Covered);
            return Ok(Solved::Final);
        }
        self.node.bound = Some(bound);
        let master = &mut self.node.master;
        master.drop_dear_columns(gap)?;
        // A fractional number of routes weakens the bound more than any cut repairs.
        let has_whole_counts = RouteCounts.candidates(network, &master.point()).is_empty();
        Ok(if has_whole_counts { Solved::Open { value: master.lp.objective(), gap: gap + 1.0 } } else { Solved::Final })
    }

    fn point(&self) -> Point<'_> {
        self.node.master.point()
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>) -> Result<bool, Halt> {
        self.node.master.add_cuts(cuts)
    }
}

impl NodeSolver<'_> {
    /// The work that an exact cover gets after so much work on cuts. It is more while few covers have given up.
    pub(super) fn cover_budget(&self, cutting_work: f64) -> f64 {
        let params = &self.params.pooled;
        let credit = params.cover_credit + params.cover_credit_share * self.masters.control.meter.total();
        (params.cover_share * cutting_work).max(credit - self.failed_covers.total())
    }

    pub(super) fn cover(
        &self,
        subproblem: Subproblem,
        routes: &PricedPool,
        bound: &LagrangianBound,
        work: f64,
    ) -> Result<Coverage, Halt> {
        let MasterSetup { network, bounds, control, .. } = self.masters;
        let cover = ExactCover { network, bounds, control, params: &self.params.cover };
        let (coverage, spent) =
            Meter::measure(|| control.timed("exact cover", || cover.search(subproblem, routes, bound, work)));
        if coverage == Ok(Coverage::OutOfWork) {
            self.failed_covers.book(spent);
        }
        coverage
    }
}
