//! The butterflies on each edge.
//!
//! Counting visits a wedge from one of its ends. Here both ends visit it, each for the sake of its
//! own edge: twice the wedges, but every edge has one writer, and threads never contend.

use super::{
    Plan, Priority, Ranked, Schedule, cost,
    end_lists::EndLists,
    runs::{Runs, Step},
};
use crate::{
    Counts, Graph, Progress, Side,
    cpu::workers::Workers,
    graph::Link,
    memory::{Buffer, as_atomic},
};
use bytemuck::{cast, cast_slice_mut};
use std::sync::atomic::Ordering::Relaxed;

/// Zeroing this many ends in a row takes about as long as walking one wedge again.
const ENDS_PER_WEDGE: usize = 4;

/// Balanced and unbalanced butterflies for each entry of a side's lists. An edge lies on fewer
/// butterflies than the graph has edges, since each has another edge opposite it.
type Pass = Buffer<[u32; 2]>;

pub(crate) struct OnEdges<'g> {
    graph: &'g Graph,
    /// The butterflies whose leading vertex is on the left, and those for the right.
    passes: [Option<Pass>; 2],
}

impl<'g> OnEdges<'g> {
    pub(crate) fn count(graph: &'g Graph, progress: Progress) -> Self {
        let ranked = Ranked::new(graph);
        Self::count_by(
            &ranked,
            &cost::cheapest(&ranked, None, crate::Shard::WHOLE),
            progress,
        )
    }

    /// The plan must have no tiles.
    pub(super) fn count_by(ranked: &Ranked<'g>, schedule: &Schedule, progress: Progress) -> Self {
        let meter = schedule.meter(progress);
        let passes = Side::BOTH.map(|side| {
            let step = (&meter, schedule.pass_costs[side as usize]);
            schedule
                .plan
                .has_pass(ranked, side)
                .then(|| pass(ranked, schedule.plan, side, step))
        });
        Self {
            graph: ranked.graph,
            passes,
        }
    }

    /// The butterflies on each edge of `vertex`, in the order of its list.
    pub(crate) fn at(&self, side: Side, vertex: usize) -> impl Iterator<Item = Counts> {
        self.graph
            .adjacency(side)
            .span(vertex)
            .map(move |position| self.on(side, vertex, position))
    }

    /// The butterflies on the edge at `position` in the lists of `side`, which belongs to `vertex`.
    #[inline]
    pub(crate) fn on(&self, side: Side, vertex: usize, position: usize) -> Counts {
        let counts = |[balanced, unbalanced]: [u32; 2]| Counts {
            balanced: balanced.into(),
            unbalanced: unbalanced.into(),
        };
        let here = self.passes[side as usize]
            .as_ref()
            .map(|pass| counts(pass[position]));
        let there = self.passes[side.other() as usize].as_ref().map(|pass| {
            let neighbour = self.graph.adjacency(side).entries[position].index();
            let opposite = self.graph.adjacency(side.other());
            let within = opposite
                .list(neighbour)
                .partition_point(|entry| entry.index() < vertex);
            counts(pass[opposite.offsets[neighbour] as usize + within])
        });
        here.unwrap_or_default() + there.unwrap_or_default()
    }
}

/// The lists through which an anchor meets the other end of a wedge, whichever of the two leads.
struct BothWays {
    all: EndLists,
    /// Only the neighbours that outrank their centre, unless all do.
    leading: Option<EndLists>,
}

fn pass(ranked: &Ranked, plan: Plan, side: Side, step: Step) -> Pass {
    let (anchors, centres) = (
        ranked.graph.adjacency(side),
        ranked.graph.adjacency(side.other()),
    );
    let ranking = ranked.ranking(side);
    let lists = BothWays {
        all: EndLists::new(
            ranked,
            Plan {
                priority: Priority::Side(side),
                ..plan
            },
            side,
        ),
        leading: (plan.priority == Priority::Degree).then(|| EndLists::new(ranked, plan, side)),
    };
    // A wedge counts if either end outranks its centre.
    let ends_behind = |rank: u32, edge: Link| match &lists.leading {
        Some(leading) if rank >= ranking.outranking(side, centres.degree(edge.index())) => {
            leading.behind(edge)
        }
        _ => lists.all.behind(edge),
    };

    let mut results = Pass::zeroed(anchors.entries.len());
    let shared_results = as_atomic(results.as_flattened_mut());
    let workers = Workers::new(|| Buffer::<u64>::zeroed(ranking.len()));
    Runs::new(anchors).for_each(step, |run| {
        workers.with(|counters| {
            for anchor in run.filter(|&anchor| (ranking.rank[anchor] as usize) < ranking.len()) {
                let rank = ranking.rank[anchor];
                let visits = || {
                    anchors.span(anchor).map(|position| {
                        let edge = anchors.entries[position];
                        (position, ends_behind(rank, edge), edge)
                    })
                };
                let mut wedges = 0;
                for (position, ends, edge) in visits() {
                    lists.all.prefetch(&anchors.entries, position);
                    wedges += ends.len();
                    add_wedges(cast_slice_mut(counters), ends, edge);
                }
                // The anchor met itself too. One such wedge has no partner and so adds nothing.
                counters[rank as usize] = cast([1u32, 0]);
                for (position, ends, edge) in visits() {
                    let [balanced, unbalanced] = partners(counters, ends, edge);
                    shared_results[2 * position].store(balanced, Relaxed);
                    shared_results[2 * position + 1].store(unbalanced, Relaxed);
                }
                counters[rank as usize] = 0;
                if wedges * ENDS_PER_WEDGE < counters.len() {
                    let ends = visits().flat_map(|(_, ends, _)| ends);
                    ends.for_each(|end| counters[end.index()] = 0);
                } else {
                    counters.fill(0);
                }
            }
        })
    });
    results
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
