//! The values in a row.

use crate::output::sign_value;
use bbc::{Edge, Graph, Side};
use std::borrow::Cow;

pub enum Cell<'a> {
    /// Text that came from the user, and so must never act as a formula or steer a terminal.
    Label(Cow<'a, str>),
    /// Text of the command's own.
    Word(&'a str),
    Count(u64),
    Integer(i64),
    /// It must be finite, since JSON has no other numbers.
    Number(f64),
}

/// The cells under `side,vertex`.
pub fn vertex_cells(graph: &Graph, side: Side, index: u32) -> [Cell<'_>; 2] {
    [
        Cell::Word(side.name()),
        Cell::Label(graph.label(side, index)),
    ]
}

/// The cells under `left,right,sign`.
pub fn edge_cells(graph: &Graph, edge: Edge) -> [Cell<'_>; 3] {
    [
        Cell::Label(graph.label(Side::Left, edge.left)),
        Cell::Label(graph.label(Side::Right, edge.right)),
        Cell::Integer(sign_value(edge.sign).into()),
    ]
}
