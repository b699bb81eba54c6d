//! The built-in cases. After a change to the kernels, `bbc verify --device emulator` lists the
//! lines that they miss, and `cargo xtask mutate-ptx` the faults.

use super::{
    case::{Case, Force::*},
    recipe::Recipe::{Nested, Random},
};
use crate::Algorithm::{self, GBbc, GBbcPlusPlus, GHybrid};

const ALL: &[Algorithm] = &[GHybrid, GBbc, GBbcPlusPlus];

/// Small graphs and forced settings that together run every instruction of every kernel.
pub const CASES: &[Case] = &[
    Case {
        name: "one-butterfly",
        recipe: Nested(&[(2, 2)]),
        algorithms: ALL,
        forced: &[],
    },
    Case {
        name: "usual-settings",
        recipe: Random(700, 900, 15_000, 1.5),
        algorithms: ALL,
        forced: &[],
    },
    // Both sides of each degree at which a tile's counters widen, or more warps take an anchor.
    Case {
        name: "counter-widths",
        recipe: Nested(&[
            (5, 4127),
            (2, 4096),
            (2, 4095),
            (2, 513),
            (2, 512),
            (2, 256),
            (2, 255),
            (2, 32),
            (2, 31),
            (2, 8),
            (2, 7),
            (2, 1),
        ]),
        algorithms: ALL,
        forced: &[HubTiles(1), MaxBlocks(2)],
    },
    // A pair's wedges pass 16 bits, and the last 31 edges take every path for a part of a warp.
    Case {
        name: "degree-65567",
        recipe: Nested(&[(5, 65_567)]),
        algorithms: ALL,
        forced: &[HubTiles(1)],
    },
    Case {
        name: "degree-65567-untiled",
        recipe: Nested(&[(5, 65_567)]),
        algorithms: &[GHybrid],
        forced: &[HubTiles(0)],
    },
    // The second tile of hubs ends one vertex before its side does.
    Case {
        name: "tile-edges",
        recipe: Random(1025, 1100, 12_000, 0.0),
        algorithms: &[GHybrid, GBbc],
        forced: &[HubTiles(2), TileSize(512), BlockSize(96), MaxBlocks(3)],
    },
    // Anchors have up to 700 ends, and nearly all of them are counted in global memory.
    Case {
        name: "spills",
        recipe: Nested(&[(700, 3)]),
        algorithms: &[GHybrid, GBbcPlusPlus],
        forced: &[HubTiles(0), TileSize(2), MaxBlocks(2)],
    },
    Case {
        name: "many-launches",
        recipe: Random(150, 200, 2_500, 1.5),
        algorithms: ALL,
        forced: &[
            HubTiles(0),
            LaunchWedges(500),
            TileSize(33),
            BlockSize(64),
            MaxBlocks(3),
        ],
    },
    Case {
        name: "small-memory",
        recipe: Random(1500, 1500, 6_000, 1.0),
        algorithms: ALL,
        forced: &[MemoryLimit(200_000), BlockSize(64)],
    },
];
