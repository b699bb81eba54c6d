//! The chances of the `degrees` null: edge (u, v) is negative with odds x(u) · x(v), and x is
//! fitted so that each vertex expects as many negative edges as it has.
//!
//! ```text
//! fix the edges whose signs the degrees force, and start with x = 1
//! repeat until no vertex is off by more than the tolerance:
//!     move x on along its last step, unless that step had begun to turn back
//!     for one side and then the other:
//!         x(u) *= (u's negative / positive free edges) / (the same ratio, as expected under x)
//! ```
//!
//! The expected ratio grows at most in proportion to x(u), so an update never overshoots. Without
//! the forced edges, the likelihood has its maximum at a finite x. Moving on is Nesterov's
//! momentum with restarts, without which sparse graphs take thousands of steps. A step visits each
//! edge twice. It uses no logarithm, whose last digit differs between platforms.

use super::components::components;
use crate::{Graph, Side, Warning, graph::Link, runtime::Work, wording::plural};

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

impl Fit {
    pub(crate) fn warning(self) -> Option<Warning> {
        let problem = format!(
            "the fit has not converged after {}, and a vertex's expected share of negative edges is \
             off by up to {:.1e}",
            plural(self.steps as usize, "step"),
            self.error
        );
        (!self.converged).then(|| Warning::new(problem).advise("raise", "fit_steps", None))
    }
}

/// The chance of each edge to be negative.
#[derive(Debug)]
pub(super) struct Chances {
    components: [Vec<u32>; 2],
    factors: [Vec<f64>; 2],
    pub(super) fit: Fit,
}

impl Chances {
    pub(super) fn fit(graph: &Graph, max_steps: u32, work: &Work) -> Self {
        let work = work.in_steps(max_steps.into());
        let components = components(graph, &work);
        let free = graph.subgraph(|edge| {
            components[0][edge.left as usize] == components[1][edge.right as usize]
        });
        let (solution, steps, error) = solve(&free.without_isolated_vertices(), max_steps, &work);
        let mut solution = solution.into_iter();
        let factors = Side::BOTH.map(|side| {
            let factor = |vertex| match free.degree(side, vertex) {
                0 => 1.0,
                _ => solution
                    .next()
                    .expect("a factor for each vertex with a free edge"),
            };
            (0..graph.vertex_count(side) as u32).map(factor).collect()
        });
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

/// The factors of the left and then the right vertices, the steps taken, and the error left.
fn solve(free: &Graph, max_steps: u32, work: &Work) -> (Vec<f64>, u32, f64) {
    let mut factors = vec![1.0; free.shape().iter().sum()];
    let (mut previous, mut start) = (factors.clone(), factors.clone());
    let (mut steps, mut steps_ahead, mut recent_error) = (0, 0.0, 0.0);
    loop {
        if recent_error <= TOLERANCE || steps == max_steps {
            let errors = Side::BOTH.map(|side| update(free, side, &mut factors.clone(), work));
            let error = errors[0].max(errors[1]);
            if error <= TOLERANCE || steps == max_steps {
                return (factors, steps, error);
            }
        }
        let momentum = steps_ahead / (steps_ahead + 3.0);
        for (factor, previous) in factors.iter_mut().zip(&mut previous) {
            let onward = momentum * change(*previous, *factor);
            *previous = *factor;
            *factor = limited(*factor * (1.0 + onward) / (1.0 - onward));
        }
        start.copy_from_slice(&factors);
        let errors = Side::BOTH.map(|side| update(free, side, &mut factors, work));
        recent_error = errors[0].max(errors[1]);

        let moves = factors.iter().zip(start.iter().zip(&previous));
        let alignment: f64 = moves
            .map(|(&end, (&start, &previous))| change(start, end) * change(previous, end))
            .sum();
        steps_ahead = if alignment > 0.0 {
            steps_ahead + 1.0
        } else {
            0.0
        };
        steps += 1;
        work.advance(1);
    }
}

/// About half of ln(to / from). A change of c multiplies by (1 + c) / (1 − c).
fn change(from: f64, to: f64) -> f64 {
    (to - from) / (to + from)
}

fn limited(factor: f64) -> f64 {
    factor.clamp(1.0 / FACTOR_LIMIT, FACTOR_LIMIT)
}

/// Improves the factors of `side`, and returns the largest error that they had before.
fn update(free: &Graph, side: Side, factors: &mut [f64], work: &Work) -> f64 {
    let lists = free.adjacency(side);
    let (factors, others) = match (side, factors.split_at_mut(free.vertex_count(Side::Left))) {
        (Side::Left, (left, right)) => (left, &*right),
        (Side::Right, (left, right)) => (right, &*left),
    };
    let update_one = |vertex, factor: &mut f64| {
        let links = lists.list(vertex);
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
        *factor = limited(*factor * ratio);
        (expected_negative - negative).abs() / degree
    };
    let tasks = factors.chunks_mut(VERTICES_PER_TASK).enumerate();
    let errors = work.map(tasks, |(task, factors)| {
        let vertices = (task * VERTICES_PER_TASK..).zip(factors);
        vertices
            .map(|(vertex, factor)| update_one(vertex, factor))
            .fold(0.0, f64::max)
    });
    errors.into_iter().fold(0.0, f64::max)
}
