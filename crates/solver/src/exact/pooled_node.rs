//! A node whose routes are enumerated: price by inspection, drop routes and cut, until the exact cover can finish.

use std::sync::Arc;

use super::{
    branching::{self, Candidate},
    context::Context,
    node::{Fractional, Routes, Verdict},
    tree::Closed,
};
use crate::{
    Halt,
    cover::Coverage,
    cuts::rank_one::MemoryKind,
    pricing::{
        bound::LagrangianBound, generation::ColumnGeneration, pool::Pool, restricted_master::RestrictedMaster,
        separation::add_cuts,
    },
    proof::Place,
    run::Meter,
    scope::Target,
    tailing_off::TailingOff,
    tuning::pooled_node as tuning,
};

pub(super) struct PooledNode<'a> {
    context: Context<'a>,
    generation: ColumnGeneration<'a>,
    master: RestrictedMaster<'a>,
    pool: Pool,
    /// This thread's meter when the node began or the exact cover last gave up, and the size of the pool then.
    idle_since: f64,
    failed_size: Option<usize>,
}

/// How the rounds of cuts end.
enum Cutting {
    Closed(Closed),
    /// With the reduced cost of each route.
    TailedOff(Box<LagrangianBound>, Vec<f64>),
}

impl<'a> PooledNode<'a> {
    pub(super) fn new(
        context: Context<'a>,
        generation: ColumnGeneration<'a>,
        master: RestrictedMaster<'a>,
        pool: Pool,
    ) -> Self {
        Self { context, generation, master, pool, idle_since: Meter::of_this_thread(), failed_size: None }
    }

    /// `on_cut` sees the master once the cutting has ended.
    pub(super) fn solve(mut self, on_cut: impl FnOnce(&RestrictedMaster)) -> Result<Verdict<'a>, Halt> {
        let cutting = self.cut_and_cover()?;
        on_cut(&self.master);
        match cutting {
            Cutting::Closed(reason) => Ok(Verdict::Closed(reason)),
            Cutting::TailedOff(bound, costs) => self.finish(&bound, &costs),
        }
    }

    fn cut_and_cover(&mut self) -> Result<Cutting, Halt> {
        let mut tailing_off = TailingOff::new(tuning::PATIENCE);
        loop {
            self.context.errands.keep_time(self.context)?;
            let (bound, mut costs) = self.generation.converge_on_pool(&mut self.master, &self.pool)?;
            self.generation.offer_if_integral(&self.master);
            let gap = bound.gap(self.generation.cutoff());
            if gap < 0.0 {
                return Ok(Cutting::Closed(Closed::Pruned));
            }
            // Reduced-cost fixing, of routes.
            (self.pool, costs) = self.context.control.timed("pool pricing", || self.pool.up_to(costs, gap));
            let ColumnGeneration { board, place, .. } = self.generation;
            self.generation.place = board.recorder.narrow(place, bound.lines, self.generation.cutoff());
            if self.try_cover(&bound, &costs)? {
                return Ok(Cutting::Closed(Closed::Covered));
            }
            self.master.shed_columns(Some(gap))?;
            if tailing_off.has_set_in(self.master.objective(), gap + 1.0) || !self.cut()? {
                return Ok(Cutting::TailedOff(bound.into(), costs));
            }
        }
    }

    fn sought(&self) -> (Target, Place) {
        (self.generation.target, self.generation.place)
    }

    /// Tells whether the exact cover was worth a try, and finished.
    fn try_cover(&mut self, bound: &LagrangianBound, costs: &[f64]) -> Result<bool, Halt> {
        let (size, (parts, whole), limits) = (self.pool.len(), tuning::COVER_AGAIN_AT, self.context.limits);
        if size > limits.cover_routes || self.failed_size.is_some_and(|failed| size >= failed / whole * parts) {
            return Ok(false);
        }
        let work = limits.cover_share * (Meter::of_this_thread() - self.idle_since);
        let coverage = self.context.try_cover(self.sought(), &self.pool, (bound, costs), (work, 1.0))?;
        (self.failed_size, self.idle_since) = (Some(size), Meter::of_this_thread());
        Ok(coverage == Coverage::Complete)
    }

    /// Adds cuts unless a number of routes is fractional. Tells whether it did.
    fn cut(&mut self) -> Result<bool, Halt> {
        if !branching::on_routes(&self.master).is_empty() {
            return Ok(false);
        }
        let cuts = self.generation.separate(&self.master, MemoryKind::Full, self.context.limits.pool_cuts);
        add_cuts(&mut self.master, cuts)
    }

    /// Leaves the node to branching, or with nothing to branch on, to the exact cover however long it takes.
    fn finish(self, bound: &LagrangianBound, costs: &[f64]) -> Result<Verdict<'a>, Halt> {
        let Some(candidates) = self.find_candidates() else {
            return match self.context.cover(self.sought(), &self.pool, (bound, costs), f64::INFINITY)? {
                Coverage::Complete => Ok(Verdict::Closed(Closed::Covered)),
                Coverage::OutOfWork => Err(Halt::Failed("the exact cover of an integral node did not end".to_owned())),
            };
        };
        let routes = Routes::Enumerated(Arc::new(self.pool));
        Ok(Verdict::Fractional(Box::new(Fractional {
            master: self.master,
            routes,
            candidates,
            bound: bound.value,
            place: self.generation.place,
        })))
    }

    /// `None` if only the order within routes is fractional.
    fn find_candidates(&self) -> Option<Vec<Candidate>> {
        let network = self.context.network;
        let candidates = [branching::on_pairs(&self.master), branching::on_fleet(network, &self.master)].concat();
        let on_edges = || branching::on_edges(network, &self.master.support(), tuning::CANDIDATES);
        (!candidates.is_empty()).then(|| [candidates, on_edges()].concat())
    }
}
