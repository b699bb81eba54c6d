//! The operations of `atom` and `red`.

use super::float::flush;
use super::lanewise::Value;
use super::rows::AtomicFn;
use crate::ptx::{Class, Type};

macro_rules! update {
    (|$old:ident, $b:ident: $ty:ty| $new:expr) => {
        (|old, b, _| {
            let ($old, $b) = (<$ty>::from_lane(old), <$ty>::from_lane(b));
            Value::into_lane($new)
        }) as AtomicFn
    };
}

pub fn named(name: &str, ty: Type, in_shared: bool) -> Option<AtomicFn> {
    match (name, ty) {
        ("add", Type::F32) if in_shared => Some(update!(|old, b: f32| old + b)),
        ("add", Type::F32) => Some(update!(|old, b: f32| flush(flush(old) + flush(b)))),
        ("add", Type::F64) => Some(update!(|old, b: f64| old + b)),
        _ => with_type!(ty, integer T => match name {
            "add" => update!(|old, b: T| old.wrapping_add(b)),
            "min" => update!(|old, b: T| old.min(b)),
            "max" => update!(|old, b: T| old.max(b)),
            "and" => update!(|old, b: T| old & b),
            "or" => update!(|old, b: T| old | b),
            "xor" => update!(|old, b: T| old ^ b),
            "inc" => update!(|old, b: T| if old >= b { 0 } else { old + 1 }),
            "dec" => update!(|old, b: T| if old == 0 || old > b { b } else { old.wrapping_sub(1) }),
            "exch" => |_, b, _| b,
            "cas" => |old, b, c| if T::from_lane(old) == T::from_lane(b) { c } else { old },
            _ => return None,
        }),
    }
}
