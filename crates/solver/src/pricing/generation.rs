//! Column and cut generation on one master: what the searches and the set-partitioning bounds call.

use super::{
    bound::LagrangianBound,
    column::Row,
    convergence::Goal,
    duals::Duals,
    effort::Effort,
    pool::{Inspection, Pool},
    pricer::Pricer,
    restricted_master::RestrictedMaster,
    separation::{add_cuts, rank_one_cuts, rounded_capacity_cuts},
};
use crate::{
    Halt,
    cuts::rank_one::MemoryKind,
    network::Network,
    proof::{Place, lines::numbers},
    run::{Board, Control},
    scope::{Scope, Target},
    tailing_off::TailingOff,
    tuning::{capacity_cuts, pooled_node, pricing as tuning},
};

/// Called between two pricings, so that other work can have its turn.
pub(crate) type Pause<'a> = &'a (dyn Fn() -> Result<(), Halt> + Sync);

#[derive(Clone, Copy)]
pub(crate) struct ColumnGeneration<'a> {
    pub(crate) network: &'a Network<'a>,
    pub(crate) board: &'a Board,
    pub(crate) control: &'a Control,
    /// Routes that cannot be in a solution below this may be gone.
    pub(crate) target: Target,
    /// The solutions that the master covers.
    pub(crate) scope: Scope,
    pub(crate) place: Place,
    pub(crate) pause: Pause<'a>,
}

impl ColumnGeneration<'_> {
    pub(crate) fn cutoff(&self) -> i64 {
        self.target.cutoff(self.board)
    }

    /// Records and posts the bound of duals for these rows, which was found by a pricer or else in a pool.
    pub(super) fn post(&self, bound: LagrangianBound, rows: &[Row], pricer: Option<&Pricer>) -> LagrangianBound {
        let lines = self.board.recorder.bound(self.place, bound.value, || {
            let mut lines = bound.dual_lines(rows, self.network.max_routes);
            let neighbourhoods =
                pricer.into_iter().flat_map(Pricer::neighbourhoods).filter(|members| members.len() > 1);
            neighbourhoods.for_each(|members| lines.line(format_args!("near{}", numbers(members))));
            lines.end("price")
        });
        self.scope.post(self.board, bound.value, self.cutoff());
        LagrangianBound { lines, ..bound }
    }

    /// Tells whether the master's solution is integral, and if so offers it.
    pub(crate) fn offer_if_integral(&self, master: &RestrictedMaster) -> bool {
        master.integral_solution().inspect(|solution| _ = self.board.offer_routes(solution)).is_some()
    }

    /// Adds rounded capacity cuts while that helps, pricing only by heuristics in between.
    pub(crate) fn tighten(&self, master: &mut RestrictedMaster, pricer: &Pricer) -> Result<(), Halt> {
        // Quick pricing does not see what rank-1 cuts charge until it is too late.
        let has_rank_one = master.rows().iter().any(|row| matches!(row, Row::RankOne(_)));
        for effort in [Effort::Quick, Effort::Thorough].into_iter().skip(has_rank_one.into()) {
            let mut tailing_off = TailingOff::new(tuning::ROBUST_PATIENCE);
            loop {
                self.converge(master, pricer, Goal::Estimate(effort))?;
                let value = master.objective();
                let gap = (self.cutoff() as f64).min(tuning::ROBUST_GAP * value) - value;
                let is_spent = value > (self.cutoff() - 1) as f64 || tailing_off.has_set_in(value, gap);
                if is_spent || !self.add_capacity_cuts(master)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Tells whether any were violated.
    pub(crate) fn add_capacity_cuts(&self, master: &mut RestrictedMaster) -> Result<bool, Halt> {
        add_cuts(master, rounded_capacity_cuts(self.network, self.control, master, capacity_cuts::ALONE))
    }

    /// One round of both families, with up to `most` rank-1 cuts, and larger neighbourhoods where the master's solution
    /// has cycles. Tells whether anything changed.
    pub(crate) fn cut(
        &self,
        master: &mut RestrictedMaster,
        pricer: &mut Pricer,
        memory: MemoryKind,
        most: usize,
    ) -> Result<bool, Halt> {
        let has_cut = add_cuts(master, self.separate(master, memory, most))?;
        let has_grown = pricer.forbid_cycles(master.used().map(|(column, _)| &column.stops[..]));
        if has_grown {
            master.retain_columns(|column| pricer.is_ng_route(column))?;
        }
        Ok(has_cut || has_grown)
    }

    /// The most violated rounded capacity cuts, and up to `most` rank-1 cuts.
    pub(crate) fn separate(&self, master: &RestrictedMaster, memory: MemoryKind, most: usize) -> Vec<Row> {
        let mut cuts = rounded_capacity_cuts(self.network, self.control, master, capacity_cuts::BESIDE_RANK_ONE);
        cuts.extend(rank_one_cuts(self.network, self.control, master, memory, most));
        cuts
    }

    /// Adds the columns that quick pricing finds.
    pub(crate) fn glance(&self, master: &mut RestrictedMaster, pricer: &Pricer) -> Result<(), Halt> {
        self.converge(master, pricer, Goal::Estimate(Effort::Quick)).map(drop)
    }

    /// Adds those that thorough pricing finds.
    pub(crate) fn estimate(&self, master: &mut RestrictedMaster, pricer: &Pricer) -> Result<(), Halt> {
        self.converge(master, pricer, Goal::Estimate(Effort::Thorough)).map(drop)
    }

    /// Adds columns until the bound is nearly the LP's value, or reaches the cutoff. `None` if one pricing would take
    /// more than so many labels.
    pub(crate) fn prove_within(
        &self,
        master: &mut RestrictedMaster,
        pricer: &Pricer,
        labels: usize,
    ) -> Result<Option<LagrangianBound>, Halt> {
        self.converge(master, pricer, Goal::Proof { labels })
    }

    /// The same in ever longer attempts, between which other work has its turn.
    pub(crate) fn prove(&self, master: &mut RestrictedMaster, pricer: &Pricer) -> Result<LagrangianBound, Halt> {
        let (mut labels, growth) = tuning::PROOF_LABELS;
        loop {
            if let Some(bound) = self.prove_within(master, pricer, labels)? {
                return Ok(bound);
            }
            labels = labels.saturating_mul(growth);
        }
    }

    /// The same over enumerated routes, which are priced by inspection. Also returns the reduced cost of each.
    pub(crate) fn converge_on_pool(
        &self,
        master: &mut RestrictedMaster,
        pool: &Pool,
    ) -> Result<(LagrangianBound, Vec<f64>), Halt> {
        let Self { network, control, .. } = *self;
        let (most, mut inspection) = (2 * pooled_node::COLUMNS.of(network.nodes), Inspection::new(pool, master.rows()));
        loop {
            control.check()?;
            master.solve()?;
            let duals = Duals::new(network, master.rows(), &master.duals());
            let costs = control.timed("pool pricing", || inspection.reduced_costs(control.workers(), &duals));
            let bound = LagrangianBound::new(duals, costs.iter().copied().fold(0.0, f64::min), network.max_routes, 0);
            let mut cheap: Vec<usize> = (0..costs.len()).filter(|&route| costs[route] < -master.tolerance()).collect();
            if cheap.len() > most {
                cheap.select_nth_unstable_by(most, |&a, &b| costs[a].total_cmp(&costs[b]));
            }
            let (gap, is_boxed) = (bound.gap(self.cutoff()), master.missed() > 0.0);
            let is_done = gap < 0.0 || (!is_boxed && master.objective() - bound.value < pooled_node::LAST_SLIVER * gap);
            let columns = cheap.iter().take(if is_done { 0 } else { most }).map(|&route| pool.column(route));
            let added = master.add_improving(columns.collect())?;
            if is_done || (added == 0 && !is_boxed) {
                let bound = self.post(bound, master.rows(), None);
                return master.settle_region().map(|()| (bound, costs));
            }
            if is_boxed && added < most {
                master.widen_region()?;
            }
        }
    }
}
