//! One node of branch-cut-and-price: tighten its bound, then enumerate its routes, finish it, or split it.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicUsize, Ordering},
};

use super::{
    Limits,
    branching::{self, Candidate},
    cover,
    dive::dive,
    tree::Open,
};
use crate::{
    Halt, Run,
    flow::{Constraint, Flow, Sense},
    network::Network,
    pricing::{
        column::{Column, Row},
        expansion::narrow,
        generation::Generation,
        master::{Master, Snapshot},
        pool::Pool,
        pricer::Pricer,
        separation::{Memory, add_cuts, capacity_cuts, subset_row_cuts},
    },
    progress::Progress,
};

/// Arc fixing and enumeration are tried again once the gap has shrunk to these shares of what it was.
const FIX_AGAIN_AT: f64 = 0.85;
const ENUMERATE_AGAIN_AT: f64 = 0.7;

/// Where a node's routes come from.
#[derive(Clone)]
pub(super) enum Routes {
    /// From the labelling; the last attempt to enumerate them failed at this gap.
    Priced(Pricer, f64),
    Enumerated(Arc<Pool>),
}

pub(super) struct Node {
    pub(super) master: Arc<Snapshot>,
    pub(super) routes: Routes,
    /// What sets it apart from its parent; none at the root.
    pub(super) decision: Option<Constraint>,
}

/// A node that neither its bound nor the exact cover has closed.
pub(super) struct Stuck<'a> {
    master: Master<'a>,
    routes: Routes,
    candidates: Vec<Candidate>,
    bound: f64,
}

/// `None` if the node is closed.
type Ending<'a> = Result<Option<Stuck<'a>>, Halt>;

/// The search for solutions below one aim.
pub(super) struct Search<'a> {
    pub(super) run: &'a Run,
    pub(super) network: &'a Network<'a>,
    pub(super) limits: &'a Limits,
    pub(super) scale: f64,
    pub(super) aim: i64,
    /// The routes before any arc was fixed for the aim.
    pub(super) unaimed: &'a Pricer,
    /// The least that a solution outside this search may cost.
    pub(super) others: f64,
    /// The root's cuts, columns and neighbourhoods, which hold for any aim.
    pub(super) learned: Mutex<Option<(Snapshot, Pricer)>>,
    /// The nodes split so far while their routes were still priced.
    pub(super) splits: &'a AtomicUsize,
}

impl<'a> Search<'a> {
    pub(super) fn process(&self, open: Open<Node>) -> Result<Vec<Open<Node>>, Halt> {
        let Node { master, routes, decision } = open.node;
        let (is_root, others) = (decision.is_none(), if decision.is_none() { self.others } else { f64::NEG_INFINITY });
        let generation = Generation { run: self.run, network: self.network, aim: self.aim, others };
        let mut master = Master::new(self.run, self.scale, self.aim, Arc::unwrap_or_clone(master))?;
        master.add_rows(decision.iter().cloned().map(Row::Flow).collect())?;
        let stuck = match routes {
            Routes::Priced(mut pricer, failed_gap) => {
                decision.inspect(|decision| pricer.retain_arcs(|(from, to), _| !decision.forbids_arc(from, to)));
                self.price(&generation, master, pricer, failed_gap, is_root)?
            }
            Routes::Enumerated(pool) => {
                let allows = |stops: &[u16], vehicle| {
                    decision.as_ref().is_none_or(|decision| !decision.forbids_route(stops, vehicle))
                };
                let pool = self
                    .run
                    .timed("pool pricing", || pool.filtered(|route| allows(pool.stops(route), pool.vehicle(route))));
                self.inspect(&generation, master, pool, self.limits.cover_work)?
            }
        };
        stuck.map_or(Ok(Vec::new()), |stuck| self.split(stuck, open.bound))
    }

    /// Cuts and prices by labelling until the routes can be enumerated or the cuts stop paying.
    fn price(
        &self,
        generation: &Generation,
        mut master: Master<'a>,
        mut pricer: Pricer,
        mut failed_gap: f64,
        is_root: bool,
    ) -> Ending<'a> {
        let (run, limits) = (self.run, self.limits);
        master.retain_columns(|column| pricer.allows(column))?;
        generation.tighten(&mut master, &mut pricer)?;
        let mut progress = Progress::new(0.015, if is_root { 3 } else { 2 });
        let mut fixed_gap = f64::INFINITY;
        loop {
            let relaxed = generation.prove(&mut master, &pricer)?;
            if is_root {
                *self.learned.lock().unwrap_or_else(PoisonError::into_inner) =
                    Some((master.snapshot(), pricer.clone()));
            }
            let is_whole = master.offer_if_whole();
            let gap = relaxed.gap(generation.cutoff());
            if gap < 0.0 {
                return Ok(None);
            }
            let counts = branching::on_counts(&master);
            if !counts.is_empty() {
                return Ok(Some(Stuck {
                    master,
                    routes: Routes::Priced(pricer, failed_gap),
                    candidates: counts,
                    bound: relaxed.bound,
                }));
            }
            let is_last = progress.has_stalled(relaxed.bound, gap + 1.0) || relaxed.labels > limits.pricing_labels;
            if is_whole || gap < FIX_AGAIN_AT * fixed_gap {
                let tries_pool = gap < ENUMERATE_AGAIN_AT * failed_gap;
                // Only rounding keeps a whole solution from closing its node, and then the gap is next to nothing.
                let (labels, routes) = if is_whole {
                    (usize::MAX, usize::MAX)
                } else {
                    (limits.fixing_size(relaxed.labels), limits.pool_size(relaxed.labels) * usize::from(tries_pool))
                };
                if let Some(narrowed) = narrow(run, &pricer, &relaxed.prices, gap, labels, routes)? {
                    if let Some(pool) = narrowed.pool {
                        return self.inspect(
                            generation,
                            self.for_pool(master.snapshot(), self.aim)?,
                            pool,
                            limits.cover_work,
                        );
                    }
                    pricer = narrowed.pricer;
                    master.retain_columns(|column| pricer.allows(column))?;
                    master.solve()?;
                }
                (fixed_gap, failed_gap) = (gap, if tries_pool { gap } else { failed_gap });
            }
            if is_last || !generation.cut(&mut master, &mut pricer, limits.priced_cuts)? {
                let mut candidates = branching::on_arcs(self.network, &master.support(), limits.priced_candidates);
                candidates.extend(branching::on_vehicles(&master, limits.priced_candidates / 4 + 1));
                if !candidates.is_empty() {
                    return Ok(Some(Stuck {
                        master,
                        routes: Routes::Priced(pricer, failed_gap),
                        candidates,
                        bound: relaxed.bound,
                    }));
                }
                // If only fixing arcs made the solution whole, the next round prices it.
                if is_whole {
                    return Err(Halt::Failed("a node could be neither closed nor split".to_owned()));
                }
            }
        }
    }

    /// A master for enumerated routes: its cuts remember everything, and its columns have no cycles.
    pub(super) fn for_pool(&self, mut snapshot: Snapshot, aim: i64) -> Result<Master<'a>, Halt> {
        for row in &mut snapshot.rows {
            if let Row::SubsetRow(cut) = row {
                Arc::make_mut(cut).memory = None;
            }
        }
        let mut master = Master::new(self.run, self.scale, aim, snapshot)?;
        master.retain_columns(Column::is_elementary)?;
        Ok(master)
    }

    /// Cuts and prices by inspection, dropping routes as the gap closes, until the exact cover can finish.
    pub(super) fn inspect(
        &self,
        generation: &Generation,
        mut master: Master<'a>,
        mut pool: Pool,
        cover_work: i64,
    ) -> Ending<'a> {
        let (run, limits) = (self.run, self.limits);
        let mut progress = Progress::new(0.03, 2);
        let mut failed_size = usize::MAX;
        loop {
            let (relaxed, mut costs) = generation.converge_on_pool(&mut master, &pool)?;
            master.offer_if_whole();
            let gap = relaxed.gap(generation.cutoff());
            if gap < 0.0 {
                return Ok(None);
            }
            pool = run.timed("pool pricing", || pool.filtered(|route| costs[route] <= gap));
            costs.retain(|&cost| cost <= gap);
            let cover = |work| {
                run.timed("exact cover", || {
                    cover::search(run, self.network, &pool, (&relaxed, &costs), generation.aim, work)
                })
            };
            if pool.len() <= limits.cover_routes && pool.len() < failed_size / 3 * 2 {
                if cover(cover_work)? {
                    return Ok(None);
                }
                failed_size = pool.len();
            }
            master.shed_columns(gap)?;
            let mut cuts = Vec::new();
            if !progress.has_stalled(master.objective(), gap + 1.0) && branching::on_counts(&master).is_empty() {
                cuts = capacity_cuts(run, self.network, &master);
                cuts.extend(subset_row_cuts(run, self.network, &master, Memory::Full, limits.pool_cuts));
            }
            if !add_cuts(&mut master, cuts)? {
                let mut candidates = branching::on_pairs(&master, limits.pool_candidates);
                candidates.extend(branching::on_vehicles(&master, limits.pool_candidates / 2 + 1));
                if candidates.is_empty() {
                    return cover(i64::MAX).map(|_| None);
                }
                candidates.extend(branching::on_arcs(self.network, &master.support(), limits.pool_candidates));
                return Ok(Some(Stuck {
                    master,
                    routes: Routes::Enumerated(Arc::new(pool)),
                    candidates,
                    bound: relaxed.bound,
                }));
            }
        }
    }

    fn split(&self, stuck: Stuck, inherited_bound: f64) -> Result<Vec<Open<Node>>, Halt> {
        let Stuck { mut master, routes, candidates, bound } = stuck;
        master.shed_cuts()?;
        let snapshot = Arc::new(master.snapshot());
        if let Routes::Priced(pricer, _) = &routes
            && !matches!(candidates[0].0, Flow::Routes(_))
        {
            let splits = self.splits.fetch_add(1, Ordering::Relaxed);
            // Dives thin out as the tree grows, unless the bound is standing still.
            if splits.is_power_of_two() || splits == 0 {
                dive(self, Snapshot::clone(&snapshot), self.unaimed.clone(), splits, false)?;
            }
            if bound < inherited_bound + 1e-3 && bound.ceil() < self.run.cutoff() as f64 {
                dive(self, Snapshot::clone(&snapshot), pricer.clone(), splits, true)?;
            }
            if bound.ceil() >= self.run.cutoff() as f64 {
                return Ok(Vec::new());
            }
        }
        let entries =
            |(flow, _): &Candidate| master.entries(&Row::Flow(Constraint::new(flow.clone(), Sense::AtMost, 0)));
        let (rows, span) = (
            candidates.iter().map(entries).collect(),
            (master.objective() / self.scale, self.aim.min(self.run.cutoff()) as f64 / self.scale),
        );
        let sides = self
            .run
            .timed("strong branching", || branching::strongest(self.run, &mut master.lp, &candidates, rows, span))?;
        let child = |decision| Open {
            bound: bound.max(inherited_bound),
            is_urgent: matches!(routes, Routes::Enumerated(_)),
            node: Node { master: Arc::clone(&snapshot), routes: routes.clone(), decision: Some(decision) },
        };
        Ok(sides.map(child).into())
    }
}
