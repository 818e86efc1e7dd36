//! A dive for good routes: keep the routes that the LP likes best, price again, and solve the last few exactly.
//!
//! Where many solutions tie, the bound is often the optimum from the start and only the routes are missing.
//! A dive proves nothing.

use routebound_model::Route;

use super::{context::Context, part};
use crate::{
    Halt,
    pricing::{
        column::Column,
        generation::ColumnGeneration,
        pricer::Pricer,
        restricted_master::{RestrictedMaster, Snapshot},
    },
    proof::Place,
    scope::{Scope, Target},
    tuning::dive as tuning,
};

struct Dive<'a> {
    generation: ColumnGeneration<'a>,
    master: RestrictedMaster<'a>,
    pricer: Pricer,
    is_fixed: Vec<bool>,
    kept: Vec<Route>,
}

/// `turn` varies the routes that are kept.
pub(super) fn dive(context: Context, start: Snapshot, pricer: Pricer, turn: usize) -> Result<(), Halt> {
    let (generation, nodes) = (context.generation(Target::Incumbent, Scope::Local, Place::NONE), context.network.nodes);
    let master = context.master(Target::Incumbent, start)?;
    let (mut dive, mut turn) =
        (Dive { generation, master, pricer, is_fixed: vec![false; nodes], kept: Vec::new() }, Some(turn));
    while dive.fix_routes(turn.take().unwrap_or(0))? {
        if dive.open() <= tuning::LAST_CUSTOMERS.min(2 * nodes / 3) {
            return part::complete(context, &dive.kept, tuning::LAST_WORK);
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
        self.kept.extend(kept.iter().map(Column::route));
        self.pricer.forbid_cycles(self.master.used().map(|(column, _)| &column.stops[..]));
        self.pricer.keep_routes(&kept);
        self.master.shed_cuts()?;
        self.master.retain_columns(|column| self.pricer.allows(column))?;
        self.generation.glance(&mut self.master, &self.pricer)?;
        // With fewer customers open, other sets need a vehicle more.
        if self.generation.add_capacity_cuts(&mut self.master)? {
            self.generation.glance(&mut self.master, &self.pricer)?;
        }
        Ok(self.master.objective() <= (self.generation.cutoff() - 1) as f64 + 1e-3)
    }
}
