//! SBCList++, the paper's serial baseline: BCList++ (Yang et al., VLDB 2022) for p = q = 2, with a
//! balance check on each butterfly that it lists.
//!
//! ```text
//! for each anchor of the smaller side:
//!     for each candidate, a vertex that outranks it and shares two or more neighbours with it:
//!         for each two of their common neighbours: check the signs of that butterfly
//! ```

use super::{Anchored, Buckets};
use crate::{
    Counts, Graph, Shard,
    graph::Link,
    runtime::{Pacer, Work},
};

pub(crate) fn count(graph: &Graph, shard: Shard, work: &Work) -> Counts {
    let layout = Anchored::new(graph, graph.smaller_side(), work);
    let work = work.in_steps(layout.wedge_count() / u64::from(shard.count()));
    let mut buckets = Buckets::new(layout.anchor_count());
    let mut counts = Counts::default();
    let mut common = Vec::new();
    let mut pacer = work.pacer();
    for anchor in (0..layout.anchor_count()).filter(|&anchor| shard.takes(anchor)) {
        work.advance(layout.for_each_pair(
            &mut buckets,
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
                    pacer.visited(layout.edges(anchor).len());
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
        pacer.visited(position);
    }
    counts
}
