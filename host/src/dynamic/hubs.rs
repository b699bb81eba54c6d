//! The wedges between each two hubs of one side, kept so that an update need not look for them.
//!
//! ```text
//! take the side between whose vertices there are fewer wedges, and as many of its heaviest as fit
//! when the edge from a hub u to a vertex v changes, for each other hub w at v:
//!     take the wedge u-v-w out of the cell of u and w
//!     the wedges that are left in it, each followed by w-v, are paths from u to v
//!     put the wedge back with the edge's new sign
//! ```
//!
//! Any choice of hubs is exact, so it needs renewing only when the graph has drifted far from it.

use super::neighbours::Neighbours;
use crate::{
    Sign,
    graph::{Adjacency, Link},
    runtime::{
        Work,
        memory::{Buffer, prefetch},
    },
};
use std::cmp::Reverse;

/// The table may have this many cells for each edge, and this many in all.
const CELLS_PER_EDGE: usize = 4;
const MOST_CELLS: usize = 1 << 26;
/// The wedges of a lighter vertex are found as quickly as a cell is fetched.
const LEAST_DEGREE: usize = 8;
/// Nanoseconds that building a table takes for each vertex and edge, beside about one for each
/// wedge. To measure it again, time `DynamicGraph::from` on a sparse graph.
const BUILDING: f64 = 10.0;

const NO_HUB: u32 = u32::MAX;

/// Which vertices are to be hubs.
pub(super) struct Choice {
    side: usize,
    /// The heaviest first, so that the cells that are used most lie together.
    vertices: Vec<u32>,
    /// Rough nanoseconds to build their table.
    pub(super) cost: f64,
}

impl Choice {
    pub(super) fn new(sides: &[Vec<Neighbours>; 2], edges: usize) -> Self {
        let wedges = [1, 0].map(|centres: usize| {
            let degrees = sides[centres].iter().map(|centre| centre.degree() as f64);
            degrees.map(|degree| degree * degree / 2.0).sum::<f64>()
        });
        let side = usize::from(wedges[1] < wedges[0]);
        let degree = |vertex: &u32| sides[side][*vertex as usize].degree();
        let heavy = (0..sides[side].len() as u32).filter(|vertex| degree(vertex) >= LEAST_DEGREE);
        let mut vertices: Vec<u32> = heavy.collect();
        vertices.sort_by_cached_key(|vertex| Reverse(degree(vertex)));
        vertices.truncate((2 * MOST_CELLS.min(edges.saturating_mul(CELLS_PER_EDGE))).isqrt());

        let share = vertices.iter().map(degree).sum::<usize>() as f64 / edges.max(1) as f64;
        let size = edges + sides[0].len() + sides[1].len();
        Self {
            side,
            vertices,
            cost: wedges[side] * share * share + BUILDING * size as f64,
        }
    }
}

#[derive(Clone)]
pub(super) struct Hubs {
    pub(super) side: usize,
    /// Each vertex's place among the hubs. Vertices past the end are none.
    ranks: Vec<u32>,
    /// The positive and the negative wedges of each two hubs, in a triangle.
    cells: Buffer<[u32; 2]>,
    /// A scratch buffer for the cells of one update, each with the sign of its last step.
    visits: Vec<Link>,
}

/// Where the cells of `rank` with each heavier hub start.
fn row_start(rank: u32) -> u32 {
    rank * rank.saturating_sub(1) / 2
}

impl Hubs {
    pub(super) fn none() -> Self {
        Self {
            side: 0,
            ranks: Vec::new(),
            cells: Buffer::zeroed(0),
            visits: Vec::new(),
        }
    }

    /// It adds no progress to `work`.
    pub(super) fn new(
        sides: &[Vec<Neighbours>; 2],
        Choice { side, vertices, .. }: Choice,
        work: &Work,
    ) -> Self {
        let mut ranks = vec![NO_HUB; sides[side].len()];
        let (mut offsets, mut entries, mut scratch) = (vec![0], Vec::new(), Vec::new());
        for (rank, &vertex) in (0..).zip(&vertices) {
            ranks[vertex as usize] = rank;
            entries.extend_from_slice(sides[side][vertex as usize].links(&mut scratch));
            offsets.push(entries.len() as u32);
        }
        let hubs = Adjacency {
            offsets: offsets.into(),
            entries: entries.into(),
        };
        let centres = hubs.transposed(sides[1 - side].len());

        let mut cells = Buffer::<[u32; 2]>::zeroed(row_start(vertices.len() as u32) as usize);
        let mut rest = &mut *cells;
        let rows = (0..vertices.len()).filter_map(|rank| rest.split_off_mut(..rank));
        work.for_each(rows, |row| {
            let (rank, tallies) = (row.len(), row.as_flattened_mut());
            for &edge in hubs.list(rank) {
                let ends = centres.list(edge.index());
                let heavier = &ends[..ends.partition_point(|end| end.index() < rank)];
                // Eight addresses that are known before their stores let the processor overlap them.
                let (eights, others) = heavier.as_chunks::<8>();
                let mut add = |end: Link| tallies[end.after(edge).slot()] += 1;
                eights.iter().copied().flatten().for_each(&mut add);
                others.iter().copied().for_each(add);
            }
        });
        Self {
            side,
            ranks,
            cells,
            visits: Vec::new(),
        }
    }

    pub(super) fn rank(&self, vertex: u32) -> Option<u32> {
        let rank = self.ranks.get(vertex as usize).copied();
        rank.filter(|&rank| rank != NO_HUB)
    }

    /// Changes an edge of the hub at `rank` from the first of `signs` to the second. `last_steps`
    /// are the other edges at its far end. Returns the positive and the negative paths between its
    /// ends that take a last step from a hub, and fills `others` with the other last steps.
    pub(super) fn exchange(
        &mut self,
        rank: u32,
        signs: [Option<Sign>; 2],
        last_steps: &[Link],
        others: &mut Vec<Link>,
    ) -> [u64; 2] {
        self.visits.clear();
        others.clear();
        // Finding all cells first lets the processor fetch many at once.
        for &last in last_steps {
            match self.rank(last.vertex()) {
                Some(peer) => {
                    debug_assert_ne!(peer, rank);
                    let cell = row_start(rank.max(peer)) + rank.min(peer);
                    prefetch(&self.cells, cell as usize);
                    self.visits.push(last.with_vertex(cell));
                }
                None => others.push(last),
            }
        }
        // In a cell's word, with its halves swapped under a negative last step, the low half counts
        // positive paths. No sum passes the number of edges, so neither half carries.
        let [former, new] = signs.map(|sign| sign.map_or(0, |sign| 1u64 << (32 * sign as u32)));
        let mut paths = 0;
        for visit in &self.visits {
            let (cell, swap) = (&mut self.cells[visit.index()], 32 * visit.negative_bit());
            let without =
                (u64::from(cell[0]) | u64::from(cell[1]) << 32).rotate_left(swap) - former;
            paths += without;
            let with = (without + new).rotate_left(swap);
            *cell = [with as u32, (with >> 32) as u32];
        }
        [paths & u64::from(u32::MAX), paths >> 32]
    }
}
