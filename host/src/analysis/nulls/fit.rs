//! The chances of the `degrees` null: edge (u, v) is negative with odds x(u) · x(v), and x is
//! fitted so that each vertex expects as many negative edges as it has.
//!
//! ```text
//! fix the edges whose signs the degrees force, and start with x = 1
//! repeat, for one side and then the other, until no vertex is off by more than the tolerance:
//!     x(u) *= (u's negative / positive free edges) / (the same ratio, as expected under x)
//! ```
//!
//! The expected ratio grows at most in proportion to x(u), so an update never overshoots and the
//! likelihood only rises. Without the forced edges, its maximum is at a finite x. A step visits
//! each edge twice. It uses no logarithm, whose last digit differs between platforms.

use super::components::components;
use crate::{Graph, Progress, Side, graph::Link, progress::Meter};
use rayon::prelude::*;

/// The fit has converged when no vertex's [`Fit::error`] is larger.
const TOLERANCE: f64 = 1e-9;
/// Keeps the product of two factors finite and above zero.
const FACTOR_LIMIT: f64 = 1e150;
const VERTICES_PER_TASK: usize = 256;

/// How the fit of [`Null::Degrees`](super::Null::Degrees) went.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// Whether `error` fell to 10⁻⁹. If not, the null keeps the degrees only to within `error`.
    pub converged: bool,
    /// The steps taken. Each costs time linear in the edges.
    pub steps: u32,
    /// The largest gap between a vertex's expected and observed share of negative edges, among
    /// its edges that are not fixed.
    pub error: f64,
    /// The edges that keep their sign in every draw, since the degrees allow them no other.
    pub fixed_edges: usize,
}

/// The chance of each edge to be negative.
#[derive(Debug)]
pub(super) struct Chances {
    components: [Vec<u32>; 2],
    factors: [Vec<f64>; 2],
    pub(super) fit: Fit,
}

impl Chances {
    pub(super) fn fit(graph: &Graph, max_steps: u32, progress: Progress) -> Self {
        let meter = Meter::new(progress, max_steps.into());
        let components = components(graph, &meter);
        let free = graph.subgraph(|edge| {
            components[0][edge.left as usize] == components[1][edge.right as usize]
        });
        let mut factors = graph.shape().map(|vertices| vec![1.0; vertices]);
        let mut proposal = factors[0].clone();
        let mut steps = 0;
        let error = loop {
            // The right side is updated last, and then the left side is the further off.
            let [left, right] = &mut factors;
            proposal.copy_from_slice(left);
            let mut error = update(&free, Side::Left, &mut proposal, right, &meter);
            if error <= TOLERANCE || steps == max_steps {
                error = error.max(update(&free, Side::Right, &mut right.clone(), left, &meter));
                if error <= TOLERANCE || steps == max_steps {
                    break error;
                }
            }
            std::mem::swap(left, &mut proposal);
            update(&free, Side::Right, right, left, &meter);
            steps += 1;
            meter.advance(1);
        };
        let fit = Fit {
            converged: error <= TOLERANCE,
            steps,
            error,
            fixed_edges: graph.edge_count() - free.edge_count(),
        };
        Self {
            components,
            factors,
            fit,
        }
    }

    /// The chance that the edge `link` of `vertex`, which is on `side`, is negative.
    #[inline]
    pub(super) fn of(&self, side: Side, vertex: usize, link: Link) -> f64 {
        let (near, far) = (side as usize, side.other() as usize);
        if self.components[near][vertex] != self.components[far][link.index()] {
            return link.negative_bit().into();
        }
        let odds = self.factors[near][vertex] * self.factors[far][link.index()];
        odds / (1.0 + odds)
    }
}

/// Improves the `factors` of `side`, and returns the largest error that they had before.
fn update(free: &Graph, side: Side, factors: &mut [f64], others: &[f64], meter: &Meter) -> f64 {
    let lists = free.adjacency(side);
    let update_one = |vertex, factor: &mut f64| {
        let links = lists.list(vertex);
        if links.is_empty() {
            return 0.0;
        }
        // Both sums are kept, since the smaller would lose its digits as a difference.
        let (mut expected_negative, mut expected_positive, mut negative) = (0.0, 0.0, 0);
        for link in links {
            let odds = *factor * others[link.index()];
            let positive = 1.0 / (1.0 + odds);
            expected_negative += odds * positive;
            expected_positive += positive;
            negative += link.negative_bit();
        }
        let (degree, negative) = (links.len() as f64, f64::from(negative));
        debug_assert!(
            0.0 < negative && negative < degree,
            "a cycle has both signs at a vertex"
        );
        let ratio = negative / (degree - negative) * (expected_positive / expected_negative);
        *factor = (*factor * ratio).clamp(1.0 / FACTOR_LIMIT, FACTOR_LIMIT);
        (expected_negative - negative).abs() / degree
    };
    let tasks = factors.par_chunks_mut(VERTICES_PER_TASK).enumerate();
    let errors = tasks.map(|(task, factors)| {
        meter.check();
        let vertices = (task * VERTICES_PER_TASK..).zip(factors);
        vertices
            .map(|(vertex, factor)| update_one(vertex, factor))
            .fold(0.0, f64::max)
    });
    errors.reduce(|| 0.0, f64::max)
}
