//! Numbers as people write them: with a decimal point or comma, and perhaps with thousands grouped.

use std::borrow::Cow;

use routebound_model::{Decimal, Distances, ParseDecimalError};

use crate::{DecimalMark, ReadError, Source, error::quote, guess::headings::is_unit};

/// The decimals kept of a distance that is irrational, or was printed from a float.
pub(crate) const UNROUNDED_DECIMALS: u32 = 6;

/// The digits that a spreadsheet shows, and that every float holds.
const SHOWN_DIGITS: usize = 15;

/// A piece of a file with its line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) line: usize,
    pub(crate) text: &'a str,
}

/// Reads the numbers of one file.
#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    pub(crate) source: &'a Source,
    mark: DecimalMark,
}

impl<'a> Numbers<'a> {
    pub(crate) fn new(source: &'a Source, mark: DecimalMark) -> Self {
        Self { source, mark }
    }

    /// Finds the decimal mark from the first number that shows it. `1,234` and `1.234` do not: they are taken as
    /// decimals if their mark is the `usual` one of the format, and refused otherwise.
    pub(crate) fn detect<'t>(
        source: &'a Source,
        tokens: impl Iterator<Item = Token<'t>>,
        usual: DecimalMark,
        chosen: Option<DecimalMark>,
    ) -> Result<Self, ReadError> {
        if let Some(mark) = chosen {
            return Ok(Self::new(source, mark));
        }
        let mut doubtful = None;
        for token in tokens.filter(|token| looks_numeric(token.text)) {
            let Some(at) = token.text.rfind(['.', ',']) else { continue };
            let (mark, other) = match token.text.as_bytes()[at] {
                b'.' => (DecimalMark::Point, DecimalMark::Comma),
                _ => (DecimalMark::Comma, DecimalMark::Point),
            };
            match (plain(token.text, mark), plain(token.text, other)) {
                (Some(_), None) => return Ok(Self::new(source, mark)),
                (None, Some(_)) => return Ok(Self::new(source, other)),
                (Some(_), Some(_)) if mark != usual => doubtful = doubtful.or(Some(token)),
                _ => {}
            }
        }
        match doubtful {
            None => Ok(Self::new(source, usual)),
            Some(Token { line, text }) => Err(source.error_at(
                line,
                format!("{} may have decimals or thousands: say which with --decimal-mark point or comma", quote(text)),
            )),
        }
    }

    /// The fast path for a matrix's entries: a few digits, perhaps around the decimal mark, and nothing else.
    #[inline]
    pub(crate) fn simple(&self, text: &str) -> Option<Decimal> {
        let mark = if self.mark == DecimalMark::Point { b'.' } else { b',' };
        if !(1..=15).contains(&text.len()) {
            return None;
        }
        let (mut units, mut decimals) = (0, 0);
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => units = units * 10 + i64::from(byte - b'0'),
                _ if byte == mark && decimals == 0 && at + 1 < text.len() => decimals = (text.len() - at - 1) as u32,
                _ => return None,
            }
        }
        (decimals <= Distances::MAX_DECIMALS).then(|| Decimal::new(units, decimals))
    }

    fn parse(&self, text: &str) -> Result<Decimal, ParseDecimalError> {
        plain(text, self.mark).ok_or(ParseDecimalError::NotANumber)?.parse()
    }

    fn refuse(&self, token: Token, what: &str, why: impl std::fmt::Display) -> ReadError {
        self.source.error_at(token.line, format!("{what} cannot be {}: {why}", quote(token.text)))
    }

    /// An exact number of 0 or more.
    pub(crate) fn amount(&self, token: Token, what: &str) -> Result<Decimal, ReadError> {
        match self.parse(token.text) {
            Ok(value) if value.is_negative() => Err(self.refuse(token, what, "it is negative")),
            Ok(value) => Ok(value),
            Err(why) => Err(self.refuse(token, what, why)),
        }
    }

    /// A load. One that was printed from a float loses the digits that are noise, and any after the ninth decimal.
    pub(crate) fn load(&self, token: Token, what: &str) -> Result<Decimal, ReadError> {
        let digits = token.text.trim_start_matches(['0', '.', ',']).bytes().filter(u8::is_ascii_digit).count();
        match self.float(token, what).map(shown_digits) {
            Ok(value)
                if digits >= SHOWN_DIGITS
                    && value >= 0.0
                    && !self.parse(token.text).is_ok_and(|exact| exact.decimals() <= 9) =>
            {
                let text = value.to_string();
                let end = text.find('.').map_or(text.len(), |point| text.len().min(point + 10));
                text[..end].parse().map_err(|why| self.refuse(token, what, why))
            }
            _ => self.amount(token, what),
        }
    }

    /// A whole number of 0 or more.
    pub(crate) fn count(&self, token: Token, what: &str) -> Result<usize, ReadError> {
        let whole = self.amount(token, what)?.in_units(0).and_then(|whole| usize::try_from(whole).ok());
        whole.ok_or_else(|| self.refuse(token, what, "it is not a whole number"))
    }

    /// A finite number of any sign.
    pub(crate) fn float(&self, token: Token, what: &str) -> Result<f64, ReadError> {
        let value =
            plain(token.text, self.mark).and_then(|plain| plain.parse::<f64>().ok()).filter(|value| value.is_finite());
        value.ok_or_else(|| self.refuse(token, what, ParseDecimalError::NotANumber))
    }

    /// A distance, and whether it had more decimals than can be kept and was rounded.
    pub(crate) fn distance(&self, token: Token) -> Result<(Decimal, bool), ReadError> {
        const WHAT: &str = "a distance";
        match self.parse(token.text) {
            Ok(value) if value.decimals() <= Distances::MAX_DECIMALS && !value.is_negative() => Ok((value, false)),
            _ => match self.float(token, WHAT)? {
                value if value < 0.0 => Err(self.refuse(token, WHAT, "it is negative")),
                value if value > 1e12 => Err(self.refuse(token, WHAT, "costs this large could overflow")),
                value => Ok((to_unrounded_decimals(value), true)),
            },
        }
    }
}

/// The number with a point and without grouping; `None` if its grouping is not in threes.
fn plain(text: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let (mark, grouping) = match mark {
        DecimalMark::Point => ('.', [',', ' ', '\'', '’']),
        DecimalMark::Comma => (',', ['.', ' ', '\'', '’']),
    };
    if text.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && mark == '.')) {
        return (text.bytes().filter(|&byte| byte == b'.').count() < 2).then_some(text.into());
    }
    let text = text.replace('−', "-");
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let groups: Vec<&str> = whole.split(grouping).collect();
    let first = groups[0].trim_start_matches(['-', '+']);
    let in_threes =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    let is_plain = (groups.len() == 1 || in_threes) && !fraction.contains(['.', ',']);
    let point = if text.contains(mark) { "." } else { "" };
    is_plain.then(|| format!("{}{point}{fraction}", groups.concat()).into())
}

/// 0.3 for 0.1 + 0.2.
pub(crate) fn shown_digits(value: f64) -> f64 {
    format!("{value:.*e}", SHOWN_DIGITS - 1).parse().unwrap_or(value)
}

pub(crate) fn to_unrounded_decimals(value: f64) -> Decimal {
    Decimal::new((value * f64::from(10_u32.pow(UNROUNDED_DECIMALS))).round() as i64, UNROUNDED_DECIMALS)
}

/// Whether a cell is meant as a number, in any style.
pub(crate) fn looks_numeric(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit())
        && !text.starts_with(['e', 'E'])
        && text.chars().all(|letter| letter.is_ascii_digit() || ".,+-−eE '’".contains(letter))
}

fn in_either_style(text: &str) -> Option<f64> {
    let value = |mark| plain(text, mark)?.parse().ok();
    looks_numeric(text).then(|| value(DecimalMark::Point).or_else(|| value(DecimalMark::Comma)))?
}

/// Whether a cell is a number in some style. A date or a phone number only looks like one.
pub(crate) fn is_number(text: &str) -> bool {
    in_either_style(text).is_some()
}

/// A cell's number before the file's style is known, or 0. Good enough to tell a zero or a sum.
pub(crate) fn rough_value(text: &str) -> f64 {
    in_either_style(text).unwrap_or(0.0)
}

/// `3` and `kg` of `3 kg`. Any other text stays whole.
pub(crate) fn without_unit(text: &str) -> (&str, &str) {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let is_one = !unit.is_empty() && looks_numeric(number) && is_unit(unit);
    if is_one { (number.trim_end(), unit) } else { (text, "") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(texts: &[&str], usual: DecimalMark) -> Result<Vec<String>, ReadError> {
        let source = Source::decode("numbers", "")?;
        let tokens = || texts.iter().map(|text| Token { line: 1, text });
        let numbers = Numbers::detect(&source, tokens(), usual, None)?;
        tokens().map(|token| Ok(numbers.amount(token, "it")?.to_string())).collect()
    }

    #[test]
    fn one_number_settles_the_mark_for_all() {
        assert_eq!(read(&["1,234", "0,5"], DecimalMark::Point).unwrap(), ["1.234", "0.5"]);
        assert_eq!(read(&["1,234", "7.5"], DecimalMark::Point).unwrap(), ["1234", "7.5"]);
        assert_eq!(read(&["1.234", "1.234,5", "2 000"], DecimalMark::Point).unwrap(), ["1234", "1234.5", "2000"]);
        assert_eq!(read(&["1.234.567", "1.234"], DecimalMark::Point).unwrap(), ["1234567", "1234"]);
        assert_eq!(read(&["1.234", "1e3"], DecimalMark::Point).unwrap(), ["1.234", "1000"]);
    }

    #[test]
    fn the_fast_path_agrees_with_the_general_one_or_declines() {
        let source = Source::decode("numbers", "").unwrap();
        let numbers = Numbers::new(&source, DecimalMark::Comma);
        for text in ["0", "007", "1,50", ",5", "123456,123456"] {
            assert_eq!(numbers.simple(text), Some(numbers.parse(text).unwrap()), "{text}");
        }
        for text in ["", ",", "5,", "1,2,3", "1.500", "-1", "1e3", "0,0000000001", "9999999999999999"] {
            assert_eq!(numbers.simple(text), None, "{text}");
        }
    }

    #[test]
    fn doubt_and_mixtures_are_refused() {
        assert!(read(&["1.234", "12"], DecimalMark::Comma).unwrap_err().cause().contains("--decimal-mark"));
        assert!(read(&["0,5", "0.5"], DecimalMark::Point).unwrap_err().cause().contains("not a number"));
    }
}
