//! Archives, workbooks, Parquet and JSON Lines, each behind a cargo feature.
//!
//! An archive gives the bytes of one member. The others give their cells as CSV, so that every
//! table goes through the same detection and the same parsers.

// What the containers share is partly idle in a build that lacks some of them.
#![cfg_attr(
    not(all(feature = "archives", feature = "xlsx", feature = "parquet")),
    allow(dead_code, unused_imports, unused_variables)
)]

mod conduit;
#[cfg(feature = "json-lines")]
pub(crate) mod json_lines;
mod members;
mod opening;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "archives")]
mod tar;
#[cfg(feature = "xlsx")]
mod xlsx;
#[cfg(feature = "archives")]
mod zip;

pub(crate) use opening::{Contents, Opener};
