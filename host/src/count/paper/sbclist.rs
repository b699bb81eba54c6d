//! SBCList++, the paper's serial baseline: BCList++ (Yang et al., VLDB 2022) for p = q = 2, with a
//! balance check on each butterfly that it lists.
//!
//! ```text
//! for each anchor of the smaller side:
//!     for each candidate, a vertex that outranks it and shares two or more neighbours with it:
//!         for each two of their common neighbours: check the signs of that butterfly
//! ```

use super::{Anchored, buckets::Buckets};
use crate::{
    Counts, Graph, Progress, Shard,
    graph::Link,
    runtime::{pace::Pacer, progress::Meter},
};

pub(crate) fn count(graph: &Graph, shard: Shard, progress: Progress) -> Counts {
    let layout = Anchored::new(graph, graph.smaller_side(), progress);
    let meter = Meter::new(progress, layout.wedge_count() / u64::from(shard.count()));
    let mut buckets = Buckets::new(&layout);
    let (mut counts, mut common) = (Counts::default(), Vec::new());
    let mut pacer = Pacer::new(&meter);
    for anchor in (0..layout.anchor_count()).filter(|&anchor| shard.takes(anchor)) {
        meter.advance(buckets.for_each_pair(
            &layout,
            anchor,
            0..anchor,
            |candidate, same, differing| {
                if same + differing >= 2 {
                    intersect(
                        layout.edges(anchor),
                        layout.edges(candidate as usize),
                        &mut common,
                    );
                    debug_assert_eq!(common.len(), (same + differing) as usize);
                    pacer.worked(layout.edges(anchor).len());
                    counts += check_each_butterfly(&common, &mut pacer);
                }
            },
        ));
    }
    counts
}

/// Fills `common` with the number of negative edges on the way through each common neighbour.
fn intersect(shorter: &[Link], mut longer: &[Link], common: &mut Vec<u8>) {
    common.clear();
    for &edge in shorter {
        // Galloping, because a hub's list can be thousands of times longer.
        let mut reach = 1;
        while reach < longer.len() && longer[reach - 1].vertex() < edge.vertex() {
            reach *= 2;
        }
        let ahead = &longer[..reach.min(longer.len())];
        longer = &longer[ahead.partition_point(|other| other.vertex() < edge.vertex())..];
        if let Some(other) = longer.first().filter(|other| other.has_vertex_of(edge)) {
            common.push((edge.negative_bit() + other.negative_bit()) as u8);
        }
    }
}

fn check_each_butterfly(negatives: &[u8], pacer: &mut Pacer) -> Counts {
    let mut counts = Counts::default();
    for (position, first) in negatives.iter().enumerate() {
        let odd = negatives[..position]
            .iter()
            .filter(|&second| (first + second) % 2 == 1)
            .count();
        counts.unbalanced += odd as u64;
        counts.balanced += (position - odd) as u64;
        pacer.worked(position);
    }
    counts
}
