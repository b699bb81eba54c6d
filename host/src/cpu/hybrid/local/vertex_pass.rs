//! The butterflies on each vertex that the wedges of one pass close.
//!
//! ```text
//! for each anchor:
//!     gather its wedges' keys, and count them by end and class; that gives its own butterflies
//!     if it has any:
//!         for each edge: add the partners of the edge's wedges to its centre
//!         for each end: add the pair's butterflies to the end
//! ```

use super::totals::VertexTotals;
use crate::{
    Counts, Side,
    cpu::{
        hybrid::{stretches::Stretches, wedges::EndLists},
        pace::{Pacer, Stage},
        simd::{Isa, SELECT_SLACK},
        workers::Workers,
    },
    graph::Link,
    memory::Buffer,
    plan::{Plan, Ranked},
};
use rayon::prelude::*;
use std::{hint::select_unpredictable, ops::Range};

/// Adds to the totals of `side` and to those of its centres, where they are wanted.
pub(super) fn add<I: Isa>(
    isa: I,
    ranked: &Ranked,
    plan: Plan,
    side: Side,
    [on_side, on_centres]: [Option<&VertexTotals>; 2],
    stage: Stage,
) {
    let ranks = plan.untiled(ranked, side);
    let lists = EndLists::<u32>::new(ranked, plan, side, ranks.clone(), stage.part(0.0));
    let (anchors, ranking) = (ranked.graph.adjacency(side), ranked.ranking(side));
    let tallies = Workers::new(|| VertexTally {
        lists: &lists,
        edges: &anchors.entries,
        counters: Buffer::zeroed(ranks.len()),
        keys: Vec::new(),
        held: 0,
        cuts: Vec::new(),
        on_ends: Buffer::zeroed(if on_side.is_some() { ranks.len() } else { 0 }),
    });
    Stretches::new(anchors).for_each(stage, |stretch| {
        tallies.with(|tally| {
            isa.run(
                #[inline(always)]
                || {
                    let mut pacer = Pacer::new(stage.meter);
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
                            None => tally.clear(ends),
                        }
                        pacer.worked(tally.held);
                    }
                },
            );
        });
    });
    if let Some(totals) = on_side {
        let tallies = tallies.into_states();
        let ends = ranking.order[ranks].par_iter().enumerate();
        ends.with_min_len(1 << 12).for_each(|(end, &vertex)| {
            let sum = |class: usize| tallies.iter().map(|tally| tally.on_ends[end][class]).sum();
            totals.add(vertex as usize, [sum(0), sum(1)]);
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
    /// The first `held` are the slots of the anchor's wedges in `counters`.
    keys: Vec<u32>,
    held: usize,
    /// Where the keys of each of the anchor's edges end.
    cuts: Vec<u32>,
    /// The balanced and the unbalanced butterflies that this thread found on each end.
    on_ends: Buffer<[u64; 2]>,
}

impl VertexTally<'_> {
    /// Counts the wedges from the edges at `span` to the first `ends` ends, and returns their
    /// balanced and unbalanced butterflies.
    #[inline(always)]
    fn count<I: Isa>(&mut self, isa: I, ends: usize, span: Range<usize>) -> [u64; 2] {
        let (stop, mut held) = (Link::first_to(ends as u32).bits(), 0);
        self.cuts.clear();
        for position in span {
            self.lists.prefetch(self.edges, position);
            let edge = self.edges[position];
            let (list, len) = self.lists.padded(edge);
            if self.keys.len() < held + len + SELECT_SLACK {
                self.keys.resize(2 * (held + len + SELECT_SLACK), 0);
            }
            held += isa.select(
                list,
                len,
                stop,
                0,
                edge.negative_bit(),
                &mut self.keys[held..],
            );
            self.cuts.push(held as u32);
        }
        self.held = held;
        let (counters, mut butterflies) = (self.counters.as_flattened_mut(), [0; 2]);
        for &key in &self.keys[..held] {
            let key = key as usize;
            butterflies[0] += u64::from(counters[key]);
            butterflies[1] += u64::from(counters[key ^ 1]);
            counters[key] += 1;
        }
        butterflies
    }

    #[inline(always)]
    fn add_to_centres(&self, span: Range<usize>, totals: &VertexTotals) {
        let (counters, mut first) = (self.counters.as_flattened(), 0);
        for (edge, &cut) in self.edges[span].iter().zip(&self.cuts) {
            let keys = &self.keys[std::mem::replace(&mut first, cut) as usize..cut as usize];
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
    #[inline(always)]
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
        if self.held < ends {
            for &key in &self.keys[..self.held] {
                settle(Link::from_slot(key as usize).index(), true);
            }
        } else {
            (0..ends).for_each(|end| settle(end, false));
        }
    }

    #[inline(always)]
    fn clear(&mut self, ends: usize) {
        if 4 * self.held < ends {
            let counters = self.counters.as_flattened_mut();
            for &key in &self.keys[..self.held] {
                counters[key as usize] = 0;
            }
        } else {
            self.counters[..ends].fill([0, 0]);
        }
    }
}
