//! Guessing the work of a search from a few of its branches (Knuth, 1975), walked side by side.
//!
//! ```text
//! for one anchor in each of a series of widening ranges of ranks:
//!     level = [its candidates], weight = the width of the range
//!     until the level is empty or deep enough:
//!         work += weight * the cost of expanding every node of the level
//!         level = a sample of their children, weight *= children / sampled
//! ```

use super::search::{Brancher, Candidates, Finder};
use crate::{
    count::paper::Anchored,
    runtime::{Work, random},
};
use rand::seq::index;

/// Each range of ranks is this fraction wider than all before it, since degrees fall steeply.
const RANGE_GROWTH: usize = 4;
/// The most nodes that are followed at once, and the most words that they may hold together.
const MAX_NODES: usize = 64;
const MAX_WORDS: usize = 1 << 20;
/// Comparing two sets costs as much as this many of their words, besides the words themselves.
const WORDS_PER_COMPARISON: usize = 3;

/// About how many words of bit sets the search for `fixed` vertices compares.
pub(super) fn compared_words(layout: &Anchored, fixed: u32, rest: u32, work: &Work) -> f64 {
    let mut finder = Finder::new(layout, rest);
    let mut brancher = Brancher::new(rest, work);
    let mut words = 0.0;
    let mut first = 1;
    while first < layout.anchor_count() {
        work.check();
        let width = first
            .div_ceil(RANGE_GROWTH)
            .min(layout.anchor_count() - first);
        let root = finder.candidates(first + width / 2);
        words += width as f64 * below(root, fixed - 1, &mut brancher, first as u64);
        first += width;
    }
    words
}

/// The work of fixing `depth` more vertices from the candidates `root`.
fn below(root: Candidates, depth: u32, brancher: &mut Brancher, seed: u64) -> f64 {
    let mut random = random::stream(0, seed);
    let nodes = (MAX_WORDS / (root.len() * root.words).max(1)).clamp(1, MAX_NODES);
    let pair_cost = (root.words + WORDS_PER_COMPARISON) as f64;
    let mut level = vec![root];
    let mut weight = 1.0;
    let mut words = 0.0;
    for missing in (1..depth).rev() {
        let children: Vec<_> = (level.iter())
            .flat_map(|node| {
                node.useful_choices(missing)
                    .map(move |chosen| (node, chosen))
            })
            .collect();
        let pairs: usize = children.iter().map(|&(_, chosen)| chosen + 1).sum();
        words += weight * pairs as f64 * pair_cost;
        if children.is_empty() || missing == 1 {
            break;
        }
        let sampled = index::sample(&mut random, children.len(), nodes.min(children.len()));
        weight *= children.len() as f64 / sampled.len() as f64;
        let narrow = |child: usize| brancher.narrow(children[child].0, children[child].1, missing);
        level = sampled.iter().map(narrow).collect();
    }
    words
}
