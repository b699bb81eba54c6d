//! Hub tiles: every anchor's wedges to 512 consecutive ranks of its side.
//!
//! ```text
//! for each stripe of centres:
//!     make the stripe's rows
//!     for each anchor that the tile's first vertex outranks:
//!         counters = what the anchor saved in the stripe before, or zero
//!         add the rows of its centres in the stripe
//!         if more stripes follow: save the counters
//!         else: keep the ends that outrank the anchor, and hand the counters to the sink
//! ```

use super::stripes::{LINES_AHEAD, Stripe, StripeRows, Striping};
use crate::{
    Shard, Side,
    cpu::{
        pace::Stage,
        simd::{BitRow, Isa},
        tile::TileCounters,
        workers::Workers,
    },
    graph::Link,
    memory::{ENTRIES_PER_LINE, prefetch},
    plan::{Ranked, TILE_RANKS},
};
use rayon::prelude::*;
use std::ops::Range;

/// An anchor takes about as long as this many of its edges, apart from those edges.
const EDGES_PER_ANCHOR: usize = 32;
const TASKS_PER_THREAD: usize = 32;
/// Fewer edges cost more to hand out than to visit. With more, the counters that a task saves
/// would outgrow the L2 cache.
const TASK_EDGES: Range<usize> = 1 << 12..1 << 16;
/// An anchor is shared between threads only in parts of at least this many edges.
const MIN_PART_EDGES: usize = 1 << 12;
/// Each anchor's edges resume somewhere else in memory, so they are requested ahead.
const ANCHORS_AHEAD: usize = 4;

/// Takes the finished counters of one task's anchors.
pub(super) trait TileSink<I: Isa, const SETS: usize>: Send {
    /// `counters` has the wedges from the anchor `rank` to the tile's ends that outrank it.
    fn take(&mut self, isa: I, rank: usize, counters: &TileCounters<I, SETS>);
}

/// The anchors of one side, and the memory that its tiles use in turn.
pub(super) struct Tiles<'a> {
    ranked: &'a Ranked<'a>,
    side: Side,
    rows: StripeRows,
    tasks: Vec<TileTask<'a>>,
}

/// Anchors of consecutive ranks.
struct TileTask<'a> {
    ranks: Range<usize>,
    /// Those of them that the shard takes and that no finished tile holds.
    anchors: Vec<TileAnchor<'a>>,
    /// The counters of each anchor in turn, from one stripe to the next.
    saved: Vec<BitRow>,
}

struct TileAnchor<'a> {
    edges: &'a [Link],
    /// How many of them lead into the stripes that are done.
    added: u32,
    rank: u32,
    /// The rows that it has in [`TileTask::saved`].
    saved_rows: u8,
}

/// What a thread needs to run a task.
struct TileScratch<I: Isa, const SETS: usize> {
    counters: TileCounters<I, SETS>,
    links: Vec<Link>,
    saved: Vec<BitRow>,
}

/// One stripe of one tile, as its tasks see it.
#[derive(Clone, Copy)]
struct Sweep<'a> {
    stripe: Stripe<'a>,
    first_rank: usize,
    is_first: bool,
    is_last: bool,
    /// The stripe's share of all centres, times 2¹⁶.
    share: usize,
    /// An anchor with more edges in the stripe would keep the other threads waiting.
    max_edges: usize,
}

impl<'a> Tiles<'a> {
    pub(super) fn new(ranked: &'a Ranked, side: Side, striping: Striping, shard: Shard) -> Self {
        let (lists, order) = (ranked.graph.adjacency(side), &ranked.ranking(side).order);
        let even = lists.entries.len() / (TASKS_PER_THREAD * rayon::current_num_threads());
        let task_edges = even.clamp(TASK_EDGES.start, TASK_EDGES.end);
        // Degrees fall with the rank, so a task's first anchor bounds them all.
        let (mut cuts, mut first) = (Vec::new(), 0);
        while let Some(&leader) = order.get(first) {
            let each = lists.degree(leader as usize) as usize + EDGES_PER_ANCHOR;
            let end = order.len().min(first + task_edges.div_ceil(each));
            cuts.push(std::mem::replace(&mut first, end)..end);
        }
        let anchor = |rank: usize| TileAnchor {
            edges: lists.list(order[rank] as usize),
            added: 0,
            rank: rank as u32,
            saved_rows: 0,
        };
        let task = |ranks: Range<usize>| TileTask {
            anchors: (ranks.clone().filter(|&rank| shard.takes(rank)).map(anchor)).collect(),
            ranks,
            saved: Vec::new(),
        };
        Self {
            ranked,
            side,
            rows: StripeRows::new(striping, ranked.graph.vertex_count(side.other())),
            tasks: cuts.into_par_iter().map(task).collect(),
        }
    }

    /// Runs tile `index`, which must come after those that ran before. `new_sink` gets the ranks of
    /// each task, in rising order and without gaps. Returns the sinks.
    pub(super) fn run<I: Isa, const SETS: usize, S: TileSink<I, SETS>>(
        &mut self,
        isa: I,
        index: usize,
        stage: Stage,
        new_sink: impl FnMut(Range<usize>) -> S,
    ) -> Vec<S> {
        let (graph, first_rank) = (self.ranked.graph, index * TILE_RANKS);
        let hubs = self.ranked.ranking(self.side).order[first_rank..].iter();
        let hubs = hubs.map(|&hub| graph.adjacency(self.side).list(hub as usize));
        let hubs: Vec<&[Link]> = hubs.take(TILE_RANKS).collect();

        self.tasks.retain(|task| task.ranks.end > first_rank + 1);
        if let Some(task) = self.tasks.first_mut() {
            task.anchors
                .retain(|anchor| anchor.rank as usize > first_rank);
        }
        let ranks = self.tasks.iter().map(|task| task.ranks.clone());
        let mut sinks: Vec<S> = ranks.map(new_sink).collect();

        let scratches = Workers::new(|| TileScratch {
            counters: TileCounters::<I, SETS>::new(),
            links: Vec::new(),
            saved: Vec::new(),
        });
        let all_centres = graph.vertex_count(self.side.other());
        stage.meter.check();
        for centres in self.rows.stripes(&hubs) {
            let share = centres.len() as f64 / all_centres as f64;
            let per_thread = graph.edge_count() / rayon::current_num_threads();
            let sweep = Sweep {
                first_rank,
                is_first: centres.start == 0,
                is_last: centres.end == all_centres,
                share: (share * 65_536.0) as usize,
                max_edges: ((per_thread as f64 * share / 4.0) as usize).max(2 * MIN_PART_EDGES),
                stripe: self.rows.fill(&hubs, centres),
            };
            let tasks = self.tasks.par_iter_mut().zip(&mut sinks).with_max_len(1);
            tasks.for_each(|(task, sink)| {
                stage.meter.check();
                scratches.with(|scratch| {
                    isa.run(
                        #[inline(always)]
                        || sweep.run(isa, task, scratch, sink),
                    );
                });
            });
            stage.part(share).finish();
        }
        sinks
    }
}

impl Sweep<'_> {
    #[inline(always)]
    fn run<I: Isa, const SETS: usize>(
        self,
        isa: I,
        task: &mut TileTask,
        scratch: &mut TileScratch<I, SETS>,
        sink: &mut impl TileSink<I, SETS>,
    ) {
        let (anchors, counters) = (&mut task.anchors[..], &mut scratch.counters);
        let mut earlier = &task.saved[..];
        scratch.saved.clear();
        // Each turn requests one anchor's first rows, puts the anchor before it away while they
        // arrive, and then adds them.
        for turn in 0..=anchors.len() {
            if let Some(later) = anchors.get(turn + ANCHORS_AHEAD) {
                self.prefetch_edges(later);
            }
            let edges = match anchors.get_mut(turn) {
                Some(anchor) => self.take_edges(anchor),
                None => &[],
            };
            let (huge, usual) = if edges.len() > self.max_edges {
                (edges, &[][..])
            } else {
                (&[][..], edges)
            };
            let links = self.stripe.links(usual, &mut scratch.links);
            TileCounters::<I, SETS>::prefetch(self.stripe.rows, links);

            if let Some(previous) = turn.checked_sub(1).map(|turn| &mut anchors[turn]) {
                if self.is_last {
                    let rank = previous.rank as usize;
                    counters.keep_first(isa, rank - self.first_rank);
                    sink.take(isa, rank, counters);
                    (previous.added, previous.saved_rows) = (0, 0);
                } else {
                    counters.save(&mut scratch.saved);
                    previous.saved_rows = (SETS * counters.height()) as u8;
                }
            }

            let Some(anchor) = anchors.get(turn) else {
                break;
            };
            debug_assert!(!self.is_first || anchor.saved_rows == 0);
            let saved;
            (saved, earlier) = earlier.split_at(anchor.saved_rows.into());
            counters.load(saved);
            if !links.is_empty() {
                counters.add(isa, self.stripe.rows, links);
            } else if !huge.is_empty() {
                for part in self.count_in_parts(isa, huge) {
                    counters.merge(isa, &part);
                }
            }
        }
        task.saved.clear();
        task.saved.extend_from_slice(&scratch.saved);
    }

    #[inline(always)]
    fn prefetch_edges(self, anchor: &TileAnchor) {
        let expected = anchor.edges.len() * self.share / 65_536;
        for line in 0..(expected / ENTRIES_PER_LINE + 2).min(LINES_AHEAD) {
            prefetch(
                anchor.edges,
                anchor.added as usize + line * ENTRIES_PER_LINE,
            );
        }
    }

    /// The anchor's edges that lead into this stripe.
    #[inline(always)]
    fn take_edges<'e>(self, anchor: &mut TileAnchor<'e>) -> &'e [Link] {
        let mut edges = &anchor.edges[anchor.added as usize..];
        if !self.is_last {
            edges = self.stripe.edges_into(edges);
        }
        anchor.added += edges.len() as u32;
        edges
    }

    /// Shares the edges of one huge anchor between the threads.
    fn count_in_parts<I: Isa, const SETS: usize>(
        self,
        isa: I,
        edges: &[Link],
    ) -> Vec<TileCounters<I, SETS>> {
        let part_len = edges.len().div_ceil(rayon::current_num_threads());
        let parts = edges.par_chunks(part_len.max(MIN_PART_EDGES)).map(|edges| {
            let (mut counters, mut room) = (TileCounters::new(), Vec::new());
            isa.run(
                #[inline(always)]
                || counters.add(isa, self.stripe.rows, self.stripe.links(edges, &mut room)),
            );
            counters
        });
        parts.collect()
    }
}
