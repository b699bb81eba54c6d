//! Estimates, from a small sample, of the edges and wedges that remain after each number of tiles.
//!
//! The sample depends on the graph alone, so every shard on every machine draws the same one.

use super::{division::TILE_RANKS, ranked::Ranked};
use crate::{
    Side,
    runtime::{Work, random, ranges},
};
use rand::RngExt;

/// No graph within the limits is dense enough for more tiles to pay.
const MAX_TILES: usize = 1 << 12;
const WEDGES_PER_EDGE: usize = 4;
const EDGES_PER_TASK: usize = 256;

/// What is left of a graph when some tiles of one side are gone.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Leftover {
    /// Edges of the ranked vertices on the tiled side.
    pub(super) edges: f64,
    /// Wedges, by the side of their ends.
    pub(super) wedges: [f64; 2],
    /// Those among them whose end outranks their centre by degree.
    pub(super) priority_wedges: [f64; 2],
}

/// One edge between a centre and an end, standing for many.
struct SampledEdge {
    /// The ranks of its left and its right vertex.
    ranks: [usize; 2],
    wedges: f64,
    priority_wedges: f64,
}

/// For each side, what is left after 0, 1, 2 and so on of its tiles.
pub(super) fn leftovers(ranked: &Ranked) -> [Vec<Leftover>; 2] {
    let edges = ranked.graph.edge_count();
    // The centres that a sample of this size can miss hold fewer wedges than the graph has edges.
    let size = (edges.isqrt() + 64).min(edges);
    let weight = edges as f64 / size as f64;
    let samples: [_; 2] = rayon::join(
        || draw(ranked, Side::Left, size),
        || draw(ranked, Side::Right, size),
    )
    .into();

    Side::BOTH.map(|tiled| {
        let ranked_count = ranked.ranking(tiled).len();
        let tiles = ranked_count.div_ceil(TILE_RANKS).min(MAX_TILES);
        let mut leftovers = vec![Leftover::default(); tiles + 1];
        for (ends, samples) in samples.iter().enumerate() {
            for sample in samples
                .iter()
                .filter(|sample| sample.ranks[tiled as usize] < ranked_count)
            {
                // A wedge goes with the tile of its end, which outranks its anchor, or of its centre.
                let last = &mut leftovers[(sample.ranks[tiled as usize] / TILE_RANKS).min(tiles)];
                last.edges += weight / 2.0;
                last.wedges[ends] += weight * sample.wedges;
                last.priority_wedges[ends] += weight * sample.priority_wedges;
            }
        }
        for tile in (0..tiles).rev() {
            let later = leftovers[tile + 1];
            let leftover = &mut leftovers[tile];
            leftover.edges += later.edges;
            for ends in 0..2 {
                leftover.wedges[ends] += later.wedges[ends];
                leftover.priority_wedges[ends] += later.priority_wedges[ends];
            }
        }
        leftovers
    })
}

/// Draws `size` evenly spread edges, each with the wedges that end by it on `side`.
fn draw(ranked: &Ranked, side: Side, size: usize) -> Vec<SampledEdge> {
    let centres = ranked.graph.adjacency(side.other());
    let (ends, stride) = (
        ranked.ranking(side),
        centres.entries.len() as f64 / size as f64,
    );
    let rank_at = |position: usize| ends.rank[centres.entries[position].index()] as usize;
    let sample = |index: usize| {
        let mut rng = random::stream(0, index as u64);
        let position = (((index as f64 + rng.random::<f64>()) * stride) as usize)
            .min(centres.entries.len() - 1);
        let centre = centres.vertex_holding(position);
        let (end, list) = (rank_at(position), centres.span(centre));
        let anchors = (0..WEDGES_PER_EDGE).map(|_| rank_at(rng.random_range(list.clone())));
        let outranked = anchors
            .filter(|&anchor| end < anchor && anchor < ends.len())
            .count();
        let wedges = (outranked * list.len()) as f64 / WEDGES_PER_EDGE as f64;
        let leads = end < ends.outranking(side, list.len() as u32) as usize;
        let mut ranks = [end; 2];
        ranks[side.other() as usize] = ranked.ranking(side.other()).rank[centre] as usize;
        SampledEdge {
            ranks,
            wedges,
            priority_wedges: if leads { wedges } else { 0.0 },
        }
    };
    let parts = Work::silent().map(ranges(size, EDGES_PER_TASK), |part| {
        Vec::from_iter(part.map(sample))
    });
    parts.into_iter().flatten().collect()
}
