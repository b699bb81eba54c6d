//! Taking the centres of a tile in stripes whose rows fit the cache.
//!
//! Reading a pair of rows takes about 3 ns from the L3 cache and 15 ns from memory. But an anchor
//! must save its counters from one stripe to the next, which pays only if it has many edges.

use super::{NO_PAIR, RowView};
use crate::{
    Side,
    count::plan::Ranked,
    graph::Link,
    runtime::{
        memory::prefetch,
        simd::{Isa, SELECT_SLACK},
    },
};
use bytemuck::{cast_slice, cast_slice_mut};

/// Own rows take 8 MiB a stripe, a share of the L3 cache, or 1 MiB a thread if that is more.
const OWN_CENTRES: usize = (1 << 16) - 1;
const OWN_CENTRES_PER_THREAD: usize = 1 << 13;
/// Shared rows take 10 MiB a stripe at most. Even stripes are mostly smaller.
const SHARED_PAIRS: usize = 5 << 14;
/// If the mean anchor has fewer edges in a stripe of own rows, shared rows are faster.
const MIN_MEAN_DEGREE: usize = 48;
/// Stripes of half the length miss the cache less, which pays if the mean anchor has this many
/// edges in each.
const SHORT_STRIPE_DEGREE: usize = 256;
/// With fewer edges in a stripe of shared rows, an anchor spends more on saving its counters than
/// it gains.
pub(crate) const MIN_STRIPE_DEGREE: usize = 96;

/// How many edges ahead the link to a shared pair is prefetched.
const LINKS_AHEAD: usize = 48;

/// How to cut the centres into stripes. It changes no result, so shards may differ in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Striping {
    /// A stripe has this many centres, each with rows of its own. Only its rows exist, so every
    /// anchor goes stripe by stripe.
    Own { centres: usize },
    /// A stripe has as many centres as this many pairs of shared rows serve. All rows exist, so a
    /// light anchor takes all its edges at once.
    Shared { pairs: usize },
}

impl Striping {
    /// The better way for tiles of `side`, on the current pool of threads.
    pub(crate) fn of(ranked: &Ranked, side: Side) -> Self {
        let centres = ranked.graph.vertex_count(side.other()).max(1);
        let longest = OWN_CENTRES.max(OWN_CENTRES_PER_THREAD * rayon::current_num_threads());
        let mean_degree = ranked.graph.edge_count() / ranked.ranking(side).len().max(1);
        let short_stripes = centres.div_ceil(longest / 2);
        let stripes = match mean_degree >= short_stripes * SHORT_STRIPE_DEGREE {
            true => short_stripes,
            false => centres.div_ceil(longest),
        };
        if stripes == 1 || mean_degree >= stripes * MIN_MEAN_DEGREE {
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

/// The rows of some consecutive centres for one tile.
#[derive(Clone, Copy)]
pub(crate) struct Stripe<'a> {
    pub(crate) rows: RowView<'a>,
    pub(crate) first_centre: usize,
    pub(crate) end_centre: usize,
    /// Each centre's link to its shared pair. Own pairs are numbered from the first centre on.
    pub(crate) pair_links: Option<&'a [Link]>,
}

/// The links to the rows of several anchors, one anchor after the other. Looking up all of them
/// before adding any lets the cache misses of light anchors overlap.
#[derive(Default)]
pub(crate) struct LinkBatch {
    /// A link for each edge, and some slack after them.
    all: Vec<u32>,
    /// Those that lead to a shared pair.
    kept: Vec<u32>,
    /// Where each anchor's links end.
    ends: Vec<usize>,
}

impl LinkBatch {
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.ends.clear();
    }

    #[inline(always)]
    pub(crate) fn edge_count(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Adds an anchor with `edges`, which lead into `stripe`.
    #[inline(always)]
    pub(crate) fn push(&mut self, stripe: Stripe, edges: &[Link]) {
        debug_assert!(
            edges
                .iter()
                .all(|edge| (stripe.first_centre..stripe.end_centre).contains(&edge.index()))
        );
        let (start, end) = (self.edge_count(), self.edge_count() + edges.len());
        if self.all.len() < end + SELECT_SLACK {
            self.all.resize(end + SELECT_SLACK, 0);
        }
        // Own pairs are numbered from the first centre on. Shared ones are looked up at the end.
        let first = match stripe.pair_links {
            Some(_) => 0,
            None => Link::first_to(stripe.first_centre as u32).bits(),
        };
        for (link, edge) in self.all[start..end].iter_mut().zip(edges) {
            *link = edge.bits().wrapping_sub(first);
        }
        self.ends.push(end);
    }

    /// Drops the links that lead to no pair. Returns the others, and where each anchor's end.
    #[inline(always)]
    pub(crate) fn finish<I: Isa>(&mut self, isa: I, stripe: Stripe) -> (&[Link], &[usize]) {
        let edges = self.edge_count();
        let Some(pair_links) = stripe.pair_links else {
            return (cast_slice(&self.all[..edges]), &self.ends);
        };
        look_up(cast_slice_mut(&mut self.all[..edges]), pair_links);
        self.kept.resize(self.all.len(), 0);
        let (mut start, mut count) = (0, 0);
        for end in &mut self.ends {
            let (links, kept) = (&self.all[start..], &mut self.kept[count..]);
            count += isa.select(links, *end - start, NO_PAIR.bits(), 0, 0, kept);
            start = std::mem::replace(end, count);
        }
        (cast_slice(&self.kept[..count]), &self.ends)
    }
}

/// Turns each of `edges` into a link to its centre's pair.
#[inline(always)]
fn look_up(edges: &mut [Link], pair_links: &[Link]) {
    let ahead = LINKS_AHEAD.min(edges.len());
    let prefetch_link = |edge: Link| prefetch(pair_links, edge.index());
    let follow = |edge: &mut Link| *edge = pair_links[edge.index()].after(*edge);
    edges[..ahead].iter().copied().for_each(prefetch_link);
    for later in ahead..edges.len() {
        prefetch_link(edges[later]);
        follow(&mut edges[later - ahead]);
    }
    let rest = edges.len() - ahead;
    edges[rest..].iter_mut().for_each(follow);
}
