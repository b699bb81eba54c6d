//! Times, reduced to integers that keep their order.

use super::number;
use jiff::{
    civil::{self, Date},
    fmt::{strtime::BrokenDownTime, temporal::Pieces},
};

/// The ways to write a date besides ISO 8601. A time of day may follow each.
const DATE_PATTERNS: &[&str] = &[
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d/%m/%y",
    "%m/%d/%y",
    "%d %b %Y",
    "%d %B %Y",
    "%d-%b-%Y",
    "%b %d, %Y",
    "%B %d, %Y",
    "%Y-%m-%d",
];
const CLOCK_PATTERNS: &[&str] = &["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];

/// Whole numbers up to this are exact as floats.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// Dates count in nanoseconds this far from 1970, and in microseconds from there on. Nanoseconds
/// alone would not reach the year 9999 in 64 bits.
const FINE_DATES: i128 = 8_000_000_000_000_000_000;

/// A row's time. Times of one [`TimeScale`] compare as what they stand for.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable,
)]
#[repr(transparent)]
pub struct Time(i64);

impl Time {
    /// An empty cell, which is earlier than any time.
    pub const NONE: Self = Self(i64::MIN);

    /// A finite number.
    pub fn of_number(number: f64) -> Self {
        let size = match number.abs() {
            large if large.fract() == 0.0 => Self::of_digits(large as u64).0,
            fraction => fraction.to_bits() as i64,
        };
        Self(if number < 0.0 { -size } else { size })
    }

    /// A whole number, which stays exact up to 4 × 10¹⁸.
    pub fn of_whole(whole: i64) -> Self {
        Self(Self::of_digits(whole.unsigned_abs()).0 * whole.signum())
    }

    /// A date, as microseconds since 1970 began in UTC.
    pub fn of_microseconds(microseconds: i64) -> Self {
        match microseconds {
            i64::MIN => Self::NONE,
            _ => Self::of_nanoseconds(i128::from(microseconds) * 1000),
        }
    }

    /// A date, as nanoseconds since 1970 began in UTC. Dates before 1717 and after 2222 are kept
    /// to the microsecond.
    pub fn of_nanoseconds(nanoseconds: i128) -> Self {
        let near = nanoseconds.clamp(-FINE_DATES, FINE_DATES);
        let steps = near + (nanoseconds - near).div_euclid(1000);
        Self(steps.clamp((-i64::MAX).into(), i64::MAX.into()) as i64)
    }

    /// The number, on the scale of numbers.
    pub fn number(self) -> f64 {
        let fraction = || f64::from_bits(self.0.unsigned_abs()).copysign(self.0 as f64);
        self.whole().map_or_else(fraction, |whole| whole as f64)
    }

    /// The number if it is whole, on the scale of numbers.
    pub fn whole(self) -> Option<i64> {
        let size = self.0.checked_abs()?;
        let beyond = (size - Self::of_digits(EXACT).0).max(0);
        let float = f64::from_bits((size - beyond) as u64);
        (float.fract() == 0.0).then(|| (float as i64 + beyond) * self.0.signum())
    }

    /// The microseconds since 1970 began in UTC, on the scale of dates.
    pub fn microseconds(self) -> i64 {
        match self {
            Self::NONE => i64::MIN,
            _ => self.nanoseconds().div_euclid(1000) as i64,
        }
    }

    /// The nanoseconds since 1970 began in UTC, on the scale of dates.
    pub fn nanoseconds(self) -> i128 {
        let steps = i128::from(self.0);
        let near = steps.clamp(-FINE_DATES, FINE_DATES);
        near + (steps - near) * 1000
    }

    /// A float's bits have its order, but past 2⁵³ it rounds, which would tie times in
    /// nanoseconds. The order therefore goes on in steps of one from there.
    #[inline]
    pub(crate) fn of_digits(whole: u64) -> Self {
        let exact = whole.min(EXACT);
        Self(((exact as i64 as f64).to_bits() as i64).saturating_add_unsigned(whole - exact))
    }

    fn of_date(date: Date, clock: civil::Time, offset_seconds: i32) -> Self {
        let since = (date.to_datetime(clock)).duration_since(civil::date(1970, 1, 1).into());
        Self::of_nanoseconds(since.as_nanos() - i128::from(offset_seconds) * 1_000_000_000)
    }
}

/// What a file's times are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TimeScale {
    /// Plain numbers, such as years or Unix times.
    Numbers,
    /// Dates, with or without a time of day. One with no offset is in UTC.
    Dates,
}

impl TimeScale {
    /// The time that `text` spells on this scale, in any form that a file may use and that can
    /// mean only one thing.
    pub fn parse(self, text: &str) -> Option<Time> {
        let format = TimeFormat::detect(&[text])?;
        let fits = format.scale() == self && format != TimeFormat::Unordered;
        format.time_of(text).filter(|_| fits)
    }
}

/// Whether `number` could be a date from 1980 to 2100, counted from 1970 in seconds or in a
/// thousandth, a millionth or a billionth of one.
pub(crate) fn may_be_unix_time(number: f64) -> bool {
    [1.0, 1e3, 1e6, 1e9]
        .iter()
        .any(|unit| (3.2e8..4.1e9).contains(&(number / unit)))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TimeFormat {
    Number,
    Iso,
    Pattern(&'static str),
    /// Dates whose order is unknown, such as 01/02/2024 alone. They all count as equal.
    Unordered,
}

impl TimeFormat {
    /// The format of most of `cells`.
    pub(crate) fn detect(cells: &[&str]) -> Option<Self> {
        let filled = || cells.iter().filter(|cell| !cell.is_empty());
        let fitting = |format: Self| filled().filter_map(|cell| format.time_of(cell)).count();
        let half = filled().count() / 2;
        let mut common = [Self::Number, Self::Iso].into_iter();
        common.find(|&format| fitting(format) > half).or_else(|| {
            let scores = DATE_PATTERNS
                .iter()
                .map(|&pattern| fitting(Self::Pattern(pattern)));
            let scored: Vec<_> = scores.zip(DATE_PATTERNS).collect();
            let best = scored.iter().map(|&(count, _)| count).max()?;
            let winners: Vec<_> = scored.iter().filter(|&&(count, _)| count == best).collect();
            match winners[..] {
                _ if best <= half => None,
                [_, (_, second), ..] if second.starts_with("%m") => Some(Self::Unordered),
                _ => Some(Self::Pattern(winners[0].1)),
            }
        })
    }

    pub(crate) fn scale(self) -> TimeScale {
        match self {
            Self::Number => TimeScale::Numbers,
            _ => TimeScale::Dates,
        }
    }

    /// The time in `text`, or none if it has another form.
    pub(crate) fn time_of(self, text: &str) -> Option<Time> {
        match self {
            _ if text.is_empty() => Some(Time::NONE),
            Self::Number => (number::digits(text.as_bytes()).map(Time::of_digits))
                .or_else(|| number::parse(text).map(Time::of_number)),
            Self::Iso => {
                let pieces = Pieces::parse(text.strip_suffix(" UTC").unwrap_or(text)).ok()?;
                let offset = pieces
                    .to_numeric_offset()
                    .map_or(0, |offset| offset.seconds());
                Some(Time::of_date(
                    pieces.date(),
                    pieces.time().unwrap_or_default(),
                    offset,
                ))
            }
            Self::Pattern(pattern) => {
                let (date, length) = BrokenDownTime::parse_prefix(pattern, text).ok()?;
                // "%Y" also takes "24", which belongs to the patterns with "%y".
                let date = date.to_date().ok().filter(|date| date.year() >= 1000)?;
                let clock = match text.get(length..)? {
                    "" => civil::Time::midnight(),
                    rest => {
                        let clock = rest.strip_prefix(' ')?;
                        let mut patterns = CLOCK_PATTERNS.iter();
                        patterns.find_map(|pattern| civil::Time::strptime(pattern, clock).ok())?
                    }
                };
                Some(Time::of_date(date, clock, 0))
            }
            Self::Unordered => Some(Time(0)),
        }
    }
}
