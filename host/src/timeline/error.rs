//! Why there is no timeline.

/// The most points that a step may give.
pub(super) const MAX_POINTS: usize = 20_000_000;

/// Why there is no timeline. Text from the caller is quoted with its control characters escaped.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is no [`Moment`](super::Moment).
    #[error("{0:?} is no time; write a number, or a date such as 2024-01-31 or 2024-01-31T18:00")]
    BadMoment(String),
    /// The text is no [`Length`](super::Length).
    #[error(
        "{0:?} is no length of time; write a number above 0, alone or with s, min, h, d or w, \
         or a whole one with mo or y"
    )]
    BadLength(String),
    /// A time was given as a number, where the rows have dates.
    #[error("the time {0} is a number, but the rows have dates; write a date such as 2024-01-31")]
    NumberAmongDates(String),
    /// A step or window has no unit, where the rows have dates.
    #[error("the length {0} has no unit, but the rows have dates; write {0}d, {0}mo or the like")]
    NoUnit(String),
    /// The step is too short for the time that the rows span.
    #[error("a step of {0} gives more than {MAX_POINTS} points; take a longer one")]
    TooManyPoints(String),
    /// The step leads past the year 9999, or past the greatest number that a time can be.
    #[error("a step of {0} leads past the last time that can be written; take a shorter one")]
    OutOfRange(String),
    /// There is nothing to step through.
    #[error("every row's time is empty; name another column as the time")]
    NoTimes,
    /// The rows were edited, and one names a pair that their graph lacks.
    #[error("a row names a pair of vertices that is not among the rows' pairs")]
    UnknownPair,
}
