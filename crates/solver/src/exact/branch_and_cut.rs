//! Branch-and-cut on the two-index model, for long routes: there labelling is slow, and rounded capacity cuts leave a
//! small gap. It can be left after any node, and taken up again.

use std::sync::Arc;

use super::{
    branching::{self, Candidate},
    context::Context,
    strong_branching::{Span, rank},
    tree::{Closed, Ending, Open, Order, Tree},
};
use crate::{
    Halt,
    arc_lp::{ArcLp, ArcRow, ArcSnapshot, Form, Lane, step_of_fixed},
    cuts::Support,
    flow::{Constraint, Flow, Sense},
    proof::Place,
    scope::{Scope, Target},
    tailing_off::TailingOff,
    timing,
    tuning::branch_and_cut as tuning,
};

struct Node {
    lp: Arc<ArcSnapshot>,
    /// What sets it apart from its parent; none at a root.
    decision: Option<Constraint>,
    /// The arcs and vehicle types that the decisions so far require.
    required: Vec<Flow>,
    /// The patience that a root has left.
    at_root: Option<TailingOff>,
    place: Place,
}

/// How the cutting in a node ends.
enum Cutting {
    Pruned,
    TailedOff {
        bound: f64,
        support: Support,
    },
    /// A root has had a few rounds, and wants more.
    Paused {
        bound: f64,
        tailing_off: TailingOff,
    },
}

pub(super) struct BranchAndCut<'a> {
    tree: Tree<'a, Node>,
}

impl<'a> BranchAndCut<'a> {
    pub(super) fn new(Context { network, board, control, .. }: Context<'a>) -> Result<Self, Halt> {
        let form = match network.instance {
            instance if instance.tariffs().len() > 1 => Form::Typed,
            instance if timing::binding(instance).is_none() && instance.distances().is_symmetric() => Form::Folded,
            _ => Form::Directed,
        };
        let root = Node {
            lp: Arc::new(ArcSnapshot::root(network, board, control, form)?),
            decision: None,
            required: Vec::new(),
            at_root: Some(TailingOff::new(tuning::ROOT_PATIENCE)),
            place: board.recorder.root(),
        };
        Ok(Self { tree: Tree::new(board, Target::Incumbent, Scope::Global, 0.0, root) })
    }

    /// That have ended.
    pub(super) fn nodes(&self) -> usize {
        self.tree.ended
    }

    /// The least bound of its open nodes, which it posts.
    pub(super) fn bound(&mut self) -> f64 {
        self.tree.post_bound()
    }

    /// Processes the next few nodes.
    pub(super) fn advance(&mut self, context: Context) -> Result<(), Halt> {
        self.tree.advance(context.control.workers(), |open, rest| process(context, open, rest))
    }
}

fn process(context: Context, open: Open<Node>, rest: f64) -> Result<Ending<Node>, Halt> {
    let (Context { network, board, control, scale, .. }, Node { lp, decision, required, at_root, mut place }) =
        (context, open.node);
    let mut lp = control.timed("arc LP", || ArcLp::new(network, board, control, scale, Arc::unwrap_or_clone(lp)))?;
    lp.add_rows(decision.into_iter().map(ArcRow::Flow).collect())?;
    let (bound, support) = match cut(context, at_root, (Scope::Global.beside(rest), &mut place), &mut lp)? {
        Cutting::Pruned => return Ok(Ending::Closed(Closed::Pruned)),
        Cutting::TailedOff { bound, support } => (bound, support),
        Cutting::Paused { bound, tailing_off } => {
            let node =
                Node { lp: Arc::new(lp.snapshot()), decision: None, required, at_root: Some(tailing_off), place };
            return Ok(Ending::Deferred { bound: bound.max(open.bound), node });
        }
    };
    let (snapshot, bound) = (Arc::new(lp.snapshot()), bound.max(open.bound));
    context.errands.improve(context, &[], || lp.rounded())?;
    let mut candidates = find_candidates(context, &lp, &support, snapshot.form);
    if candidates.is_empty() && snapshot.form == Form::Folded {
        // Only rounding keeps an integral solution from closing its node, and telling its arcs apart takes directions.
        let mut lp = ArcSnapshot::root(network, board, control, Form::Directed)?;
        lp.rows.clone_from(&snapshot.rows);
        return Ok(Ending::Deferred {
            bound,
            node: Node { lp: Arc::new(lp), decision: None, required, at_root: None, place },
        });
    }
    if candidates.is_empty() {
        let Some(flow) = first_open_choice(&lp, snapshot.form, &required) else {
            let solution = lp.routes().unwrap_or_default();
            if let Some(cost) = network.instance.check(&solution).feasible_cost() {
                board.recorder.bound(place, cost.units() as f64, || step_of_fixed(network.instance, &solution));
            }
            return Ok(Ending::Closed(Closed::Fixed));
        };
        candidates.push((flow, 0.5));
    }
    let ((objective, cutoff), history) = (lp.span_to(board.cutoff()), &context.ledger.cut_history);
    let candidates = history.shortlist(candidates, tuning::CANDIDATES);
    let entries = |(flow, _): &Candidate| lp.entries(&ArcRow::Flow(Constraint::new(flow.clone(), Sense::AtMost, 0)));
    let rows = candidates.iter().map(entries).collect();
    let ranked = rank(control, &mut lp.lp, history, (candidates, rows), Span { objective, cutoff }, 1)?;
    let child = |(decision, place): (Constraint, Place)| {
        let is_required =
            decision.sense == Sense::AtLeast && matches!(decision.flow, Flow::Arc(..) | Flow::Serves { .. });
        let required = required.iter().cloned().chain(is_required.then(|| decision.flow.clone())).collect();
        Node { lp: Arc::clone(&snapshot), decision: Some(decision), required, at_root: None, place }
    };
    Ok(Ending::Branched {
        bound,
        order: Order::BestFirst,
        children: branching::placed(board, place, ranked[0].clone()).map(child),
    })
}

/// An arc or a route's vehicle type of an integral solution that is not yet required. Splitting on those ends with the
/// solution alone in its node.
fn first_open_choice(lp: &ArcLp, form: Form, required: &[Flow]) -> Option<Flow> {
    let choices = |Lane { arc: (from, to), vehicle }| {
        let serves = (form == Form::Typed && from == 0).then_some(Flow::Serves { customer: to, vehicle });
        serves.into_iter().chain([Flow::Arc(from, to)])
    };
    lp.used().filter(|used| used.1 > 0.5).flat_map(|used| choices(used.0)).find(|flow| !required.contains(flow))
}

/// None if the solution is integral.
fn find_candidates(context: Context, lp: &ArcLp, support: &Support, form: Form) -> Vec<Candidate> {
    let visits = lp.used().filter(|_| form == Form::Typed).map(|(lane, value)| (lane.arc.1, lane.vehicle, value));
    let counts =
        branching::on_counts(visits.clone().filter(|visit| visit.0 == 0).map(|(_, vehicle, value)| (vehicle, value)));
    if !counts.is_empty() {
        return counts;
    }
    let mut candidates = branching::on_edges(context.network, support, tuning::SETS);
    if candidates.is_empty() && form != Form::Folded {
        candidates = branching::on_arcs(context.network, support);
    }
    candidates.extend(branching::on_vehicles(visits.filter(|visit| visit.0 != 0)));
    candidates
}

/// Solves, fixes arcs and cuts. An integral solution is cut for as long as it breaks a rule.
fn cut(
    Context { board, control, .. }: Context,
    at_root: Option<TailingOff>,
    (scope, place): (Scope, &mut Place),
    lp: &mut ArcLp,
) -> Result<Cutting, Halt> {
    let mut tailing_off = at_root.clone().unwrap_or(TailingOff::new(tuning::PATIENCE));
    let mut rounds = 0;
    loop {
        let bound = lp.solve(|bound| scope.post(board, bound, board.cutoff()))?;
        let (support, routes) = (lp.support(), lp.routes().inspect(|routes| _ = board.offer_routes(routes)));
        let gap = (board.cutoff() - 1) as f64 - bound;
        let record = |lp: &ArcLp, place: Place| {
            let lines = board.recorder.bound(place, bound, || lp.step());
            scope.post(board, bound, board.cutoff());
            lines
        };
        if gap < 0.0 {
            record(lp, *place);
            return Ok(Cutting::Pruned);
        }
        let is_spent = tailing_off.has_set_in(bound, (gap + 1.0).min(tuning::WIDEST_GAP * bound)) && routes.is_none();
        let separate = || lp.separate(&support, tuning::LEAST_VIOLATION, false);
        let mut cuts = if is_spent { Vec::new() } else { control.timed("separation", separate) };
        cuts.extend(routes.iter().flat_map(|routes| lp.forbid(routes)));
        // Each fixing is a step of the proof, so below the root only the last round has one.
        let fixes = !place.is_recorded() || at_root.is_some() || cuts.is_empty();
        if fixes {
            *place = board.recorder.narrow(*place, record(lp, *place), board.cutoff());
        }
        lp.shed_lanes(fixes.then_some(gap))?;
        if routes.is_none() {
            lp.shed_cuts()?;
        }
        if cuts.is_empty() {
            return Ok(Cutting::TailedOff { bound, support });
        }
        lp.add_rows(cuts)?;
        rounds += 1;
        if at_root.is_some() && rounds == tuning::ROOT_ROUNDS_IN_A_ROW {
            return Ok(Cutting::Paused { bound, tailing_off });
        }
    }
}
