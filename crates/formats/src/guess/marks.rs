//! Which entries of a matrix stand for a missing road.

/// So many of the largest entries decide it.
pub(crate) const LARGEST: usize = 4;
/// No entry below this is one.
pub(crate) const LEAST: f64 = 99_999.0;
/// Shortest paths are never negative, so tools write this where they found none.
pub(crate) const NO_PATH: f64 = -1.0;

/// 99999, 999999.99 and so on.
pub(crate) fn is_all_nines(value: f64) -> bool {
    value >= LEAST && value.to_string().bytes().all(|digit| digit == b'9' || digit == b'.')
}

/// What people and programs write for infinity.
pub(crate) fn is_customary(value: f64) -> bool {
    is_all_nines(value) || value == f64::from(i32::MAX) || value == f64::from(u32::MAX) || value >= 2_f64.powi(53)
}

pub(crate) fn is_power_of_ten(value: f64) -> bool {
    value >= LEAST && value.to_string().trim_end_matches('0') == "1"
}

/// How many of the largest distinct entries, given in falling order, are marks. The odder a number, the further apart
/// it must stand.
pub(crate) fn count(largest: &[f64]) -> usize {
    let stands_apart = |&(at, &value): &(usize, &f64)| match largest.get(at + 1).copied().unwrap_or(0.0) {
        next if is_customary(value) => next < 0.9 * value,
        0.0 => false,
        next if is_power_of_ten(value) => 20.0 * next <= value,
        next => value >= 1e6 && 1000.0 * next <= value,
    };
    largest.iter().take(LARGEST - 1).enumerate().take_while(stands_apart).count()
}

/// Whether a routing service's entry is 0 but for the service's own rounding.
pub(crate) fn is_slightly_negative(value: f64, largest: f64) -> bool {
    value < 0.0 && value != NO_PATH && -value < (0.01 * largest).max(1.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn marks_stand_apart() {
        let cases: [(&[f64], usize); 9] = [
            (&[1e9, 9.5], 1),
            (&[2_147_483_647.0, 1e9, 999_999.0, 80.0], 3),
            (&[999_999.0, 800_000.0], 1),
            (&[999_999.0, 950_000.0], 0),
            (&[1e6, 850_000.0], 0),
            (&[123_456_789.0, 70.0], 1),
            (&[250_400.0, 250_000.0, 500.0], 0),
            (&[1e6, 0.0], 0),
            (&[10_000.0, 9.0], 0),
        ];
        for (largest, marks) in cases {
            assert_eq!(super::count(largest), marks, "{largest:?}");
        }
    }
}
