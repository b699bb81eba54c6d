//! The butterflies on each edge.
//!
//! ```text
//! for each tile:
//!     keep every anchor's counters
//!     for each centre: add the partners of each wedge to both of its edges
//! for each pass: add the partners of each wedge to its anchor's edge, from either end
//! add what was found in the order of the right side's lists to the left side's
//! ```

use super::{centres::CentreVisit, costs::Wanted, edge_pass, table::PairTable};
use crate::{
    Counts, Graph, Progress, Shard, Side, Vectors,
    count::{
        hybrid::{schedule::Schedule, stretches::Stretches, tiles::driver::Tiles},
        plan::{Ranked, Survey, TILE_RANKS},
    },
    runtime::{
        memory::Buffer,
        pace::{Pacer, Stage},
        progress::Meter,
        simd::{self, Isa, Job},
        tasks,
        workers::Workers,
    },
};
use rayon::prelude::*;

/// The result is written in parts of this many edges.
const PART_EDGES: usize = 1 << 22;

/// Balanced and unbalanced butterflies for each entry of a side's lists. An edge lies on fewer
/// butterflies than the graph has edges, since each has another edge opposite it.
type OnEntries = Buffer<[u32; 2]>;

/// The butterflies on each edge, in the order of the left side's lists.
pub(crate) fn on_edges(graph: &Graph, progress: Progress) -> Vec<Counts> {
    let (ranked, vectors) = (&Ranked::new(graph), Vectors::best());
    let job = EdgeCount {
        ranked,
        schedule: &Wanted::Edges.schedule(&Survey::new(ranked), vectors),
        progress,
    };
    simd::dispatch(vectors, job).expect("the best instruction set is supported")
}

pub(super) struct EdgeCount<'a> {
    pub(super) ranked: &'a Ranked<'a>,
    pub(super) schedule: &'a Schedule,
    pub(super) progress: Progress<'a>,
}

impl Job for EdgeCount<'_> {
    type Output = Vec<Counts>;

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let (ranked, plan) = (self.ranked, self.schedule.plan);
        let meter = &self.schedule.meter(self.progress);
        let zeros = || OnEntries::zeroed(ranked.graph.edge_count());
        let mut found = [None, None];
        if plan.tiles > 0 {
            self.add_tiles(
                isa,
                found[plan.tile_side.other() as usize].insert(zeros()),
                meter,
            );
        }
        for &(ref band, units) in &self.schedule.after_tiles.bands {
            let on_entries = found[band.side as usize].get_or_insert_with(zeros);
            edge_pass::add(isa, ranked, band, on_entries, Stage { meter, units });
        }
        let [on_left, on_right] = found;
        let mut on_left = on_left.unwrap_or_else(zeros);
        if let Some(on_right) = on_right {
            add_transposed(ranked.graph, &on_right, &mut on_left, meter);
        }

        let mut counts = Vec::with_capacity(on_left.len());
        for part in on_left.chunks(PART_EDGES) {
            meter.check();
            let part = part.par_iter().with_min_len(1 << 13);
            counts.par_extend(part.map(|&[balanced, unbalanced]| Counts {
                balanced: balanced.into(),
                unbalanced: unbalanced.into(),
            }));
        }
        counts
    }
}

impl EdgeCount<'_> {
    /// Fills `on_entries`, which follows the lists of the tiles' centres and starts as zeros.
    fn add_tiles<I: Isa>(&self, isa: I, on_entries: &mut OnEntries, meter: &Meter) {
        let (ranked, side) = (self.ranked, self.schedule.plan.tile_side);
        let (ranking, centres) = (ranked.ranking(side), ranked.graph.adjacency(side.other()));
        let (by_rank, stretches) = (ranked.centres_by_rank(side, meter), Stretches::new(centres));
        let mut tiles = Tiles::new(
            ranked,
            side,
            self.schedule.stripings[side as usize],
            Shard::WHOLE,
        );
        let mut table = PairTable::new(ranking);
        // While the tiles run, each centre's place in `on_entries` follows its list by rank.
        for (index, &units) in self.schedule.tiles.iter().enumerate() {
            let (first_rank, stage) = (index * TILE_RANKS, Stage { meter, units });
            let mut writer = table.writer();
            tiles.run(isa, index, stage.part(0.2), |ranks| writer.split_off(ranks));
            table.finish(first_rank);
            stretches.for_each_with_edge_items(
                stage.part(0.8),
                on_entries,
                |stretch, on_entries| {
                    let (first_entry, mut room) = (stretches.span(&stretch).start, Vec::new());
                    isa.run(
                        #[inline(always)]
                        || {
                            for centre in stretch {
                                if let Some(visit) =
                                    CentreVisit::new(&table, first_rank, &by_rank, centre)
                                {
                                    let first = centres.span(centre).start - first_entry;
                                    visit.add_to_edges(isa, &mut on_entries[first..], &mut room);
                                }
                            }
                        },
                    );
                },
            );
        }

        // The last place stays zero, for the neighbours that have no rank.
        let rooms = Workers::new(|| OnEntries::zeroed(ranking.len() + 1));
        let stage = Stage { meter, units: 0.0 };
        stretches.for_each_with_edge_items(stage, on_entries, |stretch, mut on_entries| {
            rooms.with(|on_rank| {
                for centre in stretch {
                    let list = centres.list(centre);
                    let on_list = on_entries.split_off_mut(..list.len());
                    let on_list = on_list.expect("a stretch has an item for each edge");
                    for (link, &found) in by_rank.list(centre).iter().zip(&*on_list) {
                        on_rank[link.index()] = found;
                    }
                    for (link, found) in list.iter().zip(on_list) {
                        *found = on_rank[(ranking.rank[link.index()] as usize).min(ranking.len())];
                    }
                }
            });
        });
    }
}

/// Adds the butterflies on the entries of the right side's lists to the same edges on the left.
///
/// Each thread owns some left vertices. It walks the right vertices in order, and so meets the
/// edges of each left vertex in the order of that vertex's list.
fn add_transposed(
    graph: &Graph,
    on_right: &OnEntries,
    mut on_left: &mut [[u32; 2]],
    meter: &Meter,
) {
    let (left, right) = (graph.adjacency(Side::Left), graph.adjacency(Side::Right));
    let threads = rayon::current_num_threads();
    let first_of = |part: usize| {
        let edges = graph.edge_count().div_ceil(threads) * part;
        left.offsets[..left.vertex_count()].partition_point(|&start| (start as usize) < edges)
    };
    let part = |part| {
        let vertices = first_of(part)..first_of(part + 1);
        let edges = left.offsets[vertices.end] - left.offsets[vertices.start];
        Some((
            vertices,
            on_left
                .split_off_mut(..edges as usize)
                .filter(|_| edges > 0)?,
        ))
    };
    tasks::for_each((0..threads).filter_map(part), |(vertices, on_left)| {
        let mut pacer = Pacer::new(meter);
        let starts = &left.offsets[vertices.clone()];
        let mut next: Vec<u32> = starts.iter().map(|start| start - starts[0]).collect();
        for vertex in 0..right.vertex_count() {
            let list = right.list(vertex);
            let skipped = list.partition_point(|link| link.index() < vertices.start);
            let entries = list.iter().zip(&on_right[right.span(vertex)]).skip(skipped);
            for (link, &found) in entries.take_while(|(link, _)| link.index() < vertices.end) {
                let next = &mut next[link.index() - vertices.start];
                // On a sparse graph most edges have nothing to add, and save a cache miss.
                if found != [0, 0] {
                    let sum = &mut on_left[*next as usize];
                    *sum = [sum[0] + found[0], sum[1] + found[1]];
                }
                *next += 1;
            }
            pacer.worked(list.len() + 1);
        }
    });
}
