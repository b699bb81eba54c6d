//! `hybrid`: bit-sliced hub tiles, then vertex-priority wedges on what is left.
//!
//! A butterfly is two wedges with the same two ends. Each one is counted exactly once:
//!
//! - if it holds a tiled vertex, by the tile of the leading such vertex ([`tiles`]);
//! - otherwise on the side of its leading vertex, which becomes the end of both wedges
//!   ([`wedges`]).
//!
//! A [`Plan`] says how many tiles to take and in which order the other vertices stand. Every plan
//! gives the same answer; [`cost`] picks a fast one.

mod cost;
mod end_lists;
mod local;
mod pairs;
mod planes;
mod rows;
mod runs;
mod sieve;
#[cfg(test)]
mod tests;
mod tiles;
mod wedges;

pub(crate) use local::OnEdges;
pub(crate) use pairs::{BY_BALANCE, BY_SIGNS, WedgePairs};

use super::simd::{self, Isa, Job};
use crate::{
    Counts, Graph, Progress, Shard, Side, Vectors,
    plan::{Plan, Priority, Ranked},
    progress::Meter,
};

pub(crate) fn count(graph: &Graph, vectors: Vectors, shard: Shard, progress: Progress) -> Counts {
    wedge_pairs::<BY_BALANCE>(graph, vectors, shard, progress)
        .iter()
        .map(WedgePairs::counts)
        .sum()
}

/// The butterflies whose wedges end on the left, and those whose wedges end on the right.
/// The processor must support `vectors`.
pub(crate) fn wedge_pairs<const CLASSES: usize>(
    graph: &Graph,
    vectors: Vectors,
    shard: Shard,
    progress: Progress,
) -> [WedgePairs<CLASSES>; 2] {
    let ranked = Ranked::new(graph);
    let schedule = cost::cheapest(&ranked, Some(vectors), shard);
    let job = Execution {
        ranked: &ranked,
        schedule: &schedule,
        shard,
        progress,
    };
    simd::dispatch(vectors, job).expect("the caller checked the instruction set")
}

/// A plan with the estimated cost of its steps, by which progress is reported.
struct Schedule {
    plan: Plan,
    /// How many centres a tile takes at a time. Unlike the plan, it may differ between shards.
    stripe_len: usize,
    tile_costs: Vec<f64>,
    pass_costs: [f64; 2],
}

impl Schedule {
    fn meter<'a>(&self, progress: Progress<'a>) -> Meter<'a> {
        Meter::new(
            progress,
            self.tile_costs.iter().chain(&self.pass_costs).sum::<f64>() as u64,
        )
    }
}

struct Execution<'a, const CLASSES: usize> {
    ranked: &'a Ranked<'a>,
    schedule: &'a Schedule,
    shard: Shard,
    progress: Progress<'a>,
}

impl<const CLASSES: usize> Job for Execution<'_, CLASSES> {
    type Output = [WedgePairs<CLASSES>; 2];

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let Self {
            ranked,
            schedule,
            shard,
            progress,
        } = self;
        let (plan, meter) = (schedule.plan, schedule.meter(progress));
        let mut pairs = [WedgePairs::default(); 2];
        if plan.tiles > 0 {
            let mut tiles = tiles::Tiles::new(ranked, plan.tile_side, schedule.stripe_len);
            for (index, &cost) in schedule.tile_costs.iter().enumerate() {
                pairs[plan.tile_side as usize] += tiles.count(isa, index, shard, (&meter, cost));
            }
        }
        for side in Side::BOTH
            .into_iter()
            .filter(|&side| plan.has_pass(ranked, side))
        {
            let step = (&meter, schedule.pass_costs[side as usize]);
            pairs[side as usize] += wedges::count(isa, ranked, plan, side, shard, step);
        }
        pairs
    }
}
