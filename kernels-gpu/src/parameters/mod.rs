//! The parameters of each kernel, and the arrays behind them.
//!
//! Rank 0 is the vertex of highest priority on its side.

mod arrays;
mod hybrid;
mod paper;
mod tasks;

pub use arrays::*;
pub use hybrid::*;
pub use paper::*;
pub use tasks::*;

use crate::limits::{Entry, Parameters};

/// Every kernel in the PTX.
pub const ENTRIES: [Entry; 8] = [
    GBbc::ENTRY,
    GBbcPlusPlus::ENTRY,
    FillRows::ENTRY,
    HubTiles::ENTRY,
    OpenLists::ENTRY,
    ListEnds::ENTRY,
    PriorityWedges::ENTRY,
    SetSigns::ENTRY,
];
