//! Branch-and-cut on the two-index model, for long routes: there labelling is slow, and capacity cuts leave a small gap.

use std::sync::Arc;

use super::{
    Limits,
    branching::{self, Candidate},
    tree::{Open, Tree},
};
use crate::{
    Halt, Run,
    arc_lp::{ArcLp, ArcRow, ArcSnapshot},
    flow::{Constraint, Flow, Sense},
    heuristic::Improver,
    network::Network,
    progress::Progress,
};

struct Node {
    lp: Arc<ArcSnapshot>,
    /// What sets it apart from its parent; none at the root.
    decision: Option<Constraint>,
    /// The arcs that the decisions so far require.
    required: Vec<Flow>,
}

/// Searches until the proof is complete, or `keeps_promise` says no after so many nodes.
pub(super) fn solve(
    run: &Run,
    network: &Network,
    limits: &Limits,
    improver: &mut Improver,
    keeps_promise: impl Fn(usize) -> bool,
) -> Result<(), Halt> {
    let scale = network.lp_scale();
    let root = Node { lp: Arc::new(ArcSnapshot::root(run, network)?), decision: None, required: Vec::new() };
    let mut tree = Tree::new(Open { bound: run.bound(), is_urgent: false, node: root }, f64::INFINITY);
    let mut most_nodes = 1;
    while !tree.search(run, i64::MAX, most_nodes, |open| process(run, network, limits, scale, open))? {
        if !keeps_promise(tree.processed) {
            break;
        }
        if tree.processed > 8 {
            improver.improve(run, network)?;
        }
        most_nodes = 4 * tree.processed;
    }
    Ok(())
}

fn process(
    run: &Run,
    network: &Network,
    limits: &Limits,
    scale: f64,
    open: Open<Node>,
) -> Result<Vec<Open<Node>>, Halt> {
    let Node { lp, decision, required } = open.node;
    let is_root = decision.is_none();
    let mut lp = run.timed("arc LP", || ArcLp::new(run, network, scale, Arc::unwrap_or_clone(lp)))?;
    lp.add_rows(decision.into_iter().map(ArcRow::Flow).collect())?;
    let mut progress = if is_root { Progress::new(0.002, 8) } else { Progress::new(0.01, 2) };
    let (bound, support) = loop {
        let bound = lp.solve(|bound| {
            if is_root {
                run.raise_bound(bound.min(run.cutoff() as f64))
            }
        })?;
        let support = lp.support();
        let whole = support.solution();
        whole.iter().for_each(|solution| _ = run.offer_routes(solution));
        let gap = (run.cutoff() - 1) as f64 - bound;
        if gap < 0.0 {
            return Ok(Vec::new());
        }
        let has_stalled = progress.has_stalled(bound, (gap + 1.0).min(0.05 * bound)) && whole.is_none();
        let cuts =
            if has_stalled { Vec::new() } else { run.timed("separation", || lp.separate(&support, 0.02, false)) };
        lp.fix_arcs(gap)?;
        if whole.is_none() {
            lp.shed_cuts()?;
        }
        if cuts.is_empty() {
            break (bound, support);
        }
        lp.add_rows(cuts)?;
    };
    let snapshot = Arc::new(lp.snapshot());
    let mut candidates = branching::on_arcs(network, &support, limits.cut_candidates);
    if candidates.is_empty() {
        // A whole solution that rounding keeps from closing its node: split on its arcs until none is left open.
        let mut arcs =
            support.arcs.iter().filter(|arc| arc.2 > 0.5).map(|&(from, to, _)| Flow::Arc(from as u16, to as u16));
        let Some(arc) = arcs.find(|arc| !required.contains(arc)) else { return Ok(Vec::new()) };
        candidates.push((arc, 0.5));
    }
    let entries = |(flow, _): &Candidate| lp.entries(&ArcRow::Flow(Constraint::new(flow.clone(), Sense::AtMost, 0)));
    let (rows, span) = (candidates.iter().map(entries).collect(), lp.span_to(run.cutoff()));
    let sides = run.timed("strong branching", || branching::strongest(run, &mut lp.lp, &candidates, rows, span))?;
    let child = |decision: Constraint| {
        let requires_arc = decision.sense == Sense::AtLeast && matches!(decision.flow, Flow::Arc(..));
        let required = required.iter().cloned().chain(requires_arc.then(|| decision.flow.clone())).collect();
        Open {
            bound: bound.max(open.bound),
            is_urgent: false,
            node: Node { lp: Arc::clone(&snapshot), decision: Some(decision), required },
        }
    };
    Ok(sides.map(child).into())
}
