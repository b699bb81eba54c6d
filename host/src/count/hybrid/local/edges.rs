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
    Counts, Graph, Shard, Side,
    count::{
        hybrid::{schedule::Schedule, tiles::driver::Tiles},
        plan::{Ranked, Survey, TILE_RANKS},
    },
    graph::{Items, sort::grouping::cut},
    runtime::{
        ScratchPool, Work,
        memory::Buffer,
        simd::{vectorised, with_isa},
    },
};

/// Balanced and unbalanced butterflies for each entry of a side's lists. An edge lies on fewer
/// butterflies than the graph has edges, since each has another edge opposite it.
type OnEntries = Buffer<[u32; 2]>;

/// The butterflies on each edge, in the order of the left side's lists.
pub(crate) fn on_edges(graph: &Graph, work: &Work) -> Vec<Counts> {
    let ranked = &Ranked::new(graph, work);
    let schedule = Wanted::Edges.schedule(&Survey::new(ranked), work.instructions.vectors());
    by_schedule(ranked, &schedule, work)
}

pub(super) fn by_schedule(ranked: &Ranked, schedule: &Schedule, work: &Work) -> Vec<Counts> {
    let zeros = || OnEntries::zeroed(ranked.graph.edge_count());
    let mut found = [None, None];
    if schedule.plan.tiles > 0 {
        let centres = schedule.plan.tile_side.other();
        add_tiles(
            ranked,
            schedule,
            found[centres as usize].insert(zeros()),
            work,
        );
    }
    for (band, cost) in &schedule.after_tiles.bands {
        let on_entries = found[band.side as usize].get_or_insert_with(zeros);
        edge_pass::add(ranked, band, on_entries, &schedule.step(work, *cost));
    }
    let [on_left, on_right] = found;
    let on_left = &mut *on_left.unwrap_or_else(zeros);
    if let Some(on_right) = on_right {
        add_transposed(ranked.graph, &on_right, on_left, work);
    }
    work.tabulate(on_left.len(), |edge| Counts {
        balanced: on_left[edge][0].into(),
        unbalanced: on_left[edge][1].into(),
    })
}

/// Fills `on_entries`, which follows the lists of the tiles' centres and starts as zeros.
fn add_tiles(ranked: &Ranked, schedule: &Schedule, on_entries: &mut OnEntries, work: &Work) {
    let side = schedule.plan.tile_side;
    let ranking = ranked.ranking(side);
    let centres = ranked.graph.adjacency(side.other());
    let by_rank = ranked.centres_by_rank(side, work);
    let mut tiles = Tiles::new(
        ranked,
        side,
        schedule.stripings[side as usize],
        Shard::WHOLE,
        work,
    );
    let mut table = PairTable::new(ranking);
    // While the tiles run, each centre's place in `on_entries` follows its list by rank.
    for (index, &cost) in schedule.tiles.iter().enumerate() {
        let first_rank = index * TILE_RANKS;
        let work = schedule.step(work, cost);
        let mut writer = table.writer();
        let new_sink = |ranks| writer.split_off(ranks);
        with_isa!(work.instructions, |isa| tiles.run(
            isa,
            index,
            &work.part(0.2),
            new_sink
        ));
        table.finish(first_rank);
        centres.for_each_stretch(
            &work.part(0.8),
            Items::PerEdge(on_entries),
            &|stretch, on_entries| {
                let first_entry = centres.span_of(&stretch).start;
                with_isa!(work.instructions, |isa| vectorised!(isa, || {
                    let mut scratch = Vec::new();
                    for centre in stretch {
                        if let Some(visit) = CentreVisit::new(&table, first_rank, &by_rank, centre)
                        {
                            let first = centres.span(centre).start - first_entry;
                            visit.add_to_edges(isa, &mut on_entries[first..], &mut scratch);
                        }
                    }
                }));
            },
        );
    }

    // The last place stays zero, for the neighbours that have no rank.
    let scratches = ScratchPool::new(|| OnEntries::zeroed(ranking.len() + 1));
    centres.for_each_stretch(
        &work.part(0.0),
        Items::PerEdge(on_entries),
        &|stretch, mut on_entries| {
            scratches.with(|on_rank| {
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
        },
    );
}

/// Adds the butterflies on the entries of the right side's lists to the same edges on the left.
///
/// Each thread owns some left vertices. It walks the right vertices in order, and so meets the
/// edges of each left vertex in the order of that vertex's list.
fn add_transposed(graph: &Graph, on_right: &OnEntries, on_left: &mut [[u32; 2]], work: &Work) {
    let (left, right) = (graph.adjacency(Side::Left), graph.adjacency(Side::Right));
    let parts = left.cut(graph.edge_count().div_ceil(rayon::current_num_threads()));
    let shares = cut(
        on_left,
        parts.iter().map(|vertices| left.span_of(vertices).len()),
    );
    work.for_each(parts.into_iter().zip(shares), |(vertices, on_left)| {
        let mut pacer = work.pacer();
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
            pacer.visited(list.len() + 1);
        }
    });
}
