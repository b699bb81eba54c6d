//! A split of the vertices into two camps, with bounds on the best one.
//!
//! ```text
//! for each connected component:
//!     follow the signs along a spanning tree; if that frustrates one edge or none, it is the best
//!     else search from several starts, and keep the split that frustrates the fewest edges
//! pack unbalanced butterflies that share no edge; every split frustrates an edge of each
//! ```

mod packing;
mod search;

use crate::{
    Edge, Graph, Progress, Side, Sign,
    runtime::{Work, ranges},
};
use search::{Component, Split};

/// The share of the work that the search takes.
const SEARCH_SHARE: f64 = 0.8;
const TASKS_PER_THREAD: usize = 16;

/// Each vertex in one of two camps. An edge is *frustrated* if it is positive between the camps, or
/// negative within one.
///
/// The fewest edges that any split frustrates, the frustration index, is NP-hard to find. It lies
/// from `lower_bound` to `frustrated_edges`, so this split is known to be the best only if they meet.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Camps {
    /// The edges that this split frustrates. It is zero exactly when the graph is balanced.
    pub frustrated_edges: usize,
    /// A number of unbalanced butterflies that share no edge.
    pub lower_bound: usize,
    split: Split,
}

impl Camps {
    /// The camp of the vertex at `index`, which is 1 or 2. In each connected component, the first
    /// left vertex is in camp 1.
    ///
    /// # Panics
    ///
    /// If the graph has no such vertex.
    pub fn camp(&self, side: Side, index: u32) -> u8 {
        1 + u8::from(self.split[side as usize][index as usize])
    }

    /// Whether an edge of the graph goes against the split.
    pub fn frustrates(&self, edge: Edge) -> bool {
        frustrates(&self.split, edge)
    }

    /// How many edges of the vertex at `index` in `graph` go against the split.
    pub fn frustrated_at(&self, graph: &Graph, side: Side, index: u32) -> usize {
        let is_frustrated = |&(neighbour, sign): &(u32, Sign)| {
            let [left, right] = side.first_of([index, neighbour]);
            self.frustrates(Edge { left, right, sign })
        };
        graph.neighbours(side, index).filter(is_frustrated).count()
    }
}

#[inline]
pub(crate) fn frustrates([left, right]: &Split, edge: Edge) -> bool {
    (left[edge.left as usize] != right[edge.right as usize]) != (edge.sign == Sign::Negative)
}

/// Searches for the split into two camps that frustrates the fewest edges.
///
/// The result depends on `seed` but not on the threads, and no component's camps depend on another
/// component. The time grows about linearly with the edges.
///
/// ```
/// use bbc::{Graph, Side, Sign::{Negative, Positive}, analysis};
///
/// let graph = Graph::from_edges([(0, 0, Positive), (0, 1, Negative), (1, 0, Negative), (1, 1, Positive)])?;
/// let camps = analysis::camps(&graph, 0, &|_| {});
/// assert_eq!(([0, 1].map(|voter| camps.camp(Side::Left, voter)), camps.frustrated_edges), ([1, 2], 0));
/// # Ok::<(), bbc::GraphError>(())
/// ```
pub fn camps(graph: &Graph, seed: u64, progress: Progress) -> Camps {
    let work = Work::new(progress);
    let split = split(graph, seed, &work.part(SEARCH_SHARE));
    let is_frustrated = Vec::from_iter(graph.edges().map(|edge| frustrates(&split, edge)));
    Camps {
        frustrated_edges: is_frustrated.iter().filter(|&&is| is).count(),
        lower_bound: packing::pack(graph, &is_frustrated, &work.part(1.0 - SEARCH_SHARE)),
        split,
    }
}

/// Whether each left and each right vertex is in the second camp.
pub(crate) fn split(graph: &Graph, seed: u64, work: &Work) -> Split {
    let Forest {
        order,
        starts,
        mut split,
    } = Forest::of(graph, work);
    // Renamed to their places in `order`, the vertices of a component are consecutive.
    let [lefts, rights] = graph.shape();
    let by_right = graph
        .adjacency(Side::Left)
        .transposed_in_order(&order[0], rights, work);
    let left = by_right.transposed_in_order(&order[1], lefts, work);
    drop(by_right);
    let right = left.transposed(rights);

    let components = starts.len() - 1;
    let task_len = components / (TASKS_PER_THREAD * rayon::current_num_threads()) + 1;
    let found = work.map(ranges(components, task_len), |indices| {
        let mut found = Split::default();
        for index in indices {
            let vertices = [0, 1].map(|side| starts[index][side]..starts[index + 1][side]);
            let along_tree = [0, 1].map(|side| {
                let members = order[side][vertices[side].clone()].iter();
                members
                    .map(|&vertex| split[side][vertex as usize])
                    .collect()
            });
            let component = Component {
                lists: [&left, &right],
                vertices,
            };
            let share = component.edge_count() as f64 / graph.edge_count() as f64;
            let best = component.best_split(along_tree, seed, &work.part(share));
            for side in [0, 1] {
                found[side].extend(best[side].iter().map(|&is_second| is_second != best[0][0]));
            }
        }
        found
    });
    for side in [0, 1] {
        let camps = found.iter().flat_map(|found| &found[side]);
        (order[side].iter().zip(camps))
            .for_each(|(&vertex, &camp)| split[side][vertex as usize] = camp);
    }
    split
}

/// A breadth-first spanning tree of each component that has an edge.
struct Forest {
    /// The vertices of each side, component by component.
    order: [Vec<u32>; 2],
    /// Where each component starts in both orders, and where the last one ends.
    starts: Vec<[usize; 2]>,
    /// The split that frustrates no edge of a tree.
    split: Split,
}

impl Forest {
    fn of(graph: &Graph, work: &Work) -> Self {
        let mut order = [Vec::new(), Vec::new()];
        let mut starts = vec![[0, 0]];
        let mut split = graph.shape().map(|count| vec![false; count]);
        let mut is_seen = split.clone();
        let mut pacer = work.pacer();
        for root in 0..graph.vertex_count(Side::Left) as u32 {
            if graph.degree(Side::Left, root) == 0
                || std::mem::replace(&mut is_seen[0][root as usize], true)
            {
                continue;
            }
            order[0].push(root);
            let mut next = starts[starts.len() - 1];
            while let Some(near) = (0..2).find(|&side| next[side] < order[side].len()) {
                let vertex = order[near][next[near]] as usize;
                next[near] += 1;
                let links = graph.adjacency(Side::BOTH[near]).list(vertex);
                pacer.visited(links.len());
                for link in links {
                    if !std::mem::replace(&mut is_seen[1 - near][link.index()], true) {
                        split[1 - near][link.index()] = split[near][vertex] != link.is_negative();
                        order[1 - near].push(link.vertex());
                    }
                }
            }
            starts.push(next);
        }
        Self {
            order,
            starts,
            split,
        }
    }
}
