//! Arrays in device memory, and the word that lists are made of.

#[cfg(not(target_os = "cuda"))]
use bytemuck::{Pod, Zeroable};
use core::{marker::PhantomData, mem::size_of};

/// The address of an array in the device's global memory.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct Global<T> {
    pub(crate) address: u64,
    items: PhantomData<T>,
}

impl<T> Global<T> {
    /// The array that starts at `address`.
    #[inline(always)]
    pub fn at(address: u64) -> Self {
        Self {
            address,
            items: PhantomData,
        }
    }

    /// The part of the array from `index` on.
    #[inline(always)]
    pub fn skip(self, index: impl Into<u64>) -> Self {
        Self::at(self.address + index.into() * size_of::<T>() as u64)
    }
}

/// The vertex at the far end of an edge, and the edge's sign, in one word, as the host's lists
/// store them. Links order by vertex.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(target_os = "cuda"), derive(Pod, Zeroable))]
#[repr(transparent)]
pub struct Link(pub(crate) u32);

#[cfg(target_os = "cuda")]
impl Link {
    #[inline(always)]
    pub(crate) fn new(vertex: u32, negative_bit: u32) -> Self {
        Self(vertex << 1 | negative_bit)
    }

    #[inline(always)]
    pub(crate) fn vertex(self) -> u32 {
        self.0 >> 1
    }

    /// 1 for a negative edge and 0 for a positive one.
    #[inline(always)]
    pub(crate) fn negative_bit(self) -> u32 {
        self.0 & 1
    }

    /// Whether it leads to a vertex below `vertex`.
    #[inline(always)]
    pub(crate) fn is_before(self, vertex: u32) -> bool {
        self.0 < Self::new(vertex, 0).0
    }

    /// The wedge that takes `first` and then this link: it leads to this link's vertex, and is
    /// negative if the two signs differ.
    #[inline(always)]
    pub(crate) fn after(self, first: Self) -> Self {
        Self(self.0 ^ first.negative_bit())
    }
}

/// Counters in global memory: `ends` items of each array for every block of the grid.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct Workspace {
    /// Wedges of equal signs in the low half, and the others in the high. A launch finds them
    /// zero and leaves them zero.
    pub counters: Global<u64>,
    /// A scratch buffer that lists the counters that are in use.
    pub touched: Global<u32>,
    /// Above the rank of every end that is counted here.
    pub ends: u32,
}
