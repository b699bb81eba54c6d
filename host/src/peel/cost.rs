//! What the steps of peeling cost, in nanoseconds on one thread.
//!
//! To measure a constant again, divide the time that a profiler gives to its step by how often the
//! step ran, on a graph where it leads: the stand-in `mv` for tiles, and `bc` for the rest.

use crate::{Graph, Side, graph::Adjacency, runtime::simd::BitRow};

/// Adding the rows of one edge to a tile's counters.
const TILE_EDGE: f64 = 3.0;
/// Turning a tile's counters into lower supports.
const TILE_VERTEX: f64 = 300.0;
/// Clearing and filling the rows of one centre in a tile.
const TILE_CENTRE: f64 = 20.0;
/// Finding the list behind one edge.
const LIST_EDGE: f64 = 5.0;
/// Counting one wedge, with its share of lowering a support.
const LIST_WEDGE: f64 = 2.0;
/// Copying one edge or vertex into a subgraph, and ranking it for a count.
const RECOUNT_ITEM: f64 = 25.0;
/// Listing one butterfly of an edge, and lowering the supports of its other three.
pub(super) const LISTED_BUTTERFLY: f64 = 10.0;
/// Searching for the butterflies of one edge, apart from those that it has.
pub(super) const LISTED_EDGE: f64 = 500.0;
/// Handing a batch to other threads.
pub(super) const SHARING: f64 = 10_000.0;

/// The edges from which the wedges of a recount are estimated.
const SAMPLED_EDGES: usize = 1 << 10;
/// Below this, layers save less than they cost to lay out.
const MIN_LAYERED: f64 = 3e8;
/// About how many batches it takes to cut one layer.
const BATCHES_PER_LAYER: f64 = 8.0;
/// Enough layers to even out among threads, and few enough to lay out.
const LAYERS: [f64; 2] = [32.0, 256.0];

/// A cost in proportion to the vertices that leave, and to their edges.
#[derive(Clone, Copy)]
pub(super) struct Rate {
    vertex: f64,
    edge: f64,
}

impl Rate {
    pub(super) const TILE: Self = Self {
        vertex: TILE_VERTEX,
        edge: TILE_EDGE,
    };

    /// For lists in which `edges` edges find `wedges` wedges.
    pub(super) fn lists(wedges: u64, edges: u64) -> Self {
        Self {
            vertex: 0.0,
            edge: LIST_EDGE + LIST_WEDGE * wedges as f64 / edges.max(1) as f64,
        }
    }

    pub(super) fn of(self, vertices: usize, edges: u64) -> f64 {
        self.vertex * vertices as f64 + self.edge * edges as f64
    }
}

/// Whether a tile beats lists for ends that `wedges` lead to, from `vertices` with `edges`.
pub(super) fn tile_pays(wedges: u64, vertices: usize, edges: u64, centres: usize) -> bool {
    Rate::TILE.of(vertices, edges) + TILE_CENTRE * (centres as f64) < LIST_WEDGE * wedges as f64
}

/// The wedges through `centres`, once from each end, with each edge's way back to its start.
pub(super) fn wedges_through(centres: &Adjacency) -> u64 {
    let degrees = (0..centres.vertex_count()).map(|centre| u64::from(centres.degree(centre)));
    degrees.map(|degree| degree * degree).sum()
}

/// The costs of the steps of counting every support again.
pub(super) struct Recount {
    pub(super) item: f64,
    pub(super) wedge: f64,
    pub(super) tile_vertex: f64,
    pub(super) tile_edge: f64,
}

impl Recount {
    pub(super) const MEASURED: Self = Self {
        item: RECOUNT_ITEM,
        wedge: LIST_WEDGE,
        tile_vertex: TILE_VERTEX,
        tile_edge: TILE_EDGE,
    };
}

/// Counting every support again, by wedges or by tiles of the smaller side.
pub(super) fn recount(graph: &Graph, costs: Recount) -> f64 {
    let [left, right] = Side::BOTH.map(|side| graph.adjacency(side));
    let step = graph.edge_count() / SAMPLED_EDGES + 1;
    let wedges_at = |position: usize| {
        let ends = [
            left.vertex_holding(position),
            left.entries[position].index(),
        ];
        f64::from(left.degree(ends[0]).min(right.degree(ends[1])))
    };
    let wedges = (0..graph.edge_count())
        .step_by(step)
        .map(wedges_at)
        .sum::<f64>()
        * step as f64;
    let smaller = graph.vertex_count(graph.smaller_side());
    let edges = graph.edge_count();
    let tile = costs.tile_vertex * smaller as f64 + costs.tile_edge * edges as f64;
    let by_tiles = smaller.div_ceil(BitRow::BITS) as f64 * tile;
    let items = edges + left.vertex_count() + right.vertex_count();
    costs.item * items as f64 + by_tiles.min(costs.wedge * wedges)
}

/// How many layers to cut, given the cost of peeling without any. More of them take more recounts,
/// and leave fewer pairs within each.
pub(super) fn layers(unlayered: f64, recount: f64) -> usize {
    if unlayered < MIN_LAYERED {
        return 1;
    }
    let best = (unlayered / (BATCHES_PER_LAYER * recount)).sqrt();
    best.clamp(LAYERS[0], LAYERS[1]) as usize
}
