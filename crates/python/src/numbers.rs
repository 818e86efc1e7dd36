//! Python's floats as the model's exact decimals.

use pyo3::{
    prelude::*,
    types::{PyBytes, PyList},
};
use routebound_model::{Decimal, Distances};

use crate::bad_input;

/// As in a file: values with more decimals than the model keeps are rounded to so many.
const ROUNDED_DECIMALS: u32 = 6;
const MOST_NODES: usize = 10_000;
const LARGEST_UNITS: f64 = (1_u64 << 53) as f64;

/// Finite values of 0 or more, as whole units of their last decimal. Infinity stays [`Distances::MISSING`].
pub(crate) struct Units {
    pub(crate) values: Vec<i64>,
    pub(crate) decimals: u32,
    pub(crate) is_rounded: bool,
}

impl Units {
    /// `what` names the value at an index.
    pub(crate) fn of(values: &[f64], what: impl Fn(usize) -> String) -> Result<Self, String> {
        // The values are not negative, so adding a half rounds them, and much faster than `round` does.
        let units = |value: f64, power: f64| (value * power + if value * power < 1e15 { 0.5 } else { 0.0 }) as i64;
        let (mut decimals, mut power, mut largest) = (0, 1.0, 0);
        for (at, &value) in values.iter().enumerate().filter(|value| *value.1 != f64::INFINITY) {
            if value.is_nan() || value < 0.0 {
                let fault = if value.is_nan() { "not a number (a missing road is infinity)" } else { "negative" };
                return Err(format!("{} cannot be {value}: it is {fault}", what(at)));
            }
            // 0.1 + 0.2 is meant as 0.3.
            while decimals <= Distances::MAX_DECIMALS
                && (units(value, power) as f64 / power - value).abs() > 4e-16 * value
            {
                (decimals, power) = (decimals + 1, 10.0 * power);
            }
            largest = if value > values[largest] || values[largest].is_infinite() { at } else { largest };
        }
        let is_rounded = decimals > Distances::MAX_DECIMALS;
        let decimals = if is_rounded { ROUNDED_DECIMALS } else { decimals };
        let power = 10_f64.powi(decimals as i32);
        if let Some(value) = values.get(largest).filter(|&value| value.is_finite() && value * power > LARGEST_UNITS) {
            return Err(format!("{} cannot be {value:e}: numbers this large could overflow", what(largest)));
        }
        Ok(Self { values: values.iter().map(|&value| units(value, power)).collect(), decimals, is_rounded })
    }
}

pub(crate) fn decimal(value: f64, what: &str) -> Result<Decimal, String> {
    Units::of(&[value], |_| what.to_owned()).map(|units| Decimal::new(units.values[0], units.decimals))
}

/// A square matrix, row by row.
pub(crate) struct Square {
    pub(crate) nodes: usize,
    entries: Vec<f64>,
}

impl Square {
    /// From the bytes of float64 entries, or from a list of lists in which `None` is infinite.
    pub(crate) fn of(matrix: &Bound<PyAny>, name: &str) -> PyResult<Self> {
        let bytes = matrix.cast::<PyBytes>().ok().map(|bytes| bytes.as_bytes());
        let nodes = bytes.map_or_else(|| matrix.len(), |bytes| Ok((bytes.len() / 8).isqrt()))?;
        if !(2..=MOST_NODES).contains(&nodes) {
            return Err(bad_input(format!("{name} must have 2 to {MOST_NODES} rows, but has {nodes}")));
        }
        if let Some(bytes) = bytes {
            let entries = bytes.as_chunks().0[..nodes * nodes].iter().map(|&entry| f64::from_ne_bytes(entry));
            return Ok(Self { nodes, entries: entries.collect() });
        }
        let mut entries = Vec::with_capacity(nodes * nodes);
        for (from, row) in matrix.cast::<PyList>()?.iter().enumerate() {
            let row = row.cast_into::<PyList>()?;
            if row.len() != nodes {
                return Err(bad_input(format!(
                    "{name} must be square, but has {nodes} rows, and {} entries in row {from}",
                    row.len()
                )));
            }
            for (to, entry) in row.iter().enumerate() {
                let no_number = |_| bad_input(format!("{name}[{from}][{to}] cannot be {entry:?}: it is not a number"));
                entries.push(if entry.is_none() { f64::INFINITY } else { entry.extract().map_err(no_number)? });
            }
        }
        Ok(Self { nodes, entries })
    }

    /// With the rows in this order, and whether it was rounded. The diagonal is ignored.
    pub(crate) fn exact(
        mut self,
        order: &[usize],
        what: impl Fn(usize, usize) -> String,
    ) -> Result<(Distances, bool), String> {
        let nodes = self.nodes;
        self.entries.iter_mut().step_by(nodes + 1).for_each(|entry| *entry = 0.0);
        if !order.is_sorted() {
            self.entries = order
                .iter()
                .flat_map(|from| order.iter().map(|to| self.entries[from * nodes + to]).collect::<Vec<_>>())
                .collect();
        }
        let units = Units::of(&self.entries, |at| what(order[at / nodes], order[at % nodes]))?;
        Ok((Distances::new(nodes, units.decimals, units.values).map_err(|error| error.to_string())?, units.is_rounded))
    }
}
