//! Edges on their way into lists, whatever form they are in now.

use super::keyed::{AT_ONCE, tally};
use crate::graph::link::Link;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// A block of this many pairs stays in the L1 cache.
const STAGED: usize = 512;

/// A link, and the vertex in whose list it belongs.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Pair {
    pub(crate) owner: u32,
    pub(crate) link: Link,
}

impl Pair {
    /// The edge from `vertex` along `link`, as seen from its other end.
    #[inline(always)]
    pub(crate) fn reversed(vertex: u32, link: Link) -> Self {
        Self {
            owner: link.vertex(),
            link: link.with_vertex(vertex),
        }
    }
}

/// A sequence of pairs that can be visited from any position.
pub(crate) trait Pairs: Sync {
    fn len(&self) -> usize;

    /// Visits the pairs in `range`, in order, many at a time.
    fn for_each_block(&self, range: Range<usize>, visit: impl FnMut(&[Pair]));

    /// Adds one to `counts[owner >> shift]` for each pair in `range`.
    fn count(&self, range: Range<usize>, shift: u32, counts: &mut [u32]) {
        self.for_each_block(range, |block| {
            tally(block, move |pair| pair.owner >> shift, counts)
        });
    }
}

impl Pairs for [Pair] {
    fn len(&self) -> usize {
        self.len()
    }

    fn for_each_block(&self, range: Range<usize>, mut visit: impl FnMut(&[Pair])) {
        visit(&self[range]);
    }
}

/// Gathers pairs into blocks, so that the sort's loops are long however short the lists are.
pub(crate) struct Stage<V> {
    pairs: [Pair; STAGED + AT_ONCE],
    len: usize,
    visit: V,
}

impl<V: FnMut(&[Pair])> Stage<V> {
    pub(crate) fn new(visit: V) -> Self {
        Self {
            pairs: [Pair::zeroed(); _],
            len: 0,
            visit,
        }
    }

    /// Adds a pair for each of `items[range]`.
    #[inline(always)]
    pub(crate) fn extend<T: Copy>(
        &mut self,
        items: &[T],
        range: Range<usize>,
        pair: impl Fn(T) -> Pair,
    ) {
        let mut next = range.start;
        while next < range.end {
            // Whole chunks vectorise and spare a short list its loop. The excess is overwritten.
            let taken = (range.end - next).min(AT_ONCE);
            let free = &mut self.pairs[self.len..][..AT_ONCE];
            match items[next..].first_chunk::<AT_ONCE>() {
                Some(chunk) => free.copy_from_slice(&chunk.map(&pair)),
                None => {
                    (free.iter_mut().zip(&items[next..])).for_each(|(to, &item)| *to = pair(item))
                }
            }
            (self.len, next) = (self.len + taken, next + taken);
            if self.len >= STAGED {
                self.flush();
            }
        }
    }

    /// Visits the pairs that are waiting.
    pub(crate) fn flush(&mut self) {
        (self.visit)(&self.pairs[..std::mem::take(&mut self.len)]);
    }
}
