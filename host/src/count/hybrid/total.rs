//! The count of a whole graph, or of one shard.
//!
//! ```text
//! rank both sides, and choose a plan
//! for each tile: count the butterflies whose end is in it
//! for each cross tile, on the other side: do the same for those that are left
//! for each band of each pass: count the butterflies whose end is in it
//! ```

use super::{
    costs::CpuCosts,
    pairs::{BY_BALANCE, PairLanes, WedgePairs},
    schedule::Schedule,
    tiles::driver::Tiles,
};
use crate::{
    Counts, Graph, Shard, Vectors,
    count::plan::{self, Ranked, Survey},
    graph::ranking::Ranking,
    runtime::{Work, simd::with_isa},
};
use std::{ops::Add, sync::Arc};

pub(crate) fn count(graph: &Graph, shard: Shard, work: &Work) -> Counts {
    let prepared = Prepared::for_shard(graph, work.instructions.vectors(), shard, work);
    let pairs = prepared.wedge_pairs::<BY_BALANCE>(graph, work);
    pairs.iter().map(WedgePairs::counts).sum()
}

/// The rankings and the schedule of a count. They do not depend on signs, so one serves any number
/// of graphs with the same edges.
pub(crate) struct Prepared {
    pub(super) rankings: Arc<[Ranking; 2]>,
    pub(super) schedule: Schedule,

    pub(super) shard: Shard,
}

impl Prepared {
    /// Prepares whole counts. It adds no progress to `work`.
    pub(crate) fn new(graph: &Graph, work: &Work) -> Self {
        Self::for_shard(graph, work.instructions.vectors(), Shard::WHOLE, work)
    }

    /// The plan is the cheapest for `vectors`, and exact on any.
    pub(super) fn for_shard(graph: &Graph, vectors: Vectors, shard: Shard, work: &Work) -> Self {
        let ranked = Ranked::new(graph, work);
        let costs = CpuCosts::of(vectors);
        let survey = Survey::new(&ranked);
        let plan = plan::choose(&survey, &costs, shard, None);
        let schedule = Schedule::new(
            &survey,
            plan,
            &costs,
            costs.after_tiles(&survey, plan, shard),
        );
        Self {
            schedule,
            rankings: ranked.into_rankings(),
            shard,
        }
    }

    /// The butterflies whose wedges end on the left, and those whose wedges end on the right, in a
    /// graph with the edges of the one that was prepared.
    pub(crate) fn wedge_pairs<const CLASSES: usize>(
        &self,
        graph: &Graph,
        work: &Work,
    ) -> [WedgePairs<CLASSES>; 2] {
        let ranked = &Ranked::with_rankings(graph, Arc::clone(&self.rankings));
        let Self {
            schedule, shard, ..
        } = self;
        let plan = schedule.plan;
        let mut pairs = [WedgePairs::default(); 2];
        let side = plan.tile_side;
        let after_tiles = &schedule.after_tiles;
        debug_assert!(*shard == Shard::WHOLE || after_tiles.cross_tiles.is_empty());
        for (side, costs, gone_centres) in [
            (side, &schedule.tiles, 0),
            (
                side.other(),
                &after_tiles.cross_tiles,
                plan.tiled(ranked, side),
            ),
        ] {
            if costs.is_empty() {
                continue;
            }
            let striping = schedule.stripings[side as usize];
            let mut tiles =
                Tiles::new(ranked, side, striping, *shard, work).without_centres(gone_centres);
            for (index, &cost) in costs.iter().enumerate() {
                let work = &schedule.step(work, cost);
                pairs[side as usize] += with_isa!(work.instructions, |isa| {
                    let sinks = tiles.run(isa, index, work, |_| PairLanes::new());
                    sinks
                        .into_iter()
                        .map(PairLanes::total)
                        .fold(WedgePairs::default(), Add::add)
                });
            }
        }
        for (band, cost) in &after_tiles.bands {
            pairs[band.side as usize] += band.count(ranked, *shard, &schedule.step(work, *cost));
        }
        pairs
    }
}
