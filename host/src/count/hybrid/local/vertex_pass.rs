//! The butterflies on each vertex that the wedges of one pass close.
//!
//! ```text
//! for each anchor:
//!     gather its wedges' keys, and count them by end and class; that gives its own butterflies
//!     if it has any:
//!         for each edge: add the partners of the edge's wedges to its centre
//!         for each end: add the pair's butterflies to the end
//! ```

use super::{keys::AnchorKeys, totals::VertexTotals};
use crate::{
    Counts,
    count::{
        hybrid::wedges::{Band, EndLists, for_each_key},
        plan::Ranked,
    },
    graph::Link,
    runtime::{
        ScratchPool, Work,
        memory::Buffer,
        simd::{Isa, vectorised, with_isa},
    },
};
use std::{hint::select_unpredictable, ops::Range};

/// Adds to the totals of the band's side and to those of its centres, where they are wanted.
pub(super) fn add(
    ranked: &Ranked,
    band: &Band,
    [on_side, on_centres]: [Option<&VertexTotals>; 2],
    work: &Work,
) {
    let side = band.side;
    let ranks = band.ends.clone();
    let lists = EndLists::<u32>::new(ranked, band, work);
    let (anchors, ranking) = (ranked.graph.adjacency(side), ranked.ranking(side));
    let tallies = ScratchPool::new(|| VertexTally {
        lists: &lists,
        edges: &anchors.entries,
        counters: Buffer::zeroed(ranks.len()),
        keys: AnchorKeys::default(),
        on_ends: Buffer::zeroed(if on_side.is_some() { ranks.len() } else { 0 }),
    });
    anchors.map_stretches(work, &|stretch| {
        tallies.with(|tally| {
            with_isa!(work.instructions, |isa| vectorised!(isa, || {
                let mut pacer = work.pacer();
                for anchor in stretch {
                    let (rank, span) = (ranking.rank[anchor] as usize, anchors.span(anchor));
                    if !ranks.contains(&rank) {
                        continue;
                    }
                    let ends = rank - ranks.start;
                    let butterflies = tally.count(isa, ends, span.clone());
                    if let Some(totals) = on_centres.filter(|_| butterflies != [0, 0]) {
                        tally.add_to_centres(span, totals);
                    }
                    match on_side.filter(|_| butterflies != [0, 0]) {
                        Some(totals) => {
                            totals.add(anchor, butterflies);
                            tally.move_to_ends(ends);
                        }
                        None => tally.keys.clear_counters(&mut tally.counters[..ends]),
                    }
                    pacer.visited(tally.keys.all().len());
                }
            }));
        });
    });
    if let Some(totals) = on_side {
        let tallies = tallies.into_values();
        work.map_ranges(ranks.len(), |ends| {
            for end in ends {
                let sum =
                    |class: usize| tallies.iter().map(|tally| tally.on_ends[end][class]).sum();
                totals.add(ranking.order[ranks.start + end] as usize, [sum(0), sum(1)]);
            }
        });
    }
}

/// What one thread needs to count anchors, one after the other.
struct VertexTally<'a> {
    lists: &'a EndLists<u32>,
    /// The edges of all anchors.
    edges: &'a [Link],
    /// For each end, its wedges with equal and with different signs. All zero between anchors.
    counters: Buffer<[u32; 2]>,
    keys: AnchorKeys,
    /// The balanced and the unbalanced butterflies that this thread found on each end.
    on_ends: Buffer<[u64; 2]>,
}

impl VertexTally<'_> {
    /// Counts the wedges from the edges at `span` to the first `ends` ends, and returns their
    /// balanced and unbalanced butterflies.
    #[inline(always)]
    fn count<I: Isa>(&mut self, isa: I, ends: usize, span: Range<usize>) -> [u64; 2] {
        let stop = Link::first_to(ends as u32).bits();
        self.keys.clear();
        for position in span {
            self.lists.prefetch(self.edges, position);
            let edge = self.edges[position];
            let (list, len) = self.lists.padded(edge);
            self.keys.push(
                len,
                #[inline(always)]
                |keys| isa.select(list, len, stop, 0, edge.negative_bit(), keys),
            );
        }
        let (counters, mut butterflies) = (self.counters.as_flattened_mut(), [0; 2]);
        for_each_key(self.keys.all(), |key| {
            butterflies[0] += u64::from(counters[key]);
            butterflies[1] += u64::from(counters[key ^ 1]);
            counters[key] += 1;
        });
        butterflies
    }

    fn add_to_centres(&self, span: Range<usize>, totals: &VertexTotals) {
        let counters = self.counters.as_flattened();
        for (edge, places) in self.edges[span].iter().zip(self.keys.by_edge()) {
            let keys = &self.keys.all()[places];
            let (mut own, mut opposite) = (0, 0);
            for &key in keys {
                own += u64::from(counters[key as usize]);
                opposite += u64::from(counters[key as usize ^ 1]);
            }
            // A wedge is not its own partner.
            totals.add(edge.index(), [own - keys.len() as u64, opposite]);
        }
    }

    /// Adds each pair's butterflies to its end, and clears the counters.
    fn move_to_ends(&mut self, ends: usize) {
        let (counters, on_ends) = (&mut *self.counters, &mut *self.on_ends);
        let mut settle = |end: usize, skip_empty: bool| {
            let [same, differing] = std::mem::take(&mut counters[end]);
            let pair = Counts::of_pair(same, differing);
            // Adding zero to end 0 needs neither a branch nor another cache line.
            let is_empty = skip_empty && same + differing < 2;
            let total = &mut on_ends[select_unpredictable(is_empty, 0, end)];
            *total = [total[0] + pair.balanced, total[1] + pair.unbalanced];
        };
        if self.keys.all().len() < ends {
            for_each_key(self.keys.all(), |key| {
                settle(Link::from_slot(key).index(), true)
            });
        } else {
            (0..ends).for_each(|end| settle(end, false));
        }
    }
}
