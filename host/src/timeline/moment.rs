//! Points and lengths of time, as people write them.

use super::{
    decimal::{self, Decimal, ONE},
    error::Error,
};
use crate::read::{Time, TimeScale};
use jiff::Timestamp;
use std::{fmt, str::FromStr};

const NANOSECOND: Decimal = ONE / 1_000_000_000;
pub(super) const MICROSECOND: Decimal = ONE / 1_000_000;
pub(super) const DAY: Decimal = 86_400 * ONE;
pub(super) const WEEK: Decimal = 7 * DAY;

/// A point in time. It parses from a number, or from a date as a file may have it.
///
/// A date displays in UTC, without its time of day if that is midnight. `{:#}` always shows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Moment {
    /// A time on the scale of numbers.
    Number(Time),
    /// A time on the scale of dates. Rows with numbers are then taken for Unix times.
    Date(Time),
}

impl Moment {
    /// Whether it is a date with a time of day other than midnight in UTC.
    pub fn has_clock(self) -> bool {
        matches!(self, Self::Date(time) if seconds_of(time) % DAY != 0)
    }
}

/// The seconds since 1970 of a time on the scale of dates.
pub(super) fn seconds_of(date: Time) -> Decimal {
    date.nanoseconds() * NANOSECOND
}

/// The last time on the scale of dates that is not after `seconds`.
pub(super) fn date_at(seconds: Decimal) -> Time {
    Time::of_nanoseconds(seconds.div_euclid(NANOSECOND))
}

impl From<i64> for Moment {
    fn from(number: i64) -> Self {
        Self::Number(Time::of_whole(number))
    }
}

impl FromStr for Moment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let on = |scale: TimeScale| scale.parse(text.trim()).filter(|&time| time != Time::NONE);
        (on(TimeScale::Numbers).map(Self::Number))
            .or_else(|| on(TimeScale::Dates).map(Self::Date))
            .ok_or_else(|| Error::BadMoment(text.into()))
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(time) => match time.whole() {
                Some(whole) => write!(f, "{whole}"),
                None => write!(f, "{}", time.number()),
            },
            Self::Date(time) => match Timestamp::from_nanosecond(time.nanoseconds()) {
                Ok(date) if self.has_clock() || f.alternate() => write!(f, "{date}"),
                Ok(date) => write!(f, "{}", date.strftime("%Y-%m-%d")),
                Err(_) => write!(f, "{} microseconds after 1970", time.microseconds()),
            },
        }
    }
}

/// A step or a window. It parses from a positive number, alone or with a unit: `s`, `min`, `h`, `d`,
/// `w`, `mo` or `y`. Months and years are those of the calendar, and must be whole.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Length {
    pub(super) size: Size,
    text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Size {
    /// In whatever the rows' numbers count.
    Plain(Decimal),
    Seconds(Decimal),
    Months(i32),
}

impl Length {
    /// Whether it has a unit, so that rows with numbers are taken for Unix times.
    pub fn has_unit(&self) -> bool {
        !matches!(self.size, Size::Plain(_))
    }
}

fn size_of(text: &str) -> Option<Size> {
    let number = text.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let time = (TimeScale::Numbers.parse(number.trim())).filter(|&time| time != Time::NONE)?;
    let count = Some(decimal::of_number(time)).filter(|n| (1..=decimal::GREATEST).contains(n))?;
    let seconds = |each: Decimal| {
        let seconds = count.checked_mul(each / ONE)?;
        (seconds % MICROSECOND == 0 && seconds <= decimal::GREATEST)
            .then_some(Size::Seconds(seconds))
    };
    let months = |each: i32| {
        let whole = i32::try_from(time.whole()?).ok()?;
        whole.checked_mul(each).map(Size::Months)
    };
    match &text[number.len()..] {
        "" => Some(Size::Plain(count)),
        "s" | "sec" | "second" | "seconds" => seconds(ONE),
        "min" | "minute" | "minutes" => seconds(60 * ONE),
        "h" | "hour" | "hours" => seconds(3_600 * ONE),
        "d" | "day" | "days" => seconds(DAY),
        "w" | "week" | "weeks" => seconds(WEEK),
        "mo" | "month" | "months" => months(1),
        "y" | "year" | "years" => months(12),
        _ => None,
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim().to_owned();
        match size_of(&text.to_ascii_lowercase()) {
            Some(size) => Ok(Self { size, text }),
            None => Err(Error::BadLength(text)),
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
