//! Sizes that the host and the kernels agree on.

/// Threads in a warp.
pub const WARP_SIZE: u32 = 32;
/// The most threads in a block.
pub const MAX_BLOCK_SIZE: u32 = 1024;

/// The fewest pairs of counters in shared memory: a hash table needs a spare slot.
pub const MIN_TILE_SIZE: u32 = 2;
/// Lets two blocks share the 64 KiB of an sm_75 multiprocessor.
pub const DEFAULT_TILE_SIZE: u32 = 4000;
/// Stays under 48 KiB, above which a kernel would have to opt in.
pub const MAX_TILE_SIZE: u32 = 6000;

/// Hubs in a bit-sliced tile. A row has two bits for each, and so one word for each lane.
pub const TILE_HUBS: u32 = 512;
/// The most rows of a tile whose words a `u32` can index.
pub const MAX_TILE_ROWS: u32 = u32::MAX / WARP_SIZE;
/// A warp adds at most 2 to this power of a tile's rows before it empties its counters.
pub const MAX_TILE_PIECE_BITS: u32 = 11;
/// A block takes at most 2 to this power of an anchor's edges, so that a count fits half a word.
pub const MAX_WEDGE_PIECE_BITS: u32 = 15;
/// The most segments that a block holds at once, one for each of its threads.
pub const MAX_SEGMENTS: u32 = 512;

/// Where things start in a block's shared memory, in words.
#[allow(dead_code)] // A host needs only the sizes.
pub(crate) mod shared_words {
    use super::{MAX_BLOCK_SIZE, MAX_SEGMENTS, WARP_SIZE};

    /// The task that the block works on.
    pub const TASK: u32 = 0;
    /// How many global counters the block has touched.
    pub const ENDS_TOUCHED: u32 = 1;
    /// The sums of each warp, up to four words apiece.
    pub const WARP_TOTALS: u32 = 4;
    /// The counters, if the kernel has a tile. Its segments, if it has any, come after them.
    pub const TILE: u32 = WARP_TOTALS + 4 * MAX_BLOCK_SIZE / WARP_SIZE;
    /// How many words the segments take.
    pub const SEGMENTS_LEN: u32 = 3 * MAX_SEGMENTS;
}

/// The only parameter of a kernel.
pub trait Parameters: Copy {
    /// The kernel that takes it.
    const ENTRY: Entry;
}

/// How a kernel is launched.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    /// Its name in the PTX.
    pub name: &'static str,
    /// Threads in a block, unless the caller chooses.
    pub block_size: u32,
    /// The most threads that a caller may choose.
    pub max_block_size: u32,
    /// The most pairs of counters that it keeps in shared memory.
    pub max_tile_size: u32,
    /// The words of shared memory that it needs after those counters.
    pub words_after_tile: u32,
}

impl Entry {
    /// A kernel that keeps no counters in shared memory.
    pub(crate) const fn new(name: &'static str, block_size: u32) -> Self {
        Self {
            name,
            block_size,
            max_block_size: MAX_BLOCK_SIZE,
            max_tile_size: 0,
            words_after_tile: 0,
        }
    }

    /// The dynamic shared memory that a block needs when `tile_size` pairs of words are asked for.
    pub fn shared_bytes(self, tile_size: u32) -> u32 {
        4 * (shared_words::TILE + 2 * tile_size.min(self.max_tile_size) + self.words_after_tile)
    }
}
