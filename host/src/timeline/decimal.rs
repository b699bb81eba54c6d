//! Decimal arithmetic on times. With floats, 0.3 − 0.1 would fall short of a row at 0.2.

use crate::read::Time;

/// A number in units of 10⁻¹⁸. Any time fits, and so does the sum of several.
pub(super) type Decimal = i128;

const PLACES: usize = 18;
pub(super) const ONE: Decimal = 10i128.pow(PLACES as u32);
/// The size up to which a [`Time`] keeps whole numbers exactly.
pub(super) const GREATEST: Decimal = 4 * ONE * ONE;

/// The value of a time on the scale of numbers. Digits past the last place are cut.
pub(super) fn of_number(time: Time) -> Decimal {
    if let Some(whole) = time.whole() {
        return Decimal::from(whole) * ONE;
    }
    // A float displays as the shortest digits that give it back, which are the ones written.
    let text = time.number().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let digits = format!("{whole}{fraction:0<PLACES$.PLACES$}");
    digits.parse().unwrap_or(-GREATEST)
}

/// The time that a row with this number has.
pub(super) fn to_number(value: Decimal) -> Time {
    let value = value.clamp(-2 * GREATEST, 2 * GREATEST);
    if value % ONE == 0 {
        return Time::of_whole((value / ONE) as i64);
    }
    let number = format!("{value}e-{PLACES}").parse();
    Time::of_number(number.expect("digits with an exponent are a float"))
}
