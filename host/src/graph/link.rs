//! An edge as an adjacency list stores it.

use super::terms::Sign;
use bytemuck::{Pod, Zeroable};

/// The vertex at the far end of an edge, and the edge's sign, in one word.
///
/// Links order by vertex, and a positive one comes before the negative one to the same vertex.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Link(u32);

impl Link {
    /// `vertex` must be below 2³¹.
    #[inline(always)]
    pub(crate) const fn new(vertex: u32, sign: Sign) -> Self {
        Self(vertex << 1 | sign as u32)
    }

    /// The least link to `vertex`. Exactly the links to earlier vertices are below it.
    #[inline(always)]
    pub(crate) const fn first_to(vertex: u32) -> Self {
        Self::new(vertex, Sign::Positive)
    }

    #[inline(always)]
    pub(crate) const fn vertex(self) -> u32 {
        self.0 >> 1
    }

    /// The vertex, for indexing an array.
    #[inline(always)]
    pub(crate) const fn index(self) -> usize {
        self.vertex() as usize
    }

    /// 1 for a negative edge and 0 for a positive one.
    #[inline(always)]
    pub(crate) const fn negative_bit(self) -> u32 {
        self.0 & 1
    }

    #[inline(always)]
    pub(crate) const fn is_negative(self) -> bool {
        self.negative_bit() == 1
    }

    #[inline(always)]
    pub(crate) const fn sign(self) -> Sign {
        if self.is_negative() {
            Sign::Negative
        } else {
            Sign::Positive
        }
    }

    #[inline(always)]
    pub(crate) const fn with_vertex(self, vertex: u32) -> Self {
        Self(vertex << 1 | self.negative_bit())
    }

    #[inline(always)]
    pub(crate) const fn with_sign(self, sign: Sign) -> Self {
        Self::new(self.vertex(), sign)
    }

    /// The wedge that takes `first` and then this link: it leads to this link's vertex, and is
    /// negative if the two signs differ.
    #[inline(always)]
    pub(crate) const fn after(self, first: Self) -> Self {
        Self(self.0 ^ first.negative_bit())
    }

    #[inline(always)]
    pub(crate) const fn has_vertex_of(self, other: Self) -> bool {
        self.0 ^ other.0 < 2
    }

    /// Its place in an array that has a positive and then a negative item for each vertex.
    #[inline(always)]
    pub(crate) const fn slot(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(crate) const fn from_slot(slot: usize) -> Self {
        Self(slot as u32)
    }

    /// The word itself, for vector code and atomic stores.
    #[inline(always)]
    pub(crate) const fn bits(self) -> u32 {
        self.0
    }
}

/// The link to `vertex` among `links`, which are sorted by vertex.
#[inline]
pub(crate) fn link_to(links: &[Link], vertex: u32) -> Option<Link> {
    let found = links.binary_search_by_key(&vertex, |link| link.vertex());
    found.ok().map(|position| links[position])
}

/// How many of `links` are positive, and how many negative.
pub(crate) fn by_sign(links: &[Link]) -> [u32; 2] {
    let negative = links.iter().map(|link| link.negative_bit()).sum();
    [links.len() as u32 - negative, negative]
}
