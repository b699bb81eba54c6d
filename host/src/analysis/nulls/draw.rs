//! Drawing signs under a null. Round r under a seed is always the same, wherever it is counted.

use super::{chain::Chain, fit::Chances};
use crate::{
    Graph, Side, Sign,
    graph::{Adjacency, by_sign},
    runtime::{Work, random},
};
use rand::{Rng, seq::SliceRandom};

/// A null under one seed, laid out for drawing many times.
pub(super) struct Drawer<'g> {
    pub(super) graph: &'g Graph,
    pub(super) seed: u64,
    pub(super) method: Method<'g>,
}

pub(super) enum Method<'g> {
    Permute,
    /// For each vertex of the side, its number of negative edges.
    WithinLeft(Vec<u32>),
    /// The same, and the result of [`Graph::left_positions`].
    WithinRight(Vec<u32>, Vec<u32>),
    /// For each edge, how many of the 2⁶³ random values make it negative.
    Independent(Vec<u64>),
    Chain(Chain<'g>),
}

impl Method<'_> {
    pub(super) fn within(graph: &Graph, side: Side) -> Self {
        let lists = graph.adjacency(side);
        let negative_degree = |vertex| by_sign(lists.list(vertex))[1];
        let negative_degrees = (0..lists.vertex_count()).map(negative_degree).collect();
        match side {
            Side::Left => Self::WithinLeft(negative_degrees),
            Side::Right => Self::WithinRight(negative_degrees, graph.left_positions()),
        }
    }

    pub(super) fn independent(graph: &Graph, chances: &Chances) -> Self {
        let lists = graph.adjacency(Side::Left);
        let bounds = (0..lists.vertex_count()).flat_map(|left| {
            let links = lists.list(left).iter();
            links
                .map(move |&link| (chances.of(Side::Left, left, link) * (1u64 << 63) as f64) as u64)
        });
        Self::Independent(bounds.collect())
    }
}

impl Drawer<'_> {
    /// The signs of one round, in the order of [`Graph::edges`].
    pub(super) fn draw(&self, round: u32, work: &Work) -> Vec<Sign> {
        work.check();
        let mut random = random::stream(self.seed, round.into());
        let [left, right] = Side::BOTH.map(|side| self.graph.adjacency(side));
        let mut signs = vec![Sign::Positive; self.graph.edge_count()];
        match &self.method {
            Method::Chain(chain) => return chain.draw(&mut random, work),
            Method::Permute => {
                for (sign, link) in signs.iter_mut().zip(&*left.entries) {
                    *sign = link.sign();
                }
                signs.shuffle(&mut random);
            }
            Method::WithinLeft(negative_degrees) => {
                permute_within(left, negative_degrees, random, |position, sign| {
                    signs[position] = sign
                });
            }
            Method::WithinRight(negative_degrees, positions) => {
                permute_within(right, negative_degrees, random, |position, sign| {
                    signs[positions[position] as usize] = sign;
                });
            }
            Method::Independent(bounds) => {
                for (sign, &bound) in signs.iter_mut().zip(bounds) {
                    *sign = negative_if(random.next_u64() / 2 < bound);
                }
            }
        }
        signs
    }
}

/// Gives each list its number of negative signs, at positions chosen evenly: an edge is negative
/// with the chance (negative signs left) / (edges left), to within 2⁻⁶⁴.
#[inline]
fn permute_within(
    lists: &Adjacency,
    negative_degrees: &[u32],
    mut random: impl Rng,
    mut set: impl FnMut(usize, Sign),
) {
    for (vertex, &negative) in negative_degrees.iter().enumerate() {
        let (span, mut negative) = (lists.span(vertex), u64::from(negative));
        for position in span.clone() {
            let scaled = u128::from(random.next_u64()) * (span.end - position) as u128;
            let is_negative = ((scaled >> u64::BITS) as u64) < negative;
            negative -= u64::from(is_negative);
            set(position, negative_if(is_negative));
        }
        debug_assert_eq!(negative, 0);
    }
}

#[inline]
fn negative_if(negative: bool) -> Sign {
    if negative {
        Sign::Negative
    } else {
        Sign::Positive
    }
}
