//! Arithmetic on 512 counters side by side, stored as bit planes: plane `k` holds bit `k` of each.
//!
//! ```text
//! for each 64 rows:
//!     for each 8 of them: carry = add the 8 rows to planes 0 to 2
//!     carry = add the 8 carries to planes 3 to 5
//!     ripple that carry through the higher planes
//! for each 8 of the last few rows: add them to planes 0 to 2, and ripple the carry
//! ```
//!
//! Eight rows go through a tree of carry-save adders (Harley and Seal), so a row costs a few
//! instructions however large the counts grow. For two sets of counters, the sum of their products
//! is the sum over all pairs of planes of `popcount(a[i] & b[j]) << (i + j)`.
//!
//! The long functions are compiled once for each instruction set. Inlined copies in every caller
//! would gain a few nanoseconds an anchor, and add minutes to a build.

use super::rows::RowView;
use crate::{
    graph::Link,
    runtime::simd::{Isa, vectorised},
};
use bytemuck::{Zeroable, cast};

/// How many edges ahead a row is prefetched.
pub(crate) const LOOKAHEAD: usize = 32;
/// The planes that stay in registers while adding.
pub(super) const LOW_PLANES: usize = 3;
/// Enough planes for any degree.
pub(super) const MAX_PLANES: usize = u32::BITS as usize;

/// The planes of one set of counters.
pub(super) type Planes<I> = [<I as Isa>::Bits; MAX_PLANES];

/// Adds the two rows of each edge to the two sets of `sums`. No sum may need more than `height`
/// planes. For each row it adds, it prefetches one of `later`.
#[inline(never)]
pub(super) fn add_rows<I: Isa>(
    isa: I,
    sums: &mut [Planes<I>; 2],
    height: usize,
    rows: RowView,
    edges: &[Link],
    later: &[Link],
) {
    vectorised!(isa, move || add_rows_inline(
        isa, sums, height, rows, edges, later
    ));
}

#[inline(always)]
fn add_rows_inline<I: Isa>(
    isa: I,
    sums: &mut [Planes<I>; 2],
    height: usize,
    rows: RowView,
    edges: &[Link],
    mut later: &[Link],
) {
    assert!((LOW_PLANES..=MAX_PLANES).contains(&height));
    let zero = I::Bits::zeroed();
    let mut low = [[zero; LOW_PLANES]; 2];
    for set in 0..2 {
        low[set].copy_from_slice(&sums[set][..LOW_PLANES]);
    }

    let (groups, rest) = edges.as_chunks::<64>();
    for group in groups {
        let mut carries = [[zero; 8]; 2];
        for (turn, eight) in group.as_chunks().0.iter().enumerate() {
            prefetch_eight(rows, &mut later);
            for set in 0..2 {
                carries[set][turn] = add_eight(isa, &mut low[set], rows.load::<I>(eight, set));
            }
        }
        for set in 0..2 {
            let (middle, high) = sums[set][LOW_PLANES..height]
                .split_first_chunk_mut()
                .expect("64 rows need seven planes");
            let carry = add_eight(isa, middle, carries[set]);
            ripple(isa, high, carry);
        }
    }
    for few in rest.chunks(8) {
        prefetch_eight(rows, &mut later);
        let eight = padded(few, rows.empty_edge());
        for set in 0..2 {
            let carry = add_eight(isa, &mut low[set], rows.load::<I>(&eight, set));
            ripple(isa, &mut sums[set][LOW_PLANES..height], carry);
        }
    }
    for set in 0..2 {
        sums[set][..LOW_PLANES].copy_from_slice(&low[set]);
    }
}

/// Prefetches the rows of up to eight of `edges`, and removes those.
#[inline(always)]
fn prefetch_eight(rows: RowView, edges: &mut &[Link]) {
    if let Some((&eight, rest)) = edges.split_first_chunk::<8>() {
        for edge in eight {
            rows.prefetch(edge);
        }
        *edges = rest;
    } else {
        rows.prefetch_all(std::mem::take(edges));
    }
}

/// Adds `carry` to the lowest of `planes`.
#[inline(always)]
fn ripple<I: Isa>(isa: I, planes: &mut [I::Bits], mut carry: I::Bits) {
    for plane in planes {
        (*plane, carry) = (isa.xor(*plane, carry), isa.and(*plane, carry));
    }
    debug_assert!(isa.is_zero(carry), "a counter outgrew its planes");
}

/// The first eight of `edges`, filled up with `padding`.
#[inline(always)]
fn padded(edges: &[Link], padding: Link) -> [Link; 8] {
    match edges.first_chunk() {
        Some(&eight) => eight,
        None => std::array::from_fn(|lane| {
            std::hint::select_unpredictable(
                lane < edges.len(),
                edges[lane.min(edges.len() - 1)],
                padding,
            )
        }),
    }
}

/// Adds eight rows to three planes, and returns the carry out of them.
#[inline(always)]
fn add_eight<I: Isa>(
    isa: I,
    [ones, twos, fours]: &mut [I::Bits; 3],
    rows: [I::Bits; 8],
) -> I::Bits {
    let (a, b) = (
        isa.carry_save(ones, rows[0], rows[1]),
        isa.carry_save(ones, rows[2], rows[3]),
    );
    let first = isa.carry_save(twos, a, b);
    let (a, b) = (
        isa.carry_save(ones, rows[4], rows[5]),
        isa.carry_save(ones, rows[6], rows[7]),
    );
    let second = isa.carry_save(twos, a, b);
    isa.carry_save(fours, first, second)
}

/// Adds `n * (n - 1) / 2` for each counter `n` of `planes` to the 64-bit lanes of `sums`.
#[inline(never)]
pub(super) fn add_pairs<I: Isa>(isa: I, planes: &[I::Bits], sums: &mut I::Bits) {
    vectorised!(isa, move || {
        // Bit `i` alone holds 2^(i-1) * (2^i - 1) pairs, which is the sum over j < i of
        // 2^(i-1+j). With a lower bit `j` it holds 2^(i+j) more.
        let mut lanes = *sums;
        for (i, &high) in planes.iter().enumerate() {
            for (j, &low) in planes[..i].iter().enumerate() {
                lanes = isa.add_ones(lanes, high, (i + j - 1) as u32);
                lanes = isa.add_ones(lanes, isa.and(high, low), (i + j) as u32);
            }
        }
        *sums = lanes;
    });
}

/// Adds the product of each counter of `planes` with its peer to the 64-bit lanes of `sums`.
#[inline(never)]
pub(super) fn add_products<I: Isa>(
    isa: I,
    planes: &[I::Bits],
    peers: &[I::Bits],
    sums: &mut I::Bits,
) {
    vectorised!(isa, move || {
        let mut lanes = *sums;
        for (i, &own) in planes.iter().enumerate() {
            for (j, &peer) in peers.iter().enumerate() {
                lanes = isa.add_ones(lanes, isa.and(own, peer), (i + j) as u32);
            }
        }
        *sums = lanes;
    });
}

/// Turns eight planes into one byte for each counter, chunk by chunk: bit `j` of a byte of plane
/// `k` becomes bit `k` of that byte of result `j`.
#[inline(never)]
pub(super) fn transposed<I: Isa>(isa: I, planes: &[I::Bits; 8]) -> [I::Bits; 8] {
    vectorised!(isa, move || transposed_inline(isa, *planes))
}

#[inline(always)]
fn transposed_inline<I: Isa>(isa: I, mut planes: [I::Bits; 8]) -> [I::Bits; 8] {
    // Each round swaps the corners of squares twice as large as the round before.
    for (step, corner) in [(1, 0x55u8), (2, 0x33), (4, 0x0f)] {
        let corner = cast([corner; 64]);
        for pair in 0..4 {
            let first = pair / step * 2 * step + pair % step;
            let moved = isa.shift_right(planes[first], step as u32);
            let changed = isa.and(isa.xor(moved, planes[first + step]), corner);
            planes[first + step] = isa.xor(planes[first + step], changed);
            planes[first] = isa.xor(planes[first], isa.shift_left(changed, step as u32));
        }
    }
    planes
}
