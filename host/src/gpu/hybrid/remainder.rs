//! The graph without the hubs, and the vertex priority that gives it the fewest wedges.

use crate::{Graph, Side, counts::choose_two, ranking::Ranking};
use rayon::prelude::*;

/// Which of two vertices on different sides outranks the other. Within a side, degree decides.
#[derive(Clone, Copy)]
enum Priority {
    /// The one of higher degree. On a skewed graph this avoids most wedges.
    ByDegree,
    /// The one on this side. On an even graph this has a quarter fewer.
    BySide(Side),
}

pub(super) struct Remainder {
    /// Left, then right. A hub has degree 0.
    degrees: [Vec<u32>; 2],
    priority: Priority,
    /// The wedges whose end outranks their anchor and their centre.
    pub(super) wedges: u64,
}

impl Remainder {
    /// The part of `graph` in which the vertices have these degrees.
    pub(super) fn new(graph: &Graph, degrees: [Vec<u32>; 2]) -> Self {
        let by_side = |side: Side| {
            let centres = degrees[side.other() as usize].par_iter();
            (
                centres.map(|&degree| choose_two(degree)).sum(),
                Priority::BySide(side),
            )
        };
        let by_degree = Side::BOTH.map(|side| wedges_by_degree(graph, &degrees, side));
        let choices = [
            (by_degree[0] + by_degree[1], Priority::ByDegree),
            by_side(Side::Left),
            by_side(Side::Right),
        ];
        let fewest = choices.into_iter().min_by_key(|&(wedges, _)| wedges);
        let (wedges, priority) = fewest.unwrap_or(choices[0]);
        Self {
            degrees,
            priority,
            wedges,
        }
    }

    pub(super) fn ranking(&self, side: Side) -> Ranking {
        let degrees = &self.degrees[side as usize];
        Ranking::new(degrees.len(), |vertex| degrees[vertex])
    }

    /// For each centre, how many vertices of `side`'s `ranking` outrank it; 0 if it is on no
    /// butterfly.
    pub(super) fn above_centres(&self, side: Side, ranking: &Ranking) -> Vec<u32> {
        let above = |&degree: &u32| match self.priority {
            _ if degree < 2 => 0,
            Priority::ByDegree => ranking.outranking(side, degree),
            Priority::BySide(first) if first == side => ranking.len() as u32,
            Priority::BySide(_) => 0,
        };
        self.degrees[side.other() as usize]
            .par_iter()
            .map(above)
            .collect()
    }
}

/// The wedges with their ends on `side` under [`Priority::ByDegree`]: at each centre, all pairs of
/// neighbours but those in which neither outranks it.
fn wedges_by_degree(graph: &Graph, degrees: &[Vec<u32>; 2], side: Side) -> u64 {
    let (centres, ends) = (graph.adjacency(side.other()), &degrees[side as usize]);
    let with_degrees = degrees[side.other() as usize].par_iter().enumerate();
    let wedges = with_degrees
        .filter(|&(_, &degree)| degree >= 2)
        .map(|(centre, &degree)| {
            // The left side wins ties.
            let needed = degree + u32::from(side == Side::Right);
            let above = centres
                .list(centre)
                .iter()
                .filter(|&entry| ends[entry.index()] >= needed);
            choose_two(degree) - choose_two(degree - above.count() as u32)
        });
    wedges.sum()
}
