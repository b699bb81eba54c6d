//! BB2K, the paper's Algorithm 1: one thread fills and empties the buckets of each anchor in turn.
//!
//! ```text
//! for each anchor of the smaller side:
//!     for each wedge to an end that outranks it: add 1 to the end's same or differing bucket
//!     for each end reached:
//!         balanced += C(same, 2) + C(differing, 2);  unbalanced += same * differing
//! ```

use super::{Anchored, Buckets, PairTally};
use crate::{Counts, Graph, Shard, runtime::Work};

pub(crate) fn count(graph: &Graph, shard: Shard, work: &Work) -> Counts {
    tally_pairs(
        &Anchored::new(graph, graph.smaller_side(), work),
        shard,
        work,
        Counts::default(),
    )
}

/// Adds every pair of anchors to `tally`.
pub(crate) fn tally_pairs<T: PairTally>(
    layout: &Anchored,
    shard: Shard,
    work: &Work,
    mut tally: T,
) -> T {
    let work = work.in_steps(layout.wedge_count() / u64::from(shard.count()));
    let mut buckets = Buckets::new(layout.anchor_count());
    for anchor in (0..layout.anchor_count()).filter(|&anchor| shard.takes(anchor)) {
        work.advance(layout.for_each_pair(
            &mut buckets,
            anchor,
            0..anchor,
            |_, same, differing| tally.add_pair(same, differing),
        ));
    }
    tally
}
