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
    Counts, Graph, Progress, Shard, Vectors,
    count::plan::{self, Ranked, Survey},
    graph::ranking::Ranking,
    runtime::{
        pace::Stage,
        simd::{self, Isa, Job},
    },
};
use std::sync::Arc;

/// The processor must support `vectors`.
pub(crate) fn count(graph: &Graph, vectors: Vectors, shard: Shard, progress: Progress) -> Counts {
    let pairs = wedge_pairs::<BY_BALANCE>(graph, vectors, shard, progress);
    pairs.iter().map(WedgePairs::counts).sum()
}

/// The butterflies whose wedges end on the left, and those whose wedges end on the right.
/// The processor must support `vectors`.
pub(crate) fn wedge_pairs<const CLASSES: usize>(
    graph: &Graph,
    vectors: Vectors,
    shard: Shard,
    progress: Progress,
) -> [WedgePairs<CLASSES>; 2] {
    Prepared::for_shard(graph, vectors, shard).wedge_pairs(graph, progress)
}

/// The rankings and the schedule of a count. They do not depend on signs, so one serves any number
/// of graphs with the same edges.
pub(crate) struct Prepared {
    pub(super) rankings: Arc<[Ranking; 2]>,
    pub(super) schedule: Schedule,
    pub(super) vectors: Vectors,
    pub(super) shard: Shard,
}

impl Prepared {
    /// Prepares whole counts. The processor must support `vectors`.
    pub(crate) fn new(graph: &Graph, vectors: Vectors) -> Self {
        Self::for_shard(graph, vectors, Shard::WHOLE)
    }

    pub(super) fn for_shard(graph: &Graph, vectors: Vectors, shard: Shard) -> Self {
        let (ranked, costs) = (Ranked::new(graph), CpuCosts::of(vectors));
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
            vectors,
            shard,
        }
    }

    /// As [`wedge_pairs`], for a graph with the edges of the one that was prepared.
    pub(crate) fn wedge_pairs<const CLASSES: usize>(
        &self,
        graph: &Graph,
        progress: Progress,
    ) -> [WedgePairs<CLASSES>; 2] {
        let job = TotalCount {
            ranked: Ranked::with_rankings(graph, Arc::clone(&self.rankings)),
            prepared: self,
            progress,
        };
        simd::dispatch(self.vectors, job).expect("the caller checked the instruction set")
    }
}

struct TotalCount<'a, const CLASSES: usize> {
    ranked: Ranked<'a>,
    prepared: &'a Prepared,
    progress: Progress<'a>,
}

impl<const CLASSES: usize> Job for TotalCount<'_, CLASSES> {
    type Output = [WedgePairs<CLASSES>; 2];

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let (ranked, schedule, shard) =
            (&self.ranked, &self.prepared.schedule, self.prepared.shard);
        let (plan, meter) = (schedule.plan, &schedule.meter(self.progress));
        let mut pairs = [WedgePairs::default(); 2];
        let (side, after_tiles) = (plan.tile_side, &schedule.after_tiles);
        debug_assert!(shard == Shard::WHOLE || after_tiles.cross_tiles.is_empty());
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
            let mut tiles = Tiles::new(ranked, side, striping, shard).without_centres(gone_centres);
            for (index, &units) in costs.iter().enumerate() {
                for lanes in tiles.run(isa, index, Stage { meter, units }, |_| PairLanes::new()) {
                    pairs[side as usize] += lanes.total();
                }
            }
        }
        for &(ref band, units) in &after_tiles.bands {
            pairs[band.side as usize] += band.count(isa, ranked, shard, Stage { meter, units });
        }
        pairs
    }
}
