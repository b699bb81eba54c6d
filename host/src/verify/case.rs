//! A built-in case: a graph, and settings that force the kernels down certain paths.

use super::recipe::Recipe;
#[cfg(feature = "cuda")]
use crate::gpu::Settings;
use crate::{Algorithm, Counts, Graph};

/// Several times what the longest launch of any case issues, and a few seconds of emulation.
#[cfg(feature = "cuda")]
const MOST_LAUNCH_INSTRUCTIONS: u64 = 40_000_000;

/// One of the built-in [`CASES`](super::CASES).
#[derive(Debug, Clone, Copy)]
pub struct Case {
    pub(super) name: &'static str,
    pub(super) recipe: Recipe,
    pub(super) jobs: &'static [Job],
    #[cfg_attr(not(feature = "cuda"), expect(dead_code))]
    pub(super) forced: &'static [Force],
}

/// Work whose answer can be checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// A count by this algorithm.
    Count(Algorithm),
    /// Censuses on a GPU, which use the kernels of `g-hybrid`.
    Census,
}

impl Job {
    /// The name of the algorithm, or `census`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Count(algorithm) => algorithm.name(),
            Self::Census => "census",
        }
    }

    /// The algorithm that does the work.
    pub fn algorithm(self) -> Algorithm {
        match self {
            Self::Count(algorithm) => algorithm,
            Self::Census => Algorithm::GHybrid,
        }
    }
}

/// A value for the field of the GPU's settings that has the same name.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "cuda"), expect(dead_code))]
pub(super) enum Force {
    BlockSize(u32),
    TileSize(u32),
    MaxBlocks(u32),
    LaunchWedges(u64),
    HubTiles(u32),
    LaunchTiles(u32),
    PieceEdges(u32),
    SpilledEnds(u32),
    MemoryLimit(u64),
}

impl Case {
    /// A few words, joined by hyphens, for what the case is meant to reach.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Builds the graph, which is the same every time.
    pub fn graph(&self) -> Graph {
        self.recipe.graph()
    }

    /// The butterflies of the graph by a formula, if it has one.
    pub fn closed_form(&self) -> Option<Counts> {
        self.recipe.closed_form()
    }

    /// What the case has a GPU do.
    pub fn jobs(&self) -> &'static [Job] {
        self.jobs
    }

    /// `settings`, with what the case forces, and a limit that stops an endless kernel on the
    /// emulator.
    #[cfg(feature = "cuda")]
    pub fn settings(&self, mut settings: Settings) -> Settings {
        settings.emulator_instruction_limit = Some(MOST_LAUNCH_INSTRUCTIONS);
        for &force in self.forced {
            match force {
                Force::BlockSize(threads) => settings.block_size = Some(threads),
                Force::TileSize(pairs) => settings.tile_size = Some(pairs),
                Force::MaxBlocks(blocks) => settings.max_blocks = Some(blocks),
                Force::LaunchWedges(wedges) => settings.launch_wedges = Some(wedges),
                Force::HubTiles(tiles) => settings.hub_tiles = Some(tiles),
                Force::LaunchTiles(tiles) => settings.launch_tiles = Some(tiles),
                Force::PieceEdges(edges) => settings.piece_edges = Some(edges),
                Force::SpilledEnds(ends) => settings.spilled_ends = Some(ends),
                Force::MemoryLimit(bytes) => settings.memory_limit = Some(bytes),
            }
        }
        settings
    }
}
