//! A plan, with the choices that only the processor makes and the price of each step.

use super::{prices::CpuPrices, stripes::Striping};
use crate::{
    Progress, Side,
    plan::{Plan, PriceList, Survey},
    progress::Meter,
};
use std::ops::Range;

/// Only the plan decides which anchor counts a butterfly, so shards may differ in all the rest.
#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub(super) plan: Plan,
    pub(super) striping: Striping,
    /// The price of each tile. Progress is reported by prices.
    pub(super) tiles: Vec<f64>,
    /// The ranks and the price of each band of each side's pass.
    pub(super) bands: [Vec<(Range<usize>, f64)>; 2],
}

impl Schedule {
    pub(super) fn new(
        survey: &Survey,
        plan: Plan,
        prices: &impl PriceList,
        bands: impl Fn(Side) -> Vec<(Range<usize>, f64)>,
    ) -> Self {
        let tile = |index| prices.tile(survey, plan.tile_side, index);
        Self {
            plan,
            striping: Striping::of(survey.ranked, plan.tile_side),
            tiles: (0..plan.tiles).map(tile).collect(),
            bands: Side::BOTH.map(bands),
        }
    }

    /// The schedule of a count by `plan`.
    pub(super) fn of_count(survey: &Survey, plan: Plan, prices: &CpuPrices) -> Self {
        Self::new(survey, plan, prices, |side| {
            prices.bands(survey, plan, side)
        })
    }

    pub(super) fn meter<'a>(&self, progress: Progress<'a>) -> Meter<'a> {
        let bands = self.bands.iter().flatten().map(|(_, price)| price);
        Meter::new(progress, self.tiles.iter().chain(bands).sum::<f64>() as u64)
    }
}
