//! Tip and wing numbers straight from their definitions, over a list of all butterflies.

#[path = "../support/mod.rs"]
#[allow(clippy::duplicate_mod, reason = "other unit tests load it too")]
mod support;

pub use support::*;

use bbc::{Graph, Side, generate::Shape, peel::Butterflies};
use std::collections::HashMap;

pub const BOTH_KINDS: [Butterflies; 2] = [Butterflies::Balanced, Butterflies::All];

pub fn skewed(left: u32, right: u32, edges: u32, skew: f64) -> Graph {
    let mut shape = Shape::new(left, right, edges);
    shape.skew = skew;
    shape.graph(1).unwrap()
}

/// The left and the right vertices of each butterfly that counts.
fn butterflies(graph: &Graph, by: Butterflies) -> Vec<[[usize; 2]; 2]> {
    let mut found = Vec::new();
    for_each_butterfly(graph, |lefts, rights, [[a, b], [c, d]]| {
        if by == Butterflies::All || !(a ^ b ^ c ^ d) {
            found.push([lefts, rights]);
        }
    });
    found
}

/// For each of `count` items, the greatest k for which it is in a set whose items each lie in k
/// of the `butterflies` within the set.
fn numbers<const N: usize>(count: usize, mut butterflies: Vec<[usize; N]>) -> Vec<u64> {
    let (mut numbers, mut k) = (vec![0; count], 1);
    while !butterflies.is_empty() {
        let mut supports = vec![0; count];
        butterflies
            .iter()
            .flatten()
            .for_each(|&item| supports[item] += 1);
        let before = butterflies.len();
        butterflies.retain(|items| items.iter().all(|&item| supports[item] >= k));
        if butterflies.len() == before {
            // The items that are left are such a set, for each k up to their least support.
            k = supports
                .iter()
                .copied()
                .filter(|&support| support > 0)
                .min()
                .unwrap();
            butterflies
                .iter()
                .flatten()
                .for_each(|&item| numbers[item] = k);
            k += 1;
        }
    }
    numbers
}

pub fn tips_by_definition(graph: &Graph, side: Side, by: Butterflies) -> Vec<u64> {
    let pairs = butterflies(graph, by)
        .into_iter()
        .map(|ends| ends[side as usize]);
    numbers(graph.vertex_count(side), pairs.collect())
}

pub fn wings_by_definition(graph: &Graph, by: Butterflies) -> Vec<u64> {
    let ends = graph
        .edges()
        .map(|edge| (edge.left as usize, edge.right as usize));
    let places: HashMap<_, _> = ends.zip(0..).collect();
    let edges = |[[a, b], [x, y]]: [[usize; 2]; 2]| {
        [(a, x), (a, y), (b, x), (b, y)].map(|ends| places[&ends])
    };
    numbers(
        graph.edge_count(),
        butterflies(graph, by).into_iter().map(edges).collect(),
    )
}
