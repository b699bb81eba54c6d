//! The butterflies on each edge that the wedges of one pass close.
//!
//! ```text
//! for each anchor:
//!     count its wedges by end and class, whichever of anchor and end leads
//!     for each of its edges: add the partners of the edge's wedges
//! ```
//!
//! Counting visits a wedge from one of its ends. Here both ends visit it, each for the sake of its
//! own edge: twice the wedges, but every edge has one writer, and threads never contend.

use super::keys::AnchorKeys;
use crate::{
    count::{
        hybrid::wedges::{Band, EndLists, for_each_key},
        plan::{Priority, Ranked},
    },
    graph::{Items, Link},
    runtime::{ScratchPool, Work, memory::Buffer, simd::select_all},
};
use bytemuck::{cast, cast_slice_mut};

/// With shorter lists, a loop for each edge would mostly mispredict its end. A running sum over all
/// wedges of the anchor needs no such loop.
const LONG_LIST: usize = 24;

/// Adds balanced and unbalanced butterflies to `on_entries`, which follows the lists of the band's
/// side. The band must be a whole pass.
pub(super) fn add(ranked: &Ranked, band: &Band, on_entries: &mut [[u32; 2]], work: &Work) {
    let side = band.side;
    let lists = |priority| {
        EndLists::<u32>::new(
            ranked,
            &Band {
                priority,
                ..band.clone()
            },
            work,
        )
    };
    let all = &lists(Priority::Side(side));
    // The ends that lead their centre, unless all do.
    let leading = (band.priority == Priority::Degree).then(|| lists(Priority::Degree));
    let leading = leading.as_ref();
    let [anchors, centres] = [side, side.other()].map(|side| ranked.graph.adjacency(side));
    let ranking = ranked.ranking(side);
    let ranks = &all.ranks;
    // A wedge counts if either end leads its centre. So an anchor that leads the centre meets all
    // of its neighbours, and any other meets those that lead it.
    let lists_for = |rank: usize, edge: Link| match leading {
        Some(leading)
            if rank >= ranking.outranking(side, centres.degree(edge.index())) as usize =>
        {
            leading
        }
        _ => all,
    };

    let tallies = ScratchPool::new(|| EdgeTally {
        counters: Buffer::zeroed(ranks.len()),
        keys: AnchorKeys::default(),
        running: Vec::new(),
    });
    anchors.for_each_stretch(work, Items::PerEdge(on_entries), &|stretch, on_entries| {
        let first_entry = anchors.span_of(&stretch).start;
        let mut pacer = work.pacer();
        tallies.with(|tally| {
            for anchor in stretch {
                let (rank, span) = (ranking.rank[anchor] as usize, anchors.span(anchor));
                if !ranks.contains(&rank) {
                    continue;
                }
                tally.keys.clear();
                for position in span.clone() {
                    all.prefetch(&anchors.entries, position);
                    let edge = anchors.entries[position];
                    let (list, len) = lists_for(rank, edge).padded(edge);
                    tally.keys.push(len, |keys| {
                        select_all(list, len, 0, edge.negative_bit(), keys)
                    });
                }
                tally.settle(
                    rank - ranks.start,
                    &mut on_entries[span.start - first_entry..],
                );
                pacer.visited(tally.keys.all().len());
            }
        })
    });
}

/// What one thread needs to count anchors, one after the other.
struct EdgeTally {
    /// For each end, its wedges with equal and with different signs. All zero between anchors.
    ///
    /// The two share a word, so one rotation and one addition serve both. Neither sum of an edge
    /// can pass the number of edges and carry into the other.
    counters: Buffer<u64>,
    keys: AnchorKeys,
    /// The sum of the partners of all keys before each.
    running: Vec<u64>,
}

impl EdgeTally {
    /// Adds the partners of the gathered wedges to their edges. The anchor itself is end `own_end`.
    fn settle(&mut self, own_end: usize, on_edges: &mut [[u32; 2]]) {
        let (counters, keys) = (&mut *self.counters, self.keys.all());
        let halves: &mut [u32] = cast_slice_mut(counters);
        for_each_key(keys, |key| halves[key] += 1);
        // The anchor met itself too. One such wedge has no partner and so adds nothing.
        let one: u64 = cast([1u32, 0]);
        counters[own_end] = one;

        // A wedge is not its own partner.
        let partners = |key: &u32| {
            let wedge = Link::from_slot(*key as usize);
            counters[wedge.index()].rotate_left(32 * wedge.negative_bit()) - one
        };
        let add = |on_edge: &mut [u32; 2], partners: u64| {
            let [balanced, unbalanced]: [u32; 2] = cast(partners);
            *on_edge = [on_edge[0] + balanced, on_edge[1] + unbalanced];
        };
        let edges = self.keys.by_edge().zip(on_edges);
        if keys.len() > LONG_LIST * edges.len() {
            for (places, on_edge) in edges {
                let (fours, rest) = keys[places].as_chunks::<4>();
                let fours = fours.iter().map(|four| four.iter().map(partners).sum());
                add(on_edge, fours.chain(rest.iter().map(partners)).sum());
            }
        } else {
            let mut sum = 0u64;
            self.running.clear();
            self.running.push(sum);
            self.running.extend(keys.iter().map(|key| {
                sum = sum.wrapping_add(partners(key));
                sum
            }));
            for (places, on_edge) in edges {
                add(
                    on_edge,
                    self.running[places.end].wrapping_sub(self.running[places.start]),
                );
            }
        }

        counters[own_end] = 0;
        self.keys.clear_counters(cast_slice_mut(counters));
    }
}
