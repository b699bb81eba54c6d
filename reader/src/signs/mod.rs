//! From values to signs.

mod rule;
mod values_seen;

pub(crate) use rule::{SignRule, ValueStyle};
pub(crate) use values_seen::{ValuesSeen, ignoring_values, meanings_of_zero};
