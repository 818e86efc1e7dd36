//! Means and 95% confidence intervals. Resampling is seeded, so the same sample always gives the same interval.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Added to every time before its logarithm is taken, so that noise in tiny times does not rule a mean.
pub(crate) const TIME_SHIFT: f64 = 0.01;
/// The shortest time that is told apart from none. It keeps ratios and log axes finite.
pub(crate) const SHORTEST_TIME: f64 = 1e-6;
pub(crate) const RESAMPLES: usize = 2000;
/// A bootstrap of fewer values says more about the resampling than about the data.
const FEWEST_FOR_INTERVAL: usize = 5;
/// The 97.5% quantile of the standard normal distribution.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// A statistic of a sample, with its 95% confidence interval if the sample is large enough.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) interval: Option<[f64; 2]>,
    /// The size of the sample; of two samples, the smaller.
    pub(crate) size: usize,
}

pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The least and the largest value.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| [value; 2]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

/// The shifted geometric mean: `exp(mean(ln(t + shift))) - shift`.
pub(crate) fn typical_time(seconds: &[f64]) -> Option<f64> {
    mean(&shifted_logs(seconds)).map(unshift)
}

/// The mean, with a percentile bootstrap interval. The mean of paired differences is a paired comparison.
pub(crate) fn mean_estimate(values: &[f64]) -> Option<Estimate> {
    let value = mean(values)?;
    let interval = bootstrap(values.len(), |random| {
        picks(values.len(), random).map(|index| values[index]).sum::<f64>() / values.len() as f64
    });
    Some(Estimate { value, interval, size: values.len() })
}

/// The typical time of the pairs' first members over that of their second. Pairs are resampled whole.
pub(crate) fn paired_time_ratio(pairs: &[(f64, f64)]) -> Option<Estimate> {
    let (first, second): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
    let value = typical_time(&first)? / typical_time(&second)?;
    let (first, second, size) = (shifted_logs(&first), shifted_logs(&second), pairs.len());
    let interval = bootstrap(size, |random| {
        let sums = picks(size, random).fold((0.0, 0.0), |sums, pair| (sums.0 + first[pair], sums.1 + second[pair]));
        unshift(sums.0 / size as f64) / unshift(sums.1 / size as f64)
    });
    Some(Estimate { value, interval, size })
}

/// The typical time of one sample over that of an independent one. Each is resampled on its own.
pub(crate) fn time_ratio(first: &[f64], second: &[f64]) -> Option<Estimate> {
    let value = typical_time(first)? / typical_time(second)?;
    let (size, logs) = (first.len().min(second.len()), [first, second].map(shifted_logs));
    let interval = bootstrap(size, |random| {
        let [first, second] = logs
            .each_ref()
            .map(|logs| unshift(picks(logs.len(), random).map(|index| logs[index]).sum::<f64>() / logs.len() as f64));
        first / second
    });
    Some(Estimate { value, interval, size })
}

/// A share in percent, with Wilson's score interval, which unlike a bootstrap has a width at 0 hits.
pub(crate) fn share_estimate(hits: usize, size: usize) -> Option<Estimate> {
    (size > 0).then(|| {
        let (share, weight) = (hits as f64 / size as f64, NORMAL_QUANTILE.powi(2) / size as f64);
        let radius = (weight * (share * (1.0 - share) + weight / 4.0)).sqrt();
        let end = |sign: f64| 100.0 * ((share + weight / 2.0 + sign * radius) / (1.0 + weight)).clamp(0.0, 1.0);
        let low = if hits == 0 { 0.0 } else { end(-1.0) };
        Estimate { value: 100.0 * share, interval: Some([low, end(1.0)]), size }
    })
}

/// The corners `(x, percent of total that is at most x)` of a cumulative distribution. Values that are left out of
/// `values` but counted in `total` never arrive.
pub(crate) fn cumulative(mut values: Vec<f64>, total: usize) -> Vec<(f64, f64)> {
    values.sort_by(f64::total_cmp);
    let is_last_of_its_value = |&(index, value): &(usize, &f64)| values.get(index + 1) != Some(value);
    let corners = values.iter().enumerate().filter(is_last_of_its_value);
    corners.map(|(index, &value)| (value, 100.0 * (index + 1) as f64 / total as f64)).collect()
}

/// Whether no other point is as low in both coordinates and lower in one.
pub(crate) fn is_undominated(point: (f64, f64), points: &[(f64, f64)]) -> bool {
    !points.iter().any(|&other| other != point && other.0 <= point.0 && other.1 <= point.1)
}

fn shifted_logs(seconds: &[f64]) -> Vec<f64> {
    seconds.iter().map(|time| (time.max(0.0) + TIME_SHIFT).ln()).collect()
}

fn unshift(mean_log: f64) -> f64 {
    (mean_log.exp() - TIME_SHIFT).max(SHORTEST_TIME)
}

fn picks(size: usize, random: &mut ChaCha8Rng) -> impl Iterator<Item = usize> {
    // Drawing u32 gives the same picks on every platform.
    (0..size).map(move |_| random.random_range(0..size as u32) as usize)
}

fn bootstrap(size: usize, mut resample: impl FnMut(&mut ChaCha8Rng) -> f64) -> Option<[f64; 2]> {
    (size >= FEWEST_FOR_INTERVAL).then(|| {
        let mut random = ChaCha8Rng::seed_from_u64(2017);
        let mut values: Vec<f64> = (0..RESAMPLES).map(|_| resample(&mut random)).collect();
        values.sort_by(f64::total_cmp);
        let tail = RESAMPLES / 40;
        [values[tail - 1], values[RESAMPLES - tail]]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(actual: f64, expected: f64, tolerance: f64) {
        assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
    }

    #[test]
    fn the_shifted_geometric_mean_is_the_root_of_the_shifted_product() {
        // With the shift these are 1, 10 and 100.
        assert_near(typical_time(&[0.99, 9.99, 99.99]).unwrap(), 9.99, 1e-12);
        assert_near(typical_time(&[0.0, 0.03]).unwrap(), 0.01, 1e-12);
        assert_eq!(typical_time(&[]), None);
    }

    #[test]
    fn the_bootstrap_of_a_mean_agrees_with_the_normal_interval() {
        // 1 to 100 has mean 50.5 and standard error sqrt(9999 / 12) / 10 = 2.887.
        let values: Vec<f64> = (1..=100).map(f64::from).collect();
        let estimate = mean_estimate(&values).unwrap();
        let [low, high] = estimate.interval.unwrap();
        assert_eq!(estimate.value, 50.5);
        assert_near(low, 44.84, 0.4);
        assert_near(high, 56.16, 0.4);
        assert_eq!(mean_estimate(&values), Some(estimate));
    }

    #[test]
    fn intervals_cover_the_true_mean_about_95_times_in_100() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut covers = || {
            let sample: Vec<f64> = (0..30).map(|_| random.random()).collect();
            let [low, high] = mean_estimate(&sample).unwrap().interval.unwrap();
            (low..=high).contains(&0.5)
        };
        let covered = (0..400).filter(|_| covers()).count();
        assert!((362..=392).contains(&covered), "{covered} of 400");
    }

    #[test]
    fn equal_values_have_a_point_interval_and_few_values_none() {
        assert_eq!(mean_estimate(&[2.0; 8]).unwrap().interval, Some([2.0, 2.0]));
        assert_eq!(mean_estimate(&[1.0, 2.0]).unwrap().interval, None);
        assert_eq!(paired_time_ratio(&[(0.0, 0.0); 6]).unwrap().interval, Some([1.0, 1.0]));
    }

    #[test]
    fn pairing_removes_the_spread_between_instances() {
        let fast: Vec<f64> = (0..20).map(|power| 10.0 * 1.5_f64.powi(power)).collect();
        let slow: Vec<f64> = fast.iter().map(|time| 2.0 * time).collect();
        let pairs: Vec<_> = slow.iter().copied().zip(fast.iter().copied()).collect();
        let (paired, unpaired) = (paired_time_ratio(&pairs).unwrap(), time_ratio(&slow, &fast).unwrap());
        assert_eq!(paired.value, unpaired.value);
        paired.interval.unwrap().into_iter().for_each(|end| assert_near(end, 2.0, 0.001));
        // The logs have deviation ln(1.5) sqrt(399 / 12) = 2.338, so their means differ by 1.96 * 2.338 / sqrt(10).
        let [low, high] = unpaired.interval.unwrap().map(|end| (end / 2.0).ln());
        assert_near(low, -1.449, 0.12);
        assert_near(high, 1.449, 0.12);
    }

    #[test]
    fn wilson_intervals_match_known_values() {
        for (hits, size, expected) in [(81, 263, [25.53, 36.62]), (0, 20, [0.0, 16.11]), (1, 29, [0.61, 17.18])] {
            let interval = share_estimate(hits, size).unwrap().interval.unwrap();
            interval.into_iter().zip(expected).for_each(|(end, expected)| assert_near(end, expected, 0.005));
        }
    }

    #[test]
    fn a_cumulative_distribution_merges_ties_and_never_reaches_the_missing() {
        assert_eq!(cumulative(vec![4.0, 1.0, 1.0], 4), [(1.0, 50.0), (4.0, 75.0)]);
    }

    #[test]
    fn equal_points_do_not_dominate_each_other() {
        let points = [(1.0, 5.0), (1.0, 5.0), (2.0, 5.0), (3.0, 0.0)];
        assert_eq!(points.map(|point| is_undominated(point, &points)), [true, true, false, true]);
    }
}
