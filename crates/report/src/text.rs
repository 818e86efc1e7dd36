//! Numbers and lists as people read them.

/// Marks a figure that rests on a best known solution, not on a proven optimum.
pub(crate) const UNPROVEN: &str = "†";
/// Marks a figure from a run that a limit cut short.
pub(crate) const CUT_SHORT: &str = "*";

pub(crate) fn mark_if(applies: bool, mark: &'static str) -> &'static str {
    if applies { mark } else { "" }
}

/// Rounds to that many significant digits, but keeps every digit before the point.
pub(crate) fn rounded(value: f64, digits: i32) -> f64 {
    if value == 0.0 || !value.is_finite() {
        return 0.0;
    }
    let decimals = (digits - 1 - value.abs().log10().floor() as i32).clamp(0, 12) as usize;
    // Adding zero turns a negative zero into zero.
    format!("{value:.decimals$}").parse::<f64>().unwrap_or(value) + 0.0
}

/// A measurement, to three significant digits.
pub(crate) fn measure(value: f64) -> String {
    rounded(value, 3).to_string()
}

/// A cost or a bound, without the noise of floating point.
pub(crate) fn cost(value: f64) -> String {
    rounded(value, 10).to_string()
}

/// A percentage with two decimals and no sign after it.
pub(crate) fn percent(value: f64) -> String {
    format!("{:.2}", if value.abs() < 0.005 { 0.0 } else { value })
}

/// A time with the unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    match rounded(seconds, 3) {
        short if short < 1e-3 => format!("{} µs", measure(short * 1e6)),
        short if short < 1.0 => format!("{} ms", measure(short * 1e3)),
        long => format!("{long} s"),
    }
}

/// `1 run`, `2 runs`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// The items in order, each once.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

/// At most that many characters. The middle goes, as names tend to differ at their ends.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text.to_owned();
    }
    let (head, tail) = (most / 2, most.saturating_sub(most / 2 + 1));
    text.chars().take(head).chain(['…']).chain(text.chars().skip(length - tail)).collect()
}

/// Text on one line, without the control characters that terminals obey and that XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Cuts each absolute path down to its last part, so that a published page tells nothing of the machine's folders.
pub(crate) fn without_folders(text: &str) -> String {
    let ends_word = |letter: char| letter.is_whitespace() || "\"'`()[],=".contains(letter);
    let cut = |word: &str| {
        let is_absolute = word.starts_with('/') || word.get(1..3) == Some(":\\");
        match word.rfind(['/', '\\']) {
            Some(last) if is_absolute && last > 0 => format!("…{}", &word[last..]),
            _ => word.to_owned(),
        }
    };
    text.split_inclusive(ends_word).map(cut).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_lose_their_noise_but_no_whole_digit() {
        assert_eq!([0.1 + 0.2, 21.285, 123_456_789_012.0, -1e-15].map(cost), ["0.3", "21.285", "123456789012", "0"]);
        assert_eq!([2e-5, 0.012_34, 0.9999, 7200.4].map(duration), ["20 µs", "12.3 ms", "1 s", "7200 s"]);
        assert_eq!(percent(-1e-9), "0.00");
    }

    #[test]
    fn only_absolute_paths_lose_their_folders() {
        let text = r#"cannot run "/home/a/peer.py" on sets/a.vrp at 30 km/h, 1 / 2, C:\Users\a\b.vrp"#;
        assert_eq!(without_folders(text), r#"cannot run "…/peer.py" on sets/a.vrp at 30 km/h, 1 / 2, …\b.vrp"#);
    }
}
