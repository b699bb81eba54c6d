//! Schedules of every kind, which tests force in place of the cheapest.

#[path = "../../../tests/support/mod.rs"]
pub(super) mod support;

use super::{
    costs::AfterTiles,
    schedule::Schedule,
    tiles::stripes::Striping,
    wedges::{Band, NARROW_BAND},
};
use crate::{
    Side,
    count::plan::{Plan, Priority, Ranked, TILE_RANKS},
};

/// Plans with no, few and all tiles on either side, under each priority. The kinds of stripes take
/// turns among them. So do the numbers of bands and cross tiles, which only a total can have.
pub(super) fn schedules(ranked: &Ranked, is_total: bool) -> Vec<Schedule> {
    let all_tiles_of = |side| ranked.ranking(side).len().div_ceil(TILE_RANKS);
    let mut schedules = Vec::new();
    for tile_side in Side::BOTH {
        let all_tiles = all_tiles_of(tile_side);
        for tiles in (0..=all_tiles).filter(|&tiles| tiles < 3 || tiles == all_tiles) {
            for priority in Priority::ALL {
                let (plan, turn) = (
                    Plan {
                        tile_side,
                        tiles,
                        priority,
                    },
                    schedules.len(),
                );
                let cross_tiles =
                    if is_total { turn % 5 / 2 } else { 0 }.min(all_tiles_of(tile_side.other()));
                let passes = Side::BOTH.map(|side| Band::of_pass(ranked, plan, cross_tiles, side));
                let bands = passes.into_iter().flatten().flat_map(|pass| {
                    match (pass.ends.len() / 3).min(NARROW_BAND) {
                        front @ 1.. if is_total && turn % 2 == 1 => {
                            pass.split_at(pass.ends.start + front).into()
                        }
                        _ => vec![pass],
                    }
                });
                schedules.push(Schedule {
                    plan,
                    stripings: Side::BOTH.map(|side| striping(ranked, side, turn)),
                    tiles: vec![1.0; tiles],
                    after_tiles: AfterTiles {
                        cross_tiles: vec![1.0; cross_tiles],
                        bands: bands.map(|band| (band, 1.0)).collect(),
                    },
                });
            }
        }
    }
    schedules
}

fn striping(ranked: &Ranked, side: Side, turn: usize) -> Striping {
    let centres = ranked.graph.vertex_count(side.other()).max(1);
    match turn % 4 {
        0 => Striping::Own { centres },
        1 => Striping::Shared { pairs: 1 },
        2 => Striping::Own {
            centres: centres.div_ceil(5),
        },
        _ => Striping::Shared { pairs: 10_000 },
    }
}
