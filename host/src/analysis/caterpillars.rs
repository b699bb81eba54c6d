//! The paths of three edges between a left and a right vertex, by their signs.
//!
//! ```text
//! give each pair to the one of its two vertices from which it is cheaper, its anchor
//! for each anchor:
//!     count its wedges by end and by signs
//!     for each of its pairs: add up the wedges to the neighbours of the pair's other vertex
//! ```
//!
//! A hub's list is not walked for an anchor with few and light pairs. Their ends are looked up in it.

use crate::{
    Counts, Graph, Progress, Side, Sign,
    graph::{
        Adjacency, Link, by_sign, link_to,
        wedges::{ALL_ENDS, PairCounts},
    },
    runtime::{ScratchPool, Work},
};
use std::num::NonZero;

/// Finding an end in a list by binary search takes about as long as walking this many entries.
const ENTRIES_PER_SEARCH: usize = 8;
const TASKS_PER_THREAD: usize = 64;

/// The caterpillars of a left vertex `u` and a right vertex `v`: the paths `u`, `v′`, `u′`, `v` with
/// `u′ ≠ u` and `v′ ≠ v`. An edge from `u` to `v` closes each into a butterfly.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Caterpillars([u32; 8]);

impl Caterpillars {
    /// The signs along a path from the left vertex, `p` for positive and `n` for negative.
    pub const PATTERNS: [&str; 8] = ["ppp", "ppn", "pnp", "pnn", "npp", "npn", "nnp", "nnn"];

    /// The paths with each of [`PATTERNS`](Self::PATTERNS). Each path has a middle edge of its own,
    /// so there are fewer than the graph has edges.
    pub fn counts(self) -> [u32; 8] {
        self.0
    }

    /// The paths with an even number of negative edges, less those with an odd number. Balance
    /// theory predicts a positive edge where this is above zero, and a negative one where it is below.
    pub fn vote(self) -> i64 {
        let closed = self.closed_by(Sign::Positive);
        closed.balanced as i64 - closed.unbalanced as i64
    }

    /// The butterflies that an edge of this sign between the two vertices lies in.
    pub(crate) fn closed_by(self, sign: Sign) -> Counts {
        let mut by_parity = [0; 2];
        for (pattern, count) in (0u32..).zip(self.0) {
            by_parity[(pattern.count_ones() + sign as u32) as usize % 2] += u64::from(count);
        }
        let [balanced, unbalanced] = by_parity;
        Counts {
            balanced,
            unbalanced,
        }
    }
}

/// The caterpillars of each pair of a left and a right vertex index, whether or not an edge joins
/// them. An index that the graph does not have gives zeros.
///
/// ```
/// use bbc::{Graph, Sign::{Negative, Positive}, analysis};
///
/// // Voter 1 opposes voter 0 on bill 0 and is for bill 1, so voter 0 should be against it.
/// let graph = Graph::from_edges([(0, 0, Positive), (1, 0, Negative), (1, 1, Positive)])?;
/// let found = analysis::caterpillars(&graph, &[(0, 1)], &|_| {})[0];
/// assert_eq!((found.counts(), found.vote()), ([0, 0, 1, 0, 0, 0, 0, 0], -1));
/// # Ok::<(), bbc::GraphError>(())
/// ```
pub fn caterpillars(graph: &Graph, pairs: &[(u32, u32)], progress: Progress) -> Vec<Caterpillars> {
    count(graph, pairs, &Work::new(progress))
}

/// A pair, as seen from its anchor.
#[derive(Clone, Copy)]
struct Query {
    anchor: (Side, u32),
    goal: u32,
    position: usize,
}

pub(crate) fn count(graph: &Graph, pairs: &[(u32, u32)], work: &Work) -> Vec<Caterpillars> {
    let queries = queries(graph, pairs, work);
    let groups = Vec::from_iter(queries.chunk_by(|a, b| a.anchor == b.anchor));
    let task_len = groups.len() / (TASKS_PER_THREAD * rayon::current_num_threads()) + 1;
    let tallies =
        Side::BOTH.map(|side| ScratchPool::new(move || PairCounts::new(graph.vertex_count(side))));
    let work = work.in_steps(queries.len() as u64);
    let parts = work.map(groups.chunks(task_len), |groups| {
        let mut found = Vec::new();
        for group in groups {
            tallies[group[0].anchor.0 as usize]
                .with(|tally| answer(graph, group, tally, &mut found, &work));
        }
        work.advance(found.len() as u64);
        found
    });
    let mut all = vec![Caterpillars::default(); pairs.len()];
    for (query, found) in queries.iter().zip(parts.into_iter().flatten()) {
        all[query.position] = found;
    }
    all
}

/// The pairs whose vertices both have edges, grouped by anchor.
fn queries(graph: &Graph, pairs: &[(u32, u32)], work: &Work) -> Vec<Query> {
    let has_edges = |side, vertex: u32| {
        (vertex as usize) < graph.vertex_count(side) && graph.degree(side, vertex) > 0
    };
    let possible = |position: usize| {
        let (left, right) = pairs[position];
        (has_edges(Side::Left, left) && has_edges(Side::Right, right)).then_some([left, right])
    };
    // A vertex's wedges are counted once, so all of its pairs share that cost.
    let wedges_per_pair = Side::BOTH.map(|side| {
        let [anchors, centres] = [side, side.other()].map(|side| graph.adjacency(side));
        let mut shares = vec![0; anchors.vertex_count()];
        for pair in (0..pairs.len()).filter_map(possible) {
            shares[pair[side as usize] as usize] += 1;
        }
        work.update(&mut shares, |anchor, share: &mut usize| {
            *share = NonZero::new(*share)
                .map_or(0, |pairs| wedges(anchors.list(anchor), centres) / pairs);
        });
        shares
    });
    let query = |position: usize| {
        let pair = possible(position)?;
        let side = std::cmp::min_by_key(Side::Left, Side::Right, |&side| {
            let [anchor, goal] = side.first_of(pair);
            let last_steps = graph.degree(side.other(), goal);
            let searching =
                (ENTRIES_PER_SEARCH * last_steps).saturating_mul(graph.degree(side, anchor));
            last_steps + searching.min(wedges_per_pair[side as usize][anchor as usize])
        });
        let [anchor, goal] = side.first_of(pair);
        Some(Query {
            anchor: (side, anchor),
            goal,
            position,
        })
    };
    let parts = work.map_ranges(pairs.len(), |positions| {
        positions.filter_map(query).collect()
    });
    work.sorted(parts, |a, b| a.anchor.cmp(&b.anchor))
}

fn wedges(edges: &[Link], centres: &Adjacency) -> usize {
    edges
        .iter()
        .map(|edge| centres.degree(edge.index()) as usize)
        .sum()
}

/// Appends the caterpillars of `queries`, which share their anchor, to `found`.
fn answer(
    graph: &Graph,
    queries: &[Query],
    tally: &mut PairCounts<4>,
    found: &mut Vec<Caterpillars>,
    work: &Work,
) {
    let (side, anchor) = queries[0].anchor;
    let edges = graph.adjacency(side).list(anchor as usize);
    let centres = graph.adjacency(side.other());
    let last_steps: usize = queries
        .iter()
        .map(|query| centres.list(query.goal as usize).len())
        .sum();
    let is_searched =
        |edge: &Link| centres.degree(edge.index()) as usize / ENTRIES_PER_SEARCH > last_steps;
    let hubs = Vec::from_iter(edges.iter().copied().filter(is_searched));
    let walked = edges.iter().copied().filter(|edge| !is_searched(edge));
    let mut pacer = work.pacer();
    work.check();
    tally.add(walked, centres, ALL_ENDS);
    let own = by_sign(edges);

    for query in queries {
        let last_steps = centres.list(query.goal as usize);
        pacer.visited(last_steps.len() * (1 + hubs.len()));
        // The walks of three edges, by the sign of the last and then by the kind of the first two.
        let (mut all, mut negative) = ([0u32; 4], [0u32; 4]);
        for last in last_steps {
            let mask = u32::MAX * last.negative_bit();
            for (kind, wedges) in tally.to(last.index()).into_iter().enumerate() {
                all[kind] += wedges;
                negative[kind] += wedges & mask;
            }
        }
        let mut walks = [
            std::array::from_fn::<_, 4, _>(|kind| all[kind] - negative[kind]),
            negative,
        ];
        for &hub in &hubs {
            for last in last_steps {
                if let Some(middle) = link_to(centres.list(hub.index()), last.vertex()) {
                    walks[last.negative_bit() as usize][PairCounts::<4>::kind(hub, middle)] += 1;
                }
            }
        }
        if let Some(edge) = link_to(edges, query.goal) {
            // A walk that returns to the anchor, or starts with the pair's own edge, is no path.
            let direct = edge.negative_bit() as usize;
            walks[direct][3 * direct] += 1;
            for (sign, at_goal) in by_sign(last_steps).into_iter().enumerate() {
                walks[direct][3 * sign] -= own[sign];
                walks[sign][2 * direct + sign] -= at_goal;
            }
        }
        found.push(Caterpillars(std::array::from_fn(|pattern| {
            let [first, last] = side.first_of([pattern / 4, pattern % 2]);
            walks[last][2 * first + pattern / 2 % 2]
        })));
    }
    tally.clear();
}
