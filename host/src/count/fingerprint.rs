//! What the shards of one count have in common.

use super::plan::{self, Plan, Priority, Ranked, Survey};
use crate::{Algorithm, Graph, Shard, Side, runtime::Work};
use std::hash::Hasher;
use twox_hash::XxHash64;

/// The counts of shards `1/N` to `N/N` add up to the whole if their fingerprints are equal.
///
/// It guards against mistakes, not against someone who forges a result.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Fingerprint {
    /// A hash of the edges and their signs, by vertex index.
    pub graph: u64,
    /// How the butterflies were dealt to the shards, in words.
    pub plan: String,
    /// The version of this crate.
    pub version: &'static str,
}

impl Fingerprint {
    pub(super) fn new(
        graph: &Graph,
        algorithm: Algorithm,
        shard: Shard,
        forced_tiles: Option<usize>,
    ) -> Self {
        let plan = match algorithm {
            _ if shard == Shard::WHOLE => "whole".into(),
            Algorithm::Hybrid | Algorithm::GHybrid => {
                let ranked = Ranked::new(graph, &Work::silent());
                describe(plan::for_shards(&Survey::new(&ranked), forced_tiles))
            }
            _ => algorithm.name().into(),
        };
        Self {
            graph: hash(graph),
            plan,
            version: env!("CARGO_PKG_VERSION"),
        }
    }
}

fn describe(plan: Plan) -> String {
    let priority = match plan.priority {
        Priority::Degree => "degree",
        Priority::Side(side) => side.name(),
    };
    let (tiles, side) = (plan.tiles, plan.tile_side.name());
    format!("hybrid; {side} tiles {tiles}; priority {priority}")
}

/// The left side's lists determine the right's, but for how many there are.
fn hash(graph: &Graph) -> u64 {
    let (lists, mut hasher) = (graph.adjacency(Side::Left), XxHash64::with_seed(0));
    for vertices in graph.shape() {
        hasher.write(&(vertices as u64).to_le_bytes());
    }
    hasher.write(bytemuck::cast_slice(&lists.offsets));
    hasher.write(bytemuck::cast_slice(&lists.entries));
    hasher.finish()
}
