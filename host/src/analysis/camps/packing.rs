//! Unbalanced butterflies that share no edge, found greedily.
//!
//! A butterfly is unbalanced exactly when a split frustrates an odd number of its edges. So a
//! frustrated edge and a path of three other edges that are not frustrated always make one:
//!
//! ```text
//! for each frustrated edge (u, v):
//!     look for free edges (w, v), (w, x) and (u, x), for a bounded number of steps
//!     if they are found, count a butterfly, and they are free no longer
//! ```

use crate::{
    Graph, Side,
    runtime::{Work, random},
};
use rand::RngExt;
use std::ops::Range;

/// The frustrated edges share this many steps, and each has at least the second number.
const SHARED_STEPS: usize = 1 << 27;
const STEPS_PER_EDGE: usize = 32;
/// One list may take this part of an edge's steps, so that a hub does not use them all.
const LISTS_PER_EDGE: usize = 4;

/// The number of butterflies found. `is_frustrated` follows [`Graph::edges`].
pub(super) fn pack(graph: &Graph, is_frustrated: &[bool], work: &Work) -> usize {
    let [left, right] = Side::BOTH.map(|side| graph.adjacency(side));
    let frustrated = is_frustrated.iter().filter(|&&is| is).count();
    let allowed = (SHARED_STEPS / frustrated.max(1)).max(STEPS_PER_EDGE);
    let left_positions = graph.left_positions();
    let mut is_free = Vec::from_iter(is_frustrated.iter().map(|is| !is));
    // For each right vertex, its free edge to the left vertex at hand.
    let mut closing: Vec<Option<u32>> = vec![None; right.vertex_count()];
    // Lists are entered at random, since their first edges would soon be used up.
    let mut random = random::stream(0, 0);
    let mut from_anywhere = |span: Range<usize>| {
        let start = random.random_range(span.clone());
        (start..span.end).chain(span.start..start)
    };

    let work = work.in_steps(frustrated as u64);
    let mut packed = 0;
    for vertex in 0..left.vertex_count() {
        for edge in left.span(vertex).filter(|&edge| is_free[edge]) {
            closing[left.entries[edge].index()] = Some(edge as u32);
        }
        for edge in left.span(vertex).filter(|&edge| is_frustrated[edge]) {
            let goal = left.entries[edge].index();
            let mut steps = 0;
            'search: for entry in from_anywhere(right.span(goal)) {
                steps += 1;
                let last = left_positions[entry] as usize;
                if steps > allowed {
                    break;
                } else if !is_free[last] {
                    continue;
                }
                for middle in from_anywhere(left.span(right.entries[entry].index()))
                    .take(allowed / LISTS_PER_EDGE)
                {
                    steps += 1;
                    if is_free[middle]
                        && let Some(first) = closing[left.entries[middle].index()].take()
                    {
                        for used in [first as usize, middle, last] {
                            is_free[used] = false;
                        }
                        packed += 1;
                        break 'search;
                    }
                }
            }
            work.advance(1);
        }
        for link in left.list(vertex) {
            closing[link.index()] = None;
        }
    }
    work.finish();
    packed
}
