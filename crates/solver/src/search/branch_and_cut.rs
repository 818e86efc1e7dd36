//! Branch-and-cut on the two-index model, for long routes: there labelling is slow, and rounded capacity cuts leave a
//! small gap. A step is a whole node, or a few rounds of the root.

use std::sync::Arc;

use routebound_model::{DEPOT, Solution};
use smart_default::SmartDefault;

use super::{
    branching::{BranchingParams, Candidate, PseudoCosts, StrongBranching, record_branching},
    primal::Hints,
    tree::{Closed, Order, Tree, TreeParams, Verdict},
};
use crate::{
    arc_lp::{ArcLp, ArcLpParams, ArcSetup, ArcSnapshot, Form, step_of_fixed},
    cuts::{
        ArcRow, CAPACITY, CapacityCuts, Cut, CutLoop, Point, Relaxation, SUBTOUR, Separators, Solved, TailingOff,
        arc_families,
    },
    problem::{Constraint, Flow, Sense, TypedArc, has_only_loads},
    proof::ProofNode,
    run::{Halt, Scope, Subproblem, Target},
};

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct BranchAndCutParams {
    #[default(BranchAndCutParams::families(true))]
    pub(crate) families: Separators,
    /// The cuts of the root serve the whole tree, and a round is cheap.
    #[default(TailingOff { rounds: 8, least_share: 0.002, widest_gap: 0.05 })]
    pub(crate) root_tailing_off: TailingOff,
    /// Below the root, branching soon gains more than cutting.
    #[default(TailingOff { rounds: 2, least_share: 0.01, widest_gap: 0.05 })]
    pub(crate) tailing_off: TailingOff,
    /// A step of the root has so many rounds.
    #[default(5)]
    pub(crate) root_rounds_per_step: usize,
    /// Whether arcs are fixed by their reduced costs.
    #[default(true)]
    pub(crate) fixes_arcs: bool,
    #[default(BranchingParams::for_arcs())]
    pub(crate) branching: BranchingParams,
    pub(crate) lp: ArcLpParams,
}

impl BranchAndCutParams {
    /// The families of cuts, with or without the capacity cuts. Without subtour cuts, a whole solution need not be routes.
    pub(crate) fn families(has_capacity_cuts: bool) -> Separators {
        arc_families(CapacityCuts::for_searches(), |name| name == SUBTOUR || (name == CAPACITY && has_capacity_cuts))
    }
}

pub(super) struct ArcNode<'a> {
    lp: Arc<ArcSnapshot>,
    /// What sets it apart from its parent, unless that is in the LP already.
    decision: Option<Constraint>,
    /// The arcs and vehicle types that the decisions so far require.
    required: Vec<Flow>,
    /// The cut loop of the root, which is left and taken up again.
    root_cuts: Option<CutLoop<'a>>,
    proof_node: ProofNode,
}

pub(super) struct BranchAndCut<'a> {
    pub(super) tree: Tree<'a, ArcNode<'a>>,
    solver: ArcNodeSolver<'a>,
}

struct ArcNodeSolver<'a> {
    setup: ArcSetup<'a>,
    params: &'a BranchAndCutParams,
    pseudo_costs: PseudoCosts,
}

impl<'a> BranchAndCut<'a> {
    pub(super) fn new(setup: ArcSetup<'a>, params: &'a BranchAndCutParams, tree: TreeParams) -> Result<Self, Halt> {
        let ArcSetup { network, bounds, control, .. } = setup;
        let form = match network.instance {
            instance if instance.tariffs().len() > 1 => Form::Typed,
            instance if has_only_loads(instance) && instance.distances().is_symmetric() => Form::Folded,
            _ => Form::Directed,
        };
        let node = ArcNode {
            lp: setup.root(form)?.into(),
            decision: None,
            required: Vec::new(),
            root_cuts: Some(CutLoop::new(network, control, &params.families, params.root_tailing_off)),
            proof_node: bounds.recorder.root(),
        };
        let tree = Tree::new(bounds, Subproblem::whole(bounds), tree, Verdict::Continues { bound: 0.0, node });
        Ok(Self { tree, solver: ArcNodeSolver { setup, params, pseudo_costs: PseudoCosts::default() } })
    }

    pub(super) fn step(&mut self, hints: &Hints) -> Result<(), Halt> {
        self.tree.step(self.solver.setup.control.workers(), |node, bounds| self.solver.solve(node, bounds.rest, hints))
    }
}

impl<'a> ArcNodeSolver<'a> {
    /// No other node has a bound below `rest`.
    fn solve(&self, node: ArcNode<'a>, rest: f64, hints: &Hints) -> Result<Verdict<ArcNode<'a>>, Halt> {
        let ArcSetup { network, control, .. } = self.setup;
        let ArcNode { lp, decision, required, root_cuts, proof_node } = node;
        let subproblem = Subproblem { target: Target::Incumbent, scope: Scope::Global.beside(rest), proof_node };
        let mut lp = self.setup.open(subproblem, Arc::unwrap_or_clone(lp))?;
        lp.add_rows(decision.into_iter().map(ArcRow::Flow).collect())?;
        let mut relaxation =
            NodeLp { lp, is_root: root_cuts.is_some(), may_fix_arcs: self.params.fixes_arcs, integral: None };
        let mut cuts =
            root_cuts.unwrap_or_else(|| CutLoop::new(network, control, &self.params.families, self.params.tailing_off));
        while cuts.step(&mut relaxation)? {
            if relaxation.is_root && cuts.rounds.is_multiple_of(self.params.root_rounds_per_step) {
                let lp = relaxation.lp;
                let proof_node = lp.subproblem.proof_node;
                let node =
                    ArcNode { lp: lp.snapshot().into(), decision: None, required, root_cuts: Some(cuts), proof_node };
                return Ok(Verdict::Deferred { bound: lp.bound, node });
            }
        }
        if relaxation.lp.gap() < 0.0 {
            relaxation.lp.post_bound();
            return Ok(Verdict::Closed(Closed::Pruned));
        }
        relaxation.tidy(true)?;
        hints.guide(relaxation.lp.rounded(), &[]);
        self.branch(relaxation.lp, required)
    }

    fn branch(&self, mut lp: ArcLp, required: Vec<Flow>) -> Result<Verdict<ArcNode<'a>>, Halt> {
        let ArcSetup { network, bounds, .. } = self.setup;
        let proof_node = lp.subproblem.proof_node;
        let snapshot = Arc::new(lp.snapshot());
        let mut candidates = self.params.branching.propose(network, &lp.point());
        // A folded LP cannot tell an arc from its reverse.
        candidates.retain(|candidate| lp.form != Form::Folded || !matches!(candidate.flow, Flow::Arc(..)));
        if candidates.is_empty() && lp.form == Form::Folded {
            // Only rounding keeps an integral solution from closing its node, and telling its arcs apart takes directions.
            let mut directed = self.setup.root(Form::Directed)?;
            directed.rows.clone_from(&snapshot.rows);
            let node = ArcNode { lp: directed.into(), decision: None, required, root_cuts: None, proof_node };
            return Ok(Verdict::Deferred { bound: lp.bound, node });
        }
        if candidates.is_empty() {
            let Some(flow) = first_open_choice(&lp, &required) else {
                let solution = lp.routes().unwrap_or_default();
                if let Some(cost) = network.instance.check(&solution).feasible_cost() {
                    bounds
                        .recorder
                        .bound(proof_node, cost.units() as f64, || step_of_fixed(network.instance, &solution));
                }
                return Ok(Verdict::Closed(Closed::Fixed));
            };
            candidates.push(Candidate { flow, value: 0.5 });
        }
        let choice =
            StrongBranching::new(&self.params.branching, &self.pseudo_costs, &lp.lp, bounds.cutoff(), candidates);
        let rows = choice.constraints().map(|constraint| lp.entries(&ArcRow::Flow(constraint))).collect();
        let sides = choice.rank(&mut lp.lp, rows, 1)?.swap_remove(0);
        let child = |(decision, proof_node): (Constraint, ProofNode)| {
            let is_required =
                decision.sense == Sense::AtLeast && matches!(decision.flow, Flow::Arc(..) | Flow::Serves { .. });
            let required = required.iter().cloned().chain(is_required.then(|| decision.flow.clone())).collect();
            ArcNode { lp: Arc::clone(&snapshot), decision: Some(decision), required, root_cuts: None, proof_node }
        };
        let children = record_branching(&bounds.recorder, proof_node, sides).map(child);
        Ok(Verdict::Branched { bound: lp.bound, order: Order::BestFirst, children })
    }
}

/// An arc or a route's vehicle type of an integral solution that is not yet required. Splitting on those ends with the
/// solution alone in its node.
fn first_open_choice(lp: &ArcLp, required: &[Flow]) -> Option<Flow> {
    let choices = |(TypedArc { arc: (from, to), vehicle }, _)| {
        let serves =
            (lp.form == Form::Typed && usize::from(from) == DEPOT).then_some(Flow::Serves { customer: to, vehicle });
        serves.into_iter().chain([Flow::Arc(from, to)])
    };
    lp.used().filter(|&(_, value)| value > 0.5).flat_map(choices).find(|flow| !required.contains(flow))
}

/// The LP of a node while it is being cut.
struct NodeLp<'a> {
    lp: ArcLp<'a>,
    is_root: bool,
    may_fix_arcs: bool,
    /// The routes of its last solution, if that is integral.
    integral: Option<Solution>,
}

impl NodeLp<'_> {
    /// Drops dear columns and slack cuts, and fixes arcs by their reduced costs if asked to.
    fn tidy(&mut self, fixes_arcs: bool) -> Result<(), Halt> {
        let gap = if fixes_arcs && self.may_fix_arcs { self.lp.gap() } else { f64::INFINITY };
        if fixes_arcs {
            let step = self.lp.post_bound();
            self.lp.subproblem.narrow(self.lp.setup.bounds, step);
        }
        self.lp.drop_dear_columns(gap)?;
        // The cuts against integral solutions stay, or the LP could go back and forth between two of those.
        if self.integral.is_none() { self.lp.lp.drop_slack_cuts() } else { Ok(()) }
    }
}

impl Relaxation for NodeLp<'_> {
    fn solve(&mut self) -> Result<Solved, Halt> {
        self.lp.solve()?;
        self.integral = self.lp.routes().inspect(|routes| _ = self.lp.setup.bounds.offer_routes(routes));
        let gap = self.lp.gap();
        Ok(if gap < 0.0 { Solved::Final } else { Solved::Open { value: self.lp.bound, gap: gap + 1.0 } })
    }

    fn point(&self) -> Point<'_> {
        Point { integral: self.integral.clone(), ..self.lp.point() }
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>) -> Result<bool, Halt> {
        let rows = self.lp.new_rows(cuts);
        if rows.is_empty() {
            return Ok(false);
        }
        // Each fixing is a step of the proof, so below the root only the last round has one.
        self.tidy(self.is_root || !self.lp.subproblem.proof_node.is_recorded())?;
        self.lp.add_rows(rows).map(|()| true)
    }
}
