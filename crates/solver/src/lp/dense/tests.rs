//! The dense simplex against HiGHS, on random LPs that change between their solves.

use proptest::prelude::*;
use rand::{Rng, SeedableRng, seq::index::sample};
use rand_chacha::ChaCha8Rng;

use super::engine;
use crate::{
    algorithms::retain_at,
    lp::{Ending, Entries, Line, Lp, Simplex, highs, signed_dual},
    run::Control,
    testing::{config, is_at_most, is_close},
};

/// One LP in both engines. Column 0 is dear, and meets every row by itself.
struct Twins<'a> {
    ours: Box<dyn Lp + 'a>,
    theirs: Box<dyn Lp + 'a>,
    rows: Vec<Line>,
    uppers: Vec<f64>,
    random: ChaCha8Rng,
}

impl<'a> Twins<'a> {
    fn new(control: &'a Control, seed: u64) -> Self {
        let ours = engine(control).unwrap();
        let theirs = highs::warm(control).unwrap();
        let mut twins =
            Self { ours, theirs, rows: Vec::new(), uppers: vec![1.0], random: ChaCha8Rng::seed_from_u64(seed) };
        twins.both(|lp| lp.add_columns(&[Line { upper: 1.0, ..Line::column(500.0, Vec::new()) }]).unwrap());
        twins.add_rows();
        twins
    }

    fn both(&mut self, change: impl Fn(&mut dyn Lp)) {
        change(&mut *self.ours);
        change(&mut *self.theirs);
    }

    /// Small whole entries, so that much ties.
    fn entries(&mut self, indices: std::ops::Range<usize>) -> Entries {
        let entry = |index| {
            Some((index, f64::from(self.random.random_range(-1..8) / 3 * 2 - 1)))
                .filter(|_| self.random.random_bool(0.3))
        };
        indices.filter_map(entry).collect()
    }

    fn add_rows(&mut self) {
        for _ in 0..self.random.random_range(1..8) {
            let side = f64::from(self.random.random_range(1..4));
            let lower = [side, side, side - 1.0, f64::NEG_INFINITY][self.random.random_range(0..4)];
            let upper = [side, side, side + 1.0, f64::INFINITY][self.random.random_range(0..4)];
            let row = Line::row(lower, upper, [vec![(0, side)], self.entries(1..self.uppers.len())].concat());
            self.both(|lp| lp.add_rows(std::slice::from_ref(&row)).unwrap());
            self.rows.push(row);
        }
    }

    fn add_columns(&mut self) {
        for _ in 0..self.random.random_range(1..60) {
            let upper = [0.0, 1.0, 1.0, f64::INFINITY, f64::INFINITY][self.random.random_range(0..5)];
            let column =
                Line { upper, ..Line::column(self.random.random_range(0..6).into(), self.entries(0..self.rows.len())) };
            self.both(|lp| lp.add_columns(std::slice::from_ref(&column)).unwrap());
            self.uppers.push(upper);
        }
    }

    /// A flag for each of so many. The first is set, and so are most others.
    fn flags(&mut self, count: usize) -> Vec<bool> {
        (0..count).map(|at| at == 0 || self.random.random_bool(0.8)).collect()
    }

    fn change(&mut self) {
        match self.random.random_range(0..7) {
            0 => self.add_rows(),
            1 | 2 => self.add_columns(),
            3 => {
                let keep = self.flags(self.uppers.len());
                self.both(|lp| lp.retain_columns(&keep).unwrap());
                retain_at(&mut self.uppers, &keep);
            }
            4 => {
                let basis = self.ours.basis();
                let only_slack_ones = self.random.random_bool(0.7);
                let mut keep = self.flags(self.rows.len());
                keep.iter_mut().enumerate().for_each(|(row, keep)| *keep |= only_slack_ones && !basis.has_row(row));
                self.both(|lp| lp.retain_rows(&keep).unwrap());
                retain_at(&mut self.rows, &keep);
            }
            5 => {
                let costs = Vec::from_iter(self.uppers.iter().map(|_| f64::from(self.random.random_range(0..6))));
                self.both(|lp| lp.set_costs(0, &costs).unwrap());
            }
            _ => self.ours.set_basis(&self.theirs.basis()).unwrap(),
        }
    }

    /// Solves both. Ours must not need its fallback, and its duals must show its optimum.
    fn assert_agree(&mut self) -> f64 {
        assert_eq!(self.ours.solve(Simplex::Dual, 0), Ok(Ending::Optimal));
        let ours = self.ours.solution();
        let optimum = self.theirs.optimise(Simplex::Dual).unwrap().objective;
        let of_rows = ours.duals.iter().zip(&self.rows).map(|(&dual, row)| signed_dual(dual, row.lower, row.upper).1);
        let negative = ours.reduced_costs.iter().zip(&self.uppers).filter(|&(&cost, _)| cost < -1e-7);
        let bound = of_rows.sum::<f64>() + negative.map(|(cost, upper)| cost * upper).sum::<f64>();
        assert!(is_close(ours.objective, optimum) && is_close(bound, optimum), "{} {bound} {optimum}", ours.objective);
        optimum
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn agrees_with_highs_through_any_changes(seed: u64) {
        let control = Control::default();
        let mut twins = Twins::new(&control, seed);
        for _ in 0..20 {
            (0..twins.random.random_range(1..4)).for_each(|_| twins.change());
            twins.assert_agree();
        }
    }

    #[test]
    fn trials_rise_to_the_optimum_and_leave_the_basis_alone(seed: u64) {
        let control = Control::default();
        let mut twins = Twins::new(&control, seed);
        (0..3).for_each(|_| twins.add_columns());
        let before = twins.assert_agree();
        twins.add_rows();
        let basis = twins.ours.basis();
        let values = [0, 1, 3, 1000].map(|pivots| twins.ours.try_pivots(pivots, f64::INFINITY).unwrap());
        let after = twins.ours.basis();
        prop_assert_eq!((basis.columns, basis.rows), (after.columns, after.rows));
        prop_assert!(is_close(values[0], before) && values.is_sorted_by(|&a, &b| is_at_most(a, b)), "{values:?}");
        // The perturbation of the costs is in a trial's value.
        prop_assert!((values[3] - twins.assert_agree()).abs() < 1e-2, "{values:?}");
    }

    #[test]
    fn goes_on_from_the_basis_of_its_fallback(seed: u64) {
        let control = Control::default();
        let mut twins = Twins::new(&control, seed);
        twins.add_columns();
        prop_assert_eq!(twins.ours.solve(Simplex::Dual, 1), Ok(Ending::Optimal));
        prop_assert!(is_close(twins.ours.solution().objective, twins.assert_agree()));
    }
}

/// Sifting must not take so many phases that the solve is left to HiGHS.
#[test]
fn reaches_an_optimum_that_is_far_off_among_many_columns() {
    let control = Control::default();
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let rows = vec![Line::row(1.0, 1.0, Vec::new()); 150];
    let mut columns = vec![Line::column(1e5, (0..rows.len()).map(|row| (row, 1.0)).collect())];
    for _ in 0..3000 {
        let entries = sample(random, rows.len(), 12).into_iter().map(|row| (row, 1.0)).collect();
        columns.push(Line::column(random.random_range(100.0..110.0), entries));
    }
    let [ours, theirs] = [engine, highs::warm].map(|engine| {
        let mut lp = engine(&control).unwrap();
        lp.add_rows(&rows).and_then(|()| lp.add_columns(&columns)).unwrap();
        assert_eq!(lp.solve(Simplex::Dual, 0), Ok(Ending::Optimal));
        lp.solution().objective
    });
    assert!(is_close(ours, theirs), "{ours} {theirs}");
}

#[test]
fn tells_an_infeasible_lp() {
    let control = Control::default();
    let mut lp = engine(&control).unwrap();
    lp.add_columns(&[Line { upper: 1.0, ..Line::column(1.0, Vec::new()) }]).unwrap();
    lp.add_rows(&[Line::row(2.0, 3.0, vec![(0, 1.0)])]).unwrap();
    assert_eq!(lp.try_pivots(5, f64::INFINITY), Ok(f64::INFINITY));
    assert_eq!(lp.solve(Simplex::Dual, 0), Ok(Ending::Infeasible));
}
