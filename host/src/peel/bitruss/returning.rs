//! The removed edges that deserve another try.
//!
//! ```text
//! for each vertex u of one side that has both kept and removed edges:
//!     count its wedges to every other vertex w, along kept edges
//!     a removed edge from u to v would close a butterfly with each of them, if w keeps an edge to v
//! ```

use super::demand::{Demand, Support};
use crate::{
    Graph, Side,
    graph::{Adjacency, Link},
    peel::{cost, remnant::only},
    runtime::{memory::Buffer, progress::Meter, tasks, workers::Workers},
};

const VERTICES_PER_TASK: usize = 64;

/// The `kept` edges, and each other one that would meet the `demand` if it alone joined them.
pub(super) fn with_returning_edges(
    graph: &Graph,
    kept: &[bool],
    demand: Demand,
    meter: &Meter,
) -> Vec<bool> {
    let part = only(graph, kept, meter);
    let wedges_from = |side: Side| cost::wedges_through(part.adjacency(side.other()));
    let side = std::cmp::min_by_key(Side::Left, Side::Right, |&side| wedges_from(side));
    let (all, lists, centres) = (
        graph.adjacency(side),
        part.adjacency(side),
        part.adjacency(side.other()),
    );
    let counters = Workers::new(|| Buffer::<u32>::zeroed(2 * lists.vertex_count()));
    let vertices: Vec<usize> = (0..lists.vertex_count())
        .filter(|&vertex| lists.degree(vertex) < all.degree(vertex))
        .collect();
    let returning = tasks::map(vertices.chunks(VERTICES_PER_TASK), |vertices| {
        let mut returning = Vec::new();
        counters.with(|wedges| {
            for &vertex in vertices {
                meter.check();
                let kept = lists.list(vertex);
                for_each_wedge(kept, centres, |end| wedges[end.slot()] += 1);
                let removed = all
                    .list(vertex)
                    .iter()
                    .filter(|edge| kept.binary_search(edge).is_err());
                for &edge in removed {
                    let mut support = Support([0; 2]);
                    for_each_wedge(&[edge], centres, |end| {
                        support.0[0] += wedges[end.slot()];
                        support.0[1] += wedges[end.after(NEGATIVE).slot()];
                    });
                    if demand.is_met(support) {
                        returning.push([vertex as u32, edge.vertex()]);
                    }
                }
                for_each_wedge(kept, centres, |end| wedges[end.slot()] = 0);
            }
        });
        returning
    });

    let (mut attempt, lefts) = (kept.to_vec(), graph.adjacency(Side::Left));
    for ends in returning.concat() {
        let (left, right) = (ends[side as usize] as usize, ends[side.other() as usize]);
        let offset = lefts
            .list(left)
            .partition_point(|link| link.vertex() < right);
        attempt[lefts.span(left).start + offset] = true;
    }
    attempt
}

/// Taken before a wedge, it flips the wedge's sign.
const NEGATIVE: Link = Link::new(0, crate::Sign::Negative);

#[inline]
fn for_each_wedge(edges: &[Link], centres: &Adjacency, mut visit: impl FnMut(Link)) {
    for &edge in edges {
        centres
            .list(edge.index())
            .iter()
            .for_each(|end| visit(end.after(edge)));
    }
}
