//! The fast path: short rows with no quotes and no empty fields, split by bit masks.
//!
//! It never reports anything. At a row that it cannot take, or that may be bad, it stops, and the
//! general path takes that row. Values and unusual labels go through the same code on both.

mod numerals;
mod rows;
mod spans;
mod stretch;
mod tails;
mod window;

pub(super) use rows::{LabelRule, take};
pub(super) use tails::Tails;
