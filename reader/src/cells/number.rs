//! Numbers as people and spreadsheets write them.

use std::borrow::Cow;

/// What word processors put in place of a hyphen.
const MINUS_SIGNS: [char; 5] = ['\u{2212}', '\u{2013}', '\u{2012}', '\u{2010}', '\u{ff0d}'];

pub(crate) fn with_plain_minus(text: &str) -> Cow<'_, str> {
    text.strip_prefix(MINUS_SIGNS)
        .map_or(text.into(), |rest| format!("-{rest}").into())
}

/// The finite number that `text` spells, with a point or a comma before its fraction.
pub(crate) fn parse(text: &str) -> Option<f64> {
    if let Some(number) = plain(text.as_bytes()) {
        return Some(number);
    }
    let text = with_plain_minus(text);
    let number: f64 = match text.split_once(',') {
        None => text.parse().ok().or_else(|| fortran(&text))?,
        Some((_, fraction)) if !fraction.starts_with(|first: char| first.is_ascii_digit()) => {
            return None;
        }
        Some((whole, fraction)) => format!("{whole}.{fraction}").parse().ok()?,
    };
    number.is_finite().then_some(number)
}

/// The number in a short field such as `-12.5`, which most are. Its digits and its power of ten
/// are exact in an f64, so their quotient is rounded rightly.
#[inline]
pub(crate) fn plain(field: &[u8]) -> Option<f64> {
    let unsigned = field.strip_prefix(b"-").unwrap_or(field);
    if unsigned.len() > f64::DIGITS as usize {
        return None;
    }
    let number = match unsigned.iter().position(|&byte| byte == b'.') {
        None => digits(unsigned)? as f64,
        Some(point) => {
            let (whole, fraction) = (&unsigned[..point], &unsigned[point + 1..]);
            let scale = 10u64.pow(fraction.len() as u32);
            (digits(whole)? * scale + digits(fraction)?) as f64 / scale as f64
        }
    };
    Some(if unsigned.len() < field.len() {
        -number
    } else {
        number
    })
}

/// A number with Fortran's exponent of double precision, as in `2.5D-01`.
fn fortran(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['D', 'd'])?;
    // An id in hexadecimal, such as `12d4`, has neither a point nor a sign.
    (digits.contains('.') || exponent.starts_with(['+', '-']))
        .then(|| format!("{digits}e{exponent}").parse().ok())?
}

/// Whether `mark` in `text` could as well separate thousands, as in `1,234`.
pub(crate) fn may_group_thousands(text: &str, mark: char) -> bool {
    text.split_once(mark).is_some_and(|(whole, fraction)| {
        let whole = whole.trim_start_matches(|first: char| !first.is_ascii_digit());
        let three_digits =
            fraction.len() == 3 && fraction.bytes().all(|byte| byte.is_ascii_digit());
        three_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    })
}

/// Whether `text` is a number whose comma can only be a decimal one.
pub(crate) fn shows_decimal_comma(text: &str) -> bool {
    text.contains(',') && parse(text).is_some() && !may_group_thousands(text, ',')
}

/// The number that `field` spells in digits alone, held at `u64::MAX` if it is larger.
#[inline]
pub(crate) fn digits(field: &[u8]) -> Option<u64> {
    const SAFE_DIGITS: usize = u64::MAX.ilog10() as usize;
    let (safe, rest) = field.split_at(field.len().min(SAFE_DIGITS));
    let digit = |byte: &u8| byte.is_ascii_digit().then(|| u64::from(byte - b'0'));
    let start = safe
        .iter()
        .try_fold(0, |sum, byte| Some(sum * 10 + digit(byte)?))?;
    let saturating = |sum: u64, byte| Some(sum.saturating_mul(10).saturating_add(digit(byte)?));
    rest.iter()
        .try_fold(start, saturating)
        .filter(|_| !field.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_numbers_are_those_of_the_standard_library() {
        for step in 0..20_000u64 {
            let all = (step.wrapping_mul(0x9e37_79b9_7f4a_7c15) % 10u64.pow(14)).to_string();
            let (whole, fraction) = all.split_at(step as usize % all.len());
            for text in [format!("-{all}"), format!("{whole}.{fraction}")] {
                let expected = text.parse().ok().filter(|_| !text.starts_with('.'));
                assert_eq!(plain(text.as_bytes()), expected, "{text}");
            }
        }
        for text in [
            "",
            "-",
            "1.",
            "--1",
            "1.2.3",
            "1e3",
            " 1",
            "1234567890123456",
        ] {
            assert_eq!(plain(text.as_bytes()), None, "{text}");
        }
    }
}
