//! Seeded random graphs, among them stand-ins for the paper's data sets.
//!
//! ```
//! use bbc::generate::Shape;
//!
//! let mut shape = Shape::new(100, 400, 5_000);
//! shape.skew = 1.5;
//! assert_eq!(shape.graph(7)?.edge_count(), 5_000);
//! assert_eq!(Shape::like("mv").map(|mv| mv.edges), Some(1_000_208));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrivals;
mod weights;

use crate::{Edge, Graph, GraphError, Progress, Sign, runtime::random};
use rand::{RngExt, seq::SliceRandom};

/// The paper's data sets: name, left, right, edges, and the skew that fits its balanced count.
const STAND_INS: [(&str, u32, u32, u32, f64); 15] = [
    ("se", 145, 1_056, 27_083, 1.21),
    ("dblp", 6_001, 1_308, 29_256, 1.77),
    ("ho", 515, 1_281, 114_378, 1.24),
    ("nap", 1_753, 25_881, 265_546, 5.81),
    ("bc", 77_802, 185_955, 433_652, 2.06),
    ("nips", 1_500, 12_375, 746_315, 1.47),
    ("lf", 992, 174_077, 898_062, 2.02),
    ("mv", 6_040, 3_706, 1_000_208, 1.56),
    ("je", 50_692, 140, 1_728_847, 2.05),
    ("kdd", 255_170, 1_848_114, 2_766_393, 2.19),
    ("dg", 139_409, 3_553, 3_010_197, 1.73),
    ("aol", 4_811_647, 1_632_788, 10_741_953, 2.41),
    ("ep", 120_492, 755_760, 13_668_320, 2.6),
    ("netflix", 480_189, 17_770, 100_480_507, 1.29),
    ("yahoo", 1_000_990, 624_961, 256_804_235, 1.82),
];

/// The larger side's skew, as a share of the smaller side's.
const LARGER_SIDE_SKEW: f64 = 0.65;
const MAX_SKEW: f64 = 10.0;
/// Every vertex takes memory while generating, even one that gets no edge.
const MAX_SIDE: u32 = 1 << 28;

/// The size and character of a random graph.
///
/// Vertices get lognormal weights. Edges are drawn without repeats, each with a chance in
/// proportion to the product of its ends' weights.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// Left vertices to draw from. Light ones may get no edge.
    pub left: u32,
    /// Right vertices to draw from.
    pub right: u32,
    /// Distinct edges.
    pub edges: u32,
    /// Sigma of the weights on the smaller side; the larger has 0.65 of it. 0 is uniform.
    pub skew: f64,
    /// The chance that an edge is positive.
    pub positive: f64,
}

/// Why no graph has a [`Shape`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A side is empty or too large.
    #[error("a side must have from 1 to {MAX_SIDE} vertices, not {0}")]
    Side(u32),
    /// There are no edges, or more than pairs of vertices.
    #[error("sides of these sizes hold from 1 to {pairs} edges, not {edges}")]
    Edges {
        /// The edges asked for.
        edges: u32,
        /// The pairs of vertices.
        pairs: u64,
    },
    /// The skew is out of range.
    #[error("the skew must be from 0 to {MAX_SKEW}, not {0}")]
    Skew(f64),
    /// The positive share is no probability.
    #[error("the positive share must be from 0 to 1, not {0}")]
    Positive(f64),
    /// The edges do not fit a [`Graph`].
    #[error(transparent)]
    Graph(#[from] GraphError),
}

impl Shape {
    /// A shape with skew 1 and, as in the paper, 70% positive edges.
    pub fn new(left: u32, right: u32, edges: u32) -> Self {
        Self {
            left,
            right,
            edges,
            skew: 1.0,
            positive: 0.7,
        }
    }

    /// The stand-in for one of the paper's data sets. It has that set's sizes, but not its data.
    pub fn like(name: &str) -> Option<Self> {
        let &(_, left, right, edges, skew) = STAND_INS.iter().find(|known| known.0 == name)?;
        Some(Self {
            skew,
            ..Self::new(left, right, edges)
        })
    }

    /// The names that [`like`](Self::like) knows, from the fewest edges to the most.
    pub fn stand_in_names() -> impl Iterator<Item = &'static str> {
        STAND_INS.iter().map(|known| known.0)
    }

    /// The edges, in random order. They depend on the seed but not on the thread count.
    pub fn generate(&self, seed: u64, progress: Progress) -> Result<Vec<Edge>, Error> {
        self.check()?;
        let left_is_smaller = self.left < self.right;
        let rows = weights::lognormal(self.left.min(self.right), self.skew);
        let columns = weights::lognormal(self.left.max(self.right), LARGER_SIDE_SKEW * self.skew);
        let cells = arrivals::earliest(&rows, &columns, self.edges as usize, seed, progress);

        // Shuffled, so that an id says nothing about a degree.
        let mut rng = random::stream(seed, u64::MAX);
        let [left_ids, right_ids] = [self.left, self.right].map(|count| {
            let mut ids: Vec<u32> = (0..count).collect();
            ids.shuffle(&mut rng);
            ids
        });
        let edges = cells.into_iter().map(|cell| {
            let (left, right) = if left_is_smaller {
                (cell.row, cell.column)
            } else {
                (cell.column, cell.row)
            };
            let sign = if rng.random_bool(self.positive) {
                Sign::Positive
            } else {
                Sign::Negative
            };
            Edge {
                left: left_ids[left as usize],
                right: right_ids[right as usize],
                sign,
            }
        });
        Ok(edges.collect())
    }

    /// The graph of [`generate`](Self::generate)'s edges.
    pub fn graph(&self, seed: u64) -> Result<Graph, Error> {
        let edges = self.generate(seed, &|_| {})?.into_iter();
        Ok(Graph::from_edges(edges.map(|edge| {
            (u64::from(edge.left), u64::from(edge.right), edge.sign)
        }))?)
    }

    fn check(&self) -> Result<(), Error> {
        let pairs = u64::from(self.left) * u64::from(self.right);
        if let Some(side) = [self.left, self.right]
            .into_iter()
            .find(|side| !(1..=MAX_SIDE).contains(side))
        {
            Err(Error::Side(side))
        } else if !(1..=pairs).contains(&self.edges.into()) {
            Err(Error::Edges {
                edges: self.edges,
                pairs,
            })
        } else if !(0.0..=MAX_SKEW).contains(&self.skew) {
            Err(Error::Skew(self.skew))
        } else if !(0.0..=1.0).contains(&self.positive) {
            Err(Error::Positive(self.positive))
        } else {
            Ok(())
        }
    }
}
