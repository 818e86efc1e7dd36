//! Probes: a look just above a node's bound, under an artificial upper bound.
//!
//! The work of a search grows steeply with the gap between the bound and the cutoff, and the incumbent may be well above
//! the optimum. So now and then a node enumerates only the routes within a small part of its gap, and searches those. If
//! they hold a solution within that part, it is the node's best. If not, the node's bound has risen to that target. The
//! node itself stays as it was, with its cuts, its arcs and its place in the tree, and the next probe looks further.

use smart_default::SmartDefault;

use super::{
    Node, NodeSolver,
    pooled::{PooledNode, RoundEnd},
    priced::{Next, Phase, PricedNode},
};
use crate::{
    colgen::MasterSetup,
    cover::Coverage,
    pricing::{Enumerator, LagrangianBound, Pool},
    run::{Halt, Meter, Subproblem, Target},
    search::tree::{Closed, Tree, Verdict},
};

/// The reach of a probe is the distance from the node's bound to its target.
#[derive(Clone, Copy, Debug, SmartDefault)]
pub(crate) struct ProbeParams {
    /// Probes get this share of the work while cuts still raise the bound.
    #[default(0.33)]
    pub(crate) share: f64,
    /// They get this share once the cuts have tailed off.
    #[default(0.5)]
    pub(crate) late_share: f64,
    /// They get so much work besides, since a few probes settle most small instances without any cuts.
    #[default(2e8)]
    pub(crate) first_credit: f64,
    /// The first reach is this share of the cost of an average route, within which enumeration nearly always succeeds.
    #[default(0.014)]
    pub(crate) first_reach: f64,
    /// The work of a probe grows about as its reach to this power. The next one reaches as far as the work at hand allows.
    #[default(5.0)]
    pub(crate) work_exponent: f64,
    /// The reach grows at most by this factor from one probe to the next.
    #[default(1.45)]
    pub(crate) reach_growth: f64,
    /// The next probe waits until it can have so many times the work of the last.
    #[default(2.0)]
    pub(crate) work_growth: f64,
    /// A probe with too many labels or routes counts as one with this share of its reach.
    #[default(0.6)]
    pub(crate) after_overflow: f64,
    /// One with too many routes also counts as having taken at least this share of the work at hand.
    #[default(0.25)]
    pub(crate) overflow_share: f64,
    /// A probe goes all the way if the cutoff is within so many reaches, since it would likely be repeated otherwise.
    #[default(1.4)]
    pub(crate) near_cutoff: f64,
    /// Labels are kept for a gap this many times wider than the first probe needs, so that the second can reuse them.
    #[default(1.45)]
    pub(crate) label_gap_factor: f64,
    /// This share of a probe's work may go into listing its routes. The rest goes into searching them.
    #[default(0.5)]
    pub(crate) enumeration_share: f64,
    /// The exact cover is tried before any LP if the pool has at most this share of its usual limit.
    #[default(0.25)]
    pub(crate) early_cover_routes: f64,
    /// It then gets this share of its usual work.
    #[default(0.12)]
    pub(crate) early_cover_work: f64,
}

/// How far above the bound the last probe looked, and the work that it took.
#[derive(Clone, Copy)]
pub(super) struct LastProbe {
    reach: f64,
    work: f64,
}

impl LastProbe {
    fn new(reach: f64, work: f64) -> Self {
        Self { reach, work: work.max(1.0) }
    }
}

/// The probes that one labelling serves.
pub(super) struct Probing<'a> {
    bound: LagrangianBound,
    labels: Enumerator,
    /// If the labels span the whole gap, the node then tries to enumerate up to so many routes.
    most_routes: Option<usize>,
    may_probe: bool,
    probe: Option<Probe<'a>>,
}

/// A search for a solution of the node that costs less than the target.
struct Probe<'a> {
    target: i64,
    /// The node's work when it began.
    started: f64,
    search: ProbeSearch<'a>,
}

enum ProbeSearch<'a> {
    Root(Box<PooledNode<'a>>),
    Tree(Tree<'a, Node<'a>>),
}

impl Probing<'_> {
    pub(super) fn new(bound: LagrangianBound, labels: Enumerator, most_routes: Option<usize>, may_probe: bool) -> Self {
        Self { bound, labels, most_routes, may_probe, probe: None }
    }
}

impl<'a> PricedNode<'a> {
    /// The work that probes have not had yet of their share.
    fn credit(&self, solver: &NodeSolver) -> f64 {
        let params = &solver.params.probe;
        let share = if self.state.cuts.has_tailed_off() { params.late_share } else { params.share };
        params.first_credit + share * solver.masters.control.meter.total() - solver.probing.total()
    }

    /// The cost below which the next probe would look; `None` if none is due.
    fn next_target(&self, bound: &LagrangianBound, solver: &NodeSolver) -> Option<i64> {
        let params = &solver.params.probe;
        let first_reach = params.first_reach * bound.value / solver.masters.network.min_routes as f64;
        let last = self.state.last_probe;
        let credit = self.credit(solver);
        let growth = |last: LastProbe| (credit / last.work).powf(1.0 / params.work_exponent).min(params.reach_growth);
        let reach = last.map_or(first_reach, |last| last.reach * growth(last)).max(self.bound.ceil() - bound.value);
        let cutoff = self.cutoff();
        let target = ((bound.value + reach) as i64).max(self.bound.ceil() as i64) + 1;
        let is_due =
            credit > last.map_or(0.0, |last| params.work_growth * last.work) && self.bound <= (cutoff - 1) as f64;
        (is_due && solver.params.priced.enumerates).then_some(if bound.gap(cutoff) <= params.near_cutoff * reach {
            cutoff
        } else {
            target.min(cutoff)
        })
    }

    /// The labels for the next few probes, if those are due and the labels are few enough.
    pub(super) fn label_for_probes(
        &mut self,
        bound: &LagrangianBound,
        solver: &NodeSolver,
    ) -> Result<Option<Enumerator>, Halt> {
        let Some(target) = self.next_target(bound, solver) else { return Ok(None) };
        let gap = (solver.params.probe.label_gap_factor * bound.gap(target) + 1.0).min(bound.gap(self.cutoff()));
        let most_labels = solver.params.priced.fixing_size(bound.labels);
        let label = || self.generation.pricer.fix_arcs(solver.masters.control, &bound.duals, gap, most_labels);
        let (labels, work) = Meter::measure(label);
        solver.probing.book(work);
        if matches!(labels, Ok(None)) {
            self.state.last_probe = Some(LastProbe::new(solver.params.probe.after_overflow * bound.gap(target), work));
        }
        labels
    }

    /// Probes ever further within the gap of the labels, while probes have not had their share of the work.
    pub(super) fn step_probing(&mut self, mut probing: Probing<'a>, solver: &NodeSolver<'a>) -> Result<Next<'a>, Halt> {
        let Probing { ref bound, ref labels, may_probe, .. } = probing;
        let is_labelled = |&target: &i64| may_probe && bound.gap(target) <= labels.gap;
        if let Some(probe) = probing.probe.take() {
            probing.probe = self.step_probe(probe, bound, solver)?;
        } else if let Some(target) = self.next_target(bound, solver).filter(is_labelled) {
            probing.probe = self.begin_probe(target, bound, labels, solver)?;
            probing.may_probe = probing.probe.is_some();
        } else if let Some(most_routes) = probing.most_routes {
            return self.enumerate(probing.bound, probing.labels, most_routes, solver);
        } else {
            return self.cut_or_branch(probing.bound, solver);
        }
        Ok(Phase::Probing(probing).into())
    }

    /// Lists the routes of a probe. `None` if they are too many.
    fn begin_probe(
        &mut self,
        target: i64,
        bound: &LagrangianBound,
        labels: &Enumerator,
        solver: &NodeSolver<'a>,
    ) -> Result<Option<Probe<'a>>, Halt> {
        let MasterSetup { network, control, .. } = solver.masters;
        let started = Meter::of_this_task();
        let credit = self.credit(solver);
        let most_routes = solver.params.priced.pool_size(solver.params.probe.enumeration_share * credit);
        let Some(pool) = labels.routes(network, control, bound.gap(target), most_routes)? else {
            solver.probing.book(Meter::of_this_task() - started);
            let ProbeParams { after_overflow, overflow_share, .. } = solver.params.probe;
            let work = (Meter::of_this_task() - started).max(overflow_share * credit);
            self.state.last_probe = Some(LastProbe::new(after_overflow * bound.gap(target), work));
            return Ok(None);
        };
        let search = match self.inspect(bound, Target::Below(target), pool, self.bound, solver)? {
            Some(root) => ProbeSearch::Root(root),
            None => self.probe_tree(target, Verdict::Closed(Closed::Covered), solver),
        };
        Ok(Some(Probe { target, started, search }))
    }

    fn probe_tree(&self, target: i64, root: Verdict<Node<'a>>, solver: &NodeSolver<'a>) -> ProbeSearch<'a> {
        let subproblem = Subproblem { target: Target::Below(target), ..self.generation.master.subproblem };
        ProbeSearch::Tree(Tree::new(solver.masters.bounds, subproblem, solver.params.tree, root))
    }

    /// Takes a step of a probe. `None` once the probe has ended, and raised the node's bound to its target.
    fn step_probe(
        &mut self,
        probe: Probe<'a>,
        bound: &LagrangianBound,
        solver: &NodeSolver<'a>,
    ) -> Result<Option<Probe<'a>>, Halt> {
        let Probe { target, started, search } = probe;
        let search = match search {
            ProbeSearch::Root(mut root) => match root.round(solver)? {
                RoundEnd::Cut => ProbeSearch::Root(root),
                RoundEnd::Closed(reason) => self.probe_tree(target, Verdict::Closed(reason), solver),
                RoundEnd::TailedOff => self.probe_tree(target, root.finish(solver)?, solver),
            },
            ProbeSearch::Tree(mut tree) => {
                solver.step_tree(&mut tree)?;
                ProbeSearch::Tree(tree)
            }
        };
        if !matches!(&search, ProbeSearch::Tree(tree) if tree.is_exhausted()) {
            return Ok(Some(Probe { target, started, search }));
        }
        let work = Meter::of_this_task() - started;
        solver.probing.book(work);
        self.bound = target as f64;
        self.state.last_probe = Some(LastProbe::new(bound.gap(target), work));
        self.generation.master.log("probe");
        Ok(None)
    }

    /// The node as a pooled one that starts at `first_bound`, given all routes that can be in a solution below the target.
    /// `None` if the exact cover has settled it at once.
    pub(super) fn inspect(
        &self,
        bound: &LagrangianBound,
        target: Target,
        pool: Pool,
        first_bound: f64,
        solver: &NodeSolver<'a>,
    ) -> Result<Option<Box<PooledNode<'a>>>, Halt> {
        let MasterSetup { bounds, control, .. } = solver.masters;
        let params = &solver.params.probe;
        let gap = bound.gap(target.cutoff(bounds));
        let routes = control.timed("pool pricing", || pool.within(control.workers(), &bound.duals, gap));
        let mut subproblem = Subproblem { target, ..self.generation.master.subproblem };
        subproblem.narrow(bounds, bound.step);
        // The exact cover under the node's own duals needs no LP.
        let work = params.early_cover_work * solver.cover_budget(self.state.round_work);
        let is_small = routes.pool.len() as f64 <= params.early_cover_routes * solver.params.pooled.cover_routes as f64;
        if is_small && solver.cover(subproblem, &routes, bound, work)? == Coverage::Complete {
            return Ok(None);
        }
        let start = self.generation.master.snapshot().for_pool();
        Ok(Some(PooledNode::new(solver.masters.open(subproblem, start)?, routes.pool, first_bound, solver)))
    }
}
