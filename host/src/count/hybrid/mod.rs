//! `hybrid`: bit-sliced hub tiles, then vertex-priority wedges on what is left.
//!
//! A butterfly is two wedges with the same two ends. [`Plan`](crate::count::plan::Plan) says which step
//! counts each, and every plan gives the same answer.

mod costs;
#[cfg(test)]
mod forced;
pub(crate) mod local;
mod pairs;
mod schedule;

#[cfg(test)]
mod tests;
pub(crate) mod tiles;
mod total;
mod wedges;

pub(crate) use pairs::{BY_SIGNS, WedgePairs};
pub(crate) use total::{Prepared, count};
