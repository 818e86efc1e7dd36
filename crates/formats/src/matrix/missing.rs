//! Turns the entries that stand for forbidden arcs into missing ones, and refuses the other odd ones.

use routebound_model::{Decimal, Distances, MAX_TOTAL};

use super::{MISSING, MOST_ODD, Matrix, Odd};
use crate::{Forbidden, ReadError, Source, error::quote, guess::marks, numbers::UNROUNDED_DECIMALS};

/// What stands for a missing arc.
#[derive(Clone, Copy)]
pub(crate) struct Missing<'a> {
    /// Without this or a text, it is guessed.
    pub(crate) value: Option<Forbidden>,
    pub(crate) text: Option<&'a str>,
    /// Whether a routing service computed the entries.
    pub(crate) is_computed: bool,
}

/// The few largest entries, each once and in falling order.
pub(crate) fn largest_distinct<'a>(entries: impl Iterator<Item = &'a i64>) -> Vec<i64> {
    let mut largest = [-1; marks::LARGEST];
    for &entry in entries {
        if entry > largest[marks::LARGEST - 1] && entry != MISSING && !largest.contains(&entry) {
            largest[marks::LARGEST - 1] = entry;
            largest.sort_unstable_by(|a, b| b.cmp(a));
        }
    }
    largest.into_iter().filter(|&entry| entry >= 0).collect()
}

impl Matrix {
    /// `arc` words an arc for a message.
    pub(crate) fn settle(
        &mut self,
        missing: Missing,
        (source, arc): (&Source, &dyn Fn(usize, usize) -> String),
        notes: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        if std::mem::take(&mut self.was_rounded) {
            let most = Distances::MAX_DECIMALS;
            notes.push(format!("distances with more than {most} decimals were rounded to {UNROUNDED_DECIMALS}"));
        }
        let (marks, units) = match (missing.value, missing.text) {
            (_, Some(text)) => (Vec::from_iter(text.parse().ok()), Vec::new()),
            (Some(Forbidden::Value(value)), _) => (vec![value.to_f64()], Vec::from_iter(value.in_units(self.decimals))),
            (Some(_), _) => Default::default(),
            (None, None) => self.guess_marks(notes),
        };
        let (largest, mut meanings) = (Decimal::new(self.largest.0, self.decimals).to_f64(), Vec::new());
        for (index, Odd { text, value, line }) in self.odd.iter().enumerate() {
            let place = || {
                self.entries
                    .iter()
                    .position(|&entry| entry == -1 - index as i64)
                    .map(|at| arc(at / self.nodes, at % self.nodes))
            };
            let is_mark = value.is_some_and(|value| marks.contains(&value))
                || missing.text.is_some_and(|mark| mark.eq_ignore_ascii_case(text));
            let is_zero = missing.is_computed && value.is_some_and(|value| marks::is_slightly_negative(value, largest));
            meanings.push(if is_mark { MISSING } else { 0 });
            let why = match value {
                _ if is_mark && index < MOST_ODD => continue,
                _ if is_zero && index < MOST_ODD => {
                    let place = (index < 10).then(place).flatten();
                    notes.extend(place.map(|place| format!("the entry {place} is {text}, and was read as 0")));
                    continue;
                }
                Some(..0.0) => "it is negative",
                Some(_) => "costs this large could overflow, as totals must stay below 2^53 units",
                None => "it is not a number",
            };
            if let Some(place) = place() {
                let cause = format!(
                    "the distance {place} cannot be {}: {why}; if it marks a missing road, name it with --forbidden",
                    quote(text)
                );
                return Err(source.error_at(*line, cause));
            }
        }
        let units: Vec<i64> = units.into_iter().filter(|units| (0..=MAX_TOTAL).contains(units)).collect();
        if !meanings.is_empty() || !units.is_empty() {
            for entry in &mut self.entries {
                *entry = if *entry < 0 {
                    meanings[(-1 - *entry) as usize]
                } else if units.contains(entry) {
                    MISSING
                } else {
                    *entry
                };
            }
        }
        self.odd.clear();
        Ok(())
    }

    /// The marks among the odd entries, and among the others in their units.
    fn guess_marks(&self, notes: &mut Vec<String>) -> (Vec<f64>, Vec<i64>) {
        let value = |units: i64| Decimal::new(units, self.decimals).to_f64();
        let mut largest: Vec<(f64, String)> =
            self.odd.iter().filter_map(|odd| Some((odd.value?, odd.text.clone()))).collect();
        let lacks_paths = largest.iter().any(|odd| odd.0 == marks::NO_PATH);
        largest.retain(|odd| odd.0 > 0.0);
        let is_plain = largest.is_empty() && value(self.largest.0) < marks::LEAST;
        let units = if is_plain { Vec::new() } else { largest_distinct(self.entries.iter()) };
        largest.extend(units.iter().map(|&units| (value(units), Decimal::new(units, self.decimals).to_string())));
        largest.sort_by(|a, b| b.0.total_cmp(&a.0));
        largest.dedup_by(|a, b| a.0 == b.0);

        let mut values: Vec<f64> = largest.iter().map(|entry| entry.0).collect();
        let count = marks::count(&values);
        for (_, text) in &largest[..count] {
            notes.push(format!(
                "{text} was read as a forbidden arc, a missing road; --forbidden none makes it a distance"
            ));
        }
        if let Some((_, text)) =
            largest.get(count).filter(|next| marks::is_customary(next.0) || marks::is_power_of_ten(next.0))
        {
            notes.push(format!(
                "{text} was read as a distance, as others are near it; --forbidden {text} forbids such arcs"
            ));
        }
        values.truncate(count);
        if lacks_paths {
            notes.push("-1 was read as a forbidden arc, a missing road; --forbidden none makes it an error".to_owned());
            values.push(marks::NO_PATH);
        }
        let units = units.into_iter().filter(|&units| values.contains(&value(units))).collect();
        (values, units)
    }
}
