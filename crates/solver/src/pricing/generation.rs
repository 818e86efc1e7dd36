//! The column generation loop: solve the master, price, add columns, until no route has a negative reduced cost.
//!
//! The master's duals jump about, so pricing uses a running average of them (Neame's smoothing). If that finds nothing
//! that helps the master, the true duals are tried before the effort rises.

use super::{
    column::{Column, Row},
    master::Master,
    pool::Pool,
    pricer::{Effort, Pricer},
    prices::Prices,
    separation::{Memory, add_cuts, capacity_cuts, subset_row_cuts},
};
use crate::{Halt, Run, network::Network, progress::Progress};

const LARGEST_NEIGHBOURHOOD: usize = 16;
/// The weight of the past in the average of the duals.
const SMOOTHING: f64 = 0.7;
/// A pricing that finds less than this share of the columns wanted is near its end.
const MEAGRE_SHARE: f64 = 0.1;

/// A proven bound, and the prices that prove it.
pub(crate) struct Relaxed {
    pub(crate) prices: Prices,
    /// No route has a lower reduced cost; at most 0.
    pub(crate) least: f64,
    pub(crate) bound: f64,
    /// The labels that the proof took.
    pub(crate) labels: usize,
}

impl Relaxed {
    fn new(prices: Prices, least: f64, labels: usize) -> Self {
        Self { bound: prices.bound(least), prices, least: least.min(0.0), labels }
    }

    /// The largest reduced cost of a route in a solution that costs less than the cutoff.
    pub(crate) fn gap(&self, cutoff: i64) -> f64 {
        (cutoff - 1) as f64 - self.bound
    }
}

pub(crate) struct Generation<'a> {
    pub(crate) run: &'a Run,
    pub(crate) network: &'a Network<'a>,
    /// Only solutions below this are sought, and routes that cannot be in one may be gone.
    pub(crate) aim: i64,
    /// The least that a solution outside this master's reach may cost. Up to there, its bounds are the run's.
    pub(crate) others: f64,
}

impl Generation<'_> {
    pub(crate) fn cutoff(&self) -> i64 {
        self.aim.min(self.run.cutoff())
    }

    fn post(&self, relaxed: &Relaxed) {
        self.run.raise_bound(relaxed.bound.min(self.others).min(self.cutoff() as f64));
    }

    /// Adds capacity cuts and forbids cycles while that helps, pricing only by heuristics in between.
    pub(crate) fn tighten(&self, master: &mut Master, pricer: &mut Pricer) -> Result<(), Halt> {
        let mut progress = Progress::new(0.02, 3);
        loop {
            self.converge(master, pricer, Effort::Thorough)?;
            let room = (self.cutoff() as f64).min(1.02 * master.objective()) - master.objective();
            if master.objective() > (self.cutoff() - 1) as f64 || progress.has_stalled(master.objective(), room) {
                return Ok(());
            }
            let cuts = capacity_cuts(self.run, self.network, master);
            if !self.strengthen(master, pricer, cuts)? {
                return Ok(());
            }
        }
    }

    /// One round of capacity cuts, up to `most` subset-row cuts and larger neighbourhoods. Tells whether anything changed.
    pub(crate) fn cut(&self, master: &mut Master, pricer: &mut Pricer, most: usize) -> Result<bool, Halt> {
        let mut cuts = capacity_cuts(self.run, self.network, master);
        cuts.extend(subset_row_cuts(self.run, self.network, master, Memory::Limited, most));
        self.strengthen(master, pricer, cuts)
    }

    /// Adds these cuts and forbids the cycles of the master's solution. Tells whether anything changed.
    fn strengthen(&self, master: &mut Master, pricer: &mut Pricer, cuts: Vec<Row>) -> Result<bool, Halt> {
        Ok(add_cuts(master, cuts)? | pricer.forbid_cycles(master, LARGEST_NEIGHBOURHOOD)?)
    }

    /// Adds columns until none is left, or the bound reaches the cutoff.
    pub(crate) fn prove(&self, master: &mut Master, pricer: &Pricer) -> Result<Relaxed, Halt> {
        self.converge(master, pricer, Effort::Exact)?
            .ok_or_else(|| Halt::Failed("exact pricing gave no bound".to_owned()))
    }

    /// Adds columns until pricing with this effort finds none. Only [`Effort::Exact`] returns a bound.
    fn converge(&self, master: &mut Master, pricer: &Pricer, last_effort: Effort) -> Result<Option<Relaxed>, Halt> {
        let (run, tolerance) = (self.run, master.tolerance());
        // Nearer to 0 than the LP's noise, since the bound gives up this much for each route.
        let threshold = -1e-3 * tolerance;
        let most = self.network.nodes.clamp(30, 300);
        let (mut effort, mut average, mut weight) = (Effort::Quick, Vec::<f64>::new(), 0.0);
        loop {
            master.solve()?;
            master.shed_columns(f64::INFINITY)?;
            let duals = master.duals();
            average = duals
                .iter()
                .enumerate()
                .map(|(row, dual)| average.get(row).map_or(*dual, |old| dual + weight * (old - dual)))
                .collect();
            let prices = Prices::new(self.network, master.rows(), &average);
            let priced = run
                .timed(if effort == Effort::Exact { "exact pricing" } else { "heuristic pricing" }, || {
                    pricer.price(run, &prices, effort, threshold, most)
                })?;
            let least = priced.columns.first().map_or(threshold, |(cost, _)| *cost);
            let true_prices = (weight > 0.0).then(|| Prices::new(self.network, master.rows(), &duals));
            let helps = |column: &Column| {
                true_prices.as_ref().unwrap_or(&prices).reduced_cost(&column.stops, column.vehicle, column.cost)
                    < -tolerance / 2.0
            };
            let columns: Vec<Column> = priced
                .columns
                .into_iter()
                .map(|(_, column)| column)
                .filter(|column| helps(column) && !master.has(column))
                .collect();
            let (found, was_smoothed) = (columns.len(), weight > 0.0);
            if effort == Effort::Exact {
                let relaxed = Relaxed::new(prices, least, priced.labels);
                self.post(&relaxed);
                if relaxed.gap(self.cutoff()) < 0.0 || (found == 0 && !was_smoothed) {
                    return Ok(Some(relaxed));
                }
            }
            if found > 0 {
                master.add_columns(columns)?;
            } else if !was_smoothed && effort == last_effort {
                return Ok(None);
            }
            let is_meagre = (found as f64) < MEAGRE_SHARE * most as f64;
            weight = if is_meagre { 0.0 } else { SMOOTHING };
            effort = match effort {
                Effort::Quick if is_meagre && !was_smoothed => Effort::Thorough,
                Effort::Thorough if found == 0 && !was_smoothed => Effort::Exact,
                Effort::Exact if !is_meagre => Effort::Thorough,
                same => same,
            }
            .min(last_effort);
        }
    }

    /// The same over enumerated routes. Also returns the reduced cost of each.
    pub(crate) fn converge_on_pool(&self, master: &mut Master, pool: &Pool) -> Result<(Relaxed, Vec<f64>), Halt> {
        let most = self.network.nodes.clamp(50, 200) * 2;
        loop {
            self.run.check()?;
            master.solve()?;
            let prices = Prices::new(self.network, master.rows(), &master.duals());
            let costs = self.run.timed("pool pricing", || pool.reduced_costs(self.run, &prices));
            let relaxed = Relaxed::new(prices, costs.iter().copied().fold(0.0, f64::min), 0);
            let mut cheap: Vec<usize> = (0..costs.len()).filter(|&route| costs[route] < -master.tolerance()).collect();
            if cheap.len() > most {
                cheap.select_nth_unstable_by(most, |&a, &b| costs[a].total_cmp(&costs[b]));
            }
            let columns: Vec<Column> =
                cheap.iter().take(most).map(|&route| pool.column(route)).filter(|column| !master.has(column)).collect();
            // Each solve refactors a dense basis, which is not worth it for the last sliver of the gap.
            let gap = relaxed.gap(self.cutoff());
            if columns.is_empty() || gap < 0.0 || master.objective() - relaxed.bound < 0.1 * gap {
                self.post(&relaxed);
                return Ok((relaxed, costs));
            }
            master.add_columns(columns)?;
        }
    }
}
