//! A node whose routes come from the labelling: price, fix arcs and cut, until they can be enumerated or cuts tail off.

use std::sync::{Arc, atomic::Ordering};

use super::{
    Node, NodeSolver, Routes, WaitingNode,
    fractional::FractionalNode,
    params::PricedParams,
    pooled::PooledNode,
    probe::{LastProbe, Probing},
};
use crate::{
    algorithms::lock,
    colgen::{ColumnGeneration, Goal, MasterSetup, PricingLevel, Snapshot},
    cuts::{CutLoop, MemoryKind},
    pricing::{Enumerator, LagrangianBound, Pricer},
    problem::{Flow, Network},
    run::{Control, Halt, Meter, Scope},
    search::{
        branching::{BranchingRule, Candidate, RouteCounts},
        primal::DiveStart,
        tree::{Closed, NodeBounds, Verdict},
    },
};

/// What a priced node hands down to its children.
#[derive(Clone)]
pub(in crate::search) struct PricedState<'a> {
    /// Whether only numbers of routes have been branched on.
    is_top: bool,
    pub(super) cuts: CutLoop<'a>,
    /// The gap at the last arc fixing.
    fixed_gap: f64,
    /// The work of the last round of cuts.
    pub(super) round_work: f64,
    /// Whether pricing has grown so slow that new cuts remember only arcs.
    has_arc_memory: bool,
    pub(super) last_probe: Option<LastProbe>,
}

impl<'a> PricedState<'a> {
    pub(in crate::search) fn of_root(network: &'a Network, control: &'a Control, params: &'a PricedParams) -> Self {
        Self {
            is_top: true,
            cuts: CutLoop::new(network, control, &params.families, params.root_tailing_off),
            fixed_gap: f64::INFINITY,
            round_work: params.first_round_work,
            has_arc_memory: false,
            last_probe: None,
        }
    }

    /// Becomes the state of the children, which split this flow.
    pub(super) fn descend(&mut self, flow: &Flow, params: &PricedParams) {
        self.is_top &= matches!(flow, Flow::Routes(_));
        self.cuts.restart(if self.is_top { params.root_tailing_off } else { params.tailing_off });
    }
}

pub(super) struct PricedNode<'a> {
    pub(super) generation: ColumnGeneration<'a>,
    pub(super) state: PricedState<'a>,
    /// No solution in it that is below the cutoff costs less.
    pub(super) bound: f64,
    /// Its bound and that of the other nodes when its turn came.
    pub(super) first: NodeBounds,
}

/// What the next step of a priced node does.
pub(super) enum Phase<'a> {
    /// It adds robust cuts, with heuristic pricing in between.
    RobustCuts(CutLoop<'a>),
    /// It generates columns until there is a bound. If that takes too many labels, the last cuts are rolled back.
    Pricing(Option<Rollback>),
    /// It chooses what to do with this bound.
    Deciding(LagrangianBound),
    /// It searches the routes that lie just above the bound, and then may enumerate all of them.
    Probing(Probing<'a>),
    /// It adds a few rounds of cuts, the first of which began at this work.
    Cutting { rollback: Rollback, started: f64 },
}

/// A node as it was before its last rounds of cuts.
pub(super) struct Rollback {
    master: Snapshot,
    pricer: Pricer,
    bound: LagrangianBound,
}

/// What a step leads to.
pub(super) enum Next<'a> {
    Phase(Box<Phase<'a>>),
    Close(Closed),
    Inspect(Box<PooledNode<'a>>),
    Branch(Vec<Candidate>),
    /// The node waits for those with lower bounds, and then goes on with this one.
    Wait(Box<LagrangianBound>),
}

impl<'a> From<Phase<'a>> for Next<'a> {
    fn from(phase: Phase<'a>) -> Self {
        Self::Phase(Box::new(phase))
    }
}

impl<'a> PricedNode<'a> {
    pub(super) fn begin(
        mut generation: ColumnGeneration<'a>,
        state: PricedState<'a>,
        first: NodeBounds,
        converged: Option<LagrangianBound>,
    ) -> Result<Node<'a>, Halt> {
        generation.drop_forbidden_columns()?;
        let phase = match converged {
            Some(bound) => generation.master.lp.solve().map(|()| Phase::Deciding(bound))?,
            None => Phase::RobustCuts(generation.begin_robust_cuts()),
        };
        Ok(Node::Priced(Box::new(Self { generation, state, bound: first.own, first }), phase.into()))
    }

    pub(super) fn step(
        mut self: Box<Self>,
        phase: Phase<'a>,
        solver: &NodeSolver<'a>,
    ) -> Result<Verdict<Node<'a>>, Halt> {
        let next = match phase {
            Phase::RobustCuts(mut cuts) => match self.generation.step_robust_cuts(&mut cuts)? {
                true => Phase::RobustCuts(cuts).into(),
                false => self.price_until(Goal::Bound, None),
            },
            Phase::Pricing(rollback) => self.price(rollback, solver)?,
            Phase::Deciding(bound) => self.decide(bound, solver)?,
            Phase::Probing(probing) => self.step_probing(probing, solver)?,
            Phase::Cutting { rollback, started } => self.step_cuts(rollback, started, &solver.params.priced)?,
        };
        let bound = self.bound;
        match next {
            Next::Phase(phase) => Ok(Verdict::Continues { bound, node: Node::Priced(self, phase) }),
            Next::Inspect(node) => Ok(Verdict::Continues { bound, node: Node::Pooled(node) }),
            Next::Close(reason) => Ok(Verdict::Closed(reason)),
            Next::Wait(converged) => Ok(Verdict::Deferred { bound, node: self.put_aside(*converged) }),
            Next::Branch(candidates) => {
                let ColumnGeneration { master, pricer, .. } = self.generation;
                let routes = Routes::Priced(pricer.into(), self.state);
                let node = FractionalNode::new(master, routes, candidates, &solver.hints)?;
                Ok(Verdict::Continues { bound, node: Node::Fractional(node) })
            }
        }
    }

    /// The node without its LP, to go on from this bound later.
    fn put_aside(self, converged: LagrangianBound) -> Node<'a> {
        let ColumnGeneration { master, pricer, .. } = self.generation;
        Node::Waiting(Box::new(WaitingNode {
            master: master.snapshot().into(),
            routes: Routes::Priced(pricer.into(), self.state),
            decision: None,
            converged: Some(converged),
            proof_node: master.subproblem.proof_node,
        }))
    }

    pub(super) fn cutoff(&self) -> i64 {
        self.generation.master.cutoff()
    }

    fn price_until(&mut self, goal: Goal, rollback: Option<Rollback>) -> Next<'a> {
        self.generation.goal = goal;
        Phase::Pricing(rollback).into()
    }

    /// Takes an iteration of column generation. After the last, it shows the solution to the primal heuristics.
    fn price(&mut self, rollback: Option<Rollback>, solver: &NodeSolver<'a>) -> Result<Next<'a>, Halt> {
        if self.generation.step()? {
            return Ok(Phase::Pricing(rollback).into());
        }
        let bound = match (self.generation.bound.take(), rollback) {
            (Some(bound), _) => bound,
            (None, Some(Rollback { master, pricer, bound })) => {
                let master = solver.masters.open(self.generation.master.subproblem, master)?;
                self.generation = ColumnGeneration::new(master, pricer);
                if std::mem::replace(&mut self.state.has_arc_memory, true) {
                    self.state.cuts.give_up();
                }
                bound
            }
            (None, None) => unreachable!("only the pricing after cuts has a limit on its labels"),
        };
        self.bound = self.bound.max(bound.value);
        solver.has_bound.store(true, Ordering::Relaxed);
        let master = &mut self.generation.master;
        master.lp.solve()?;
        master.offer_if_integral();
        if master.subproblem.scope == Scope::Global {
            solver.masters.bounds.show_arcs(master.point().support.arcs);
        }
        solver.hints.guide(master.rounded(), &master.lp.columns);
        Ok(Phase::Deciding(bound).into())
    }

    /// Waits if other nodes are more urgent, and fixes arcs if the gap has shrunk enough. Else it probes, cuts or branches.
    fn decide(&mut self, bound: LagrangianBound, solver: &NodeSolver<'a>) -> Result<Next<'a>, Halt> {
        let MasterSetup { network, control, .. } = solver.masters;
        let params = &solver.params.priced;
        let ColumnGeneration { master, pricer, .. } = &self.generation;
        let gap = bound.gap(self.cutoff()).max(0.0);
        let widest_gap = (params.fix_again_at * self.state.fixed_gap).min(params.fixing_steps * master.typical_step());
        let is_fixing_due = gap < widest_gap && (params.fixes_arcs || params.enumerates);
        let counts = self.urgent_counts(network);
        let has_counts = !counts.is_empty();
        // Fixed arcs serve both sides of a branching, and few routes may make it needless.
        if has_counts && !is_fixing_due {
            return Ok(Next::Branch(counts));
        }
        let rest = self.first.rest.max(self.first.own);
        let lead = |bound: f64| bound.min(params.wait_horizon * rest) - rest;
        if self.bound.ceil() > rest.ceil() && lead(self.bound) > params.wait_share * lead(self.cutoff() as f64) {
            return Ok(Next::Wait(bound.into()));
        }
        if bound.labels > solver.params.colgen.most_labels_for_cuts {
            self.state.cuts.give_up();
        }
        let rise = master.lp.objective() - self.first.own;
        let has_stalled = !self.state.is_top && rise < solver.params.pooled.stalled_rise;
        let start = DiveStart { master: master.snapshot(), pricer: pricer.clone(), has_stalled };
        *lock(&solver.hints.dive_start) = Some(Arc::new(start));

        // With nothing to branch on, only the routes themselves can settle what rounding or the LP's tolerance leaves.
        let has_no_candidates = || params.branching.propose(network, &master.point()).is_empty();
        let is_stuck = master.offer_if_integral() || (self.state.cuts.has_tailed_off() && has_no_candidates());
        if is_stuck || is_fixing_due {
            self.state.fixed_gap = gap;
            let most_labels = if is_stuck { usize::MAX } else { params.fixing_size(bound.labels) };
            let most_routes = if is_stuck { usize::MAX } else { params.pool_size(self.state.round_work) };
            if let Some(labels) = pricer.fix_arcs(control, &bound.duals, gap, most_labels)? {
                return Ok(
                    Phase::Probing(Probing::new(bound, labels, Some(most_routes), !is_stuck && !has_counts)).into()
                );
            }
        }
        if has_counts {
            return Ok(Next::Branch(counts));
        }
        match self.label_for_probes(&bound, solver)? {
            Some(labels) => Ok(Phase::Probing(Probing::new(bound, labels, None, true)).into()),
            None => self.cut_or_branch(bound, solver),
        }
    }

    /// The fractional numbers of routes, if those are to be branched on before any cuts.
    ///
    /// They weaken the bound more than any cut repairs. With narrow windows it is cycles that do, and both sides would have to
    /// rule out the same ones.
    fn urgent_counts(&self, network: &Network) -> Vec<Candidate> {
        let ColumnGeneration { master, pricer, .. } = &self.generation;
        let cuts_first = pricer.is_timed() && network.instance.tariffs().len() == 1;
        if self.state.is_top && !cuts_first { RouteCounts.candidates(network, &master.point()) } else { Vec::new() }
    }

    /// Lists the routes within the whole gap, and goes on with those alone. If they are more than `most`, it goes on
    /// with the arcs that they use.
    pub(super) fn enumerate(
        &mut self,
        bound: LagrangianBound,
        labels: Enumerator,
        most: usize,
        solver: &NodeSolver<'a>,
    ) -> Result<Next<'a>, Halt> {
        let MasterSetup { network, control, .. } = solver.masters;
        let list = || labels.routes(network, control, bound.gap(self.cutoff()), most);
        let Some(pool) = (if most > 0 { list()? } else { None }) else {
            if solver.params.priced.fixes_arcs {
                labels.narrow(network, &mut self.generation.pricer);
            }
            self.generation.drop_forbidden_columns()?;
            self.generation.master.lp.solve()?;
            let counts = self.urgent_counts(network);
            return if counts.is_empty() { self.cut_or_branch(bound, solver) } else { Ok(Next::Branch(counts)) };
        };
        drop(labels);
        let pooled = self.inspect(&bound, self.generation.master.subproblem.target, pool, self.first.own, solver)?;
        Ok(pooled.map_or(Next::Close(Closed::Covered), Next::Inspect))
    }

    /// Begins some rounds of cuts, unless they have tailed off.
    pub(super) fn cut_or_branch(&mut self, bound: LagrangianBound, solver: &NodeSolver) -> Result<Next<'a>, Halt> {
        let Self { generation, state, .. } = self;
        let params = &solver.params.priced;
        solver.hints.guide(generation.master.rounded(), &generation.master.lp.columns);
        if state.cuts.has_tailed_off() {
            let candidates = params.branching.propose(generation.master.setup.network, &generation.master.point());
            // Only fixing arcs can have left none, and the next round prices what it left.
            if !candidates.is_empty() {
                return Ok(Next::Branch(candidates));
            }
        }
        state.has_arc_memory |= bound.labels >= params.arc_memory_labels;
        generation.memory = match (state.has_arc_memory, generation.pricer.is_symmetric) {
            (false, _) => MemoryKind::Nodes,
            (true, false) => MemoryKind::Arcs,
            (true, true) => MemoryKind::Edges,
        };
        generation.goal = Goal::Estimate(PricingLevel::Heavy);
        let value = generation.master.lp.objective();
        let gap = ((generation.master.cutoff() - 1) as f64 - value).min(params.tailing_off.widest_gap * value);
        state.cuts.rounds = 0;
        state.cuts.most_rounds = params.rounds_in_a_row;
        state.cuts.enough_value = value + params.enough_share * gap;
        let rollback = Rollback { master: generation.master.snapshot(), pricer: generation.pricer.clone(), bound };
        let started = Meter::of_this_task();
        if state.cuts.cut(generation)? {
            return Ok(Phase::Cutting { rollback, started }.into());
        }
        Ok(self.price_after_cuts(rollback, params))
    }

    fn step_cuts(&mut self, rollback: Rollback, started: f64, params: &PricedParams) -> Result<Next<'a>, Halt> {
        if self.state.cuts.step(&mut self.generation)? {
            return Ok(Phase::Cutting { rollback, started }.into());
        }
        self.state.round_work = (Meter::of_this_task() - started) / self.state.cuts.rounds as f64;
        Ok(self.price_after_cuts(rollback, params))
    }

    fn price_after_cuts(&mut self, rollback: Rollback, params: &PricedParams) -> Next<'a> {
        let labels = (params.rollback_growth * rollback.bound.labels).max(params.rollback_labels);
        self.price_until(Goal::BoundWithin { labels }, Some(rollback))
    }
}
