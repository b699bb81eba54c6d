//! Logic, shifts and bit fields.

use super::rows::LaneFn;
use crate::ptx::{Class, Type};

pub const LOOKUP: LaneFn = lanewise!(|a: u32, b: u32, c: u32, table: u32| {
    (0..8).fold(0, |result, row| {
        let literal = |value: u32, bit: u32| if row & bit == 0 { !value } else { value };
        let wanted = (table >> row & 1).wrapping_neg();
        result | wanted & literal(a, 4) & literal(b, 2) & literal(c, 1)
    })
});

pub const PERMUTE: LaneFn = lanewise!(rare |a: u32, b: u32, selectors: u32| {
    let bytes = concatenate(a, b).to_le_bytes();
    u32::from_le_bytes(std::array::from_fn(|position| {
        let selector = selectors >> (4 * position);
        let byte = bytes[selector as usize & 7];
        if selector & 8 == 0 {
            byte
        } else {
            (byte.cast_signed() >> 7).cast_unsigned()
        }
    }))
});

/// Instructions whose sources are all plain values, with the number of those.
pub fn plain(name: &str, ty: Type) -> Option<(LaneFn, usize)> {
    let (function, sources) = match name {
        "and" => (Some(lanewise!(|a: u64, b: u64| a & b)), 2),
        "or" => (Some(lanewise!(|a: u64, b: u64| a | b)), 2),
        "xor" => (Some(lanewise!(|a: u64, b: u64| a ^ b)), 2),
        "not" => (Some(lanewise!(|a: u64| !a)), 1),
        "cnot" => (
            with_type!(ty, T in [u16, u32, u64] => lanewise!(rare |a: T| T::from(a == 0))),
            1,
        ),
        "shl" => (
            with_type!(ty, integer T => lanewise!(|a: T, n: u32| a.unbounded_shl(n))),
            2,
        ),
        "shr" => (
            with_type!(ty, integer T => lanewise!(|a: T, n: u32| a.unbounded_shr(n))),
            2,
        ),
        "popc" => (
            with_type!(ty, T in [u32, u64] => lanewise!(|a: T| a.count_ones())),
            1,
        ),
        "clz" => (
            with_type!(ty, T in [u32, u64] => lanewise!(rare |a: T| a.leading_zeros())),
            1,
        ),
        "brev" => (
            with_type!(ty, T in [u32, u64] => lanewise!(rare |a: T| a.reverse_bits())),
            1,
        ),
        "bfe" => (extract(ty), 3),
        "bfi" => (insert(ty), 4),
        "lop3" if ty == Type::B32 => (Some(LOOKUP), 4),
        "prmt" if ty == Type::B32 => (Some(PERMUTE), 3),
        _ => return None,
    };
    Some((function?, sources))
}

fn extract(ty: Type) -> Option<LaneFn> {
    with_type!(ty, T in [u32, u64, i32, i64] => lanewise!(|a: T, start: u8, length: u8| {
        // Shifting up and down again extends the field's top bit, if the type is signed.
        let spare = T::BITS.saturating_sub(length.into());
        a.unbounded_shr(start.into()).unbounded_shl(spare).unbounded_shr(spare)
    }))
}

fn insert(ty: Type) -> Option<LaneFn> {
    with_type!(ty, T in [u32, u64] => lanewise!(|field: T, into: T, start: u8, length: u8| {
        let mask = (!T::MAX.unbounded_shl(length.into())).unbounded_shl(start.into());
        into & !mask | field.unbounded_shl(start.into()) & mask
    }))
}

/// The position of the highest bit that is not a sign bit, or the shift that would put it on top.
pub fn find_highest(as_shift: bool, ty: Type) -> Option<LaneFn> {
    with_type!(ty, T in [u32, u64, i32, i64] => {
        fn shift(a: T) -> Option<u32> {
            let magnitude = a ^ a.unbounded_shr(T::BITS);
            (magnitude != 0).then(|| magnitude.leading_zeros())
        }
        match as_shift {
            true => lanewise!(rare |a: T| shift(a).unwrap_or(u32::MAX)),
            false => lanewise!(rare |a: T| shift(a).map_or(u32::MAX, |shift| T::BITS - 1 - shift)),
        }
    })
}

pub fn funnel_shift(left: bool, clamp: bool) -> LaneFn {
    match (left, clamp) {
        (true, true) => lanewise!(|a: u32, b: u32, n: u32| concatenate(a, b) << n.min(32) >> 32),
        (true, false) => lanewise!(|a: u32, b: u32, n: u32| concatenate(a, b) << (n & 31) >> 32),
        (false, true) => lanewise!(|a: u32, b: u32, n: u32| concatenate(a, b) >> n.min(32)),
        (false, false) => lanewise!(|a: u32, b: u32, n: u32| concatenate(a, b) >> (n & 31)),
    }
}

/// Joins parts, lowest first. Sources beyond the last part must be zero.
pub fn pack(part_bytes: u8) -> Option<LaneFn> {
    if part_bytes == 4 {
        return Some(lanewise!(|low: u32, high: u32| concatenate(low, high)));
    }
    let part = Type {
        class: Class::Bits,
        bytes: part_bytes,
    };
    with_type!(part, T in [u8, u16] => lanewise!(rare |a: T, b: T, c: T, d: T| {
        [d, c, b, a].into_iter().fold(0, |whole, part| whole << T::BITS | u64::from(part))
    }))
}

pub const SHIFT_DOWN: LaneFn = lanewise!(|a: u64, bits: u32| a.unbounded_shr(bits));

fn concatenate(low: u32, high: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}
