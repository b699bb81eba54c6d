//! The graph of a run of rows in order of time, as both ends of the run move.
//!
//! ```text
//! a pair has an edge if its latest row before the run's end is in the run, and has a sign
//! moving an end past a row can change only that row's pair
//! ```

use crate::{
    Edge, Graph, Side, Sign,
    read::{Time, TimedRow, TimedRows},
    runtime::Work,
};
use std::ops::Range;

/// Building a graph from loose edges costs about as much for each as passing over this many pairs.
const PAIRS_PER_EDGE: usize = 4;

const WITHIN_LIMITS: &str = "a part of the pairs is within the limits";

#[derive(Clone, Copy)]
struct Event {
    time: Time,
    ends: [u32; 2],
    /// The place of its pair among the edges of [`TimedRows::pairs`].
    pair: u32,
    sign: Option<Sign>,
}

/// The two ends of an edge, and its new sign if it stays.
pub(super) type Update = ([u32; 2], Option<Sign>);

pub(super) struct Window<'a> {
    pairs: &'a Graph,
    /// By time, and in the file's order on a tie.
    rows: Vec<Event>,
    run: Range<usize>,
    /// For each pair, its last row before the run's end.
    latest: Vec<u32>,
    signs: Vec<Option<Sign>>,
    pub(super) edges: usize,
    pub(super) negative_edges: usize,
}

impl<'a> Window<'a> {
    /// A window with no rows in it, unless a row names an unknown pair.
    pub(super) fn new(timed: &'a TimedRows, work: &Work) -> Option<Self> {
        let lists = timed.pairs.adjacency(Side::Left);
        let event = |row: &TimedRow| {
            let left = Some(row.left as usize).filter(|&left| left < lists.vertex_count())?;
            let within = lists
                .list(left)
                .binary_search_by_key(&row.right, |link| link.vertex());
            Some(Event {
                time: row.time,
                ends: [row.left, row.right],
                pair: lists.offsets[left] + within.ok()? as u32,
                sign: row.sign,
            })
        };
        let parts = work.map_ranges(timed.rows.len(), |part| {
            timed.rows[part].iter().map(event).collect()
        });
        let rows = work.sorted(parts.into_iter().collect::<Option<_>>()?, |a, b| {
            a.time.cmp(&b.time)
        });
        Some(Self {
            pairs: &timed.pairs,
            rows,
            run: 0..0,
            latest: vec![0; timed.pairs.edge_count()],
            signs: vec![None; timed.pairs.edge_count()],
            edges: 0,
            negative_edges: 0,
        })
    }

    /// The number of rows at or before `time`.
    pub(super) fn rows_until(&self, time: Time) -> usize {
        self.rows.partition_point(|row| row.time <= time)
    }

    /// The vertices that any row names.
    fn vertices(&self) -> usize {
        self.pairs.shape().iter().sum()
    }

    /// Moves to `run`, with at most one `update` for each pair. The end never goes back,
    /// but the start may: a month before noon on 30 March is later than a month before the 31st.
    pub(super) fn move_to(&mut self, run: Range<usize>, mut update: impl FnMut(Update)) {
        debug_assert!(run.start <= run.end && self.run.end <= run.end);
        let entering = self.run.end..run.end;
        let crossed = self.run.start.min(run.start)..self.run.start.max(run.start);
        for index in entering.clone() {
            self.latest[self.rows[index].pair as usize] = index as u32;
        }
        self.run = run;
        for index in crossed.chain(entering) {
            let Event { ends, pair, .. } = self.rows[index];
            if self.latest[pair as usize] as usize != index {
                continue;
            }
            let sign = self.rows[index].sign.filter(|_| index >= self.run.start);
            let former = std::mem::replace(&mut self.signs[pair as usize], sign);
            if former != sign {
                let negative = |sign| usize::from(sign == Some(Sign::Negative));
                self.edges =
                    self.edges + usize::from(sign.is_some()) - usize::from(former.is_some());
                self.negative_edges = self.negative_edges + negative(sign) - negative(former);
                update((ends, sign));
            }
        }
    }

    /// The edges, in time that goes with the rows in the window or with all pairs, whichever is less.
    fn edges(&self) -> Box<dyn Iterator<Item = Edge> + '_> {
        if self.run.len() > self.signs.len() {
            let pairs = self.pairs.edges().zip(&self.signs);
            return Box::new(pairs.filter_map(|(pair, &sign)| {
                Some(Edge {
                    sign: sign?,
                    ..pair
                })
            }));
        }
        let is_latest =
            |&index: &usize| self.latest[self.rows[index].pair as usize] as usize == index;
        let rows = self
            .run
            .clone()
            .filter(is_latest)
            .map(|index| self.rows[index]);
        Box::new(rows.filter_map(|row| {
            Some(Edge {
                left: row.ends[0],
                right: row.ends[1],
                sign: row.sign?,
            })
        }))
    }

    /// Whether most pairs and vertices lie outside the window, so that passing over all is a waste.
    fn is_narrow(&self) -> bool {
        self.edges * PAIRS_PER_EDGE < self.signs.len() + self.vertices()
    }

    /// The graph in the window, in which vertices may have other indices.
    pub(super) fn compact_graph(&self) -> Graph {
        if !self.is_narrow() {
            return self.graph();
        }
        let edges = (self.edges()).map(|edge| (edge.left.into(), edge.right.into(), edge.sign));
        Graph::from_edges(edges).expect(WITHIN_LIMITS)
    }

    /// The graph in the window, on all the rows' vertices.
    pub(super) fn graph(&self) -> Graph {
        let shape = self.pairs.shape();
        if self.is_narrow() {
            return Graph::from_indexed_edges(shape, self.edges()).expect(WITHIN_LIMITS);
        }
        let lists = self.pairs.adjacency(Side::Left);
        let mut offsets = vec![0; lists.offsets.len()];
        // An absent pair is written too and then overwritten, which needs no branch.
        let mut right = vec![0; self.edges + 1];
        let mut signs = vec![Sign::Positive; self.edges + 1];
        let mut filled = 0;
        for (left, end) in offsets[1..].iter_mut().enumerate() {
            for (link, sign) in lists.list(left).iter().zip(&self.signs[lists.span(left)]) {
                right[filled] = link.vertex();
                signs[filled] = sign.unwrap_or(Sign::Positive);
                filled += usize::from(sign.is_some());
            }
            *end = filled as u32;
        }
        Graph::from_csr(shape, &offsets, &right[..filled], &signs[..filled]).expect(WITHIN_LIMITS)
    }
}
