//! Taking the centres of a tile in stripes whose rows fit the cache.
//!
//! Reading a pair of rows takes about 3 ns from the L3 cache and 16 ns from memory.

use crate::{
    Side,
    cpu::tile::{OwnRows, RowNumbers, RowView, SharedRows},
    graph::Link,
    memory::{ENTRIES_PER_LINE, prefetch},
    plan::Ranked,
};
use std::ops::Range;

/// Own rows take 8 MiB a stripe, a share of the L3 cache, or 1 MiB a thread if that is more.
const OWN_CENTRES: usize = (1 << 16) - 1;
const OWN_CENTRES_PER_THREAD: usize = 1 << 13;
/// With fewer edges in a stripe, an anchor spends more on fetching its counters than shared rows
/// would cost it.
const MIN_STRIPE_DEGREE: usize = 48;
/// Shared rows take 6 MiB a stripe, which leaves room in the cache for their numbers.
const SHARED_PAIRS: usize = 3 << 14;

/// How many cache lines of an anchor's edges are requested ahead.
pub(super) const LINES_AHEAD: usize = 12;

/// How to cut the centres into stripes. It changes no result, so shards may differ in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Striping {
    /// A stripe has this many centres, each with rows of its own.
    Own { centres: usize },
    /// A stripe has as many centres as this many pairs of rows serve.
    Shared { pairs: usize },
}

impl Striping {
    /// The better way for tiles of `side`, on the current pool of threads.
    pub(super) fn of(ranked: &Ranked, side: Side) -> Self {
        let centres = ranked.graph.vertex_count(side.other()).max(1);
        let longest = OWN_CENTRES.max(OWN_CENTRES_PER_THREAD * rayon::current_num_threads());
        let stripes = centres.div_ceil(longest);
        let mean_degree = ranked.graph.edge_count() / ranked.ranking(side).len().max(1);
        if stripes == 1 || mean_degree >= stripes * MIN_STRIPE_DEGREE {
            Self::Own {
                centres: centres.div_ceil(stripes),
            }
        } else {
            Self::Shared {
                pairs: SHARED_PAIRS,
            }
        }
    }
}

/// The memory for the rows of one stripe at a time.
pub(super) enum StripeRows {
    Own(OwnRows, Vec<Range<usize>>),
    Shared(SharedRows),
}

impl StripeRows {
    pub(super) fn new(striping: Striping, all_centres: usize) -> Self {
        match striping {
            Striping::Own { centres } => {
                let firsts = (0..all_centres).step_by(centres);
                let stripes = firsts.map(|first| first..all_centres.min(first + centres));
                Self::Own(OwnRows::new(centres), stripes.collect())
            }
            Striping::Shared { pairs } => Self::Shared(SharedRows::new(all_centres, pairs)),
        }
    }

    /// Begins the tile whose ends have the lists `hubs`, and returns the centres of each stripe.
    pub(super) fn stripes(&mut self, hubs: &[&[Link]]) -> Vec<Range<usize>> {
        match self {
            Self::Own(_, stripes) => stripes.clone(),
            Self::Shared(rows) => rows.stripes(hubs),
        }
    }

    /// Makes the rows of one of those stripes.
    pub(super) fn fill(&mut self, hubs: &[&[Link]], centres: Range<usize>) -> Stripe<'_> {
        let edge_limit = Link::first_to(centres.end as u32);
        let (rows, numbers) = match self {
            Self::Own(rows, _) => {
                rows.fill(hubs, centres);
                (rows.view(), None)
            }
            Self::Shared(rows) => {
                rows.fill(hubs, centres);
                let (rows, numbers) = rows.view();
                (rows, Some(numbers))
            }
        };
        Stripe {
            rows,
            numbers,
            edge_limit,
        }
    }
}

/// The rows of one stripe of one tile.
#[derive(Clone, Copy)]
pub(super) struct Stripe<'a> {
    pub(super) rows: RowView<'a>,
    numbers: Option<RowNumbers<'a>>,
    /// The first edge that leads past the stripe.
    edge_limit: Link,
}

impl Stripe<'_> {
    /// The leading ones of `edges` that do not go past this stripe.
    #[inline(always)]
    pub(super) fn edges_into(self, edges: &[Link]) -> &[Link] {
        // Unlike a binary search, a walk fetches just the lines that are needed next.
        let mut end = 0;
        while end + ENTRIES_PER_LINE < edges.len()
            && edges[end + ENTRIES_PER_LINE] < self.edge_limit
        {
            prefetch(edges, end + LINES_AHEAD * ENTRIES_PER_LINE);
            end += ENTRIES_PER_LINE;
        }
        let line = edges[end..].iter().take(ENTRIES_PER_LINE);
        &edges[..end + line.filter(|&&edge| edge < self.edge_limit).count()]
    }

    /// The links by which `edges`, which lead into this stripe, find their rows.
    #[inline(always)]
    pub(super) fn links<'s>(self, edges: &'s [Link], room: &'s mut Vec<Link>) -> &'s [Link] {
        debug_assert!(edges.last().is_none_or(|&edge| edge < self.edge_limit));
        match self.numbers {
            Some(numbers) => numbers.look_up(edges, room),
            None => edges,
        }
    }
}
