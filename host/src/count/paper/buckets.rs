//! BB2K's two buckets: an anchor's wedges, tallied by their end and by whether their signs agree.

use super::Anchored;
use crate::runtime::memory::Buffer;
use std::ops::Range;

/// Receives, once for each pair of anchors with a common neighbour, how many they reach by equal
/// signs and how many by different signs.
pub(crate) trait PairTally: Send {
    fn add_pair(&mut self, same: u32, differing: u32);
}

impl PairTally for crate::Counts {
    #[inline]
    fn add_pair(&mut self, same: u32, differing: u32) {
        *self += Self::of_pair(same, differing);
    }
}

pub(crate) struct Buckets {
    /// For each end, its symmetric and its asymmetric wedges. All zero between anchors.
    wedges: Buffer<[u32; 2]>,
    touched: Vec<u32>,
}

impl Buckets {
    pub(crate) fn new(layout: &Anchored) -> Self {
        Self {
            wedges: Buffer::zeroed(layout.anchor_count()),
            touched: Vec::new(),
        }
    }

    /// Calls `pair(end, same, differing)` for each end among the ranks `ends` that shares a centre
    /// with `anchor`. Returns the wedges visited.
    pub(crate) fn for_each_pair(
        &mut self,
        layout: &Anchored,
        anchor: usize,
        ends: Range<usize>,
        mut pair: impl FnMut(u32, u32, u32),
    ) -> u64 {
        debug_assert!(self.touched.is_empty());
        let (wedges, mut visited) = (&mut *self.wedges, 0);
        for &edge in layout.edges(anchor) {
            let list = layout.centres.list(edge.index());
            let skipped = if ends.start == 0 {
                0
            } else {
                layout.ends(ends.start, edge).len()
            };
            for &entry in list[skipped..]
                .iter()
                .take_while(|entry| entry.index() < ends.end)
            {
                let bucket = &mut wedges[entry.index()];
                if *bucket == [0, 0] {
                    self.touched.push(entry.vertex());
                }
                bucket[entry.after(edge).negative_bit() as usize] += 1;
                visited += 1;
            }
        }
        for end in self.touched.drain(..) {
            let [same, differing] = std::mem::take(&mut wedges[end as usize]);
            pair(end, same, differing);
        }
        visited
    }
}
