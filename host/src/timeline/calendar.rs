//! Laying moments, steps and windows over the times of the rows. Dates are in UTC.

use super::{
    decimal::{self, Decimal, ONE},
    error::{Error, MAX_POINTS},
    moment::{DAY, Length, Moment, Size, WEEK, date_at, seconds_of},
};
use crate::read::{Time, TimeScale};
use jiff::{Span, Timestamp, civil::Date, tz::Offset};

/// Each unit of Unix time, and how many of it make a second.
const UNIX_UNITS: [(&str, Decimal); 4] = [
    ("seconds", 1),
    ("milliseconds", 1_000),
    ("microseconds", 1_000_000),
    ("nanoseconds", 1_000_000_000),
];
/// The unit is the longest one in which all times stay below this many seconds, the year 5138. The
/// next unit then starts in March 1973.
const UNIX_LIMIT: Decimal = 100_000_000_000 * ONE;
/// 5 January 1970.
const FIRST_MONDAY: Decimal = 4 * DAY;

/// What the rows' times are, and what they cover.
pub(super) struct Calendar {
    scale: TimeScale,
    /// The first and the last time.
    span: [Time; 2],
    unix_unit: (&'static str, Decimal),
}

impl Calendar {
    pub(super) fn new(scale: TimeScale, span: [Time; 2]) -> Self {
        let fits = |&(_, per_second): &(_, Decimal)| {
            let seconds = |time| decimal::of_number(time).abs() / per_second;
            scale == TimeScale::Dates || span.into_iter().all(|time| seconds(time) < UNIX_LIMIT)
        };
        let [longer_units @ .., shortest] = UNIX_UNITS;
        Self {
            scale,
            span,
            unix_unit: longer_units.into_iter().find(fits).unwrap_or(shortest),
        }
    }

    /// The unit of the rows' numbers as Unix times, and their first and last date.
    pub(super) fn as_unix_times(&self) -> Option<(&'static str, [Moment; 2])> {
        let dates = || {
            self.span
                .map(|time| Moment::Date(date_at(self.seconds(time))))
        };
        (self.scale == TimeScale::Numbers).then(|| (self.unix_unit.0, dates()))
    }

    /// The time that a row at `moment` has.
    pub(super) fn time_of(&self, moment: Moment) -> Result<Time, Error> {
        match (moment, self.scale) {
            (Moment::Number(_), TimeScale::Dates) => {
                Err(Error::NumberAmongDates(moment.to_string()))
            }
            (Moment::Date(date), TimeScale::Numbers) => Ok(self.time_at(seconds_of(date))),
            (Moment::Number(time) | Moment::Date(time), _) => Ok(time),
        }
    }

    /// The time `length` before `time`. A month before 31 March is the last day of February.
    pub(super) fn before(&self, time: Time, length: &Length) -> Result<Time, Error> {
        Ok(match self.size_of(length)? {
            Size::Plain(size) => decimal::to_number(decimal::of_number(time) - size),
            Size::Seconds(size) => self.time_at(self.seconds(time) - size),
            Size::Months(months) => {
                let seconds = self.seconds(time);
                let earlier = day_of(seconds)
                    .and_then(|day| day.checked_sub(Span::new().try_months(months).ok()?).ok())
                    .and_then(midnight_of);
                self.time_at(
                    earlier.map_or(-decimal::GREATEST, |day| day + seconds.rem_euclid(DAY)),
                )
            }
        })
    }

    /// The multiples of `step`, from the first that has a row at or before it to the first that has
    /// all. Weeks start on Mondays, and months are counted from a January.
    pub(super) fn multiples(&self, step: &Length) -> Result<Vec<Moment>, Error> {
        let dates = self.span.map(|time| self.seconds(time));
        let date = |seconds| day_of(seconds).map(|_| Moment::Date(date_at(seconds)));
        let out_of_range = || Error::OutOfRange(step.to_string());
        let each =
            |ends: [Decimal; 2], size: Decimal, moment: &dyn Fn(Decimal) -> Option<Moment>| {
                let [first, last] = ends.map(|end| (end + size - 1).div_euclid(size));
                if last - first >= MAX_POINTS as Decimal {
                    return Err(Error::TooManyPoints(step.to_string()));
                }
                let moments = (first..=last).map(|multiple| moment(multiple * size));
                moments.collect::<Option<_>>().ok_or_else(out_of_range)
            };
        match self.size_of(step)? {
            Size::Plain(size) => each(self.span.map(decimal::of_number), size, &|value| {
                (value <= decimal::GREATEST).then(|| Moment::Number(decimal::to_number(value)))
            }),
            Size::Seconds(size) => {
                let origin = if size % WEEK == 0 { FIRST_MONDAY } else { 0 };
                each(dates.map(|end| end - origin), size, &|at| date(origin + at))
            }
            Size::Months(months) => {
                let [Some(first), Some(last)] = dates.map(month_not_before) else {
                    return Err(out_of_range());
                };
                each([first, last], months.into(), &|at| {
                    date(start_of_month(at)?)
                })
            }
        }
    }

    fn size_of(&self, length: &Length) -> Result<Size, Error> {
        match self.scale == TimeScale::Dates && !length.has_unit() {
            true => Err(Error::NoUnit(length.to_string())),
            false => Ok(length.size),
        }
    }

    /// The seconds since 1970 of a row's time.
    fn seconds(&self, time: Time) -> Decimal {
        match self.scale {
            TimeScale::Numbers => decimal::of_number(time) / self.unix_unit.1,
            TimeScale::Dates => seconds_of(time),
        }
    }

    fn time_at(&self, seconds: Decimal) -> Time {
        match self.scale {
            TimeScale::Numbers => decimal::to_number(seconds.saturating_mul(self.unix_unit.1)),
            TimeScale::Dates => date_at(seconds),
        }
    }
}

fn day_of(seconds: Decimal) -> Option<Date> {
    let instant = Timestamp::from_microsecond(date_at(seconds).microseconds()).ok()?;
    Some(Offset::UTC.to_datetime(instant).date())
}

fn midnight_of(day: Date) -> Option<Decimal> {
    let instant = Offset::UTC.to_timestamp(day.into()).ok()?;
    Some(Decimal::from(instant.as_second()) * ONE)
}

/// Months are numbered from January of the year 0.
fn start_of_month(month: Decimal) -> Option<Decimal> {
    let year = i16::try_from(month.div_euclid(12)).ok()?;
    midnight_of(Date::new(year, month.rem_euclid(12) as i8 + 1, 1).ok()?)
}

fn month_not_before(seconds: Decimal) -> Option<Decimal> {
    let day = day_of(seconds)?;
    let month = 12 * Decimal::from(day.year()) + Decimal::from(day.month()) - 1;
    Some(month + Decimal::from(start_of_month(month)? < seconds))
}
