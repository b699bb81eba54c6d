//! The butterflies on each vertex.
//!
//! ```text
//! for each tile:
//!     for each anchor and end: add the pair's butterflies to both, and keep its counters
//!     for each centre: add the partners of its wedges, from the kept counters
//! do the same for the wedges of each pass
//! ```
//!
//! A side that is not wanted saves its half of the work.

use super::{
    centres::CentreVisit,
    prices::Wanted,
    table::{PairTable, TableWriter},
    totals::VertexTotals,
    vertex_pass,
};
use crate::{
    Counts, Graph, Progress, Shard, Side, Vectors,
    cpu::{
        hybrid::{
            schedule::Schedule,
            stretches::Stretches,
            tiles::{TileSink, Tiles},
        },
        pace::Stage,
        simd::{self, Isa, Job},
        tile::TileCounters,
    },
    plan::{Ranked, TILE_RANKS},
    progress::Meter,
};

/// The butterflies on each vertex of the sides that are `wanted`. Another side's are left empty.
pub(crate) fn on_vertices(
    graph: &Graph,
    wanted: [bool; 2],
    progress: Progress,
) -> [Vec<Counts>; 2] {
    let (ranked, vectors) = (&Ranked::new(graph), Vectors::best());
    let job = VertexCount {
        ranked,
        schedule: &Wanted::Vertices(wanted).schedule(ranked, vectors),
        wanted,
        progress,
    };
    simd::dispatch(vectors, job).expect("the best instruction set is supported")
}

pub(super) struct VertexCount<'a> {
    pub(super) ranked: &'a Ranked<'a>,
    pub(super) schedule: &'a Schedule,
    pub(super) wanted: [bool; 2],
    pub(super) progress: Progress<'a>,
}

impl Job for VertexCount<'_> {
    type Output = [Vec<Counts>; 2];

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let (ranked, plan) = (self.ranked, self.schedule.plan);
        let meter = &self.schedule.meter(self.progress);
        let totals = Side::BOTH.map(|side| {
            self.wanted[side as usize].then(|| VertexTotals::new(ranked.graph.vertex_count(side)))
        });
        let from = |side: Side| [side, side.other()].map(|side| totals[side as usize].as_ref());
        if plan.tiles > 0 {
            self.add_tiles(isa, from(plan.tile_side), meter);
        }
        for side in Side::BOTH {
            for &(_, units) in &self.schedule.bands[side as usize] {
                vertex_pass::add(isa, ranked, plan, side, from(side), Stage { meter, units });
            }
        }
        totals.map(|totals| totals.map_or_else(Vec::new, VertexTotals::into_counts))
    }
}

impl VertexCount<'_> {
    fn add_tiles<I: Isa>(
        &self,
        isa: I,
        [on_side, on_centres]: [Option<&VertexTotals>; 2],
        meter: &Meter,
    ) {
        let (ranked, side) = (self.ranked, self.schedule.plan.tile_side);
        let order = &*ranked.ranking(side).order;
        let mut tiles = Tiles::new(ranked, side, self.schedule.striping, Shard::WHOLE);
        let mut for_centres = on_centres.map(|totals| {
            let table = PairTable::new(ranked.ranking(side));
            (totals, table, ranked.centres_by_rank(side, meter))
        });
        for (index, &units) in self.schedule.tiles.iter().enumerate() {
            let (first_rank, half) = (index * TILE_RANKS, Stage { meter, units }.part(0.5));
            let mut writer = for_centres.as_mut().map(|(_, table, _)| table.writer());
            let sinks = tiles.run(isa, index, half, |ranks| VertexSink {
                table: writer.as_mut().map(|writer| writer.split_off(ranks)),
                on_side: on_side.map(|totals| (totals, order)),
                on_ends: Vec::new(),
            });
            if let Some(totals) = on_side {
                let mut on_ends = [[0; TILE_RANKS]; 2];
                for sink in &sinks {
                    let sums = on_ends.as_flattened_mut().iter_mut();
                    sums.zip(sink.on_ends.as_flattened())
                        .for_each(|(sum, more)| *sum += more);
                }
                for (end, &vertex) in order[first_rank..].iter().take(TILE_RANKS).enumerate() {
                    totals.add(vertex as usize, [on_ends[0][end], on_ends[1][end]]);
                }
            }
            drop(sinks);

            let Some((totals, table, by_rank)) = &mut for_centres else {
                half.finish();
                continue;
            };
            table.finish(first_rank);
            Stretches::new(by_rank).for_each(half, |centres| {
                isa.run(
                    #[inline(always)]
                    || {
                        for centre in centres {
                            if let Some(visit) =
                                CentreVisit::new(table, first_rank, by_rank.list(centre))
                            {
                                totals.add(centre, visit.on_centre(isa));
                            }
                        }
                    },
                );
            });
        }
    }
}

/// Takes one task's counters, for either side or both.
struct VertexSink<'a> {
    table: Option<TableWriter<'a>>,
    /// The totals of the tile's side, and the vertex of each rank.
    on_side: Option<(&'a VertexTotals, &'a [u32])>,
    /// The balanced and the unbalanced butterflies on each end. Empty until there is one.
    on_ends: Vec<[u64; TILE_RANKS]>,
}

impl<I: Isa> TileSink<I, 2> for VertexSink<'_> {
    #[inline(always)]
    fn take(&mut self, isa: I, rank: usize, counters: &TileCounters<I, 2>) {
        if let Some(table) = &mut self.table {
            table.take(isa, rank, counters);
        }
        let Some((totals, order)) = self.on_side.filter(|_| counters.height() > 0) else {
            return;
        };
        let mut wedges = [[0; TILE_RANKS]; 2];
        counters.write_counts(isa, &mut wedges);
        self.on_ends.resize(2, [0; TILE_RANKS]);
        let on_ends: &mut [_; 2] = self.on_ends.first_chunk_mut().expect("it has two classes");
        let mut on_anchor = Counts::default();
        for end in 0..TILE_RANKS {
            let pair = Counts::of_pair(wedges[0][end], wedges[1][end]);
            on_ends[0][end] += pair.balanced;
            on_ends[1][end] += pair.unbalanced;
            on_anchor += pair;
        }
        totals.add(
            order[rank] as usize,
            [on_anchor.balanced, on_anchor.unbalanced],
        );
    }
}
