//! The ways in which files write times and dates.

use super::{
    number,
    time::{Time, TimeScale},
};
use jiff::{
    SignedDuration,
    civil::{self, DateTime},
    fmt::{strtime::BrokenDownTime, temporal::Pieces},
};

/// Dates that may have the day or the month first, in that order.
const TWO_WAY_PATTERNS: [[&str; 2]; 4] = [
    ["%d/%m/%Y", "%m/%d/%Y"],
    ["%d-%m-%Y", "%m-%d-%Y"],
    ["%d/%m/%y", "%m/%d/%y"],
    ["%d-%m-%y", "%m-%d-%y"],
];
/// The other ways to write a date besides ISO 8601. A weekday may come before any pattern, and a
/// time of day and an offset after it.
const DATE_PATTERNS: [&str; 22] = [
    "%Y/%m/%d",
    "%Y-%m-%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d %b %Y",
    "%d %B %Y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%d/%b/%Y",
    "%d%b%Y",
    "%b %d, %Y",
    "%B %d, %Y",
    "%b %d %Y",
    "%B %d %Y",
    "%m %d, %Y",
    "%b %d %H:%M:%S %z %Y",
    "%b %d %H:%M:%S UTC %Y",
    "%b %d %H:%M:%S %Y",
    "%Y-%m",
    "%b %Y",
    "%B %Y",
];
const CLOCK_PATTERNS: [&str; 4] = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// A year of two digits is one of the hundred from this one on.
const FIRST_SHORT_YEAR: i16 = 1940;
/// From this year on, two digits are as likely to mean the century before.
const FIRST_DOUBTFUL_YEAR: i16 = 2033;
const EPOCH: DateTime = civil::datetime(1970, 1, 1, 0, 0, 0, 0);

impl TimeScale {
    /// The time that `text` spells on this scale, in any form that a file may use and that can
    /// mean only one thing.
    pub fn parse(self, text: &str) -> Option<Time> {
        let format = match TimeFormat::detect(&[text])? {
            TimeFormat::Number if self == Self::Dates => TimeFormat::Digits,
            format => format,
        };
        let fits = format.scale() == self && !matches!(format, TimeFormat::DayOrMonth(_));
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
    /// Dates such as 20240131 and 20240131235959.
    Digits,
    Iso,
    Pattern(&'static str),
    /// Dates that fit both patterns in the first rows. Their times are provisional until
    /// [`DateClues`] has seen them all.
    DayOrMonth(&'static [&'static str; 2]),
    /// Text that is no date, under a time's name. It all counts as equal.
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
            let patterns = TWO_WAY_PATTERNS.as_flattened().iter().chain(&DATE_PATTERNS);
            let scored = patterns.map(|&pattern| (pattern, fitting(Self::Pattern(pattern))));
            let (best, count) = scored.rev().max_by_key(|&(_, count)| count)?;
            let is_tie = |pair: &&[&'static str; 2]| {
                pair[0] == best && fitting(Self::Pattern(pair[1])) == count
            };
            let tie = TWO_WAY_PATTERNS.iter().find(is_tie);
            (count > half).then(|| tie.map_or(Self::Pattern(best), Self::DayOrMonth))
        })
    }

    /// Whether the format can read each of `cells`.
    pub(crate) fn reads_all(self, cells: &[&str]) -> bool {
        cells.iter().all(|cell| self.time_of(cell).is_some())
    }

    pub(crate) fn scale(self) -> TimeScale {
        match self {
            Self::Number => TimeScale::Numbers,
            _ => TimeScale::Dates,
        }
    }

    /// Whether later rows can change what the first rows' dates mean.
    pub(crate) fn is_provisional(self) -> bool {
        matches!(self, Self::DayOrMonth(_)) || self.has_short_years()
    }

    /// Why its times may have no known order.
    pub(crate) fn why_unordered(self) -> Option<&'static str> {
        match self {
            Self::Unordered => Some("is neither a number nor a date"),
            Self::DayOrMonth(_) => Some("could have the day or the month first"),
            _ if self.has_short_years() => Some("is among dates whose century is unclear"),
            _ => None,
        }
    }

    fn has_short_years(self) -> bool {
        matches!(self, Self::Pattern(pattern) | Self::DayOrMonth(&[pattern, _]) if pattern.ends_with("%y"))
    }

    /// The time in `text`, or none if it has another form.
    pub(crate) fn time_of(self, text: &str) -> Option<Time> {
        match self {
            _ if text.is_empty() => Some(Time::NONE),
            Self::Number => (number::digits(text.as_bytes()).map(Time::of_digits))
                .or_else(|| number::parse(text).map(Time::of_number)),
            Self::Digits => digit_date(text),
            Self::Iso => {
                let pieces = Pieces::parse(text.strip_suffix(" UTC").unwrap_or(text)).ok()?;
                let offset = pieces.to_numeric_offset().unwrap_or(jiff::tz::Offset::UTC);
                let moment = pieces.date().to_datetime(pieces.time().unwrap_or_default());
                Some(time_at(moment, offset.seconds()))
            }
            Self::Pattern(pattern) => {
                parse(pattern, text).map(|(moment, offset)| time_at(moment, offset))
            }
            Self::DayOrMonth(patterns) => Some(provisional(patterns, text)),
            Self::Unordered => Some(Time::of_nanoseconds(0)),
        }
    }
}

fn time_at(moment: DateTime, offset_seconds: i32) -> Time {
    let since = moment.duration_since(EPOCH) - SignedDuration::from_secs(offset_seconds.into());
    Time::of_nanoseconds(since.as_nanos())
}

fn moment_of(time: Time) -> Option<DateTime> {
    let since = SignedDuration::from_nanos_i128(time.nanoseconds());
    EPOCH.checked_add(since).ok()
}

fn digit_date(text: &str) -> Option<Time> {
    number::digits(text.as_bytes()).filter(|_| matches!(text.len(), 8 | 10 | 12 | 14))?;
    let pair = |at: usize| {
        text.get(at..at + 2)
            .map_or(Some(0), |pair| pair.parse().ok())
    };
    let year = text[..4]
        .parse()
        .ok()
        .filter(|year| (1700..2200).contains(year))?;
    let moment = DateTime::new(year, pair(4)?, pair(6)?, pair(8)?, pair(10)?, pair(12)?, 0);
    Some(time_at(moment.ok()?, 0))
}

/// The local date and time in `text`, and its offset from UTC in seconds.
fn parse(pattern: &str, text: &str) -> Option<(DateTime, i32)> {
    let text = match text.split_once(' ') {
        Some((first, rest)) if WEEKDAYS.iter().any(|day| first.starts_with(day)) => rest,
        _ => text,
    };
    let (parts, length) = BrokenDownTime::parse_prefix(pattern, text).ok()?;
    let year = match parts.year()? {
        year if pattern.ends_with("%y") => FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100,
        // "%Y" also takes "24", which belongs to the patterns with "%y".
        year => Some(year).filter(|&year| year >= 1000)?,
    };
    let date = civil::Date::new(year, parts.month()?, parts.day().unwrap_or(1)).ok()?;
    let (clock, zone) = match text.get(length..)? {
        "" => (parts, ""),
        rest => {
            let rest = rest.strip_prefix([' ', ',', ':', 'T'])?.trim_start();
            let parse = |pattern| BrokenDownTime::parse_prefix(pattern, rest).ok();
            let (clock, length) = CLOCK_PATTERNS.into_iter().find_map(parse)?;
            (clock, rest.get(length..)?.trim_start())
        }
    };
    let offset = match zone {
        "" | "Z" | "UTC" | "GMT" => clock.offset(),
        _ => BrokenDownTime::parse("%z", zone.replace(':', ""))
            .ok()?
            .offset(),
    };
    let moment = date.to_datetime(clock.to_time().ok()?);
    Some((moment, offset.map_or(0, |offset| offset.seconds())))
}

/// The provisional time of text that is no date in either order.
fn no_date() -> Time {
    Time::of_nanoseconds(i128::MIN / 2)
}

/// The local time with the day first if that is a date, and otherwise with the month first.
///
/// The microseconds of such dates are rarely given, so the lowest bit of their count records which
/// it was. A date with an offset counts as no date, since its day could not be swapped later.
fn provisional(patterns: &[&str; 2], text: &str) -> Time {
    let read = |(pattern, mark): (&&str, i64)| {
        let (moment, _) = parse(pattern, text).filter(|&(_, offset)| offset == 0)?;
        let microseconds = time_at(moment, 0).microseconds();
        Some(Time::of_microseconds(microseconds & !1 | mark))
    };
    (patterns.iter().zip(0..).find_map(read)).unwrap_or_else(no_date)
}

/// What all of a file's provisional times show of their form.
pub(crate) struct DateClues {
    format: TimeFormat,
    has_day_first: bool,
    has_month_first: bool,
    is_doubtful: bool,
}

impl DateClues {
    pub(crate) fn new(format: TimeFormat) -> Self {
        Self {
            format,
            has_day_first: false,
            has_month_first: false,
            is_doubtful: false,
        }
    }

    pub(crate) fn note(&mut self, time: Time) {
        let Some(moment) = moment_of(time) else {
            self.is_doubtful |= time != Time::NONE;
            return;
        };
        self.is_doubtful |= self.format.has_short_years() && moment.year() >= FIRST_DOUBTFUL_YEAR;
        match time.microseconds() & 1 {
            0 => self.has_day_first |= moment.day() > 12,
            _ => self.has_month_first = true,
        }
    }

    pub(crate) fn are_conclusive(&self) -> bool {
        let has_two_ways = matches!(self.format, TimeFormat::DayOrMonth(_));
        !self.is_doubtful && (!has_two_ways || self.has_day_first != self.has_month_first)
    }

    /// What the provisional `time` stands for, given conclusive clues.
    pub(crate) fn settled(&self, time: Time) -> Time {
        let must_swap = self.has_month_first && matches!(self.format, TimeFormat::DayOrMonth(_));
        match moment_of(time).filter(|_| must_swap) {
            None => time,
            Some(_) if time.microseconds() & 1 == 1 => {
                Time::of_microseconds(time.microseconds() - 1)
            }
            Some(moment) => {
                let swapped = moment
                    .with()
                    .month(moment.day())
                    .day(moment.month())
                    .build();
                swapped.map_or(time, |moment| time_at(moment, 0))
            }
        }
    }
}
