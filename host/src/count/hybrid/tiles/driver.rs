//! Hub tiles: every anchor's wedges to 512 consecutive ranks of its side.
//!
//! ```text
//! with own rows:     for each stripe: make its rows, and sweep all anchors over it
//! with shared rows:  make all rows
//!                    for each stripe: sweep the heavy anchors over it
//!                    sweep the light anchors over all centres at once
//! ```

use super::{
    OwnRows, SharedRows,
    stripes::{MIN_STRIPE_DEGREE, Stripe, Striping},
    sweep::{Sweep, TileAnchor, TileScratch, TileSink, TileTask},
};
use crate::{
    Shard, Side,
    count::plan::{Ranked, TILE_RANKS},
    graph::Link,
    runtime::{
        ScratchPool, Work, lock,
        simd::{Isa, vectorised},
    },
};
use std::{borrow::Cow, ops::Range, sync::Mutex};

/// An anchor takes about as long as this many of its edges, apart from those edges.
const EDGES_PER_ANCHOR: usize = 32;
const TASKS_PER_THREAD: usize = 32;
/// Fewer edges cost more to hand out than to visit. With more, the counters that a task saves
/// would outgrow the L2 cache.
const TASK_EDGES: Range<usize> = 1 << 12..1 << 16;

/// The anchors of one side, and the memory that its tiles use in turn.
pub(crate) struct Tiles<'a> {
    ranked: &'a Ranked<'a>,
    side: Side,
    /// The leading ranks of the other side that count as gone.
    gone_centres: usize,
    rows: TileRows,
    tasks: Vec<TileTask<'a>>,
}

/// The rows, with the size of a stripe that [`Striping`] gave.
enum TileRows {
    Own(OwnRows, usize),
    Shared(SharedRows, usize),
}

impl<'a> Tiles<'a> {
    pub(crate) fn new(
        ranked: &'a Ranked,
        side: Side,
        striping: Striping,
        shard: Shard,
        work: &Work,
    ) -> Self {
        let lists = ranked.graph.adjacency(side);
        let order = &ranked.ranking(side).order;
        let even = lists.entries.len() / (TASKS_PER_THREAD * rayon::current_num_threads());
        let task_edges = even.clamp(TASK_EDGES.start, TASK_EDGES.end);
        // Degrees fall with the rank, so a task's first anchor bounds them all.
        let mut cuts = Vec::new();
        let mut first = 0;
        while let Some(&leader) = order.get(first) {
            let each = lists.degree(leader as usize) as usize + EDGES_PER_ANCHOR;
            let end = order.len().min(first + task_edges.div_ceil(each));
            cuts.push(std::mem::replace(&mut first, end)..end);
        }
        let anchor = |rank: usize| TileAnchor::new(lists.list(order[rank] as usize), rank);
        let task = |ranks: Range<usize>| {
            let mut anchors = Vec::with_capacity(ranks.len());
            anchors.extend(ranks.clone().filter(|&rank| shard.takes(rank)).map(anchor));
            TileTask {
                ranks,
                anchors,
                saved: Vec::new(),
            }
        };
        Self {
            ranked,
            side,
            gone_centres: 0,
            rows: match striping {
                Striping::Own { centres } => TileRows::Own(OwnRows::new(centres), centres),
                Striping::Shared { pairs } => TileRows::Shared(
                    SharedRows::new(ranked.graph.vertex_count(side.other())),
                    pairs,
                ),
            },
            tasks: work.map(cuts, task),
        }
    }

    /// Leaves out the wedges through the first `ranks` of the other side, whose own tiles have run.
    pub(crate) fn without_centres(self, ranks: usize) -> Self {
        Self {
            gone_centres: ranks,
            ..self
        }
    }

    /// The lists of the ends of the tile that starts at `first_rank`.
    fn hub_lists(&self, first_rank: usize, work: &Work) -> Vec<Cow<'a, [Link]>> {
        let lists = self.ranked.graph.adjacency(self.side);
        let gone = self.gone_centres;
        let hubs = &self.ranked.ranking(self.side).order[first_rank..];
        let hubs = &hubs[..hubs.len().min(TILE_RANKS)];
        if gone == 0 {
            return hubs
                .iter()
                .map(|&hub| lists.list(hub as usize).into())
                .collect();
        }
        let centre_ranks = &*self.ranked.ranking(self.side.other()).rank;
        let stays = |edge: &Link| centre_ranks[edge.index()] as usize >= gone;
        let list = |&hub: &u32| {
            lists
                .list(hub as usize)
                .iter()
                .copied()
                .filter(stays)
                .collect()
        };
        work.map(hubs, list)
    }

    /// Runs tile `index`, which must come after those that ran before. `new_sink` gets the ranks of
    /// each task, in rising order and without gaps. Returns the sinks.
    pub(crate) fn run<I: Isa, const SETS: usize, S: TileSink<I, SETS>>(
        &mut self,
        isa: I,
        index: usize,
        work: &Work,
        mut new_sink: impl FnMut(Range<usize>) -> S,
    ) -> Vec<S> {
        let first_rank = index * TILE_RANKS;
        self.drop_anchors_up_to(first_rank);
        let mut sinks = Vec::new();
        for task in &self.tasks {
            sinks.push(Mutex::new(new_sink(task.ranks.clone())));
        }
        let scratches = ScratchPool::new(TileScratch::<I, SETS>::new);
        self.sweep_stripes(first_rank, work, &|sweep, position, task| {
            let sink = &mut *lock(&sinks[position]);
            scratches.with(|scratch| vectorised!(isa, || sweep.run(isa, task, scratch, sink)));
        });
        sinks.into_iter().flat_map(Mutex::into_inner).collect()
    }

    /// No end of a tile outranks the anchors up to its first rank.
    fn drop_anchors_up_to(&mut self, rank: usize) {
        self.tasks.retain(|task| task.ranks.end > rank + 1);
        if let Some(task) = self.tasks.first_mut() {
            task.anchors.retain(|anchor| anchor.rank as usize > rank);
        }
    }

    /// Makes the rows of each stripe, and calls `visit(sweep, position, task)` for each task that
    /// takes part in it.
    fn sweep_stripes(
        &mut self,
        first_rank: usize,
        work: &Work,
        visit: &(dyn Fn(Sweep, usize, &mut TileTask) + Sync),
    ) {
        let graph = self.ranked.graph;
        let hubs = self.hub_lists(first_rank, work);
        let hubs: Vec<&[Link]> = hubs.iter().map(|list| &**list).collect();
        let all_centres = graph.vertex_count(self.side.other());
        let all_tasks = self.tasks.len();
        let sweep = |stripe: Stripe, tasks: &mut [TileTask], positions: Range<usize>| {
            let sweep = Sweep::new(stripe, first_rank, all_centres, graph.edge_count());
            let share = (stripe.end_centre - stripe.first_centre) as f64 / all_centres as f64;
            let part = work.part(share * positions.len() as f64 / all_tasks.max(1) as f64);
            let tasks = positions.clone().zip(&mut tasks[positions]);
            work.for_each(tasks, |(position, task)| visit(sweep, position, task));
            part.finish();
        };
        match &mut self.rows {
            TileRows::Own(rows, stripe_len) => {
                for first_centre in (0..all_centres).step_by(*stripe_len) {
                    let end_centre = all_centres.min(first_centre + *stripe_len);
                    rows.fill(&hubs, first_centre..end_centre, work);
                    let stripe = Stripe {
                        rows: rows.view(),
                        first_centre,
                        end_centre,
                        pair_links: None,
                    };
                    sweep(stripe, &mut self.tasks, 0..all_tasks);
                }
            }
            TileRows::Shared(rows, stripe_pairs) => {
                rows.fill(&hubs, work);
                let stripes = rows.stripes(*stripe_pairs);
                let (rows, links) = rows.view();
                let stripe = |centres: Range<usize>| Stripe {
                    rows,
                    first_centre: centres.start,
                    end_centre: centres.end,
                    pair_links: Some(links),
                };
                let min_degree = stripes.len() * MIN_STRIPE_DEGREE;
                let heavy_ranks = if stripes.len() > 1 {
                    self.ranked.ranking(self.side).with_at_least(min_degree)
                } else {
                    0
                };
                let heavy = self
                    .tasks
                    .partition_point(|task| task.ranks.start < heavy_ranks as usize);
                for centres in stripes {
                    sweep(stripe(centres), &mut self.tasks, 0..heavy);
                }
                sweep(stripe(0..all_centres), &mut self.tasks, heavy..all_tasks);
            }
        }
    }
}
