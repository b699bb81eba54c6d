//! What reading does with a graph: repeats, withdrawals and the checks of the finished graph. The
//! formats are tested in the reader's own crate.

mod duplicates;
mod failures;
mod labels;
mod random_signs;
mod sides;
#[path = "../../../reader/tests/read/support.rs"]
mod support;
mod times;

use bbc::{
    Graph, Side, Sign,
    read::{self, Argument, Error, Options, Signs, from_reader},
};
use support::*;

/// The edges as `left+right` or `left-right`, with spaces between them.
fn edges_of(graph: &Graph) -> String {
    let edges = graph.edges().map(|edge| {
        let sign = if edge.sign == Sign::Positive {
            '+'
        } else {
            '-'
        };
        format!(
            "{}{sign}{}",
            graph.label(Side::Left, edge.left),
            graph.label(Side::Right, edge.right)
        )
    });
    edges.collect::<Vec<_>>().join(" ")
}
