//! A valid bound from the duals of a proximal master, which need not be feasible. It comes from three steps:
//!
//! 1. One labelling over all arcs keeps those that lie on a route of negative reduced cost. Near the optimum they are few.
//! 2. The duals of those routes' customers are lowered, until an exact pricing on these arcs finds nothing. Lower duals make
//!    no other route negative, so that pricing is exact for all arcs.
//! 3. The objective of those duals is the bound. It has lost only what the negative routes asked for, each in its own place.

use super::NgRoutes;
use crate::{
    colgen::{
        proximal::{Found, ProximalMaster, ProximalSetup},
        restricted_master::explain_bound,
    },
    pricing::{Duals, LagrangianBound},
    problem::Column,
    proof::Step,
    run::{Halt, Workers},
};

/// The repair of the duals ends once its last negative routes cost less than this share of the bound, or after so many passes.
const NEGLIGIBLE: f64 = 2e-5;
const MOST_REPAIRS: usize = 30;

/// The work of setting up a labelling over all arcs, for each pair of nodes.
const PAIR_WORK: f64 = 150.0;

impl NgRoutes<'_> {
    /// Lowers the duals until no route is negative, and posts their bound. Returns that, and the routes that it met.
    pub(super) fn repair(
        &mut self,
        master: &ProximalMaster,
        mut duals: Duals,
        workers: Workers,
    ) -> Result<Option<Found>, Halt> {
        let ProximalSetup { network, control, .. } = self.setup;
        let query = self.query(master);
        workers.charge(PAIR_WORK * network.nodes.pow(2) as f64);
        let label = || self.pricer.label_within(workers, &duals, -query.threshold, query.labels);
        let Some(labels) = control.timed("arc fixing", label)? else { return Ok(None) };
        if labels.labels() <= self.params.most_labels_for_growth {
            self.ng_limit += self.params.ng_growth;
        }
        let pricer = labels.pricer_for_lower_duals(&self.pricer);
        drop(labels);
        let mut columns = Vec::new();
        let mut passes = 0;
        loop {
            passes += 1;
            let price = || pricer.price(workers, &duals, &query);
            let Some(priced) = control.timed("exact pricing", price)? else { return Ok(None) };
            let loss = -priced.least * network.max_routes as f64;
            let mut values = duals.values();
            let is_last =
                loss <= NEGLIGIBLE * duals.objective.value() || priced.columns.is_empty() || passes == MOST_REPAIRS;
            lower_duals(&mut values, &priced.columns, -100.0 * query.threshold);
            columns.extend(priced.columns.into_iter().map(|(_, column)| column));
            if is_last {
                let bound = LagrangianBound::new(duals, priced.least, network.max_routes, priced.labels);
                return Ok(Some(self.post(master, &bound, columns)));
            }
            duals = Duals::new(network, &master.rows, &values);
        }
    }

    /// Posts a bound from a single pricing over all arcs. That loses several times as much as a repair, but takes half as long.
    pub(super) fn price_once(
        &self,
        master: &ProximalMaster,
        duals: Duals,
        workers: Workers,
    ) -> Result<Option<Found>, Halt> {
        let ProximalSetup { network, control, .. } = self.setup;
        let query = self.query(master);
        let price = || self.pricer.price(workers, &duals, &query);
        let Some(priced) = control.timed("exact pricing", price)? else { return Ok(None) };
        let bound = LagrangianBound::of_pricing(network, &master.rows, duals, &priced, query.threshold);
        Ok(Some(self.post(master, &bound, priced.columns.into_iter().map(|(_, column)| column).collect())))
    }

    /// Posts a bound, which has met these columns.
    fn post(&self, master: &ProximalMaster, bound: &LagrangianBound, columns: Vec<Column>) -> Found {
        let ProximalSetup { network, bounds, .. } = self.setup;
        let step = || Step::Price {
            duals: bound.for_proof(&master.rows, network.max_routes),
            neighbourhoods: self.pricer.neighbourhoods().to_vec(),
        };
        if bound.value > bounds.lower() {
            bounds.explain(bound.value, || explain_bound(network, &master.rows, bound, master.used(0.0), 0.0));
            bounds.show_arcs(master.support().arcs);
            bounds.prove(bound.value, step);
        }
        Found { columns, estimate: bound.value, is_thorough: true }
    }
}

/// Lowers the customers' duals until each of these routes has a reduced cost above 0, by this `margin` for each stop.
/// Returns how much that took in all. The routes come with their reduced costs, the least first.
///
/// A customer that many of the routes share gives most, since that mends them all at once.
pub(super) fn lower_duals(duals: &mut [f64], routes: &[(f64, Column)], margin: f64) -> f64 {
    let mut blame = vec![0.0_f64; duals.len() + 1];
    for (cost, column) in routes {
        column.customers().for_each(|customer| blame[customer] -= cost);
    }

    blame.iter_mut().for_each(|blame| *blame = blame.powi(2).max(f64::MIN_POSITIVE));
    let mut lowered = vec![0.0; duals.len() + 1];
    for (cost, column) in routes {
        let lack = -cost - column.customers().map(|customer| lowered[customer]).sum::<f64>();
        let total: f64 = column.customers().map(|customer| blame[customer]).sum();
        for customer in column.customers().filter(|_| lack > 0.0) {
            lowered[customer] += lack * (blame[customer] / total) + margin;
        }
    }
    duals.iter_mut().zip(&lowered[1..]).for_each(|(dual, lowered)| *dual -= lowered);
    lowered.iter().sum()
}
