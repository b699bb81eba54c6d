//! How far a sample's butterflies stray from their mean, judged from the sample itself.
//!
//! Each edge is kept with chance p = 1 − q. Two butterflies that share k edges are kept together
//! more often than independent ones, and 1 − pᵏ summed over the sample's ordered pairs of them is an
//! unbiased estimate of the variance of its count. A butterfly shares four edges with itself, and
//! with another at most one edge or one wedge:
//!
//! ```text
//! variance = (1 − p⁴) × butterflies + q × Σ over edges s(s − 1) − q² × Σ over wedges t(t − 1)
//! ```
//!
//! Here s and t are the butterflies on an edge and on a wedge. A pair that shares a wedge is in the
//! first sum twice, and 2q − q² = 1 − p². All wedges would cost far more than the count, so:
//!
//! ```text
//! for each side:
//!     put its vertices in strata by the number of wedges that start at them
//!     draw evenly from each stratum as many as the budget allows; in a small sample, all
//!     for each vertex drawn: tally its wedges by their ends, which gives t on each and s on its edges
//! ```

use crate::{
    Counts, Graph, Side,
    graph::{
        Adjacency,
        wedges::{ALL_ENDS, PairCounts, for_each_wedge},
    },
    runtime::{ScratchPool, Work, random},
};
use rand::RngExt;

/// The wedges that each side may walk, for each edge and in any case. The first makes the intervals
/// cost about as much as the count of a large sample; the second is some 20 ms.
const WEDGES_PER_EDGE: u64 = 4;
const FREE_WEDGES: u64 = 1 << 23;
/// No stratum is judged from fewer vertices.
const FEWEST_DRAWN: u64 = 8;
/// The vertices of a side are dealt in turn to this many tasks.
const TASKS: usize = 256;

/// A sum over ordered pairs of butterflies: both balanced, a balanced and then an unbalanced one,
/// and both unbalanced.
type ByBalance = [f64; 3];

/// The ordered pairs of distinct butterflies among so many balanced and unbalanced ones.
fn pairs_among(balanced: u64, unbalanced: u64) -> ByBalance {
    let [b, u] = [balanced as f64, unbalanced as f64];
    [b * (b - 1.0), b * u, u * (u - 1.0)]
}

fn add(sum: &mut ByBalance, weight: f64, pairs: ByBalance) {
    for (sum, pairs) in sum.iter_mut().zip(pairs) {
        *sum += weight * pairs;
    }
}

/// The variances and the covariance of a sample's balanced and unbalanced butterflies.
pub(super) struct Covariance {
    /// The part from each butterfly on its own.
    alone: [f64; 2],
    /// The part from butterflies that share edges.
    shared: ByBalance,
}

impl Covariance {
    pub(super) fn of(sample: &Graph, counts: Counts, keep: f64, seed: u64, work: &Work) -> Self {
        let alone = [counts.balanced, counts.unbalanced];
        let alone = alone.map(|count| count as f64 * (1.0 - keep.powi(4)));
        let mut shared = [0.0; 3];
        if keep == 1.0 || counts.total() < 2 {
            return Self { alone, shared };
        }
        let drawn = Side::BOTH.map(|side| draw(sample, side, seed, work));
        let wedges = drawn.iter().flatten().map(|anchor| anchor.wedges).sum();
        let work = work.in_steps(wedges);
        for (side, drawn) in Side::BOTH.into_iter().zip(drawn) {
            let lists = [side, side.other()].map(|side| sample.adjacency(side));
            let scratch = ScratchPool::new(|| PairCounts::new(sample.vertex_count(side)));
            let tasks = drawn.len().min(TASKS);
            let parts = work.map(0..tasks, |task| {
                let mut part = [0.0; 3];
                scratch.with(|tallies| {
                    for anchor in drawn.iter().skip(task).step_by(tasks) {
                        work.advance(anchor.wedges);
                        let share = share_of(lists, anchor.vertex, 1.0 - keep, tallies);
                        add(&mut part, anchor.weight, share);
                    }
                });
                part
            });
            // Adding in a fixed order gives the same last digits on any number of threads.
            parts.iter().for_each(|&part| add(&mut shared, 1.0, part));
        }
        Self { alone, shared }
    }

    /// The variance of `b` times the balanced butterflies plus `u` times the unbalanced ones.
    pub(super) fn variance(&self, b: f64, u: f64) -> f64 {
        let [both_balanced, mixed, both_unbalanced] = self.shared;
        let shared = b * b * both_balanced + 2.0 * b * u * mixed + u * u * both_unbalanced;
        // With weights of both signs, noise could cancel the one part that is certain.
        b * b * self.alone[0] + u * u * self.alone[1] + shared.max(0.0)
    }
}

/// A vertex that was drawn to stand for `weight` vertices of its stratum.
struct Anchor {
    vertex: u32,
    wedges: u64,
    weight: f64,
}

fn draw(sample: &Graph, side: Side, seed: u64, work: &Work) -> Vec<Anchor> {
    let [anchors, centres] = [side, side.other()].map(|side| sample.adjacency(side));
    let wedges_from = |vertex| {
        let edges = anchors.list(vertex).iter();
        edges.map(|edge| centres.degree(edge.index())).sum::<u32>()
    };
    let parts = work.map_ranges(anchors.vertex_count(), |part| {
        let part = part.filter(|&vertex| anchors.degree(vertex) >= 2);
        part.map(|vertex| (wedges_from(vertex), vertex as u32))
            .collect()
    });
    let vertices = work.sorted(parts, Ord::cmp);
    let cost = |stratum: &[(u32, u32)]| stratum.iter().map(|v| u64::from(v.0)).sum::<u64>();
    let mut strata: Vec<_> = (vertices.chunk_by(|a, b| a.0.ilog2() == b.0.ilog2()))
        .map(|stratum| (cost(stratum), stratum))
        .collect();
    // What the cheap strata leave of their shares goes to the dear ones.
    strata.sort_by_key(|&(cost, _)| cost);

    let mut budget = FREE_WEDGES + WEDGES_PER_EDGE * sample.edge_count() as u64;
    let mut random = random::stream(seed, side as u64);
    let mut drawn = Vec::new();
    for (done, &(cost, stratum)) in strata.iter().enumerate() {
        let allowed = cost.min(budget / (strata.len() - done) as u64);
        budget -= allowed;
        let size = stratum.len() as u64;
        let affordable = (size as f64 * (allowed as f64 / cost as f64)) as u64;
        let count = affordable.max(FEWEST_DRAWN).min(size);
        // Even steps from a random start give each vertex the chance count / size.
        let start = random.random_range(0..size);
        drawn.extend((0..count).map(|step| {
            let (wedges, vertex) = stratum[((start + step * size) / count) as usize];
            Anchor {
                vertex,
                wedges: wedges.into(),
                weight: size as f64 / count as f64,
            }
        }));
    }
    drawn
}

/// One vertex's part of the two sums: half of each of its edges, and half of each wedge that starts
/// at it. `tallies` must be empty, and is left so.
fn share_of(
    [anchors, centres]: [&Adjacency; 2],
    anchor: u32,
    q: f64,
    tallies: &mut PairCounts<2>,
) -> ByBalance {
    let edges = anchors.list(anchor as usize);
    tallies.add(edges.iter().copied(), centres, ALL_ENDS);

    let mut share = [0.0; 3];
    for &edge in edges {
        let [mut balanced, mut unbalanced] = [0, 0];
        for_each_wedge([edge], centres, ALL_ENDS, |_, end| {
            if end.vertex() != anchor {
                let (tally, kind) = (tallies.to(end.index()), PairCounts::<2>::kind(edge, end));
                balanced += u64::from(tally[kind] - 1);
                unbalanced += u64::from(tally[1 - kind]);
            }
        });
        add(&mut share, q / 2.0, pairs_among(balanced, unbalanced));
    }
    tallies.drain(|end, wedges| {
        let [positive, negative] = wedges.map(u64::from);
        // Two butterflies on one wedge take three wedges.
        if end != anchor && positive + negative >= 3 {
            for (own, other) in [(positive, negative), (negative, positive)] {
                let on_each = pairs_among(own.saturating_sub(1), other);
                add(&mut share, -q * q / 2.0 * own as f64, on_each);
            }
        }
    });
    share
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Sign, generate::Shape};
    use approx::assert_relative_eq;

    /// Whatever the graph, the mean over all its samples must be the true variance.
    #[test]
    fn the_mean_over_all_samples_is_the_variance() {
        let (keep, edges) = (0.6f64, 11);
        let graph = (0..edges).map(|edge| {
            let sign = [Sign::Negative, Sign::Positive][usize::from(edge % 5 > 0)];
            (edge / 4, edge % 4, sign)
        });
        let graph = Graph::from_edges(graph).unwrap();
        for (b, u) in [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0)] {
            let [mut mean, mut square, mut estimated] = [0.0; 3];
            for subset in 0..1u32 << edges {
                let kept = subset.count_ones() as i32;
                let chance = keep.powi(kept) * (1.0 - keep).powi(edges as i32 - kept);
                let sample = graph.subgraph(|edge| subset & 1 << (4 * edge.left + edge.right) != 0);
                let counts = crate::count(&sample);
                let value = b * counts.balanced as f64 + u * counts.unbalanced as f64;
                mean += chance * value;
                square += chance * value * value;
                estimated += chance
                    * Covariance::of(&sample, counts, keep, 0, &Work::silent()).variance(b, u);
            }
            assert!(mean > 0.5);
            assert_relative_eq!(estimated, square - mean * mean, max_relative = 1e-9);
        }
    }

    #[test]
    fn drawn_vertices_stand_for_all() {
        let mut shape = Shape::new(400, 3_000, 100_000);
        shape.skew = 2.0;
        let graph = shape.graph(1).unwrap();
        let lists = [Side::Right, Side::Left].map(|side| graph.adjacency(side));
        let mut tallies = PairCounts::new(lists[0].vertex_count());
        let shares: Vec<_> = (0..lists[0].vertex_count() as u32)
            .map(|vertex| share_of(lists, vertex, 0.5, &mut tallies)[0])
            .collect();
        for seed in 0..5 {
            let drawn = draw(&graph, Side::Right, seed, &Work::silent());
            assert!(drawn.len() < shares.len() / 4, "{}", drawn.len());
            let weighted = drawn
                .iter()
                .map(|anchor| anchor.weight * shares[anchor.vertex as usize]);
            assert_relative_eq!(
                weighted.sum::<f64>(),
                shares.iter().sum(),
                max_relative = 0.05
            );
        }
    }
}
