//! Times, reduced to integers that keep their order.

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
    #[inline]
    pub fn of_nanoseconds(nanoseconds: i128) -> Self {
        if nanoseconds.unsigned_abs() <= FINE_DATES as u128 {
            return Self(nanoseconds as i64);
        }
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
}

/// What a file's times are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TimeScale {
    /// Plain numbers, such as years or Unix times.
    Numbers,
    /// Dates, with or without a time of day. One with no offset is in UTC.
    Dates,
}
