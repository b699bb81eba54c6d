//! The native part of the Python module `butterflies`: conversions, and no algorithms.
//!
//! Everything here works on vertex indices. The Python files beside it add the caller's labels,
//! the documentation and the types of the results. `butterflies/_native.pyi` declares this module.

mod arguments;
mod arrow;
mod census;
mod command;
mod count;
mod devices;
mod estimate;
mod graph;
mod input;
mod matrix;
mod memory;
mod messages;
mod options;
mod rows;
mod sides;
mod tables;
mod texts;
mod timeline;
mod workers;

use pyo3::prelude::*;

// A fork must not find the idle pool locked, and the GIL is what rules that out.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        arrow::arrow_columns,
        census::{census, class_sets},
        command::run_command,
        count::{biclique_warnings, bicliques, count, merge},
        devices::devices,
        estimate::{estimate_graph, estimate_input},
        graph::{Graph, generate},
        input::Input,
        matrix::read_csr,
        messages::ReadError,
        options::Options,
        sides::{camps, caterpillars, pair_rows},
        tables::{bitruss, butterflies, pairs, per_edge, per_vertex, tips, wings},
        timeline::timeline,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
