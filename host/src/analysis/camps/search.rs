//! The search for a good split of one connected component.
//!
//! ```text
//! for each attempt:
//!     start from the signs of a few power iterations of the signed adjacency matrix
//!     let each vertex in turn join the camp that most of its edges vote for, under fading noise
//!     go on without noise until no vertex moves
//! ```
//!
//! The noise is simulated annealing. It lets groups of vertices change camps where none gains alone.

use crate::{
    graph::{Adjacency, Link},
    runtime::{Work, random},
};
use rand::{Rng, RngExt};
use std::ops::Range;

/// A component gets as many noisy rounds as visit this many edges, within the bounds below. So the
/// effort for each edge falls with the size, and is constant from a million edges on.
const VISITED_EDGES: usize = 1 << 26;
const ATTEMPTS: [usize; 2] = [2, 16];
const ROUNDS_PER_ATTEMPT: [usize; 2] = [32, 1024];
const POWER_ITERATIONS: usize = 8;

/// For each left and each right vertex, whether it is in the second camp.
pub(crate) type Split = [Vec<bool>; 2];

/// Consecutive vertices of each side that have no edge to any other. A split of it starts at them.
pub(super) struct Component<'a> {
    pub(super) lists: [&'a Adjacency; 2],
    pub(super) vertices: [Range<usize>; 2],
}

impl Component<'_> {
    pub(super) fn edge_count(&self) -> usize {
        self.lists[0].span_of(&self.vertices[0]).len()
    }

    /// Each neighbour of a vertex, with the link to it. Both are numbered within the component.
    #[inline(always)]
    fn neighbours(&self, side: usize, vertex: usize) -> impl Iterator<Item = (usize, Link)> {
        let first = self.vertices[1 - side].start;
        let links = self.lists[side]
            .list(self.vertices[side].start + vertex)
            .iter();
        links.map(move |&link| (link.index() - first, link))
    }

    /// The best of several attempts. The `start` must frustrate nothing if any split does not.
    pub(super) fn best_split(&self, start: Split, seed: u64, work: &Work) -> Split {
        let start = Votes::new(self, start);
        if start.frustrated() <= 1 {
            work.finish();
            return start.split;
        }
        let vertices = self.vertices[0].len() + self.vertices[1].len();
        let affordable = VISITED_EDGES / self.edge_count();
        let attempts = (affordable / ROUNDS_PER_ATTEMPT[0]).clamp(ATTEMPTS[0], ATTEMPTS[1]);
        let rounds = (affordable / attempts)
            .min(2 * vertices)
            .clamp(ROUNDS_PER_ATTEMPT[0], ROUNDS_PER_ATTEMPT[1]);
        let work = work.in_steps((attempts * rounds) as u64);
        let found = work.collect(attempts, &|attempt| {
            let mut random = random::stream(seed, attempt as u64);
            let mut votes = Votes::new(self, self.spectral(&mut random, &work));
            // Dense components need more noise than sparse ones, so the attempts differ in it.
            let loudest = [1, (self.edge_count() / vertices).isqrt()][attempt % 2].max(1);
            for round in (1..=rounds).rev() {
                let noise = ((loudest * round) << 16) / rounds;
                // Each further unit of noise is half as likely.
                votes.round(|| {
                    ((noise * random.next_u32().trailing_zeros() as usize) >> 16) as i64 + 1
                });
                work.advance(1);
            }
            while votes.round(|| 0) {
                work.check();
            }
            (votes.frustrated(), votes.split)
        });
        let best = found.into_iter().min_by_key(|&(frustrated, _)| frustrated);
        best.expect("there are attempts").1
    }

    /// The signs of an approximate leading singular vector. Its sums are in a fixed order.
    fn spectral(&self, random: &mut impl Rng, work: &Work) -> Split {
        let mut values = (self.vertices.each_ref()).map(|side| vec![0.0f32; side.len()]);
        values[1].fill_with(|| random.random::<f32>() - 0.5);
        for side in (0..2 * POWER_ITERATIONS).map(|turn| turn % 2) {
            work.check();
            let others = std::mem::take(&mut values[1 - side]);
            let scale = 1.0
                / others
                    .iter()
                    .fold(f32::MIN_POSITIVE, |most, value| value.abs().max(most));
            for (vertex, value) in values[side].iter_mut().enumerate() {
                let signed = |(other, link): (usize, Link)| {
                    f32::from_bits(others[other].to_bits() ^ link.negative_bit() << 31)
                };
                *value = scale * self.neighbours(side, vertex).map(signed).sum::<f32>();
            }
            values[1 - side] = others;
        }
        values.map(|values| values.into_iter().map(|value| value < 0.0).collect())
    }
}

/// A split, and what each vertex's edges say about it.
struct Votes<'a> {
    component: &'a Component<'a>,
    split: Split,
    /// For each vertex, the edges that vote for the second camp less those that vote for the first.
    leads: [Vec<i32>; 2],
}

impl<'a> Votes<'a> {
    fn new(component: &'a Component, split: Split) -> Self {
        let leads = [0, 1].map(|side| {
            let vote = |(other, link): (usize, Link)| {
                towards(split[1 - side][other] != link.is_negative())
            };
            let lead = |vertex| component.neighbours(side, vertex).map(vote).sum();
            (0..split[side].len()).map(lead).collect()
        });
        Self {
            component,
            split,
            leads,
        }
    }

    fn frustrated(&self) -> usize {
        let margins = self.split[0].iter().zip(&self.leads[0]);
        let margin: i64 = margins
            .map(|(&camp, &lead)| i64::from(towards(camp) * lead))
            .sum();
        (self.component.edge_count() as i64 - margin) as usize / 2
    }

    /// Moves each vertex whose camp has a margin below `threshold()`. Returns whether any moved.
    #[inline]
    fn round(&mut self, mut threshold: impl FnMut() -> i64) -> bool {
        let mut any_moved = false;
        for side in [0, 1] {
            for (vertex, camp) in self.split[side].iter_mut().enumerate() {
                if i64::from(towards(*camp) * self.leads[side][vertex]) < threshold() {
                    *camp = !*camp;
                    any_moved = true;
                    for (other, link) in self.component.neighbours(side, vertex) {
                        self.leads[1 - side][other] += 2 * towards(*camp != link.is_negative());
                    }
                }
            }
        }
        any_moved
    }
}

/// A vote for the second camp or for the first.
#[inline(always)]
fn towards(second: bool) -> i32 {
    2 * i32::from(second) - 1
}
