//! The edges of one vertex: a sorted list while they are few, and bits once they are many.

use crate::{Sign, graph::Link, runtime::simd::BitRow};
use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

/// A list becomes bits when that gives each [`BitRow`] this many edges. Testing so many entries of a
/// list takes about as long as combining two rows. To tune it, run `examples/update_speed.rs`.
const EDGES_PER_ROW: usize = 2;
/// A shorter list is quick to walk, whatever its bits would be.
const FEWEST_FOR_BITS: usize = 16;
/// Bits go back to a list only this many times below the threshold, so that a vertex near it does
/// not change its form at every update.
const SLACK: usize = 2;

/// Two bits for each vertex of the other side: the one at a link's [`slot`](Link::slot) is set if
/// the link is there. Bits past the end are clear.
#[derive(Clone, Default)]
pub(super) struct Bits(Vec<BitRow>);

impl Bits {
    /// The rows that reach as far as `link`.
    fn rows_for(link: Link) -> usize {
        link.slot() / BitRow::BITS + 1
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> &[BitRow] {
        &self.0
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        cast_slice(&self.0)
    }

    /// 1 if `link` is there and 0 if not, and the same for the link of the other sign.
    #[inline(always)]
    pub(super) fn test(&self, link: Link) -> [u64; 2] {
        let word = self.words().get(link.slot() / 64).copied().unwrap_or(0);
        let opposite = link.after(Link::new(0, Sign::Negative));
        [link, opposite].map(|link| word >> (link.slot() % 64) & 1)
    }

    /// Adds the links that are absent and removes those that are there. They must ascend.
    pub(super) fn toggle(&mut self, links: &[Link]) {
        let needed = links.last().map_or(0, |&last| Self::rows_for(last));
        if needed > self.0.len() {
            self.0.resize(needed, BitRow::zeroed());
        }
        let words: &mut [u64] = cast_slice_mut(&mut self.0);
        for link in links {
            words[link.slot() / 64] ^= 1 << (link.slot() % 64);
        }
    }

    /// Becomes `other` with every sign reversed.
    #[inline(always)]
    pub(super) fn copy_negated(&mut self, other: &Self) {
        const POSITIVE: u64 = u64::MAX / 3;
        self.0.resize(other.0.len(), BitRow::zeroed());
        let words: &mut [u64] = cast_slice_mut(&mut self.0);
        for (negated, word) in words.iter_mut().zip(other.words()) {
            *negated = (word & POSITIVE) << 1 | (word >> 1) & POSITIVE;
        }
    }

    fn append_to(&self, links: &mut Vec<Link>) {
        for (index, &word) in self.words().iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                links.push(Link::from_slot(index * 64 + rest.trailing_zeros() as usize));
                rest &= rest - 1;
            }
        }
    }
}

#[derive(Clone)]
pub(super) enum Neighbours {
    /// Ascending.
    List(Vec<Link>),
    Bits {
        bits: Bits,
        degree: u32,
    },
}

impl Default for Neighbours {
    fn default() -> Self {
        Self::List(Vec::new())
    }
}

fn suits_bits(degree: usize, rows: usize) -> bool {
    degree >= FEWEST_FOR_BITS.max(rows * EDGES_PER_ROW)
}

fn list_suits_bits(links: &[Link]) -> bool {
    (links.last()).is_some_and(|&last| suits_bits(links.len(), Bits::rows_for(last)))
}

/// The link to `vertex` among the ascending `links`, or the place where it would stand.
#[inline(always)]
pub(super) fn search(links: &[Link], vertex: u32) -> Result<usize, usize> {
    links.binary_search_by_key(&vertex, |link| link.vertex())
}

impl Neighbours {
    /// `links` must ascend.
    pub(super) fn new(links: &[Link]) -> Self {
        debug_assert!(links.is_sorted());
        if !list_suits_bits(links) {
            return Self::List(links.to_vec());
        }
        let mut bits = Bits::default();
        bits.toggle(links);
        Self::Bits {
            bits,
            degree: links.len() as u32,
        }
    }

    #[inline(always)]
    pub(super) fn degree(&self) -> usize {
        match self {
            Self::List(links) => links.len(),
            Self::Bits { degree, .. } => *degree as usize,
        }
    }

    /// The links, ascending. Bits are spelled out into `scratch`.
    pub(super) fn links<'a>(&'a self, scratch: &'a mut Vec<Link>) -> &'a [Link] {
        match self {
            Self::List(links) => links,
            Self::Bits { bits, .. } => {
                scratch.clear();
                bits.append_to(scratch);
                scratch
            }
        }
    }

    pub(super) fn sign(&self, vertex: u32) -> Option<Sign> {
        match self {
            Self::List(links) => search(links, vertex).ok().map(|at| links[at].sign()),
            Self::Bits { bits, .. } => match bits.test(Link::new(vertex, Sign::Positive)) {
                [0, 0] => None,
                [_, 0] => Some(Sign::Positive),
                _ => Some(Sign::Negative),
            },
        }
    }

    /// There must be no link to the same vertex yet.
    pub(super) fn insert(&mut self, link: Link) {
        debug_assert_eq!(self.sign(link.vertex()), None);
        self.leave_bits_unless_they_suit(Bits::rows_for(link));
        match self {
            Self::List(links) => {
                links.insert(links.partition_point(|&other| other < link), link);
                if list_suits_bits(links) {
                    *self = Self::new(links);
                }
            }
            Self::Bits { bits, degree } => {
                bits.toggle(&[link]);
                *degree += 1;
            }
        }
    }

    /// The link must be there.
    pub(super) fn remove(&mut self, link: Link) {
        debug_assert_eq!(self.sign(link.vertex()), Some(link.sign()));
        match self {
            Self::List(links) => {
                links.remove(links.partition_point(|&other| other < link));
            }
            Self::Bits { bits, degree } => {
                bits.toggle(&[link]);
                *degree -= 1;
            }
        }
        self.leave_bits_unless_they_suit(0);
    }

    /// Goes back to a list if bits of at least `rows` rows would be too empty.
    fn leave_bits_unless_they_suit(&mut self, rows: usize) {
        if let Self::Bits { bits, degree } = self
            && !suits_bits(SLACK * *degree as usize, rows.max(bits.0.len()))
        {
            let mut links = Vec::with_capacity(*degree as usize + 1);
            bits.append_to(&mut links);
            *self = Self::List(links);
        }
    }
}
