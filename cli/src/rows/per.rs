//! Tables with a row for each vertex or each edge of a graph.

use super::{Block, Order, Row, RowWriter};
use crate::{output::ROWS_PER_BLOCK, usage::usage_error};
use anyhow::Result;
use bbc::{Counts, Edge, Graph, Progress, Side, Sign, analysis};
use std::ops::Range;

/// What the rows stand for. Each has a *position* in the graph's order, and a *place*, which is two
/// numbers that name its vertex or edge and sort in that order too.
#[derive(Clone, Copy)]
pub enum Per {
    /// Those of one side, or else the left and then the right ones.
    Vertex(Option<Side>),
    Edge,
}

impl Per {
    pub fn new(is_edge: bool, side: Option<Side>) -> Result<Self> {
        match (is_edge, side) {
            (true, Some(_)) => Err(usage_error(
                "--side goes with --per vertex, and not with --per edge",
            )),
            (true, None) => Ok(Self::Edge),
            (false, _) => Ok(Self::Vertex(side)),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Vertex(_) => "vertex",
            Self::Edge => "edge",
        }
    }

    /// The sides whose vertices have a row.
    pub fn sides(self) -> Vec<Side> {
        let has_rows = |&side: &Side| matches!(self, Self::Vertex(only) if only.is_none_or(|only| only == side));
        Side::BOTH.into_iter().filter(has_rows).collect()
    }

    /// The columns that name a row, and then `values`.
    pub fn columns<'a>(self, values: &[&'a str]) -> Vec<&'a str> {
        match self {
            Self::Vertex(_) => [&["side", "vertex"], values].concat(),
            Self::Edge => [&["left", "right", "sign"], values].concat(),
        }
    }

    /// The butterflies of each row, by position.
    pub fn butterflies(self, graph: &Graph, progress: Progress) -> Vec<Counts> {
        if let Self::Edge = self {
            return analysis::per_edge(graph, progress);
        }
        let counts = analysis::per_vertex(graph, progress);
        Vec::from_iter(self.sides().into_iter().map(|side| counts.side(side))).concat()
    }

    fn len(self, graph: &Graph) -> usize {
        match self {
            Self::Vertex(_) => self
                .sides()
                .into_iter()
                .map(|side| graph.vertex_count(side))
                .sum(),
            Self::Edge => graph.edge_count(),
        }
    }

    #[inline(always)]
    fn for_each_place(
        self,
        graph: &Graph,
        positions: Range<usize>,
        mut visit: impl FnMut(usize, [u32; 2]),
    ) {
        let Self::Vertex(side) = self else {
            for (position, edge) in positions.clone().zip(graph.edges_at(positions)) {
                // An index is below 2³⁰, which leaves a bit for the sign.
                visit(position, [edge.left, 2 * edge.right + edge.sign as u32]);
            }
            return;
        };
        let lefts = if side == Some(Side::Right) {
            0
        } else {
            graph.vertex_count(Side::Left)
        };
        for position in positions {
            let side = usize::from(position >= lefts);
            visit(
                position,
                [side, position - side * lefts].map(|number| number as u32),
            );
        }
    }

    /// The side and the index of the vertex that has this place.
    #[inline(always)]
    pub fn vertex_at([side, index]: [u32; 2]) -> (Side, u32) {
        (Side::BOTH[side as usize], index)
    }

    /// The edge that has this place.
    #[inline(always)]
    pub fn edge_at([left, rest]: [u32; 2]) -> Edge {
        let sign = [Sign::Positive, Sign::Negative][rest as usize % 2];
        Edge {
            left,
            right: rest / 2,
            sign,
        }
    }

    #[inline(always)]
    fn spell(self, graph: &Graph, place: [u32; 2], block: &mut Block) {
        if let Self::Vertex(_) = self {
            let (side, index) = Self::vertex_at(place);
            block.word(side.name()).label(graph, side, index);
        } else {
            block.edge(graph, Self::edge_at(place));
        }
    }

    /// Writes the rows that `row(position, place)` gives, in `order`. `values` spells the cells
    /// after those that name a row.
    #[inline]
    pub fn write(
        self,
        out: &mut RowWriter,
        graph: &Graph,
        order: Option<Order>,
        row: impl Fn(usize, [u32; 2]) -> Option<Row> + Sync,
        values: impl Fn(&Row, &mut Block) + Sync,
    ) -> Result<()> {
        let len = self.len(graph);
        let spell = |row: &Row, block: &mut Block| {
            self.spell(graph, row.place, block);
            values(row, block);
        };
        let Some(order) = order else {
            return Ok(out.all(len, &|positions, block| {
                self.for_each_place(graph, positions, |position, place| {
                    row(position, place).inspect(|row| spell(row, block));
                });
            })?);
        };
        let progress = out.progress;
        let mut find = |put: &mut dyn FnMut(Row) -> Result<()>| {
            for first in (0..len).step_by(ROWS_PER_BLOCK) {
                progress(first as f64 / len as f64);
                let mut rows = Vec::new();
                let positions = first..len.min(first + ROWS_PER_BLOCK);
                self.for_each_place(graph, positions, |position, place| {
                    rows.extend(row(position, place))
                });
                rows.into_iter().try_for_each(&mut *put)?;
            }
            Ok(())
        };
        order.write(out, &mut find, &spell)
    }
}
