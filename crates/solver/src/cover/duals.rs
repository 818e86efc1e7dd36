//! Better duals for one step of the exact cover, by the [volume algorithm](crate::volume).
//!
//! For any duals u on the rows, what is left costs at least `the sum of u + the sum of min(0, cost(r) - u(r))`. Taking
//! a route raises the LP of the rest far more than an ascent can see, since an ascent never lowers a dual.

use super::level::Level;
use crate::{
    tuning::{
        Boldness,
        cover::{BLEND, BOLDNESS, CORE_ROUTES, REACH_PAST_BUDGET, SAFELY_PAST_BUDGET, VOLUME_ROUNDS, VOLUME_STEPS},
    },
    volume::Volume,
};

#[derive(Default)]
pub(super) struct DualSteps {
    /// The rows of each route, one route after another.
    rows: Vec<u16>,
    starts: Vec<u32>,
    /// For each row in play: its bit, its right-hand side, and the highest dual that it may have.
    active: Vec<(usize, f64, f64)>,
    reduced: Vec<f64>,
}

impl DualSteps {
    /// Moves duals from the level's routes to the bill, and returns what they add to it. Costs may become negative.
    pub(super) fn improve(
        &mut self,
        level: &mut Level,
        routes_left: Option<usize>,
        budget: f64,
        work_left: &mut i64,
    ) -> f64 {
        self.index(level, routes_left);
        let mut best = vec![0.0; self.active.len()];
        let (mut best_value, mut volume) =
            (self.evaluate(level, &best), Volume::below(self.active.iter().map(|row| row.2).collect()));
        let mut core: Vec<usize> = (0..level.routes.len()).collect();
        let size = core.len().min(CORE_ROUTES * level.waiting.len());
        let mut boldness = BOLDNESS;
        // Each round steps on the cheapest routes, and is then checked on all.
        for _ in 0..VOLUME_ROUNDS {
            core.select_nth_unstable_by(size - 1, |&a, &b| self.reduced[a].total_cmp(&self.reduced[b]));
            self.climb(level, &core[..size], &mut volume, budget, &mut boldness);
            *work_left -= (2 * VOLUME_STEPS * size + 3 * core.len()) as i64;
            let value = self.evaluate(level, &volume.best);
            if value > budget {
                return f64::INFINITY;
            }
            if value > best_value {
                (best_value, best) = (value, volume.best.clone());
            }
        }
        self.evaluate(level, &best);
        level.costs.copy_from_slice(&self.reduced);
        level.slacks.iter_mut().zip(&best[level.waiting.len()..]).for_each(|(slack, dual)| slack.1 -= dual);
        self.total(&best)
    }

    fn index(&mut self, level: &Level, routes_left: Option<usize>) {
        self.active.clear();
        self.active.extend(level.waiting.iter().map(|&(_, customer)| (customer, 1.0, f64::INFINITY)));
        self.active.extend(level.slacks.iter().map(|&(bit, slack)| (bit, 1.0, slack)));
        let (mut row_of, mut masks) = (vec![0; 64 * level.words.len()], vec![0_u64; level.words.len()]);
        for (row, &(bit, ..)) in self.active.iter().enumerate() {
            row_of[bit] = row as u16;
            masks[bit / 64] |= 1 << (bit % 64);
        }
        let count_row = routes_left.map(|_| self.active.len() as u16);
        self.active.extend(routes_left.map(|count| (0, count as f64, f64::INFINITY)));
        self.rows.clear();
        self.starts.clear();
        self.starts.push(0);
        for route in 0..level.routes.len() {
            for (index, (word, mask)) in level.words.iter().zip(&masks).enumerate() {
                let mut bits = word[route] & mask;
                while bits != 0 {
                    self.rows.push(row_of[64 * index + bits.trailing_zeros() as usize]);
                    bits &= bits - 1;
                }
            }
            self.rows.extend(count_row);
            self.starts.push(self.rows.len() as u32);
        }
    }

    #[inline]
    fn rows_of(&self, route: usize) -> impl Iterator<Item = usize> + '_ {
        self.rows[self.starts[route] as usize..self.starts[route + 1] as usize].iter().map(|&row| row.into())
    }

    fn total(&self, duals: &[f64]) -> f64 {
        self.active.iter().zip(duals).map(|(row, dual)| row.1 * dual).sum()
    }

    /// The bound of these duals on all routes, whose reduced costs it keeps.
    fn evaluate(&mut self, level: &Level, duals: &[f64]) -> f64 {
        let mut reduced = std::mem::take(&mut self.reduced);
        reduced.clear();
        reduced.extend(
            level
                .costs
                .iter()
                .enumerate()
                .map(|(route, cost)| cost - self.rows_of(route).map(|row| duals[row]).sum::<f64>()),
        );
        self.reduced = reduced;
        self.total(duals) + self.reduced.iter().map(|cost| cost.min(0.0)).sum::<f64>()
    }

    /// Steps on the core's routes, heading a little past the budget.
    fn climb(&self, level: &Level, core: &[usize], volume: &mut Volume, budget: f64, boldness: &mut Boldness) {
        let (mut duals, mut shortfall) = (volume.best.clone(), vec![0.0; self.active.len()]);
        let mut best_value = f64::NEG_INFINITY;
        volume.average.fill(0.0);
        for step in 0..VOLUME_STEPS {
            shortfall.iter_mut().zip(&self.active).for_each(|(shortfall, row)| *shortfall = row.1);
            let mut value = self.total(&duals);
            for &route in core {
                let reduced = level.costs[route] - self.rows_of(route).map(|row| duals[row]).sum::<f64>();
                if reduced < 0.0 {
                    value += reduced;
                    self.rows_of(route).for_each(|row| shortfall[row] -= 1.0);
                }
            }
            boldness.adapt(value > best_value);
            if value > best_value {
                best_value = value;
                volume.best.copy_from_slice(&duals);
            }
            volume.blend(shortfall.iter().copied(), if step == 0 { 1.0 } else { BLEND });
            let norm = volume.squared_norm();
            if best_value > budget + SAFELY_PAST_BUDGET * budget.abs() || norm < 1e-9 {
                return;
            }
            let length = boldness.value * (budget + REACH_PAST_BUDGET * budget.abs() - best_value) / norm;
            duals.iter_mut().zip(volume.trial(length)).for_each(|(dual, trial)| *dual = trial);
        }
    }
}
