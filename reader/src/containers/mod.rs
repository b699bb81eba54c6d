//! Archives, workbooks, Parquet and JSON, each behind a cargo feature, and networkx's edge lists.
//!
//! An archive gives the bytes of one member. The others give detection a sample of their first
//! rows as CSV, and then decode only the columns that it chose, as a [`Table`](crate::formats::Table).

// What the containers share is partly idle in a build that lacks some of them.
#![cfg_attr(
    not(all(
        feature = "archives",
        feature = "xlsx",
        feature = "parquet",
        feature = "json-lines"
    )),
    allow(dead_code, unused_imports, unused_variables)
)]

mod caveats;
mod damage;
#[cfg(feature = "json-lines")]
pub(crate) mod json;
pub(crate) mod keyed;
mod keys;
mod member_stream;
mod members;
pub(crate) mod networkx;
mod opening;
#[cfg(feature = "parquet")]
mod parquet;
mod sample;
#[cfg(feature = "archives")]
mod tar;
#[cfg(feature = "xlsx")]
mod xlsx;
#[cfg(feature = "archives")]
mod zip;

pub(crate) use caveats::Caveats;
pub(crate) use keys::Syntax;
pub(crate) use opening::{Contents, Opener};
pub(crate) use sample::Sampled;
