//! What a caller may change about a GPU run.

use super::error::Error;
use bbc_kernels::{MAX_BLOCK_SIZE, MAX_TILE_SIZE, MAX_WEDGE_PIECE_BITS, MIN_TILE_SIZE, WARP_SIZE};
use std::time::Duration;

/// The most multiprocessors that the emulator has.
const MAX_MULTIPROCESSORS: u32 = 128;

/// How the GPU algorithms run. `None` leaves the choice to the library; no setting changes the
/// total.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// PTX to load in place of the embedded kernels, as `cargo xtask ptx --output` writes it for
    /// this version of the crate. It is code: a CUDA device runs whatever it says.
    pub ptx: Option<String>,
    /// Seeds the order in which the emulator interleaves warps and blocks.
    #[doc(hidden)]
    pub schedule_seed: u64,
    /// Threads in a block: a multiple of 32 up to 1024. `g-hybrid` counts wedges with at most 512.
    pub block_size: Option<u32>,
    /// Pairs of counters that a block keeps in shared memory, from 2 to 6000. `g-hybrid` takes at
    /// most 3200.
    pub tile_size: Option<u32>,
    /// The most blocks in a launch. The default fills the device once.
    pub max_blocks: Option<u32>,
    /// About how many wedges a block visits before its launch ends.
    pub launch_wedges: Option<u64>,
    /// How many tiles of 512 hubs `g-hybrid` counts bit-sliced, in place of its cost model's
    /// choice. All shards of one count must agree on it.
    pub hub_tiles: Option<u32>,
    /// The most tiles that `g-hybrid` takes in one launch.
    pub launch_tiles: Option<u32>,
    /// `g-hybrid` cuts a vertex with more edges than this into pieces: a power of two from 32 to
    /// 32,768. Tiles take at most 2,048.
    pub piece_edges: Option<u32>,
    /// The most ends for which a block of `g-hybrid` has counters in global memory. It goes through
    /// an anchor's wedges once for each such number of ends.
    pub spilled_ends: Option<u32>,
    /// The most bytes of device memory that a count takes, on any device.
    pub memory_limit: Option<u64>,
    /// The multiprocessors of the emulator's device, from 1 to 128.
    #[doc(hidden)]
    pub emulator_multiprocessors: Option<u32>,
    /// The size of the emulator's device memory.
    #[doc(hidden)]
    pub emulator_memory_bytes: Option<u64>,
    /// The emulator stops a launch that issues more warp instructions than this, and names the
    /// kernel and line where it stood.
    #[doc(hidden)]
    pub emulator_instruction_limit: Option<u64>,
    /// The emulator stops a launch that takes it longer than this, in the same way.
    #[doc(hidden)]
    pub emulator_launch_time: Option<Duration>,
}

impl Settings {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let require = |holds: bool, name, expected: &str| {
            holds.then_some(()).ok_or_else(|| Error::BadSetting {
                name,
                expected: expected.into(),
            })
        };
        require(
            self.block_size.is_none_or(|size| {
                (1..=MAX_BLOCK_SIZE).contains(&size) && size.is_multiple_of(WARP_SIZE)
            }),
            "block size",
            &format!("a multiple of {WARP_SIZE} from {WARP_SIZE} to {MAX_BLOCK_SIZE}"),
        )?;
        require(
            self.tile_size
                .is_none_or(|size| (MIN_TILE_SIZE..=MAX_TILE_SIZE).contains(&size)),
            "tile size",
            &format!("from {MIN_TILE_SIZE} to {MAX_TILE_SIZE}"),
        )?;
        let most_edges = 1 << MAX_WEDGE_PIECE_BITS;
        require(
            self.piece_edges.is_none_or(|edges| {
                edges.is_power_of_two() && (WARP_SIZE..=most_edges).contains(&edges)
            }),
            "size of a piece",
            &format!("a power of two from {WARP_SIZE} to {most_edges}"),
        )?;
        require(
            self.emulator_multiprocessors
                .is_none_or(|count| (1..=MAX_MULTIPROCESSORS).contains(&count)),
            "number of multiprocessors",
            &format!("from 1 to {MAX_MULTIPROCESSORS}"),
        )?;
        require(
            self.launch_tiles != Some(0),
            "number of tiles in a launch",
            "at least 1",
        )?;
        require(self.max_blocks != Some(0), "block limit", "at least 1")?;
        require(
            self.launch_wedges != Some(0),
            "work in a launch",
            "at least 1",
        )?;
        require(
            self.ptx.as_ref().is_none_or(|ptx| !ptx.contains('\0')),
            "PTX",
            "text without NUL bytes",
        )
    }
}
