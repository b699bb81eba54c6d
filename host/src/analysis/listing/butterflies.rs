//! The butterflies themselves.
//!
//! ```text
//! for each anchor (the selected vertex, if there is one):
//!     tally its wedges by end and by kind of signs
//!     keep the ends at which two kinds make a selected class, and sort their wedges
//!     for each such end and such two kinds: every two wedges of those kinds are a butterfly
//! ```
//!
//! The time is that of the wedges plus that of the butterflies listed, so a rare class is found
//! without passing through the common ones.

use super::{
    selection::Selection,
    walk::{Rule, Tally, Task, Walk},
};
use crate::{Graph, Progress, Side, analysis::class::Class, runtime::Work};

const BUTTERFLIES_PER_CHECK: u64 = 1 << 12;

/// Two left and two right vertices, with all four edges between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Butterfly {
    /// The indices of its left vertices, ascending.
    pub left: [u32; 2],
    /// The indices of its right vertices, ascending.
    pub right: [u32; 2],
    /// The class of its signs.
    pub class: Class,
}

/// Calls `visit` on the calling thread, once for each butterfly in `selection`.
///
/// The order depends on the graph and the selection alone, but it is not sorted. Memory does not
/// grow with the butterflies. A vertex that the graph does not have is on no butterfly.
///
/// ```
/// use bbc::{Graph, Side, Sign, analysis::{self, Class, Selection}};
/// use std::convert::Infallible;
///
/// // K(3,3) with one negative edge.
/// let sign = |edge| if edge == 0 { Sign::Negative } else { Sign::Positive };
/// let graph = Graph::from_edges((0..9).map(|edge| (edge / 3, edge % 3, sign(edge))))?;
/// let selection = Selection::all().classes(&Class::UNBALANCED).through(Side::Left, 2);
/// let mut found = Vec::new();
/// let Ok(()) = analysis::for_each_butterfly(&graph, &selection, &|_| {}, |butterfly| {
///     found.push((butterfly.left, butterfly.right));
///     Ok::<_, Infallible>(())
/// });
/// found.sort();
/// assert_eq!(found, [([0, 2], [0, 1]), ([0, 2], [0, 2])]);
/// # Ok::<(), bbc::GraphError>(())
/// ```
///
/// # Errors
///
/// The first error of `visit`, which ends the work.
pub fn for_each_butterfly<E>(
    graph: &Graph,
    selection: &Selection,
    progress: Progress,
    mut visit: impl FnMut(Butterfly) -> Result<(), E>,
) -> Result<(), E> {
    if selection.limit == Some(0) {
        return Ok(());
    }
    let work = Work::new(progress).in_steps(2 * graph.edge_count() as u64);
    let mut listed = 0;
    // An error of `None` is the limit.
    let mut visit = |butterfly| {
        visit(butterfly).map_err(Some)?;
        listed += 1;
        if listed % BUTTERFLIES_PER_CHECK == 0 {
            work.check();
        }
        if Some(listed) == selection.limit {
            Err(None)
        } else {
            Ok(())
        }
    };
    let outcome = walks(graph, selection)
        .into_iter()
        .try_for_each(|(walk, whole)| {
            Listing::new(graph, walk, selection).run(whole, &work, &mut visit)
        });
    outcome.or_else(|error| error.map_or(Ok(()), Err))
}

/// The walks that meet each butterfly through the selected vertices once.
fn walks<'g>(graph: &'g Graph, selection: &Selection) -> Vec<(Walk<'g>, Task)> {
    let through = |side: Side| &selection.through[side as usize][..];
    let is_possible = |side| {
        let exists = |&vertex: &u32| (vertex as usize) < graph.vertex_count(side);
        through(side).len() <= 2 && through(side).iter().all(exists)
    };
    if !Side::BOTH.into_iter().all(is_possible) {
        return Vec::new();
    }
    let side = Side::BOTH[usize::from(through(Side::Right).len() > through(Side::Left).len())];
    let Some((&anchor, other)) = through(side).split_first() else {
        let walks = Side::BOTH.map(|side| Walk::new(graph, side, Rule::Outranked));
        return walks
            .map(|walk| {
                let whole = walk.everything();
                (walk, whole)
            })
            .into();
    };
    let walk = Walk::new(graph, side, Rule::All);
    let ends = other
        .first()
        .map_or(walk.everything().ends, |&end| end..end + 1);
    vec![(
        walk,
        Task {
            anchors: anchor..anchor + 1,
            ends,
        },
    )]
}

/// The fields are in the order that brings together what makes butterflies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wedge {
    anchor: u32,
    end: u32,
    kind: u8,
    centre: u32,
}

struct Listing<'a> {
    graph: &'a Graph,
    walk: Walk<'a>,
    /// The two kinds of wedge, the lower first, that make each selected class.
    recipes: Vec<(usize, usize, Class)>,
    /// The centres that a butterfly must hold.
    centres: &'a [u32],
}

impl<'a> Listing<'a> {
    fn new(graph: &'a Graph, walk: Walk<'a>, selection: &'a Selection) -> Self {
        let centre_side = walk.side().other();
        let negative = |kind: usize| [kind >= 2, kind % 2 == 1];
        let kinds = (0..4).flat_map(|low| (low..4).map(move |high| (low, high)));
        let recipes = kinds
            .map(|(low, high)| {
                (
                    low,
                    high,
                    Class::seen_from(centre_side, [low, high].map(negative)),
                )
            })
            .filter(|&(.., class)| !selection.excluded[class as usize]);
        Self {
            graph,
            walk,
            recipes: recipes.collect(),
            centres: &selection.through[centre_side as usize],
        }
    }

    fn run<E>(
        &self,
        whole: Task,
        work: &Work,
        visit: &mut impl FnMut(Butterfly) -> Result<(), E>,
    ) -> Result<(), E> {
        self.walk.stream(
            whole,
            work,
            |tally, anchor, ends, wedges| {
                if !self.has_selected_centres(anchor) {
                    return;
                }
                self.walk.tally(tally, anchor, ends, |end, kinds| {
                    let suffices = |&(low, high, _): &(usize, usize, Class)| {
                        kinds[low] > 0 && kinds[high] > u32::from(low == high)
                    };
                    kinds.iter().sum::<u32>() >= 2
                        && self.recipes.iter().any(suffices)
                        && self.has_selected_centres(end)
                });
                if tally.reached().is_empty() {
                    return;
                }
                let start = wedges.len();
                self.walk.for_each_wedge(anchor, ends, |to_centre, to_end| {
                    if tally.to(to_end.index()) != [0; 4] {
                        wedges.push(Wedge {
                            anchor,
                            end: to_end.vertex(),
                            kind: Tally::kind(to_centre, to_end) as u8,
                            centre: to_centre.vertex(),
                        });
                    }
                });
                wedges[start..].sort_unstable();
            },
            |wedges| {
                let mut pairs = wedges.chunk_by(|a, b| (a.anchor, a.end) == (b.anchor, b.end));
                pairs.try_for_each(|wedges| self.combine(wedges, visit))
            },
        )
    }

    fn has_selected_centres(&self, vertex: u32) -> bool {
        self.centres.iter().all(|&centre| {
            let [left, right] = self.left_first([vertex, centre]);
            self.graph.sign(left, right).is_some()
        })
    }

    /// Visits the selected butterflies among the sorted `wedges` from one anchor to one end.
    fn combine<E>(
        &self,
        wedges: &[Wedge],
        visit: &mut impl FnMut(Butterfly) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut by_kind: [&[Wedge]; 4] = Default::default();
        for wedges in wedges.chunk_by(|a, b| a.kind == b.kind) {
            by_kind[usize::from(wedges[0].kind)] = wedges;
        }
        let mut visit = |a: &Wedge, b: &Wedge, class| {
            let ascending = |x: u32, y: u32| [x.min(y), x.max(y)];
            let [left, right] =
                self.left_first([ascending(a.anchor, a.end), ascending(a.centre, b.centre)]);
            visit(Butterfly { left, right, class })
        };
        let selected = self.centres.split_first().map(|(&centre, others)| {
            let wedge = wedges.iter().find(|wedge| wedge.centre == centre);
            (
                wedge.expect("the anchor and the end both have this centre"),
                others,
            )
        });
        for &(low, high, class) in &self.recipes {
            if let Some((fixed, other_centres)) = selected {
                let kind = usize::from(fixed.kind);
                if kind == low || kind == high {
                    by_kind[low + high - kind]
                        .iter()
                        .filter(|&wedge| {
                            wedge != fixed && other_centres.iter().all(|&c| c == wedge.centre)
                        })
                        .try_for_each(|wedge| visit(fixed, wedge, class))?;
                }
                continue;
            }
            for (position, first) in by_kind[low].iter().enumerate() {
                let seconds = &by_kind[high][if low == high { position + 1 } else { 0 }..];
                seconds
                    .iter()
                    .try_for_each(|second| visit(first, second, class))?;
            }
        }
        Ok(())
    }

    /// Puts something of the anchors' side and something of the centres' in the order left, right.
    fn left_first<T>(&self, pair: [T; 2]) -> [T; 2] {
        self.walk.side().first_of(pair)
    }
}
