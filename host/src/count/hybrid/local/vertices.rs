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
    Counts, Graph, Shard, Side,
    count::{
        hybrid::{
            schedule::Schedule,
            tiles::{TileCounters, driver::Tiles, sweep::TileSink},
        },
        plan::{Ranked, Survey, TILE_RANKS},
    },
    runtime::{
        Work,
        simd::{Isa, vectorised, with_isa},
    },
};

/// The butterflies on each vertex of the sides that are `wanted`. Another side's are left empty.
pub(crate) fn on_vertices(graph: &Graph, wanted: [bool; 2], work: &Work) -> [Vec<Counts>; 2] {
    let ranked = &Ranked::new(graph, work);
    let survey = Survey::new(ranked);
    let schedule = |wanted| Wanted::Vertices(wanted).schedule(&survey, work.instructions.vectors());
    let together = schedule(wanted);
    if wanted == [true; 2] && together.plan.tiles > 0 {
        // Where both sides suit tiles, each may count its own vertices and need no second visit.
        let (left, right) = (schedule([true, false]), schedule([false, true]));
        if left.cost() + right.cost() < together.cost() {
            let share = left.cost() / (left.cost() + right.cost()).max(1.0);
            let [on_left, _] = by_schedule(ranked, &left, [true, false], &work.part(share));
            let [_, on_right] = by_schedule(ranked, &right, [false, true], &work.part(1.0 - share));
            return [on_left, on_right];
        }
    }
    by_schedule(ranked, &together, wanted, work)
}

pub(super) fn by_schedule(
    ranked: &Ranked,
    schedule: &Schedule,
    wanted: [bool; 2],
    work: &Work,
) -> [Vec<Counts>; 2] {
    let totals = Side::BOTH.map(|side| {
        wanted[side as usize].then(|| VertexTotals::new(ranked.graph.vertex_count(side), work))
    });
    let from = |side: Side| [side, side.other()].map(|side| totals[side as usize].as_ref());
    if schedule.plan.tiles > 0 {
        add_tiles(ranked, schedule, from(schedule.plan.tile_side), work);
    }
    for (band, cost) in &schedule.after_tiles.bands {
        vertex_pass::add(ranked, band, from(band.side), &schedule.step(work, *cost));
    }
    totals.map(|totals| totals.map_or_else(Vec::new, VertexTotals::into_counts))
}

fn add_tiles(
    ranked: &Ranked,
    schedule: &Schedule,
    [on_side, on_centres]: [Option<&VertexTotals>; 2],
    work: &Work,
) {
    let side = schedule.plan.tile_side;
    let order = &*ranked.ranking(side).order;
    let mut tiles = Tiles::new(
        ranked,
        side,
        schedule.stripings[side as usize],
        Shard::WHOLE,
        work,
    );
    let mut for_centres = on_centres.map(|totals| {
        let table = PairTable::new(ranked.ranking(side));
        (totals, table, ranked.centres_by_rank(side, work))
    });
    for (index, &cost) in schedule.tiles.iter().enumerate() {
        let first_rank = index * TILE_RANKS;
        let half = &schedule.step(work, cost / 2.0);
        let mut writer = for_centres.as_mut().map(|(_, table, _)| table.writer());
        let new_sink = |ranks| VertexSink {
            table: writer.as_mut().map(|writer| writer.split_off(ranks)),
            on_side: on_side.map(|totals| (totals, order)),
            on_ends: None,
        };
        let sinks = with_isa!(work.instructions, |isa| tiles
            .run(isa, index, half, new_sink));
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
        by_rank.map_stretches(half, &|centres| {
            with_isa!(work.instructions, |isa| vectorised!(isa, || {
                for centre in centres {
                    if let Some(visit) = CentreVisit::new(table, first_rank, by_rank, centre) {
                        totals.add(centre, visit.on_centre(isa));
                    }
                }
            }));
        });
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
