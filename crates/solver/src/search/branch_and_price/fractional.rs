//! A node that neither its bound nor the exact cover has closed. The primal heuristics see it before it is split.

use std::sync::Arc;

use super::{Node, NodeSolver, Routes, WaitingNode};
use crate::{
    colgen::{ColumnGeneration, Goal, PricingLevel, RestrictedMaster, Snapshot},
    pricing::{Pricer, Row},
    problem::{Constraint, Flow},
    run::{Halt, Subproblem, Target},
    search::{
        branching::{Candidate, StrongBranching, record_branching},
        primal::Hints,
        tree::{Order, Verdict},
    },
};

pub(super) struct FractionalNode<'a> {
    master: RestrictedMaster<'a>,
    pub(super) snapshot: Arc<Snapshot>,
    routes: Routes<'a>,
    candidates: Vec<Candidate>,
}

impl<'a> FractionalNode<'a> {
    pub(super) fn new(
        mut master: RestrictedMaster<'a>,
        routes: Routes<'a>,
        candidates: Vec<Candidate>,
        hints: &Hints,
    ) -> Result<Box<Self>, Halt> {
        hints.guide(master.rounded(), &master.lp.columns);
        master.drop_slack_cuts()?;
        Ok(Box::new(Self { snapshot: master.snapshot().into(), master, routes, candidates }))
    }

    /// The tree knows the node's bound already, so the verdict adds nothing to it.
    pub(super) fn branch(mut self, solver: &NodeSolver) -> Result<Verdict<Node<'a>>, Halt> {
        let proof_node = self.master.subproblem.proof_node;
        let sides = self.choose(solver)?;
        let order = if let Routes::Priced(_, state) = &mut self.routes {
            state.descend(&sides[0].flow, &solver.params.priced);
            Order::BestFirst
        } else {
            Order::DepthFirst
        };
        let child = |(side, proof_node)| {
            let master = Arc::clone(&self.snapshot);
            let routes = self.routes.clone();
            Node::Waiting(Box::new(WaitingNode { master, routes, decision: Some(side), converged: None, proof_node }))
        };
        let children = record_branching(&solver.masters.bounds.recorder, proof_node, sides).map(child);
        Ok(Verdict::Branched { bound: 0.0, order, children })
    }

    /// The two sides of the best candidate. This spoils the master.
    fn choose(
        &mut self,
        NodeSolver { masters, params, pseudo_costs, .. }: &NodeSolver,
    ) -> Result<[Constraint; 2], Halt> {
        let pricer = if let Routes::Priced(pricer, _) = &self.routes { Some(pricer) } else { None };
        let branching = if pricer.is_some() { &params.priced.branching } else { &params.pooled.branching };
        let candidates = std::mem::take(&mut self.candidates);
        let choice = StrongBranching::new(branching, pseudo_costs, &self.master.lp, self.master.cutoff(), candidates);
        let rows = self.master.entries(&Vec::from_iter(choice.constraints().map(Row::Flow)));
        let pricer =
            pricer.filter(|_| !choice.constraints().all(|constraint| matches!(constraint.flow, Flow::Routes(_))));
        let mut finalists = choice.rank(&mut self.master.lp, rows, pricer.map_or(1, |_| params.priced.finalists))?;
        let Some(pricer) = pricer.filter(|_| finalists.len() > 1) else { return Ok(finalists.swap_remove(0)) };
        choice.best_by(masters.control.workers(), finalists, |side| {
            let mut master = masters.open(Subproblem::heuristic(Target::Incumbent), Snapshot::clone(&self.snapshot))?;
            master.add_rows(vec![Row::Flow(side.clone())])?;
            let mut generation = ColumnGeneration::new(master, Pricer::clone(pricer));
            generation.reach(Goal::Estimate(PricingLevel::Heavy))?;
            Ok(generation.master.lp.solution.objective)
        })
    }
}
