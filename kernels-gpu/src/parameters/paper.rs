//! The parameters of the paper's kernels.

use super::arrays::{Global, Link, Workspace};
use crate::limits::{Entry, Parameters, MAX_TILE_SIZE};
#[cfg(not(target_os = "cuda"))]
use bytemuck::{Pod, Zeroable};

/// Butterflies by balance. Kernels add to it, so it gathers all launches.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(not(target_os = "cuda"), derive(Pod, Zeroable))]
#[repr(C)]
pub struct Totals {
    /// Those with an even number of negative edges.
    pub balanced: u64,
    /// The others.
    pub unbalanced: u64,
}

/// A vertex to be paired with every vertex of its side that outranks it.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(target_os = "cuda"), derive(Pod, Zeroable))]
#[repr(C, align(16))]
pub struct Anchor {
    /// Its rank on its side.
    pub rank: u32,
    /// Where its list starts among the edges.
    pub first_edge: u32,
    /// The length of that list.
    pub degree: u32,
    /// Fills a 16-byte load.
    pub padding: u32,
}

/// The anchors of one launch.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct Anchors {
    /// The anchors, in the order in which to start them.
    pub list: Global<Anchor>,
    /// How many there are.
    pub count: u32,
    /// Their lists of centres.
    pub edges: Global<Link>,
}

/// For each centre, the ranks of its neighbours in ascending order.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct Centres {
    /// Where each list starts, and where the last one stops.
    pub offsets: Global<u32>,
    /// The lists.
    pub entries: Global<Link>,
}

/// The parameters of the paper's Algorithm 3.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct GBbc {
    /// Where wedges start.
    pub anchors: Anchors,
    /// Where they lead.
    pub centres: Centres,
    /// The ends in a tile.
    pub tile_size: u32,
    /// Receives the result.
    pub totals: Global<Totals>,
}

impl Parameters for GBbc {
    const ENTRY: Entry = Entry {
        max_tile_size: MAX_TILE_SIZE,
        ..Entry::new("g_bbc", 512)
    };
}

/// The parameters of the paper's Algorithm 4.
#[derive(Debug, Clone, Copy)]
#[repr(C)]
pub struct GBbcPlusPlus {
    /// Where wedges start, by falling fanout.
    pub anchors: Anchors,
    /// Where they lead.
    pub centres: Centres,
    /// Counters for all ranks.
    pub workspace: Workspace,
    /// Zero at the launch.
    pub next_task: Global<u32>,
    /// Receives the result.
    pub totals: Global<Totals>,
}

impl Parameters for GBbcPlusPlus {
    const ENTRY: Entry = Entry::new("g_bbc_plus_plus", 256);
}
