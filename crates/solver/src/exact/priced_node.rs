//! A node whose routes come from the labelling: price, fix arcs and cut, until they can be enumerated or cuts tail off.

use std::sync::atomic::Ordering;

use super::{
    branching::{self, Candidate},
    context::Context,
    node::{Fractional, Routes, Verdict},
    probe::ProbedMaster,
    progress::Progress,
    tree::Closed,
};
use crate::{
    Halt,
    cuts::rank_one::MemoryKind,
    pricing::{
        bound::LagrangianBound, enumeration::Enumerator, generation::ColumnGeneration, pool::Pool, pricer::Pricer,
        restricted_master::RestrictedMaster,
    },
    run::Meter,
    scope::Scope,
    tuning::priced_node as tuning,
};

pub(super) struct PricedNode<'a> {
    pub(super) context: Context<'a>,
    pub(super) generation: ColumnGeneration<'a>,
    pub(super) master: RestrictedMaster<'a>,
    pub(super) pricer: Pricer,
    pub(super) progress: Progress,
    /// No solution in it costs less.
    pub(super) proven: f64,
    /// The least bound of the other nodes, or its own when its turn came.
    pub(super) rest: f64,
    pub(super) probed: Option<ProbedMaster>,
}

/// What follows a bound.
enum Next {
    Cut,
    Prune,
    Inspect(Pool),
    Branch(Vec<Candidate>),
    Wait,
}

impl<'a> PricedNode<'a> {
    pub(super) fn solve(mut self) -> Result<Verdict<'a>, Halt> {
        let context = self.context;
        self.master.retain_columns(|column| self.pricer.allows(column))?;
        self.generation.tighten(&mut self.master, &self.pricer)?;
        let mut bound = self.generation.prove(&mut self.master, &self.pricer)?;
        context.ledger.has_priced_bound.store(true, Ordering::Relaxed);
        if self.generation.scope == Scope::Global {
            context.board.show_arcs(self.master.support().arcs);
        }
        loop {
            self.master.solve()?;
            context.errands.improve(context, self.master.columns(), || self.master.rounded())?;
            match self.next(&bound)? {
                Next::Cut => bound = self.cut(bound)?,
                Next::Prune => return Ok(Verdict::Closed(Closed::Pruned)),
                Next::Inspect(pool) => return self.inspect(&bound, self.generation.target, pool),
                Next::Branch(candidates) => return Ok(self.fractional(candidates)),
                Next::Wait => return Ok(self.fractional(Vec::new())),
            }
        }
    }

    pub(super) fn is_pruned(&self) -> bool {
        self.proven > (self.generation.cutoff() - 1) as f64
    }

    fn next(&mut self, bound: &LagrangianBound) -> Result<Next, Halt> {
        self.proven = self.proven.max(bound.value);
        let is_integral = self.generation.offer_if_integral(&self.master);
        if self.is_pruned() {
            return Ok(Next::Prune);
        }
        // A fractional number of routes weakens the bound more than any cut repairs. With narrow windows it is cycles
        // that do, and both sides would have to rule out the same ones.
        let counts = branching::on_routes(&self.master);
        let cuts_first = self.pricer.is_timed() && self.context.network.instance.tariffs().len() == 1;
        if self.progress.is_top && !counts.is_empty() && !cuts_first {
            return Ok(Next::Branch(counts));
        }
        let lead = |bound: f64| bound.min(tuning::WAIT_AT.1 * self.rest) - self.rest;
        if self.proven.ceil() > self.rest.ceil()
            && lead(self.proven) > tuning::WAIT_AT.0 * lead(self.generation.cutoff() as f64)
        {
            return Ok(Next::Wait);
        }
        if bound.labels > tuning::MOST_LABELS {
            self.progress.tailing_off.give_up();
        }
        self.context.errands.dive_from(&self.master, &self.pricer);
        let pool = self.narrow(bound, is_integral)?;
        match pool {
            _ if self.is_pruned() => Ok(Next::Prune),
            Some(pool) => Ok(Next::Inspect(pool)),
            None if self.progress.tailing_off.is_spent() => Ok(self.find_candidates()),
            None => Ok(Next::Cut),
        }
    }

    /// Fixes arcs if the gap has shrunk enough, and probes if that is due. Returns the routes within the whole gap if
    /// they could be enumerated.
    fn narrow(&mut self, bound: &LagrangianBound, is_integral: bool) -> Result<Option<Pool>, Halt> {
        let (context, pricer, gap) = (self.context, self.pricer.clone(), bound.gap(self.generation.cutoff()));
        let widest =
            (tuning::FIX_AGAIN_AT * self.progress.fixed_gap).min(tuning::FIXING_STEPS * self.master.typical_step());
        // With nothing to branch on, only the routes themselves can settle what rounding or the last sliver leaves.
        let is_stuck = is_integral || (self.progress.tailing_off.is_spent() && self.candidates().is_empty());
        let usual = (context.limits.fixing_size(bound.labels), context.limits.pool_size(self.progress.round_work));
        let (most_labels, most_routes) = if is_stuck { (usize::MAX, usize::MAX) } else { usual };
        if is_stuck || gap < widest {
            self.progress.fixed_gap = gap;
            let list = |labels: &Enumerator| {
                if !is_stuck {
                    self.probe(bound, labels)?;
                }
                if self.is_pruned() {
                    Ok(None)
                } else {
                    context.errands.keep_time(context)?;
                    labels.routes(bound.gap(self.generation.cutoff()), most_routes)
                }
            };
            if let Some((pricer, pool)) = context.fix_arcs(&pricer, bound, (gap, most_labels), list)? {
                if pool.is_none() {
                    self.pricer = pricer;
                    self.master.retain_columns(|column| self.pricer.allows(column))?;
                    self.master.solve()?;
                }
                return Ok(pool);
            }
        }
        self.probe_if_due(bound).map(|()| None)
    }

    /// A few rounds of cuts. They are rolled back if pricing then takes too many labels.
    fn cut(&mut self, bound: LagrangianBound) -> Result<LagrangianBound, Halt> {
        let (limits, before) = (self.context.limits, (self.master.snapshot(), self.pricer.clone()));
        self.progress.is_thrifty |= bound.labels >= limits.thrifty_labels;
        let memory = match (self.progress.is_thrifty, self.pricer.is_symmetric()) {
            (false, _) => MemoryKind::Nodes,
            (true, false) => MemoryKind::Arcs,
            (true, true) => MemoryKind::Edges,
        };
        let (first, started) = (self.master.objective(), Meter::of_this_thread());
        let gap = ((self.generation.cutoff() - 1) as f64 - first).min(tuning::WIDEST_GAP * first);
        for round in 1..=tuning::ROUNDS_IN_A_ROW.0 {
            if !self.generation.cut(&mut self.master, &mut self.pricer, memory, limits.priced_cuts)? {
                self.progress.tailing_off.give_up();
                break;
            }
            self.generation.estimate(&mut self.master, &self.pricer)?;
            self.progress.round_work = (Meter::of_this_thread() - started) / f64::from(round);
            let rise = self.master.objective() - first;
            if self.progress.tailing_off.has_set_in(first + rise, gap - rise.min(gap / 2.0) + 1.0)
                || rise > tuning::ROUNDS_IN_A_ROW.1 * gap
            {
                break;
            }
        }
        let most_labels = (limits.rollback_labels.0 * bound.labels).max(limits.rollback_labels.1);
        if let Some(bound) = self.generation.prove_within(&mut self.master, &self.pricer, most_labels)? {
            return Ok(bound);
        }
        (self.master, self.pricer) = (self.context.master(self.generation.target, before.0)?, before.1);
        if std::mem::replace(&mut self.progress.is_thrifty, true) {
            self.progress.tailing_off.give_up();
        }
        Ok(bound)
    }

    fn candidates(&self) -> Vec<Candidate> {
        let (network, support) = (self.context.network, self.master.support());
        let candidates = [
            branching::on_edges(network, &support, tuning::CANDIDATES / 2),
            branching::on_fleet(network, &self.master),
        ]
        .concat();
        if candidates.is_empty() { branching::on_arcs(network, &support) } else { candidates }
    }

    fn find_candidates(&self) -> Next {
        let candidates = self.candidates();
        // Only fixing arcs can have left none, and the next round prices what it left.
        if candidates.is_empty() { Next::Cut } else { Next::Branch(candidates) }
    }

    fn fractional(self, candidates: Vec<Candidate>) -> Verdict<'a> {
        let routes = Routes::Priced(self.pricer, self.progress);
        Verdict::Fractional(Box::new(Fractional {
            master: self.master,
            routes,
            candidates,
            bound: self.proven,
            place: self.generation.place,
        }))
    }
}
