//! The planner of `hybrid` and `g-hybrid`.
//!
//! ```text
//! ranked = both sides by falling degree                      (Ranked)
//! survey = the work of each plan, estimated from a sample    (Survey)
//! plan   = the cheapest by the device's cost model           (choose)
//! ```
//!
//! A [`Plan`] and the rankings decide which anchor counts each butterfly, and
//! [`Shard::takes`](crate::Shard) of that anchor's rank decides its shard. Shards all take their
//! plan from one fixed cost model, so they add up whichever devices count them.

mod division;
mod ranked;
mod sample;
mod search;
mod survey;

pub(crate) use division::{Plan, Priority, TILE_RANKS};
pub(crate) use ranked::Ranked;
pub(crate) use search::{CostModel, choose, for_shards};
pub(crate) use survey::Survey;
