//! The graphs of the built-in cases, and their butterflies in closed form.
//!
//! In a nested graph, a left vertex of degree d is joined to the first d right vertices. The edge
//! (u, v) is negative if u is odd and v is a multiple of 3. Two left vertices with c common
//! neighbours, t = ceil(c / 3) of which are such multiples, then have
//!
//! ```text
//! c (c - 1) / 2 butterflies, of which t (c - t) are unbalanced if exactly one of the two is odd
//! ```
//!
//! Then all signs at some vertices are flipped. That changes no butterfly's balance, but makes the
//! rows irregular, and lets a pair's wedges be all of equal signs or all of differing ones.

use crate::{Counts, Graph, Sign, generate::Shape, runtime::random};
use rand::RngExt;

const SEED: u64 = 1;
const MARKED_EVERY: u64 = 3;

#[derive(Debug, Clone, Copy)]
pub(super) enum Recipe {
    /// Runs of left vertices, each as how many they are and their degree.
    Nested(&'static [(u64, u64)]),
    /// Such a graph, beside a copy of it with the sides swapped.
    Mirrored(&'static [(u64, u64)]),
    /// Left vertices, right vertices, edges and skew, as in a [`Shape`].
    Random(u32, u32, u32, f64),
}

impl Recipe {
    pub(super) fn graph(self) -> Graph {
        match self {
            Self::Nested(runs) => from_edges(nested(&degrees(runs))),
            Self::Mirrored(runs) => {
                let both = |(left, right, sign)| {
                    [
                        (2 * left, 2 * right, sign),
                        (2 * right + 1, 2 * left + 1, sign),
                    ]
                };
                from_edges(nested(&degrees(runs)).flat_map(both))
            }
            Self::Random(left, right, edges, skew) => {
                let shape = Shape {
                    skew,
                    ..Shape::new(left, right, edges)
                };
                shape.graph(SEED).expect("the built-in shapes are valid")
            }
        }
    }

    pub(super) fn closed_form(self) -> Option<Counts> {
        let (runs, copies) = match self {
            Self::Nested(runs) => (runs, 1),
            Self::Mirrored(runs) => (runs, 2),
            Self::Random(..) => return None,
        };
        let degrees = degrees(runs);
        let mut counts = Counts::default();
        for (second, &degree) in degrees.iter().enumerate() {
            for (first, &other) in degrees[..second].iter().enumerate() {
                let common = degree.min(other);
                let marked = if first % 2 == second % 2 {
                    0
                } else {
                    common.div_ceil(MARKED_EVERY)
                };
                let unbalanced = marked * (common - marked);
                counts.unbalanced += copies * unbalanced;
                counts.balanced += copies * (common * (common - 1) / 2 - unbalanced);
            }
        }
        Some(counts)
    }
}

fn degrees(runs: &[(u64, u64)]) -> Vec<u64> {
    let each = |&(vertices, degree)| (0..vertices).map(move |_| degree);
    runs.iter().flat_map(each).collect()
}

fn nested(degrees: &[u64]) -> impl Iterator<Item = (u64, u64, Sign)> {
    (0..).zip(degrees).flat_map(|(left, &degree)| {
        // Every left vertex draws the same stream, and so sees the same right vertices flipped.
        let mut right_flips = random::stream(SEED, 0);
        (0..degree).map(move |right| {
            let is_marked = left % 2 == 1 && right % MARKED_EVERY == 0;
            let is_negative = is_marked ^ (left % 4 == 3) ^ right_flips.random::<bool>();
            (
                left,
                right,
                if is_negative {
                    Sign::Negative
                } else {
                    Sign::Positive
                },
            )
        })
    })
}

fn from_edges(edges: impl Iterator<Item = (u64, u64, Sign)>) -> Graph {
    Graph::from_edges(edges).expect("the built-in graphs are small")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_equals_brute_force() {
        let recipe = Recipe::Nested(&[(3, 11), (4, 7), (2, 2), (1, 1)]);
        let (graph, mut found) = (recipe.graph(), [0; 2]);
        let pairs = |count: u32| (0..count).flat_map(|high| (0..high).map(move |low| [low, high]));
        for lefts in pairs(10) {
            for rights in pairs(11) {
                let corners = lefts
                    .iter()
                    .flat_map(|&left| rights.map(|right| graph.sign(left, right)));
                if let Some(signs) = corners.collect::<Option<Vec<_>>>() {
                    found[signs.iter().filter(|&&sign| sign == Sign::Negative).count() % 2] += 1;
                }
            }
        }
        let Counts {
            balanced,
            unbalanced,
        } = recipe.closed_form().unwrap();
        assert_eq!([balanced, unbalanced], found);
        assert!(unbalanced > 0);
    }
}
