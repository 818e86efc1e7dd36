//! Better duals for one step of the exact cover, by the volume algorithm (Barahona and Anbil 2000).
//!
//! For any prices u on the rows, what is left costs at least `the sum of u + the sum of min(0, cost(r) - u(r))`. Taking a
//! route raises the LP of the rest far more than an ascent can see, since an ascent never lowers a price.

use super::level::Level;

/// Each round steps on the cheapest routes, this many for each customer, and is then checked on all.
const CORE_ROUTES: usize = 4;
const ROUNDS: usize = 2;
const STEPS: usize = 60;
/// The share of the way to the target that the first step would go.
const FIRST_BOLDNESS: f64 = 0.02;
/// The weight of the latest shortfall in the direction.
const BLEND: f64 = 0.07;

#[derive(Default)]
pub(super) struct Volume {
    /// The rows of each route, one route after another.
    rows: Vec<u16>,
    starts: Vec<u32>,
    /// For each row in play: its bit, its right-hand side, and the highest price that it may have.
    active: Vec<(usize, f64, f64)>,
    reduced: Vec<f64>,
}

impl Volume {
    /// Moves prices from the level's routes to the bill, and returns what they add to it. Costs may become negative.
    pub(super) fn improve(
        &mut self,
        level: &mut Level,
        routes_left: Option<usize>,
        budget: f64,
        work_left: &mut i64,
    ) -> f64 {
        self.index(level, routes_left);
        let mut best = vec![0.0; self.active.len()];
        let (mut best_value, mut prices) = (self.evaluate(level, &best), best.clone());
        let mut core: Vec<usize> = (0..level.routes.len()).collect();
        let size = core.len().min(CORE_ROUTES * level.waiting.len());
        let mut boldness = FIRST_BOLDNESS;
        for _ in 0..ROUNDS {
            core.select_nth_unstable_by(size - 1, |&a, &b| self.reduced[a].total_cmp(&self.reduced[b]));
            self.climb(level, &core[..size], &mut prices, budget, &mut boldness);
            *work_left -= (2 * STEPS * size + 3 * core.len()) as i64;
            let value = self.evaluate(level, &prices);
            if value > budget {
                return f64::INFINITY;
            }
            if value > best_value {
                (best_value, best) = (value, prices.clone());
            }
        }
        self.evaluate(level, &best);
        level.costs.copy_from_slice(&self.reduced);
        level.slacks.iter_mut().zip(&best[level.waiting.len()..]).for_each(|(slack, price)| slack.1 -= price);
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

    fn total(&self, prices: &[f64]) -> f64 {
        self.active.iter().zip(prices).map(|(row, price)| row.1 * price).sum()
    }

    /// The bound of these prices on all routes, whose reduced costs it keeps.
    fn evaluate(&mut self, level: &Level, prices: &[f64]) -> f64 {
        let mut reduced = std::mem::take(&mut self.reduced);
        reduced.clear();
        reduced.extend(
            level
                .costs
                .iter()
                .enumerate()
                .map(|(route, cost)| cost - self.rows_of(route).map(|row| prices[row]).sum::<f64>()),
        );
        self.reduced = reduced;
        self.total(prices) + self.reduced.iter().map(|cost| cost.min(0.0)).sum::<f64>()
    }

    /// Steps from the best prices so far along an average of the rows' shortfalls, aiming a little past the budget.
    fn climb(&self, level: &Level, core: &[usize], best: &mut [f64], budget: f64, boldness: &mut f64) {
        let (mut prices, mut shortfall, mut direction) = (best.to_vec(), vec![0.0; best.len()], vec![0.0; best.len()]);
        let mut best_value = f64::NEG_INFINITY;
        for step in 0..STEPS {
            shortfall.iter_mut().zip(&self.active).for_each(|(shortfall, row)| *shortfall = row.1);
            let mut value = self.total(&prices);
            for &route in core {
                let reduced = level.costs[route] - self.rows_of(route).map(|row| prices[row]).sum::<f64>();
                if reduced < 0.0 {
                    value += reduced;
                    self.rows_of(route).for_each(|row| shortfall[row] -= 1.0);
                }
            }
            *boldness *= if value > best_value { 1.2 } else { 0.9 };
            if value > best_value {
                best_value = value;
                best.copy_from_slice(&prices);
            }
            let weight = if step == 0 { 1.0 } else { BLEND };
            direction
                .iter_mut()
                .zip(&shortfall)
                .for_each(|(direction, shortfall)| *direction += weight * (shortfall - *direction));
            let is_free = |row: usize| direction[row] < 0.0 || best[row] < self.active[row].2;
            let norm: f64 =
                (0..direction.len()).filter(|&row| is_free(row)).map(|row| direction[row] * direction[row]).sum();
            if best_value > budget + 0.2 * budget.abs() || norm < 1e-9 {
                return;
            }
            let length = *boldness * (budget + 0.3 * budget.abs() - best_value) / norm;
            (0..prices.len())
                .for_each(|row| prices[row] = (best[row] + length * direction[row]).min(self.active[row].2));
        }
    }
}
