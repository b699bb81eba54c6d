//! A plan, with the choices that only the processor makes and the cost of each step.

use super::{costs::AfterTiles, tiles::stripes::Striping};
use crate::{
    Side,
    count::plan::{CostModel, Plan, Survey},
    runtime::Work,
};

/// Shards may differ in stripes and bands, which do not change what anchor counts a butterfly.
#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub(super) plan: Plan,
    /// For the tiles of each side.
    pub(super) stripings: [Striping; 2],
    /// The cost of each of the plan's tiles. Progress is reported by costs.
    pub(super) tiles: Vec<f64>,
    pub(super) after_tiles: AfterTiles,
}

impl Schedule {
    pub(super) fn new(
        survey: &Survey,
        plan: Plan,
        costs: &impl CostModel,
        after_tiles: AfterTiles,
    ) -> Self {
        let tile = |index| costs.tile(survey, plan.tile_side, index);
        Self {
            plan,
            stripings: Side::BOTH.map(|side| Striping::of(survey.ranked, side)),
            tiles: (0..plan.tiles).map(tile).collect(),
            after_tiles,
        }
    }

    /// The cost of all steps.
    pub(super) fn cost(&self) -> f64 {
        self.tiles.iter().sum::<f64>() + self.after_tiles.cost()
    }

    /// The part of `work` that a step of this `cost` is.
    pub(super) fn step<'a>(&self, work: &Work<'a>, cost: f64) -> Work<'a> {
        work.part(cost / self.cost().max(1.0))
    }
}
