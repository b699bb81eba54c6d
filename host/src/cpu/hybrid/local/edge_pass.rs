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

use crate::{
    Side,
    cpu::{
        hybrid::{stretches::Stretches, wedges::EndLists},
        pace::{Pacer, Stage},
        workers::Workers,
    },
    graph::Link,
    memory::Buffer,
    plan::{Plan, Priority, Ranked},
};
use bytemuck::{cast, cast_slice, cast_slice_mut};

/// Zeroing this many ends in a row takes about as long as walking one wedge again.
const ENDS_PER_WEDGE: usize = 4;

/// Adds balanced and unbalanced butterflies to `on_entries`, which follows the lists of `side`.
pub(super) fn add(
    ranked: &Ranked,
    plan: Plan,
    side: Side,
    on_entries: &mut [[u32; 2]],
    stage: Stage,
) {
    let (anchors, centres) = (
        ranked.graph.adjacency(side),
        ranked.graph.adjacency(side.other()),
    );
    let (ranking, ranks) = (ranked.ranking(side), plan.untiled(ranked, side));
    let lists = |priority| {
        let plan = Plan { priority, ..plan };
        EndLists::<u32>::new(ranked, plan, side, ranks.clone(), stage.part(0.0))
    };
    let all = lists(Priority::Side(side));
    let leading = (plan.priority == Priority::Degree).then(|| lists(Priority::Degree));
    // A wedge counts if either end leads its centre. So an anchor that leads the centre meets all
    // of its neighbours, and any other meets those that lead it.
    let ends_behind = |rank: usize, edge: Link| -> &[Link] {
        cast_slice(match &leading {
            Some(leading)
                if rank >= ranking.outranking(side, centres.degree(edge.index())) as usize =>
            {
                leading.behind(edge)
            }
            _ => all.behind(edge),
        })
    };

    let (stretches, workers) = (
        Stretches::new(anchors),
        Workers::new(|| Buffer::<u64>::zeroed(ranks.len())),
    );
    stretches.for_each_with_edge_items(stage, on_entries, |stretch, on_entries| {
        let (first_entry, mut pacer) = (stretches.span(&stretch).start, Pacer::new(stage.meter));
        workers.with(|counters| {
            for anchor in stretch {
                let rank = ranking.rank[anchor] as usize;
                if !ranks.contains(&rank) {
                    continue;
                }
                let visits = || {
                    anchors.span(anchor).map(|position| {
                        let edge = anchors.entries[position];
                        (position, ends_behind(rank, edge), edge)
                    })
                };
                let mut wedges = 0;
                for (position, ends, edge) in visits() {
                    all.prefetch(&anchors.entries, position);
                    wedges += ends.len();
                    add_wedges(cast_slice_mut(counters), ends, edge);
                    pacer.worked(ends.len());
                }
                // The anchor met itself too. One such wedge has no partner and so adds nothing.
                counters[rank - ranks.start] = cast([1u32, 0]);
                for (position, ends, edge) in visits() {
                    let [balanced, unbalanced] = partners(counters, ends, edge);
                    let sum = &mut on_entries[position - first_entry];
                    *sum = [sum[0] + balanced, sum[1] + unbalanced];
                    pacer.worked(ends.len());
                }
                counters[rank - ranks.start] = 0;
                if wedges * ENDS_PER_WEDGE < counters.len() {
                    let ends = visits().flat_map(|(_, ends, _)| ends);
                    ends.for_each(|end| counters[end.index()] = 0);
                } else {
                    counters.fill(0);
                }
            }
        })
    });
}

/// Counts the wedges from an edge to `ends`.
#[inline]
fn add_wedges(counters: &mut [u32], ends: &[Link], edge: Link) {
    let (fours, rest) = ends.as_chunks::<4>();
    let mut add = |end: Link| counters[end.after(edge).slot()] += 1;
    // Unrolled, because the loop's own instructions would outnumber the work.
    fours
        .iter()
        .for_each(|four| four.iter().copied().for_each(&mut add));
    rest.iter().copied().for_each(add);
}

/// For the wedges from an edge to `ends`, the other wedges of their own class and of the opposite.
///
/// An end's two counters share a word, so one rotation and one addition serve both. Neither sum
/// can pass the number of edges and carry into the other.
#[inline]
fn partners(counters: &[u64], ends: &[Link], edge: Link) -> [u32; 2] {
    let (fours, rest) = ends.as_chunks::<4>();
    let of = |end: &Link| counters[end.index()].rotate_left(32 * end.negative_bit());
    let sum = fours
        .iter()
        .map(|four| four.iter().map(of).sum())
        .chain(rest.iter().map(of))
        .sum::<u64>();
    let [own, opposite]: [u32; 2] = cast(sum.rotate_left(32 * edge.negative_bit()));
    [own - ends.len() as u32, opposite]
}
