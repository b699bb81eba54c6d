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
    costs::Wanted,
    pair_sums::PairSums,
    table::{PairTable, TableWriter},
    totals::VertexTotals,
    vertex_pass,
};
use crate::{
    Counts, Graph, Progress, Shard, Side, Vectors,
    count::{
        hybrid::{
            schedule::Schedule,
            stretches::Stretches,
            tiles::{TileCounters, driver::Tiles, sweep::TileSink},
        },
        plan::{Ranked, Survey, TILE_RANKS},
    },
    runtime::{
        pace::Stage,
        progress::Meter,
        simd::{self, Isa, Job},
    },
};

/// The butterflies on each vertex of the sides that are `wanted`. Another side's are left empty.
pub(crate) fn on_vertices(
    graph: &Graph,
    wanted: [bool; 2],
    progress: Progress,
) -> [Vec<Counts>; 2] {
    let (ranked, vectors) = (&Ranked::new(graph), Vectors::best());
    let survey = Survey::new(ranked);
    let schedule = |wanted| Wanted::Vertices(wanted).schedule(&survey, vectors);
    let count = |schedule: &Schedule, wanted, progress: Progress| {
        let job = VertexCount {
            ranked,
            schedule,
            wanted,
            progress,
        };
        simd::dispatch(vectors, job).expect("the best instruction set is supported")
    };
    let together = schedule(wanted);
    if wanted == [true; 2] && together.plan.tiles > 0 {
        // Where both sides suit tiles, each may count its own vertices and need no second visit.
        let (left, right) = (schedule([true, false]), schedule([false, true]));
        if left.cost() + right.cost() < together.cost() {
            let share = left.cost() / (left.cost() + right.cost()).max(1.0);
            let [on_left, _] = count(&left, [true, false], &|done| progress(done * share));
            let [_, on_right] = count(&right, [false, true], &|done| {
                progress(share + done * (1.0 - share))
            });
            return [on_left, on_right];
        }
    }
    count(&together, wanted, progress)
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
        for &(ref band, units) in &self.schedule.after_tiles.bands {
            vertex_pass::add(isa, ranked, band, from(band.side), Stage { meter, units });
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
        let mut tiles = Tiles::new(
            ranked,
            side,
            self.schedule.stripings[side as usize],
            Shard::WHOLE,
        );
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
                on_ends: None,
            });
            if let Some(totals) = on_side {
                let mut on_ends = [[0; TILE_RANKS]; 2];
                for sums in sinks.iter().flat_map(|sink| &sink.on_ends) {
                    sums.add_to(&mut on_ends);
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
                                CentreVisit::new(table, first_rank, by_rank, centre)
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
    /// Made for the first anchor that has a wedge.
    on_ends: Option<Box<PairSums>>,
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
        let on_ends = self.on_ends.get_or_insert_with(PairSums::new);
        totals.add(order[rank] as usize, on_ends.add(isa, counters));
    }
}
