//! Taking out the rows that a later row withdraws.
//!
//! ```text
//! set a bit for the pair of each edge
//! for each withdrawal whose pair has its bit set: note the pair's latest withdrawal
//! remove each edge that comes before its pair's latest withdrawal, by time and then by row
//! ```
//!
//! Dropping all ratings of 3 makes millions of withdrawals that meet no edge. The bits keep those
//! out of the hash table.

use super::intake::Receipt;
use crate::{Progress, graph::Builder, runtime::Work};
use bbc_reader::{Placed, Totals};
use hashbrown::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// With this many bits for each edge, at most one idle withdrawal in eight is noted.
const BITS_PER_EDGE: u64 = 8;

/// A time, a block, and a number of that block's edges. They order the rows of a file.
type Moment = (i64, usize, u32);

pub(super) fn apply(
    builder: &mut Builder,
    blocks: &mut [Placed<Receipt>],
    totals: &mut Totals,
    progress: Progress,
) {
    let work = Work::new(progress);
    let stored = builder.stored_rows();
    let receipts = || blocks.iter().map(|block| &block.receipt);
    let edges: u64 = blocks
        .iter()
        .map(|block| block.receipt.edges.edge_count())
        .sum();
    let bit_count = (BITS_PER_EDGE * edges).next_power_of_two().max(64);
    let bits = Vec::from_iter((0..bit_count / 64).map(|_| AtomicU64::new(0)));
    let bit_of = |pair: u64| {
        let place = pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bit_count.ilog2());
        (&bits[(place / 64) as usize], 1 << (place % 64))
    };
    work.for_each(receipts(), |receipt| {
        for (word, bit) in stored
            .timed_pairs(&receipt.edges)
            .map(|(pair, _)| bit_of(pair))
        {
            word.fetch_or(bit, Relaxed);
        }
    });

    let may_meet_edge = |&(pair, _): &(u64, Moment)| {
        let (word, bit) = bit_of(pair);
        word.load(Relaxed) & bit != 0
    };
    let noted = work.map(receipts().enumerate(), |(block, receipt)| {
        let (withdrawals, edges_before) = receipt.withdrawals.as_ref()?;
        let rows = stored.timed_pairs(withdrawals).zip(edges_before);
        let moments = rows.map(|((pair, time), &before)| (pair, (time, block, before)));
        Some(Vec::from_iter(moments.filter(may_meet_edge)))
    });
    let mut latest = HashMap::<u64, Moment>::new();
    for (pair, moment) in noted
        .into_iter()
        .flatten()
        .inspect(|_| work.check())
        .flatten()
    {
        let known = latest.entry(pair).or_insert(moment);
        *known = moment.max(*known);
    }

    let verdicts = work.map(receipts().enumerate(), |(block, receipt)| {
        let (mut is_contested, mut withdrawn) = (false, Vec::new());
        for (row, (pair, time)) in (0..).zip(stored.timed_pairs(&receipt.edges)) {
            if let Some(&withdrawal) = latest.get(&pair) {
                is_contested = true;
                withdrawn.extend(((time, block, row) < withdrawal).then_some(row));
            }
        }
        (is_contested, withdrawn)
    });
    drop(stored);
    for (block, (is_contested, withdrawn)) in blocks.iter_mut().zip(verdicts) {
        totals.has_contested_withdrawal |= is_contested;
        totals.withdrawn += withdrawn.len() as u64;
        builder.remove(&mut block.receipt.edges, &withdrawn);
    }
}
