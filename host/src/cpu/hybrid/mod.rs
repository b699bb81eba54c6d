//! `hybrid`: bit-sliced hub tiles, then vertex-priority wedges on what is left.
//!
//! A butterfly is two wedges with the same two ends. [`Plan`](crate::plan::Plan) says which step
//! counts each, and every plan gives the same answer.

#[cfg(test)]
mod forced;
pub(crate) mod local;
mod pairs;
mod prices;
mod schedule;
mod stretches;
mod stripes;
mod sweep;
#[cfg(test)]
mod tests;
mod tiles;
mod total;
mod wedges;

pub(crate) use pairs::{BY_SIGNS, WedgePairs};
pub(crate) use total::{Prepared, count, wedge_pairs};
