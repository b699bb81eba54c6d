//! The search for the cheapest plan.
//!
//! ```text
//! for each side, each number of tiles from none up, and each priority:
//!     cost = the cost of each of those tiles + the cost of the rest of the plan
//! ```

use super::{
    division::{Plan, Priority},
    survey::Survey,
};
use crate::{Shard, Side};

/// What work costs on one kind of device, in any one unit. A wrong cost costs time, but never
/// exactness.
pub(crate) trait CostModel {
    /// The most tiles of `side` that the device can take.
    fn max_tiles(&self, survey: &Survey, side: Side) -> usize;

    /// The cost of tile `index` of `side`.
    fn tile(&self, survey: &Survey, side: Side, index: usize) -> f64;

    /// The cost of all of `plan` but its tiles: its passes, and any transfers.
    fn rest(&self, survey: &Survey, plan: Plan) -> f64;
}

/// The plan for counting `shard`: the cheapest by `costs` for a whole count, and by one fixed
/// cost model for any other. `forced_tiles` sets the number of tiles, as far as a side has them and
/// the cost model allows them.
pub(crate) fn choose(
    survey: &Survey,
    costs: &impl CostModel,
    shard: Shard,
    forced_tiles: Option<usize>,
) -> Plan {
    if shard == Shard::WHOLE {
        cheapest(survey, costs, forced_tiles)
    } else {
        for_shards(survey, forced_tiles)
    }
}

/// The plan of every shard of a graph, whatever the device, instruction set or threads.
pub(crate) fn for_shards(survey: &Survey, forced_tiles: Option<usize>) -> Plan {
    cheapest(survey, &ShardCosts, forced_tiles)
}

fn cheapest(survey: &Survey, costs: &impl CostModel, forced_tiles: Option<usize>) -> Plan {
    let mut best: Option<(f64, Plan)> = None;
    for tile_side in Side::BOTH {
        let most = (costs.max_tiles(survey, tile_side))
            .min(survey.possible_tiles(tile_side))
            .min(forced_tiles.unwrap_or(usize::MAX));
        let mut tile_cost = 0.0;
        for tiles in 0..=most {
            if tiles > 0 {
                tile_cost += costs.tile(survey, tile_side, tiles - 1);
            }
            if best.is_some_and(|(least, _)| tile_cost >= least) {
                break;
            }
            if forced_tiles.is_some() && tiles < most {
                continue;
            }
            for priority in Priority::ALL {
                let plan = Plan {
                    tile_side,
                    tiles,
                    priority,
                };
                let cost = tile_cost + costs.rest(survey, plan);
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, plan));
                }
            }
        }
    }
    best.expect("the left side always has a plan").1
}

/// The costs of every sharded count: rough nanoseconds of one processor core, which suit a GPU
/// well enough. They use only sums and products, which round alike on every machine.
struct ShardCosts;

impl ShardCosts {
    /// A tile's rows take 128 bytes a centre. Few edges justify no more than 64 MiB of them.
    const FREE_CENTRES: usize = 1 << 19;
    const EDGES_PER_CENTRE: usize = 4;
    /// Rows of 2 GiB, which every device can index.
    const MAX_CENTRES: usize = 1 << 24;
}

impl CostModel for ShardCosts {
    fn max_tiles(&self, survey: &Survey, side: Side) -> usize {
        let graph = survey.ranked.graph;
        let affordable = (graph.edge_count() / Self::EDGES_PER_CENTRE)
            .clamp(Self::FREE_CENTRES, Self::MAX_CENTRES);
        if graph.vertex_count(side.other()) <= affordable {
            usize::MAX
        } else {
            0
        }
    }

    fn tile(&self, survey: &Survey, side: Side, index: usize) -> f64 {
        let work = survey.tile(side, index);
        4.0 * work.centres + 1.5 * work.own_edges + 80.0 * work.anchors + 4.0 * work.edges
    }

    fn rest(&self, survey: &Survey, plan: Plan) -> f64 {
        let passes = Side::BOTH.into_iter();
        let passes = passes.filter_map(|side| survey.pass(plan, side));
        let costs = passes.map(|work| {
            let lists = 10.0 * work.centres + work.centre_edges;
            lists + 12.0 * work.anchors + 9.0 * work.anchor_edges + 1.3 * work.wedges
        });
        costs.sum()
    }
}
