//! The built-in cases. After a change to the kernels, `bbc verify --device emulator` lists the
//! lines that they miss, and `cargo xtask mutate-ptx` the faults.
//!
//! A case that is made for a path forces every setting that the path depends on, so that it takes
//! that path on a GPU of any size.

use super::{
    case::{Case, Force::*, Job},
    recipe::Recipe::{Mirrored, Nested, Random},
};
use crate::Algorithm;

const G_HYBRID: Job = Job::Count(Algorithm::GHybrid);
const G_BBC: Job = Job::Count(Algorithm::GBbc);
const G_BBC_PLUS_PLUS: Job = Job::Count(Algorithm::GBbcPlusPlus);
const COUNTS: &[Job] = &[G_HYBRID, G_BBC, G_BBC_PLUS_PLUS];
const ALL: &[Job] = &[G_HYBRID, G_BBC, G_BBC_PLUS_PLUS, Job::Census];

/// Small graphs and forced settings that together run every instruction of every kernel.
pub const CASES: &[Case] = &[
    Case {
        name: "one-butterfly",
        recipe: Nested(&[(2, 2)]),
        jobs: ALL,
        forced: &[],
    },
    Case {
        name: "usual-settings",
        recipe: Random(700, 900, 12_000, 1.5),
        jobs: ALL,
        forced: &[],
    },
    Case {
        name: "usual-settings-sparse",
        recipe: Random(3000, 8000, 20_000, 1.0),
        jobs: &[G_HYBRID],
        forced: &[],
    },
    // Both sides of each degree at which a tile's counters widen, more warps take an anchor, or
    // an anchor is cut. Every bit of every width of counter is set for some pair.
    Case {
        name: "counter-widths",
        recipe: Nested(&[
            (4, 2049),
            (4, 2048),
            (4, 2047),
            (4, 513),
            (4, 512),
            (4, 256),
            (4, 255),
            (4, 33),
            (4, 32),
            (4, 31),
            (4, 8),
            (4, 7),
            (2, 1),
        ]),
        jobs: COUNTS,
        forced: &[HubTiles(1), PieceEdges(2048), MaxBlocks(2)],
    },
    // A pair's wedges pass 16 bits and the totals 32, and the last warp of edges lacks one.
    Case {
        name: "degree-65567",
        recipe: Nested(&[(4, 65_567)]),
        jobs: COUNTS,
        forced: &[HubTiles(1), PieceEdges(2048)],
    },
    // The last vertex is the largest that is not cut, and so fills a shared counter the most.
    Case {
        name: "degree-65567-untiled",
        recipe: Nested(&[(4, 65_567), (1, 32_768)]),
        jobs: &[G_HYBRID],
        forced: &[HubTiles(0), PieceEdges(32_768)],
    },
    // Two full tiles leave one vertex of either side over.
    Case {
        name: "tile-edges",
        recipe: Random(1025, 1025, 14_000, 0.0),
        jobs: &[G_HYBRID, G_BBC],
        forced: &[HubTiles(2), TileSize(512), BlockSize(96), MaxBlocks(3)],
    },
    // Cut anchors meet the hubs of two tiles in one launch, and of a third in the next.
    Case {
        name: "tile-pieces",
        recipe: Random(1100, 1100, 36_000, 0.0),
        jobs: &[G_HYBRID],
        forced: &[HubTiles(3), LaunchTiles(2), PieceEdges(32), MaxBlocks(3)],
    },
    // Only a third piece shows whether the first two were added up, for each of a lane's 16 hubs.
    Case {
        name: "tile-joins",
        recipe: Nested(&[(70, 70)]),
        jobs: &[G_HYBRID],
        forced: &[HubTiles(1), PieceEdges(32), MaxBlocks(3)],
    },
    // Light anchors share hash tables, which fill up and wrap round, or get counters of their own.
    Case {
        name: "hash-tables",
        recipe: Random(600, 600, 2_500, 1.0),
        jobs: &[G_HYBRID],
        forced: &[
            HubTiles(0),
            TileSize(100),
            BlockSize(128),
            PieceEdges(512),
            MaxBlocks(2),
        ],
    },
    // Anchors have more ends in global memory than a block has threads, which is 512.
    Case {
        name: "spills",
        recipe: Random(1200, 1200, 60_000, 0.0),
        jobs: &[G_HYBRID, G_BBC_PLUS_PLUS],
        forced: &[
            HubTiles(0),
            TileSize(2),
            BlockSize(512),
            PieceEdges(512),
            MaxBlocks(2),
        ],
    },
    // The pieces of an anchor take two rounds of a block, and join shared and spilled counters.
    // Only a third piece shows whether the first two were added up.
    Case {
        name: "wedge-pieces",
        recipe: Nested(&[(10, 300), (6, 129), (6, 128), (6, 65), (6, 64)]),
        jobs: &[G_HYBRID, Job::Census],
        forced: &[
            HubTiles(0),
            TileSize(3),
            BlockSize(64),
            PieceEdges(128),
            MaxBlocks(3),
        ],
    },
    // A block has counters for only some ends at once, so it sweeps them: for cut anchors, for whole
    // ones, and for bundles in which other anchors are hashed.
    Case {
        name: "sweeps",
        recipe: Random(150, 400, 2_000, 1.5),
        jobs: &[G_HYBRID],
        forced: &[
            HubTiles(0),
            TileSize(12),
            SpilledEnds(40),
            BlockSize(64),
            PieceEdges(32),
            MaxBlocks(2),
        ],
    },
    Case {
        name: "largest-blocks",
        recipe: Random(100, 1500, 8_000, 2.0),
        jobs: COUNTS,
        forced: &[HubTiles(0), TileSize(6000), BlockSize(1024), MaxBlocks(2)],
    },
    Case {
        name: "many-launches",
        recipe: Random(150, 200, 2_500, 1.5),
        jobs: COUNTS,
        forced: &[
            HubTiles(0),
            LaunchWedges(500),
            TileSize(33),
            BlockSize(64),
            MaxBlocks(3),
        ],
    },
    // Either side alone has a hundred times the wedges, so the planner ranks all vertices by degree.
    // Some ends have the degree of their centre.
    Case {
        name: "hubs-on-both-sides",
        recipe: Mirrored(&[(4, 1200), (10, 14)]),
        jobs: &[G_HYBRID, Job::Census],
        forced: &[HubTiles(0), MaxBlocks(2)],
    },
    // A tile takes one side's hubs, and the wedges to the other's must leave out what it took.
    Case {
        name: "hubs-on-both-sides-tiled",
        recipe: Mirrored(&[(4, 1800), (10, 14)]),
        jobs: &[G_HYBRID],
        forced: &[HubTiles(1), MaxBlocks(2)],
    },
    // The hubs are on the right, where a new sign has to be searched for.
    Case {
        name: "hubs-on-the-right",
        recipe: Random(500, 40, 3_000, 1.0),
        jobs: &[G_HYBRID, Job::Census],
        forced: &[HubTiles(1), MaxBlocks(1)],
    },
    // Tiles, and wedges on what they leave, in several launches and under new signs.
    Case {
        name: "tiles-and-wedges",
        recipe: Random(800, 900, 7_000, 0.5),
        jobs: &[G_HYBRID, Job::Census],
        forced: &[
            HubTiles(1),
            LaunchWedges(5_000),
            BlockSize(32),
            MaxBlocks(3),
        ],
    },
    // `g-hybrid` works in batches, and `g-bbc++` has counters for only a few blocks.
    Case {
        name: "small-memory",
        recipe: Random(1500, 1500, 6_000, 1.0),
        jobs: ALL,
        forced: &[MemoryLimit(130_000), HubTiles(0), BlockSize(64)],
    },
    // Not even the rows of one tile fit.
    Case {
        name: "small-memory-tiled",
        recipe: Random(1500, 1500, 6_000, 1.0),
        jobs: &[G_HYBRID],
        forced: &[MemoryLimit(130_000), HubTiles(1), BlockSize(64)],
    },
];
