//! The pieces from which `cvt` is put together.

use super::rows::LaneFn;
use crate::ptx::{Class, Type};

pub const TO_DOUBLE: LaneFn = lanewise!(rare |a: f32| f64::from(a));
pub const TO_SINGLE: LaneFn = lanewise!(rare |a: f64| a as f32);

/// Extends an integer to fill its lane.
pub fn extend(ty: Type) -> Option<LaneFn> {
    with_type!(ty, T in [u8, u16, u32, u64, i8, i16, i32, i64] =>
        lanewise!(|a: T| i128::from(a) as u64))
}

/// Clamps an extended integer to the range of `to`.
pub fn clamp(from_signed: bool, to: Type) -> Option<LaneFn> {
    with_type!(to, T in [u8, u16, u32, u64, i8, i16, i32, i64] => {
        fn clamped(value: i128) -> u64 {
            value.clamp(T::MIN.into(), T::MAX.into()) as u64
        }
        match from_signed {
            true => lanewise!(rare |a: i64| clamped(a.into())),
            false => lanewise!(rare |a: u64| clamped(a.into())),
        }
    })
}

/// From an extended integer to the nearest float.
pub fn to_float(from_signed: bool, to: Type) -> Option<LaneFn> {
    with_type!(to, float T => match from_signed {
        true => lanewise!(rare |a: i64| a as T),
        false => lanewise!(rare |a: u64| a as T),
    })
}

/// From a whole double to an extended integer, clamped. The second source stands in for NaN.
pub fn to_integer(to: Type) -> Option<LaneFn> {
    with_type!(to, T in [u8, u16, u32, u64, i8, i16, i32, i64] =>
        lanewise!(rare |a: f64, nan: u64| if a.is_nan() { nan } else { i128::from(a as T) as u64 }))
}
