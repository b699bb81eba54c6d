//! Schedules of every kind, which tests force in place of the cheapest.

#[path = "../../../tests/support/mod.rs"]
pub(super) mod support;

use super::{schedule::Schedule, stripes::Striping, wedges::NARROW_BAND};
use crate::{
    Side, Vectors,
    plan::{Plan, Priority, Ranked, TILE_RANKS},
};

pub(super) fn supported_vectors() -> impl Iterator<Item = Vectors> {
    Vectors::ALL
        .iter()
        .copied()
        .filter(|vectors| vectors.is_supported())
}

/// Plans with no, few and all tiles on either side, under each priority. The kinds of stripes and
/// the numbers of bands take turns among them.
pub(super) fn schedules(ranked: &Ranked) -> Vec<Schedule> {
    let mut schedules = Vec::new();
    for tile_side in Side::BOTH {
        let all_tiles = ranked.ranking(tile_side).len().div_ceil(TILE_RANKS);
        let centres = ranked.graph.vertex_count(tile_side.other()).max(1);
        let stripings = [
            Striping::Own { centres },
            Striping::Shared { pairs: 1 },
            Striping::Own {
                centres: centres.div_ceil(5),
            },
            Striping::Shared { pairs: 10_000 },
        ];
        for tiles in (0..=all_tiles).filter(|&tiles| tiles < 3 || tiles == all_tiles) {
            for priority in Priority::ALL {
                let plan = Plan {
                    tile_side,
                    tiles,
                    priority,
                };
                let turn = schedules.len();
                schedules.push(Schedule {
                    plan,
                    striping: stripings[turn % stripings.len()],
                    tiles: vec![1.0; tiles],
                    bands: Side::BOTH.map(|side| {
                        let ranks = plan.untiled(ranked, side);
                        let front = (ranks.len() / 3 * (turn % 2)).min(NARROW_BAND);
                        let bands = [
                            ranks.start..ranks.start + front,
                            ranks.start + front..ranks.end,
                        ];
                        let needed = |band: &std::ops::Range<_>| {
                            !band.is_empty() && plan.has_pass(ranked, side)
                        };
                        bands
                            .into_iter()
                            .filter(needed)
                            .map(|band| (band, 1.0))
                            .collect()
                    }),
                });
            }
        }
    }
    schedules
}
