//! `g-hybrid`, layout of the tiles.
//!
//! ```text
//! for each edge from a hub to a centre:
//!     set the hub's bit in rows[hub's tile][centre][sign]
//! ```
//!
//! A lane takes an edge. The bits are set atomically, since 32 hubs share a word.

use crate::device::tasks::for_each_edge;
use crate::{FillRows, TILE_HUBS, WARP_SIZE};
use cuda_std::kernel;

/// # Safety
/// The arrays are as [`FillRows`] describes, with a tile for every hub.
#[kernel]
pub unsafe fn g_hybrid_rows(launch: FillRows) {
    let FillRows { hubs, rows } = launch;
    for_each_edge(hubs, |member, index| {
        let (hub, edge) = (member.rank - rows.first_hub, hubs.lists.entries.read(index));
        let column = hub % TILE_HUBS / u32::BITS * 2 + edge.negative_bit();
        rows.of_tile(hub / TILE_HUBS)
            .set_bits(edge.vertex() * WARP_SIZE + column, 1 << (hub % u32::BITS));
    });
}
