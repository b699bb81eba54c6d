//! Peeling dense edges, without visiting their butterflies.
//!
//! Call the vertices of one side rows and those of the other columns. A table holds the wedges
//! between each two rows. The support of the edge from row `u` to column `x` is then the sum, over
//! the other rows `w` of `x`, of `wedges[u][w] - 1`. Removing an edge changes two entries for each
//! row of its column, however many butterflies it was in.
//!
//! Supports are summed only when they may have reached the level. A row's clock counts the wedges
//! that it has lost, and each of those costs any edge of the row at most one butterfly.
//!
//! ```text
//! key of an edge = its support when last summed + its row's clock at that time
//! repeat:
//!     sum the support of each edge with key - clock <= level
//!     remove those whose support is at most the level; if there are none, raise the level
//! ```

use super::{
    part::{Part, Wedges},
    rounds::in_rounds,
};
use crate::{
    Side,
    peel::{cost, remnant::Remnant},
    runtime::Work,
};

/// The table may have this many pairs of rows for each edge, which bounds its memory.
const PAIRS_PER_EDGE: usize = 16;
/// What summing a support costs beyond its terms, in terms: mostly waiting for its column.
const TERMS_PER_SUM: usize = 100;
/// The table wins if the supports add up to this many times the terms that it is expected to sum.
/// To measure it, time both ways of peeling on graphs of rising density.
const MIN_SUPPORT_PER_TERM: f64 = 0.3;
/// A thread must have this many wedges to repay meeting the others after every round.
const WEDGES_PER_PART: u64 = 1 << 22;
/// Every part has its own copy of the columns, so more would take too much memory.
const MAX_PARTS: usize = 16;
/// The most edges that one round removes, so that progress is reported often.
const EDGES_PER_ROUND: usize = 1 << 12;

/// The side for the rows, if the table of either fits, and the terms in all the supports.
fn rows(remnant: &Remnant) -> Option<(Side, u64)> {
    let fits = |&side: &Side| {
        let rows = remnant.lists(side).vertex_count();
        rows.saturating_mul(rows) <= PAIRS_PER_EDGE * remnant.edge_count()
    };
    let with_terms = |side: Side| (side, cost::wedges_through(remnant.lists(side.other())));
    let sides = Side::BOTH.into_iter().filter(fits);
    sides.map(with_terms).min_by_key(|&(_, terms)| terms)
}

#[cfg(test)]
pub(super) fn fits(remnant: &Remnant) -> bool {
    rows(remnant).is_some()
}

pub(super) fn is_worthwhile(remnant: &Remnant, support_sum: u64) -> bool {
    rows(remnant).is_some_and(|(_, terms)| {
        // A tick of the clock costs an edge a butterfly about as often as a path of three edges
        // closes to one. The rarer that is, the more often a support is summed in vain.
        let paths: f64 = remnant
            .end_degrees()
            .map(|[a, b]| f64::from(a) * f64::from(b))
            .sum();
        let sums_per_edge = paths / support_sum as f64;
        let terms = terms as f64 + (TERMS_PER_SUM * remnant.edge_count()) as f64;
        support_sum as f64 >= MIN_SUPPORT_PER_TERM * sums_per_edge * terms
    })
}

/// Peels every edge from `level` on, and replaces its support by its wing number.
pub(super) fn peel(remnant: &Remnant, supports: &mut [u32], level: u32, work: &Work) {
    let (side, terms) = rows(remnant).expect("the table was found to fit");
    let parts = rayon::current_num_threads().min((terms / WEDGES_PER_PART) as usize);
    let parts = parts.clamp(1, MAX_PARTS);
    // A row has at most its degree in wedges to any other.
    if remnant.lists(side).degree(0) <= u16::MAX.into() {
        peel_in_parts::<u16>(remnant, side, parts, supports, level, work);
    } else {
        peel_in_parts::<u32>(remnant, side, parts, supports, level, work);
    }
}

pub(super) fn peel_in_parts<W: Wedges>(
    remnant: &Remnant,
    side: Side,
    part_count: usize,
    supports: &mut [u32],
    mut level: u32,
    work: &Work,
) {
    let parts = work.map(0..part_count, |index| {
        Part::<W>::new(remnant, side, index, part_count, supports, work)
    });
    in_rounds(parts, |rounds| {
        let (mut leaving, mut batch) = (Vec::new(), Vec::new());
        let mut remaining = supports.len();
        while remaining > 0 {
            batch.clear();
            batch.extend(leaving.drain(leaving.len().saturating_sub(EDGES_PER_ROUND)..));
            let waiting = leaving.len();
            let mut least_support = u32::MAX;
            rounds.run(
                |part| part.assign(&batch, level),
                |part| least_support = least_support.min(part.report(&mut leaving)),
            );
            let found = &leaving[waiting..];
            for &edge in found {
                supports[edge as usize] = level;
            }
            remaining -= found.len();
            work.advance(found.len() as u64);
            if leaving.is_empty() {
                debug_assert!(least_support > level);
                level = least_support;
            }
        }
    });
}
