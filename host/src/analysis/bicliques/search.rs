//! BCList++ (Yang et al., VLDB 2022) with signs, for three or more fixed vertices.
//!
//! The last-ranked fixed vertex is the anchor. Each vertex that outranks it gives two candidates:
//! the set of the anchor's neighbours on which it agrees with the anchor, and the set on which it
//! disagrees. A group is an intersection of candidates. The two of one vertex are disjoint, so no
//! group uses a vertex twice, and from here on signs play no part.
//!
//! A candidate that contains the whole current group is *free*: it cannot shrink the group, so a
//! binomial replaces branching on it. That keeps complete blocks from taking exponential time.

use super::groups::{Groups, Repeated};
use crate::{
    Sign,
    count::paper::{Anchored, Buckets},
    graph::Link,
    runtime::{ScratchPool, Work, simd::vectorised},
};
use std::ops::Range;

/// A prime above any rank. Stepping by it mixes cheap and costly anchors, so progress is even.
const SCRAMBLE: u64 = 4_294_967_311;

/// An anchor with fewer candidates is not worth sharing between threads.
const CANDIDATES_PER_TASK: usize = 16;
/// One branch can take years, so it looks for a cancellation after about a millisecond of these.
const WORDS_PER_REPORT: usize = 1 << 18;

/// The groups of every `fixed` vertices of the layout's side that have `rest` or more members.
pub(super) fn groups(layout: &Anchored, fixed: u32, rest: u32, work: &Work) -> Vec<Groups> {
    let anchors = layout.anchor_count();
    let work = work.in_steps(anchors as u64);
    let finders = ScratchPool::new(|| Finder::new(layout, rest));
    let branchers = ScratchPool::new(|| Brancher::new(rest, &work));
    work.run(anchors, &|turn| {
        let anchor = (turn as u64 * SCRAMBLE % anchors as u64) as usize;
        let size = layout.edges(anchor).len() as u32;
        if size < rest {
            return work.advance(1);
        }
        let candidates = finders.with(|finder| finder.candidates(anchor));
        let (free, missing) = (candidates.free, fixed - 1);
        branchers.with(|brancher| {
            brancher.groups.add_repeated(Repeated {
                size,
                free,
                missing,
            })
        });
        let choices = candidates.useful_choices(missing - 1);
        let tasks = choices.len().div_ceil(CANDIDATES_PER_TASK).max(1);
        let work = work.part(1.0 / anchors as f64).in_steps(tasks as u64);
        work.run(tasks, &|task| {
            for chosen in choices.clone().skip(task).step_by(tasks) {
                branchers.with(|brancher| brancher.choose(&candidates, chosen, missing - 1));
            }
            work.advance(1);
        });
    });
    let branchers = branchers.into_values().into_iter();
    branchers.map(|brancher| brancher.groups).collect()
}

/// Sets of an anchor's neighbours, as bit sets of `words` words each.
pub(super) struct Candidates {
    pub(super) words: usize,
    bits: Vec<u64>,
    /// How many more candidates are free, and so not stored.
    free: u32,
}

impl Candidates {
    pub(super) fn len(&self) -> usize {
        self.bits.len() / self.words
    }

    /// The candidates that leave `missing` more to take from the free ones and those before them.
    pub(super) fn useful_choices(&self, missing: u32) -> Range<usize> {
        (missing.saturating_sub(self.free) as usize).min(self.len())..self.len()
    }

    fn sets(&self) -> std::slice::ChunksExact<'_, u64> {
        self.bits.chunks_exact(self.words)
    }
}

/// Finds the candidates of one anchor after another.
pub(super) struct Finder<'a> {
    layout: &'a Anchored<'a>,
    rest: u32,
    buckets: Buckets,
    /// Maps the slot of a wedge to a candidate's number from 1. All zero between anchors.
    slots: Vec<u32>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(layout: &'a Anchored<'a>, rest: u32) -> Self {
        Self {
            layout,
            rest,
            buckets: Buckets::new(layout.anchor_count()),
            slots: vec![0; 2 * layout.anchor_count()],
        }
    }

    pub(super) fn candidates(&mut self, anchor: usize) -> Candidates {
        let (buckets, slots) = (&mut self.buckets, &mut self.slots);
        let edges = self.layout.edges(anchor);
        let (mut found, mut free) = (Vec::new(), 0);
        self.layout
            .for_each_pair(buckets, anchor, 0..anchor, |end, same, differing| {
                for (size, sign) in [(same, Sign::Positive), (differing, Sign::Negative)] {
                    if size as usize == edges.len() {
                        free += 1;
                    } else if size >= self.rest {
                        found.push((size, Link::new(end, sign).slot()));
                    }
                }
            });
        // A choice meets only the candidates before it. With the large ones first, more are free.
        found.sort_unstable_by(|a, b| b.cmp(a));
        (1..)
            .zip(&found)
            .for_each(|(slot, &(_, key))| slots[key] = slot);

        let words = edges.len().div_ceil(64);
        let mut bits = vec![0; found.len() * words];
        for (member, &edge) in edges.iter().enumerate() {
            for entry in self.layout.ends(anchor, edge) {
                if let Some(candidate) = slots[entry.after(edge).slot()].checked_sub(1) {
                    bits[candidate as usize * words + member / 64] |= 1 << (member % 64);
                }
            }
        }
        found.iter().for_each(|&(_, key)| slots[key] = 0);
        Candidates { words, bits, free }
    }
}

pub(super) struct Brancher<'a> {
    rest: u32,
    groups: Groups,
    /// Buffers of finished levels, kept for reuse.
    spare: Vec<Vec<u64>>,
    work: &'a Work<'a>,
    unreported_words: usize,
}

impl<'a> Brancher<'a> {
    pub(super) fn new(rest: u32, work: &'a Work<'a>) -> Self {
        Self {
            rest,
            groups: Groups::new(rest),
            spare: Vec::new(),
            work,
            unreported_words: 0,
        }
    }

    /// Fixes candidate `chosen`, and then `missing` more from the free ones and those before it.
    fn choose(&mut self, candidates: &Candidates, chosen: usize, missing: u32) {
        self.unreported_words += (chosen + 1) * candidates.words;
        if self.unreported_words > WORDS_PER_REPORT {
            self.unreported_words = 0;
            self.work.check();
        }
        let next = vectorised!(self.work.instructions, || self
            .narrow(candidates, chosen, missing));
        for chosen in next.useful_choices(missing - 1) {
            self.choose(&next, chosen, missing - 1);
        }
        self.spare.push(next.bits);
    }

    /// Tallies the groups that need no more branching, and returns the candidates that do.
    #[inline(always)]
    pub(super) fn narrow(
        &mut self,
        candidates: &Candidates,
        chosen: usize,
        missing: u32,
    ) -> Candidates {
        let words = candidates.words;
        let group = &candidates.bits[chosen * words..][..words];
        let size = common(group, group);
        let mut next = Candidates {
            words,
            bits: self.spare.pop().unwrap_or_default(),
            free: candidates.free,
        };
        next.bits.clear();
        for other in candidates.sets().take(chosen) {
            let shared = common(group, other);
            if missing == 1 {
                self.groups.add(shared);
            } else if shared == size {
                next.free += 1;
            } else if shared >= self.rest {
                next.bits
                    .extend(group.iter().zip(other).map(|(a, b)| a & b));
            }
        }
        self.groups.add_repeated(Repeated {
            size,
            free: next.free,
            missing,
        });
        next
    }
}

#[inline(always)]
fn common(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}
