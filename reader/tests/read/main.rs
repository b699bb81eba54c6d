//! Reading files into a plain map of edges.

mod bytes;
mod edge_lists;
mod formats;
mod fuzz_findings;
mod headers;
mod layouts;
mod model;
mod options;
mod properties;
mod questions;
mod signs;
mod support;
mod wide_tables;

use bbc_reader::{Options, Signs};
use model::{Graph, edges_of, from_reader};
use support::*;
