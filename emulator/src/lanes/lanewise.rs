//! Turns an operation on one lane's values into one on whole rows.

use super::rows::{Mask, Reg, Row, blend, each};
use super::vectors::vectorised;
use crate::limits::WARP_SIZE;

#[inline(always)]
pub fn apply(rows: &mut [Row], dst: Reg, src: &[Reg; 4], mask: Mask, op: impl Fn([u64; 4]) -> u64) {
    vectorised(
        #[inline(always)]
        || {
            let (a, b) = (&rows[src[0].index()], &rows[src[1].index()]);
            let (c, d) = (&rows[src[2].index()], &rows[src[3].index()]);
            let mut result = [0; WARP_SIZE];
            for lane in 0..WARP_SIZE {
                result[lane] = op([a[lane], b[lane], c[lane], d[lane]]);
            }
            blend(&mut rows[dst.index()], &result, mask);
        },
    )
}

pub fn apply_singly(
    rows: &mut [Row],
    dst: Reg,
    src: &[Reg; 4],
    mask: Mask,
    op: fn([u64; 4]) -> u64,
) {
    for lane in each(mask) {
        rows[dst.index()][lane] = op(src.map(|reg| rows[reg.index()][lane]));
    }
}

/// A type that a lane can hold.
pub trait Value: Copy {
    fn from_lane(bits: u64) -> Self;
    fn into_lane(self) -> u64;
}

macro_rules! integer_values {
    ($($ty:ty as $unsigned:ty),*) => {$(
        impl Value for $ty {
            fn from_lane(bits: u64) -> Self {
                bits as Self
            }
            fn into_lane(self) -> u64 {
                self as $unsigned as u64
            }
        }
    )*};
}
integer_values!(u8 as u8, u16 as u16, u32 as u32, u64 as u64);
integer_values!(i8 as u8, i16 as u16, i32 as u32, i64 as u64);

impl Value for f32 {
    fn from_lane(bits: u64) -> Self {
        Self::from_bits(bits as u32)
    }
    fn into_lane(self) -> u64 {
        self.to_bits().into()
    }
}

impl Value for f64 {
    fn from_lane(bits: u64) -> Self {
        Self::from_bits(bits)
    }
    fn into_lane(self) -> u64 {
        self.to_bits()
    }
}

/// Makes a [`LaneFn`] of a closure over one lane's values.
///
/// `rare` marks one that is seldom used or would not vectorise. It is far quicker to compile.
macro_rules! lanewise {
    (rare $($closure:tt)+) => { lanewise!(@apply_singly $($closure)+) };
    (@$apply:ident |$($name:ident: $ty:ty),+| $body:expr) => {
        (|rows, dst, src, mask| {
            $crate::lanes::lanewise::$apply(rows, dst, src, mask, |[$($name,)+ ..]| {
                $(let $name = <$ty as $crate::lanes::lanewise::Value>::from_lane($name);)+
                $crate::lanes::lanewise::Value::into_lane($body)
            })
        }) as $crate::lanes::rows::LaneFn
    };
    ($($closure:tt)+) => { lanewise!(@apply $($closure)+) };
}

/// Evaluates `$body` with `$T` as the Rust type for `$ty`, or gives None if it is not listed.
macro_rules! with_type {
    ($ty:expr, $T:ident in [$($rust:ident),+] => $body:expr) => {
        match ($ty.class, $ty.bytes) {
            $(with_type!(@pattern $rust) => {
                type $T = $rust;
                Some($body)
            })+
            _ => None,
        }
    };
    ($ty:expr, integer $T:ident => $body:expr) => {
        with_type!($ty, $T in [u16, u32, u64, i16, i32, i64] => $body)
    };
    ($ty:expr, float $T:ident => $body:expr) => { with_type!($ty, $T in [f32, f64] => $body) };
    (@pattern u8) => { (Class::Bits | Class::Unsigned, 1) };
    (@pattern u16) => { (Class::Bits | Class::Unsigned, 2) };
    (@pattern u32) => { (Class::Bits | Class::Unsigned, 4) };
    (@pattern u64) => { (Class::Bits | Class::Unsigned, 8) };
    (@pattern i8) => { (Class::Signed, 1) };
    (@pattern i16) => { (Class::Signed, 2) };
    (@pattern i32) => { (Class::Signed, 4) };
    (@pattern i64) => { (Class::Signed, 8) };
    (@pattern f32) => { (Class::Float, 4) };
    (@pattern f64) => { (Class::Float, 8) };
}
