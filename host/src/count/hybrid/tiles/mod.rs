//! Counting an anchor's wedges to 512 ends at once.
//!
//! ```text
//! rows[centre][sign] = one bit for each end of the tile that the centre reaches by that sign
//! for each edge (centre, sign) of the anchor:
//!     same      += rows[centre][sign]       (512 counters side by side)
//!     differing += rows[centre][other sign]
//! ```

mod adders;
mod counters;
pub(super) mod driver;
mod rows;
mod shared_rows;
pub(super) mod stripes;
pub(super) mod sweep;

pub(crate) use adders::LOOKAHEAD;
pub(crate) use counters::TileCounters;
pub(crate) use rows::{CHUNK_ENDS, CHUNKS, LINES_AHEAD, OwnRows, RowView, leading_below};
pub(crate) use shared_rows::{NO_PAIR, SharedRows};
