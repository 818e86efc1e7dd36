//! A dive for good routes: keep the routes that the LP likes best, price again, and solve the last few exactly.
//!
//! Where many solutions tie, the bound is often the optimum from the start and only the routes are missing.
//! A dive proves nothing.

use super::{context::Context, pooled_node::PooledNode};
use crate::{
    Halt,
    pricing::{
        column::Column,
        enumeration::Enumerator,
        generation::ColumnGeneration,
        pricer::Pricer,
        restricted_master::{RestrictedMaster, Snapshot},
    },
    scope::{Scope, Target},
    tuning::dive as tuning,
};

struct Dive<'a> {
    context: Context<'a>,
    generation: ColumnGeneration<'a>,
    master: RestrictedMaster<'a>,
    pricer: Pricer,
    is_fixed: Vec<bool>,
}

/// `turn` varies the routes that are kept.
pub(super) fn dive(context: Context, start: Snapshot, pricer: Pricer, turn: usize) -> Result<(), Halt> {
    let (generation, nodes) = (context.generation(Target::Incumbent, Scope::Local), context.network.nodes);
    let master = context.master(Target::Incumbent, start)?;
    let (mut dive, mut turn) = (Dive { context, generation, master, pricer, is_fixed: vec![false; nodes] }, Some(turn));
    while dive.fix_routes(turn.take().unwrap_or(0))? {
        if dive.open() <= tuning::LAST_CUSTOMERS.min(2 * nodes / 3) && dive.finish()? {
            break;
        }
    }
    Ok(())
}

impl Dive<'_> {
    fn open(&self) -> usize {
        self.is_fixed[1..].iter().filter(|&&is_fixed| !is_fixed).count()
    }

    /// Keeps some of the LP's favourite routes and prices again. False if no better solution lies that way.
    fn fix_routes(&mut self, turn: usize) -> Result<bool, Halt> {
        self.master.solve()?;
        let mut open: Vec<(Column, f64)> = self.master.used().map(|(column, value)| (column.clone(), value)).collect();
        open.retain(|(column, _)| column.is_elementary() && !self.is_fixed[usize::from(column.stops[0])]);
        open.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some(first) = turn.checked_rem(open.len().min(tuning::FAVOURITES)) else { return Ok(false) };
        open[..=first].rotate_right(1);
        let (left, mut kept) = (self.open() - self.open() / tuning::PART_IN_A_STEP, Vec::new());
        for (route, value) in open {
            let is_sure = value > tuning::VALUES.0 && self.open() > tuning::LAST_CUSTOMERS;
            let is_wanted =
                kept.is_empty() || is_sure || (value > tuning::VALUES.1 && self.open() > left + route.stops.len());
            if is_wanted && route.stops.iter().all(|&stop| !self.is_fixed[usize::from(stop)]) {
                route.stops.iter().for_each(|&stop| self.is_fixed[usize::from(stop)] = true);
                kept.push(route);
            }
        }
        self.pricer.keep_routes(&kept);
        self.master.shed_cuts()?;
        self.master.retain_columns(|column| self.pricer.allows(column))?;
        self.generation.glance(&mut self.master, &self.pricer)?;
        Ok(self.master.objective() <= (self.generation.cutoff() - 1) as f64 + 1e-3)
    }

    /// Solves what is left under a widening target. False if that is too much to do without branching.
    fn finish(&mut self) -> Result<bool, Halt> {
        let (context, limits) = (self.context, self.context.limits);
        let bound = self.generation.prove_within(&mut self.master, &self.pricer, tuning::MOST_LABELS)?;
        let Some(bound) = bound else { return Ok(false) };
        let (mut reach, mut cost) = (tuning::REACH.0 * bound.value / context.network.min_routes as f64, 0);
        while bound.gap(self.generation.cutoff()) >= 0.0 && cost < self.generation.cutoff() {
            cost = ((bound.value + reach.max(0.5)) as i64 + 1).min(self.generation.cutoff());
            let (target, gap) = (Target::Below(cost), bound.gap(cost));
            let list = |labels: &Enumerator| labels.routes(gap, limits.pool_routes.0);
            let Some((_, Some(pool))) =
                context.fix_arcs(&self.pricer, &bound, (gap, limits.fixing_size(bound.labels)), list)?
            else {
                return Ok(false);
            };
            let master = context.master_for_pool(target, &self.master)?;
            if !PooledNode::new(context, context.generation(target, Scope::Local), master, pool).try_to_close()? {
                return Ok(false);
            }
            reach = tuning::REACH.1 * reach.max(gap + 1.0);
        }
        Ok(true)
    }
}
