//! The comparisons of `setp`.

use super::lanewise::Value;
use super::rows::{CompareFn, those};
use super::vectors::vectorised;
use crate::memory::address;
use crate::ptx::{Class, Type};

macro_rules! comparison {
    (|$a:ident, $b:ident: $ty:ty| $test:expr) => {
        (|left, right| {
            vectorised(
                #[inline(always)]
                || {
                    those(|lane| {
                        let ($a, $b) =
                            (<$ty>::from_lane(left[lane]), <$ty>::from_lane(right[lane]));
                        $test
                    })
                },
            )
        }) as CompareFn
    };
}

pub const EQUAL_32: CompareFn = comparison!(|a, b: u32| a == b);
/// Whether a generic address lies in the window that starts at the second operand.
pub const IN_WINDOW: CompareFn = comparison!(|a, start: u64| address::is_in_window(a, start));

pub fn named(name: &str, ty: Type) -> Option<CompareFn> {
    if ty.is_float() {
        return with_type!(ty, float T => match name {
            "eq" => comparison!(|a, b: T| a == b),
            "ne" => comparison!(|a, b: T| a != b && !a.is_nan() && !b.is_nan()),
            "lt" => comparison!(|a, b: T| a < b),
            "le" => comparison!(|a, b: T| a <= b),
            "gt" => comparison!(|a, b: T| a > b),
            "ge" => comparison!(|a, b: T| a >= b),
            "equ" => comparison!(|a, b: T| a == b || a.is_nan() || b.is_nan()),
            "neu" => comparison!(|a, b: T| a != b),
            "ltu" => comparison!(|a, b: T| a < b || a.is_nan() || b.is_nan()),
            "leu" => comparison!(|a, b: T| a <= b || a.is_nan() || b.is_nan()),
            "gtu" => comparison!(|a, b: T| a > b || a.is_nan() || b.is_nan()),
            "geu" => comparison!(|a, b: T| a >= b || a.is_nan() || b.is_nan()),
            "num" => comparison!(|a, b: T| !a.is_nan() && !b.is_nan()),
            "nan" => comparison!(|a, b: T| a.is_nan() || b.is_nan()),
            _ => return None,
        });
    }
    with_type!(ty, integer T => match (name, ty.class) {
        ("eq", _) => comparison!(|a, b: T| a == b),
        ("ne", _) => comparison!(|a, b: T| a != b),
        (_, Class::Bits) => return None,
        ("lt", _) | ("lo", Class::Unsigned) => comparison!(|a, b: T| a < b),
        ("le", _) | ("ls", Class::Unsigned) => comparison!(|a, b: T| a <= b),
        ("gt", _) | ("hi", Class::Unsigned) => comparison!(|a, b: T| a > b),
        ("ge", _) | ("hs", Class::Unsigned) => comparison!(|a, b: T| a >= b),
        _ => return None,
    })
}
