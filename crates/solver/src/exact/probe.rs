//! Probes: a look just above a node's bound, under an artificial upper bound.
//!
//! The work of a proof grows steeply with the gap between the bound and the cutoff, and the incumbent may be well above
//! the optimum. So now and then a node enumerates only the routes within a small part of its gap, and searches those. If
//! they hold a solution within that part, it is the node's best. If not, the node's bound has risen to that target. The
//! node itself stays as it was, with its cuts, its arcs and its place in the tree, and the next probe looks further.

use super::{node::Verdict, pooled_node::PooledNode, priced_node::PricedNode, search::Search, tree::Closed};
use crate::{
    Halt,
    cover::Coverage,
    pricing::{
        bound::LagrangianBound,
        enumeration::Enumerator,
        pool::Pool,
        restricted_master::{RestrictedMaster, Snapshot},
    },
    scope::Target,
    tuning::probe as tuning,
};

/// The master with which a node's last probe ended. Its cuts remember everything, so the next one starts from it, until
/// the node's own cuts have caught up.
pub(super) struct ProbedMaster {
    master: Snapshot,
    value: f64,
    /// The node's bound when that master was made from the node's.
    origin: f64,
}

impl<'a> PricedNode<'a> {
    /// The work that probes have not had yet of their share.
    fn credit(&self) -> f64 {
        let share = if self.progress.tailing_off.is_spent() { tuning::SHARES.1 } else { tuning::SHARES.0 };
        tuning::FIRST_CREDIT + share * self.context.control.meter.total() - self.context.ledger.probing.total()
    }

    /// The cost below which the next probe would look; `None` if none is due.
    fn next_target(&self, bound: &LagrangianBound) -> Option<i64> {
        let first = tuning::FIRST_REACH * bound.value / self.context.network.min_routes as f64;
        let reach = first.max(self.progress.probe_reach).max(self.proven.ceil() - bound.value);
        let (cutoff, target) =
            (self.generation.cutoff(), ((bound.value + reach) as i64).max(self.proven.ceil() as i64) + 1);
        let is_due = self.credit() > self.progress.probe_work && !self.is_pruned();
        is_due.then_some(if bound.gap(cutoff) <= tuning::NEAR_CUTOFF * reach { cutoff } else { target.min(cutoff) })
    }

    /// Labels for the next few probes, and runs them.
    pub(super) fn probe_if_due(&mut self, bound: &LagrangianBound) -> Result<(), Halt> {
        let Some(target) = self.next_target(bound) else { return Ok(()) };
        let (context, pricer, before) = (self.context, self.pricer.clone(), self.context.control.meter.total());
        let reach = (tuning::LABELLED_REACH * bound.gap(target) + 1.0).min(bound.gap(self.generation.cutoff()));
        let (mut labelling, spent) = (None, || context.control.meter.total() - before);
        context.fix_arcs(&pricer, bound, (reach, context.limits.fixing_size(bound.labels)), |labels| {
            labelling = Some(spent());
            self.probe(bound, labels)
        })?;
        context.ledger.probing.book(labelling.unwrap_or_else(spent));
        Ok(())
    }

    /// Probes ever further within the gap of these labels, while probes have not had their share of the work.
    pub(super) fn probe(&mut self, bound: &LagrangianBound, labels: &Enumerator) -> Result<(), Halt> {
        let context = self.context;
        let work_so_far = || context.control.meter.total() - context.errands.work();
        while let Some(cost) = self.next_target(bound).filter(|&cost| bound.gap(cost) <= labels.gap) {
            context.errands.keep_time(context)?;
            let (before, credit, reach) = (work_so_far(), self.credit(), bound.gap(cost));
            let Some(pool) = labels.routes(reach, context.limits.pool_size(tuning::ENUMERATION_SHARE * credit))? else {
                context.ledger.probing.book(work_so_far() - before);
                (self.progress.probe_reach, self.progress.probe_work) = (tuning::AFTER_OVERFLOW * reach, credit);
                break;
            };
            let (target, scope) = (Target::Below(cost), self.generation.scope);
            Search { context, target, scope }.finish(self.proven, self.inspect(bound, target, pool)?)?;
            self.proven = cost as f64;
            let work = (work_so_far() - before).max(0.0);
            context.ledger.probing.book(work);
            (self.progress.probe_reach, self.progress.probe_work) =
                (tuning::WIDENING.0 * reach, tuning::WIDENING.1 * work);
        }
        Ok(())
    }

    /// Works on the node as a pooled one, given all routes that can be in a solution below the target.
    pub(super) fn inspect(&mut self, bound: &LagrangianBound, target: Target, pool: Pool) -> Result<Verdict<'a>, Halt> {
        let (context, gap) = (self.context, bound.gap(target.cutoff(self.context.board)));
        let (pool, costs) =
            context.control.timed("pool pricing", || pool.within(context.control.workers(), &bound.duals, gap));
        let place = context.board.recorder.narrow(self.generation.place, bound.lines, target.cutoff(context.board));
        // The exact cover under the node's own duals needs no LP.
        let (part, share) = (tuning::COVER_AT_ONCE.0, tuning::COVER_AT_ONCE.1);
        let work = (context.limits.cover_share * self.progress.round_work, share);
        if pool.len() <= context.limits.cover_routes / part
            && context.try_cover((target, place), &pool, (bound, &costs), work)? == Coverage::Complete
        {
            return Ok(Verdict::Closed(Closed::Covered));
        }
        let is_stronger = |probed: &ProbedMaster| {
            probed.value - bound.value > if probed.origin == bound.value { 0.0 } else { tuning::LEAD * gap }
        };
        let (master, origin) = match self.probed.take().filter(is_stronger) {
            Some(probed) => (context.master(target, probed.master)?, probed.origin),
            None => (context.master_for_pool(target, &self.master)?, bound.value),
        };
        let node = PooledNode::new(context, context.generation(target, self.generation.scope, place), master, pool);
        node.solve(|master: &RestrictedMaster| {
            self.probed = Some(ProbedMaster { master: master.snapshot(), value: master.objective(), origin })
        })
    }
}
