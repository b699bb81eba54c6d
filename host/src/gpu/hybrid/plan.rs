//! Which hubs to count in tiles.
//!
//! The choice depends on the graph alone, so that shards on different devices agree.

use super::remainder::Remainder;
use crate::{Graph, Side, graph::Adjacency, ranking::Ranking};
use bbc_kernels::{MAX_TILE_ROWS, TILE_HUBS};
use rayon::prelude::*;
use std::cmp::min_by_key;

/// The wedges that a tile must save for each row that it loads. A row costs the instructions of
/// about six wedges and the sectors of about twenty.
const WEDGES_PER_ROW: u64 = 6;
/// An anchor's set-up and tally, in rows.
const ROWS_PER_ANCHOR: u64 = 16;
/// Centres handed to a thread at once. Their rows fit in its cache.
pub(super) const CENTRES_PER_CHUNK: usize = 1 << 12;

/// The hubs of one side that go into tiles.
pub(super) struct Hubs {
    pub(super) side: Side,
    /// That side's ranking. The hubs are its leading vertices.
    pub(super) ranking: Ranking,
    pub(super) tiles: usize,
    /// The degrees of the other side, once the hubs are gone.
    centre_degrees: Vec<u32>,
    /// The cost of the tiles, in wedges.
    cost: u64,
}

/// Splits `graph` into hubs and the rest, on the side where that is cheaper.
pub(super) fn split(graph: &Graph, forced_tiles: Option<u32>) -> (Hubs, Remainder) {
    let on = |side| Hubs::on_side(graph, side, forced_tiles);
    let (left, right) = rayon::join(|| on(Side::Left), || on(Side::Right));
    if left.tiles + right.tiles == 0 {
        return left.with_remainder(graph);
    }
    let cost = |(hubs, remainder): &(Hubs, Remainder)| hubs.cost + remainder.wedges;
    min_by_key(
        left.with_remainder(graph),
        right.with_remainder(graph),
        cost,
    )
}

impl Hubs {
    /// Takes tiles for as long as the next one pays.
    fn on_side(graph: &Graph, side: Side, forced_tiles: Option<u32>) -> Self {
        let (lists, centres) = (graph.adjacency(side), graph.adjacency(side.other()));
        let degrees = (0..centres.vertex_count())
            .into_par_iter()
            .map(|centre| centres.degree(centre));
        let mut hubs = Self {
            side,
            ranking: Ranking::new(lists.vertex_count(), |vertex| lists.degree(vertex)),
            tiles: 0,
            centre_degrees: degrees.collect(),
            cost: 0,
        };
        if centres.vertex_count() > MAX_TILE_ROWS as usize {
            return hubs;
        }
        let rows_of = |&vertex: &u32| u64::from(lists.degree(vertex as usize)) + ROWS_PER_ANCHOR;
        let mut rows: u64 = hubs.ranking.order.par_iter().map(rows_of).sum();
        let limit = forced_tiles.map_or(usize::MAX, |tiles| tiles as usize);
        for tile in hubs.ranking.order.chunks(TILE_HUBS as usize).take(limit) {
            let mut degrees = hubs.centre_degrees.clone();
            let (saved, cost) = (remove(lists, tile, &mut degrees), WEDGES_PER_ROW * rows);
            if saved <= cost && forced_tiles.is_none() {
                break;
            }
            hubs.tiles += 1;
            hubs.cost += cost;
            hubs.centre_degrees = degrees;
            rows -= tile.iter().map(rows_of).sum::<u64>();
        }
        hubs
    }

    /// The hubs, by rank.
    pub(super) fn vertices(&self) -> &[u32] {
        &self.ranking.order[..self.ranking.len().min(self.tiles * TILE_HUBS as usize)]
    }

    fn with_remainder(mut self, graph: &Graph) -> (Self, Remainder) {
        let (lists, count) = (graph.adjacency(self.side), self.vertices().len());
        let degree = |(vertex, &rank)| {
            if (rank as usize) < count {
                0
            } else {
                lists.degree(vertex)
            }
        };
        let own = self
            .ranking
            .rank
            .par_iter()
            .enumerate()
            .map(degree)
            .collect();
        let other = std::mem::take(&mut self.centre_degrees);
        let degrees = match self.side {
            Side::Left => [own, other],
            Side::Right => [other, own],
        };
        (self, Remainder::new(graph, degrees))
    }
}

/// Takes `hubs` out of their centres' `degrees`, and estimates the priority wedges that go with
/// them.
fn remove(lists: &Adjacency, hubs: &[u32], degrees: &mut [u32]) -> u64 {
    let chunks = degrees.par_chunks_mut(CENTRES_PER_CHUNK).enumerate();
    let wedges = chunks.map(|(chunk, degrees)| {
        let mut wedges = 0;
        for &hub in hubs {
            for (centre, _) in edges_into_chunk(lists, hub, chunk) {
                degrees[centre] -= 1;
                wedges += u64::from(degrees[centre].min(lists.degree(hub as usize)));
            }
        }
        wedges
    });
    wedges.sum()
}

/// The edges from `hub` into a chunk of centres, as the place in the chunk and 1 if negative.
pub(super) fn edges_into_chunk(
    lists: &Adjacency,
    hub: u32,
    chunk: usize,
) -> impl Iterator<Item = (usize, usize)> {
    let (list, first) = (lists.list(hub as usize), chunk * CENTRES_PER_CHUNK);
    let from = list.partition_point(|&edge| edge.index() < first);
    let edges = list[from..]
        .iter()
        .map(move |&edge| (edge.index() - first, edge.negative_bit() as usize));
    edges.take_while(|&(place, _)| place < CENTRES_PER_CHUNK)
}
