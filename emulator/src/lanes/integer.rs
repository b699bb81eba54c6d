//! Integer arithmetic. Each function gives None for a type that its instruction does not have.

use super::rows::LaneFn;
use crate::ptx::{Class, Type};

pub const COPY: LaneFn = lanewise!(|a: u64| a);
// The low bits of a sum do not depend on the high ones, so these serve every width.
pub const ADD: LaneFn = lanewise!(|a: u64, b: u64| a.wrapping_add(b));
pub const SUBTRACT: LaneFn = lanewise!(|a: u64, b: u64| a.wrapping_sub(b));
pub const ADD_WITH_CARRY: LaneFn =
    lanewise!(|a: u64, b: u64, carry: u64| a.wrapping_add(b).wrapping_add(carry & 1));
pub const SUBTRACT_WITH_BORROW: LaneFn =
    lanewise!(|a: u64, b: u64, borrow: u64| a.wrapping_sub(b).wrapping_sub(borrow & 1));

/// Instructions without modifiers, with the number of their sources.
pub fn plain(name: &str, ty: Type) -> Option<(LaneFn, usize)> {
    Some(match name {
        "neg" if ty.is_signed() => (lanewise!(|a: u64| a.wrapping_neg()), 1),
        "abs" => (
            with_type!(ty, T in [i16, i32, i64] => lanewise!(|a: T| a.wrapping_abs()))?,
            1,
        ),
        "min" => (
            with_type!(ty, integer T => lanewise!(|a: T, b: T| a.min(b)))?,
            2,
        ),
        "max" => (
            with_type!(ty, integer T => lanewise!(|a: T, b: T| a.max(b)))?,
            2,
        ),
        // Division by zero gives an unspecified value, not a trap.
        "div" => {
            let divide = with_type!(ty, integer T =>
                lanewise!(rare |a: T, b: T| if b == 0 { !0 } else { a.wrapping_div(b) }));
            (divide?, 2)
        }
        "rem" => {
            let remainder = with_type!(ty, integer T =>
                lanewise!(rare |a: T, b: T| if b == 0 { !0 } else { a.wrapping_rem(b) }));
            (remainder?, 2)
        }
        "sad" => {
            let sum = with_type!(ty, integer T =>
                lanewise!(rare |a: T, b: T, c: T| c.wrapping_add(a.abs_diff(b) as T)));
            (sum?, 3)
        }
        _ => return None,
    })
}

pub fn saturating(subtract: bool, ty: Type) -> Option<LaneFn> {
    with_type!(ty, T in [i32] => match subtract {
        true => lanewise!(rare |a: T, b: T| a.saturating_sub(b)),
        false => lanewise!(rare |a: T, b: T| a.saturating_add(b)),
    })
}

/// The carry out of `a + b + c`, or the borrow out of `a - b - c`.
pub fn carry_out(subtract: bool, ty: Type) -> Option<LaneFn> {
    with_type!(Type { class: Class::Bits, ..ty }, T in [u32, u64] => match subtract {
        true => lanewise!(rare |a: T, b: T, c: u8| u8::from(a.borrowing_sub(b, c & 1 == 1).1)),
        false => lanewise!(rare |a: T, b: T, c: u8| u8::from(a.carrying_add(b, c & 1 == 1).1)),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Low,
    High,
    Wide,
}

/// That part of `a * b`, plus `c`.
pub fn multiply_add(part: Product, ty: Type) -> Option<LaneFn> {
    match part {
        Product::Low => with_type!(Type { class: Class::Bits, ..ty }, T in [u16, u32, u64] =>
            lanewise!(|a: T, b: T, c: T| a.wrapping_mul(b).wrapping_add(c))),
        Product::High => with_type!(ty, integer T => lanewise!(rare |a: T, b: T, c: T| {
            let product = i128::from(a).wrapping_mul(b.into());
            c.wrapping_add((product >> T::BITS) as T)
        })),
        Product::Wide => with_type!(ty, T in [u16, u32, i16, i32] =>
            lanewise!(|a: T, b: T, c: i64| i64::from(a).wrapping_mul(b.into()).wrapping_add(c))),
    }
}

/// That part of the 48-bit product of the low 24 bits of `a` and `b`, plus `c`.
pub fn multiply_add_24(part: Product, ty: Type) -> Option<LaneFn> {
    with_type!(ty, T in [u32, i32] => {
        fn product(a: T, b: T) -> i64 {
            i64::from(a << 8 >> 8) * i64::from(b << 8 >> 8)
        }
        match part {
            Product::Low => lanewise!(rare |a: T, b: T, c: T| c.wrapping_add(product(a, b) as T)),
            Product::High => {
                lanewise!(rare |a: T, b: T, c: T| c.wrapping_add((product(a, b) >> 16) as T))
            }
            Product::Wide => return None,
        }
    })
}
