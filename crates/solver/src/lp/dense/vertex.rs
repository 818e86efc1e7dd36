//! A basis with its inverse, and how both follow the changes of the LP.

use super::{
    inverse::{Exchange, Inverse, Vector},
    model::{Model, Variable, new_indices},
    work,
};
use crate::{
    algorithms::retain_at,
    lp::{Basis, Line, Status},
};

/// A column with no larger entry left in the free rows depends on the columns before it.
const LEAST_FACTOR_PIVOT: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Lower,
    Upper,
    /// The variable is at this position of the basis. The position means nothing while there is no inverse.
    Basic(usize),
}

impl Place {
    /// The place of a variable outside the basis: at its upper bound if that is asked for or the only one.
    pub(super) fn outside(variable: &Variable, prefers_upper: bool) -> Self {
        let is_upper = variable.upper.is_finite() && (prefers_upper || !variable.lower.is_finite());
        if is_upper { Self::Upper } else { Self::Lower }
    }

    /// The value of a variable outside the basis. One without any bound rests at 0.
    pub(super) fn value_of(self, variable: &Variable) -> f64 {
        let bound = if self == Self::Upper { variable.upper } else { variable.lower };
        if bound.is_finite() { bound } else { 0.0 }
    }

    pub(super) fn is_basic(self) -> bool {
        matches!(self, Self::Basic(_))
    }

    fn status(self, is_logical: bool) -> Status {
        match self {
            Self::Basic(_) => Status::Basic,
            // A logical variable is minus its row.
            _ if (self == Self::Upper) != is_logical => Status::Upper,
            _ => Status::Lower,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Vertex {
    /// The place of each variable of the model.
    pub(super) places: Vec<Place>,
    pub(super) inverse: Inverse,
    /// Whether the inverse is that of the basic variables. If not, those may even be too few or too many.
    pub(super) is_factorised: bool,
    /// The duals of the last solve. They outlive its basis, so that the dual simplex can go on from them.
    pub(super) duals: Vec<f64>,
}

impl Vertex {
    /// Follows the model, which has just gained these rows. Their logical variables are basic.
    pub(super) fn add_rows(&mut self, rows: &[Line]) {
        if self.is_factorised {
            let on_basis = |&(column, entry): &(usize, f64)| match self.places[column] {
                Place::Basic(position) => Some((position, f64::from(entry as f32))),
                _ => None,
            };
            let rows = Vec::from_iter(rows.iter().map(|row| row.entries.iter().filter_map(on_basis).collect()));
            self.inverse = self.inverse.with_rows(&rows);
        }
        self.places.extend((self.duals.len()..).take(rows.len()).map(Place::Basic));
        self.duals.resize(self.duals.len() + rows.len(), 0.0);
    }

    /// Follows the model, which has just gained so many columns.
    pub(super) fn add_columns(&mut self, model: &Model, count: usize) {
        let first = model.columns - count;
        let places = model.variables[first..model.columns].iter().map(|column| Place::outside(column, false));
        self.places.splice(first..first, places);
    }

    /// Keeps the variables whose flags are set. The inverse survives if only basic logicals and other columns go.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        let columns = self.places.len() - self.duals.len();
        let mut kept_positions = vec![true; self.duals.len()];
        for (variable, place) in self.places.iter().enumerate().filter(|&(variable, _)| !keep[variable]) {
            match *place {
                Place::Basic(position) if variable >= columns && self.is_factorised => kept_positions[position] = false,
                _ => self.is_factorised &= variable < columns && !place.is_basic(),
            }
        }
        retain_at(&mut self.places, keep);
        retain_at(&mut self.duals, &keep[columns..]);
        if self.is_factorised && kept_positions.contains(&false) {
            let indices = |flags: &[bool]| Vec::from_iter((0..flags.len()).filter(|&at| flags[at]));
            self.inverse = self.inverse.restricted(&indices(&keep[columns..]), &indices(&kept_positions));
            let new_positions = new_indices(&kept_positions);
            for place in &mut self.places {
                if let Place::Basic(position) = place {
                    *position = new_positions[*position];
                }
            }
        }
    }

    pub(super) fn basis(&self, model: &Model) -> Basis {
        let (columns, logicals) = self.places.split_at(model.columns);
        Basis {
            columns: columns.iter().map(|place| place.status(false)).collect(),
            rows: logicals.iter().map(|place| place.status(true)).collect(),
            duals: self.duals.clone(),
        }
    }

    /// Takes on a basis of the model's size. The inverse survives if the basic variables are the same.
    pub(super) fn set_basis(&mut self, model: &Model, basis: &Basis) {
        let statuses = basis.columns.iter().chain(&basis.rows);
        for (index, (&status, place)) in statuses.zip(&mut self.places).enumerate() {
            self.is_factorised &= place.is_basic() == (status == Status::Basic);
            let prefers_upper = (status == Status::Upper) != (index >= model.columns);
            *place = match status {
                Status::Basic if place.is_basic() => *place,
                Status::Basic => Place::Basic(0),
                _ => Place::outside(&model.variables[index], prefers_upper),
            };
        }
        self.duals.clone_from(&basis.duals);
    }

    /// Computes the inverse by Gauss-Jordan elimination, and returns the work. A column that depends on others leaves the
    /// basis, and a row that no column takes keeps its logical variable.
    pub(super) fn factorise(&mut self, model: &Model) -> f64 {
        let rows = model.rows();
        let (columns, logicals) = self.places.split_at_mut(model.columns);
        let mut free_rows = Vec::from_iter((0..rows).filter(|&row| !logicals[row].is_basic()));
        logicals.iter_mut().enumerate().filter(|(_, place)| place.is_basic()).for_each(|(row, place)| {
            *place = Place::Basic(row);
        });
        // The inverse stays sparse for longer if the short columns come first.
        let mut order = Vec::from_iter((0..model.columns).filter(|&column| columns[column].is_basic()));
        order.sort_by_key(|&column| model.variables[column].entries.len());
        self.inverse = Inverse::identity(rows);
        let mut column = Vector::zeros(rows);
        let mut row = vec![0.0; rows];
        let mut passes = 0;
        for index in order {
            let variable = &model.variables[index];
            self.inverse.times_column(&variable.entries, &mut column);
            // An equation is left for last, since its logical variable can stay in the basis at any dual.
            let appeal = |row: usize| {
                column.at(row).abs() * if model.variables[model.columns + row].is_fixed() { 0.1 } else { 1.0 }
            };
            let best = (0..free_rows.len()).max_by(|&a, &b| appeal(free_rows[a]).total_cmp(&appeal(free_rows[b])));
            let Some(best) = best.filter(|&best| appeal(free_rows[best]) > LEAST_FACTOR_PIVOT) else {
                columns[index] = Place::outside(variable, false);
                continue;
            };
            let position = free_rows.swap_remove(best);
            passes += variable.entries.len() + self.inverse.read_row(position, &mut row);
            self.inverse.exchange(Exchange { position, row: &row, column: &column });
            columns[index] = Place::Basic(position);
        }
        free_rows.into_iter().for_each(|row| logicals[row] = Place::Basic(row));
        self.is_factorised = true;
        work::INVERSE_ENTRY * (rows * passes) as f64 + work::POSITION * (rows * rows) as f64
    }
}
