//! Floating-point arithmetic, rounded to nearest. Approximate instructions get the exact result.

use super::rows::LaneFn;
use crate::ptx::{Class, Type};

pub const FLUSH_SUBNORMAL: LaneFn = lanewise!(rare |a: f32| flush(a));

pub fn flush(value: f32) -> f32 {
    if value.is_subnormal() {
        0f32.copysign(value)
    } else {
        value
    }
}

/// An instruction's function, with the number of its sources.
pub fn named(name: &str, ty: Type) -> Option<(LaneFn, usize)> {
    with_type!(ty, float T => {
        // Unlike Rust's own minimum and maximum, PTX's put -0 below +0.
        fn pick(a: T, b: T, lesser: bool) -> T {
            if b.is_nan() || !a.is_nan() && a.total_cmp(&b).is_lt() == lesser { a } else { b }
        }
        match name {
            "add" => (lanewise!(rare |a: T, b: T| a + b), 2),
            "sub" => (lanewise!(rare |a: T, b: T| a - b), 2),
            "mul" => (lanewise!(rare |a: T, b: T| a * b), 2),
            "div" => (lanewise!(rare |a: T, b: T| a / b), 2),
            "fma" | "mad" => (lanewise!(rare |a: T, b: T, c: T| a.mul_add(b, c)), 3),
            "min" => (lanewise!(rare |a: T, b: T| pick(a, b, true)), 2),
            "max" => (lanewise!(rare |a: T, b: T| pick(a, b, false)), 2),
            "copysign" => (lanewise!(rare |sign: T, b: T| b.copysign(sign)), 2),
            "neg" => (lanewise!(rare |a: T| -a), 1),
            "abs" => (lanewise!(rare |a: T| a.abs()), 1),
            "rcp" => (lanewise!(rare |a: T| a.recip()), 1),
            "sqrt" => (lanewise!(rare |a: T| a.sqrt()), 1),
            "rsqrt" => (lanewise!(rare |a: T| a.sqrt().recip()), 1),
            "ex2" => (lanewise!(rare |a: T| a.exp2()), 1),
            "lg2" => (lanewise!(rare |a: T| a.log2()), 1),
            "sin" => (lanewise!(rare |a: T| a.sin()), 1),
            "cos" => (lanewise!(rare |a: T| a.cos()), 1),
            "tanh" => (lanewise!(rare |a: T| a.tanh()), 1),
            _ => return None,
        }
    })
}

/// Clamps to the range from 0 to 1, and makes NaN 0.
pub fn saturate(ty: Type) -> Option<LaneFn> {
    with_type!(ty, float T => lanewise!(rare |a: T| if a > 0.0 { a.min(1.0) } else { 0.0 }))
}

/// Rounds to a whole number as the modifier `mode` says.
pub fn round(mode: &str, ty: Type) -> Option<LaneFn> {
    with_type!(ty, float T => match mode {
        "rni" => lanewise!(rare |a: T| a.round_ties_even()),
        "rzi" => lanewise!(rare |a: T| a.trunc()),
        "rmi" => lanewise!(rare |a: T| a.floor()),
        "rpi" => lanewise!(rare |a: T| a.ceil()),
        _ => return None,
    })
}
