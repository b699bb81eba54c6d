//! A plan, as the stages that the device goes through.

use super::costs::GpuCosts;
use crate::{
    Graph, Progress, Shard, Side,
    count::plan::{self, Plan, Priority, Ranked, Survey},
    gpu::{error::Error, session::Session},
    runtime::Work,
};
use std::ops::Range;

/// A row takes a block about as long as this many wedges. Only progress and the length of a launch
/// depend on it.
pub(super) const WEDGES_PER_ROW: f64 = 8.0;
/// The same for reading an edge's segment.
pub(super) const WEDGES_PER_EDGE: f64 = 4.0;

/// What one count has to do. It does not depend on the signs.
pub(super) struct Assignment<'g> {
    pub(super) ranked: Ranked<'g>,
    pub(super) shard: Shard,
    pub(super) costs: GpuCosts,
    pub(super) stages: Vec<GpuStage>,
}

/// The butterflies between some ends and the anchors that rank after them on their side.
#[derive(Clone)]
pub(super) struct GpuStage {
    pub(super) side: Side,
    /// The ranks of the ends.
    pub(super) ends: Range<u32>,
    /// How many leading centres are left out, because tiles took them.
    pub(super) tiled_centres: usize,
    /// Whether an end must also outrank its centre by degree.
    pub(super) by_degree: bool,
    pub(super) method: StageMethod,
}

/// How a stage is counted, with the planner's estimate of its work.
#[derive(Clone)]
pub(super) enum StageMethod {
    Tiles {
        /// For each tile, the edges of its anchors.
        edges: Vec<f64>,
    },
    Wedges {
        edges: f64,
        wedges: f64,
    },
}

impl GpuStage {
    /// Its estimated cost for a whole count, in wedges.
    pub(super) fn cost(&self) -> f64 {
        match &self.method {
            StageMethod::Tiles { edges } => edges.iter().sum::<f64>() * WEDGES_PER_ROW,
            StageMethod::Wedges { edges, wedges } => edges * WEDGES_PER_EDGE + wedges,
        }
    }
}

impl<'g> Assignment<'g> {
    pub(super) fn new(session: &Session, graph: &'g Graph, shard: Shard) -> Result<Self, Error> {
        let forced_tiles = session.settings.hub_tiles.map(|tiles| tiles as usize);
        Self::with_plan(session, graph, shard, |survey, costs| {
            plan::choose(survey, costs, shard, forced_tiles)
        })
    }

    pub(super) fn with_plan(
        session: &Session,
        graph: &'g Graph,
        shard: Shard,
        choose: impl FnOnce(&Survey, &GpuCosts) -> Plan,
    ) -> Result<Self, Error> {
        let ranked = Ranked::new(graph, &Work::silent());
        let survey = Survey::new(&ranked);
        let costs = GpuCosts::new(session, &ranked, shard)?;
        let plan = choose(&survey, &costs);
        let tiled = |side| plan.tiled(&ranked, side);
        let tiles = (plan.tiles > 0).then(|| {
            let edges = (0..plan.tiles).map(|tile| survey.tile(plan.tile_side, tile).edges);
            GpuStage {
                side: plan.tile_side,
                ends: 0..tiled(plan.tile_side) as u32,
                tiled_centres: 0,
                by_degree: false,
                method: StageMethod::Tiles {
                    edges: edges.collect(),
                },
            }
        });
        let passes = Side::BOTH.into_iter().filter_map(|side| {
            survey.pass(plan, side).map(|work| GpuStage {
                side,
                ends: tiled(side) as u32..ranked.ranking(side).len() as u32,
                tiled_centres: tiled(side.other()),
                by_degree: plan.priority == Priority::Degree,
                method: StageMethod::Wedges {
                    edges: work.anchor_edges,
                    wedges: work.wedges,
                },
            })
        });
        let stages = tiles.into_iter().chain(passes).collect();
        Ok(Self {
            ranked,
            shard,
            costs,
            stages,
        })
    }

    /// The ranks of the anchors that the ends from `first_end` on can pair with.
    pub(super) fn anchors(&self, side: Side, first_end: u32) -> Range<u32> {
        first_end + 1..self.ranked.ranking(side).len() as u32
    }

    /// This shard's part of some `work`.
    pub(super) fn share_of(&self, work: f64) -> f64 {
        work / f64::from(self.shard.count())
    }

    /// Measures the progress of counting all stages under so many `views`.
    pub(super) fn meter<'p>(&self, progress: Progress<'p>, views: usize) -> Work<'p> {
        let cost: f64 = self.stages.iter().map(GpuStage::cost).sum();
        Work::new(progress).in_steps((self.share_of(cost) * views as f64) as u64)
    }
}
