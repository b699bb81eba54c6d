//! The Markov chain of the `both` null, which keeps every vertex's negative degree.
//!
//! Direct each negative edge from left to right, and each positive edge back. Reversing a directed
//! cycle keeps every degree, and any two signings with the same degrees differ by such cycles.
//!
//! ```text
//! a step: walk from a random vertex along random arcs, until the walk meets its own path
//!         reverse that cycle
//! a run:  for each strongly connected component, a number of steps that its degrees decide
//! ```
//!
//! A walk and its reverse are equally likely, so the chain is reversible and its limit is uniform.
//! Besag and Clifford (1989) run it from the data once, to a hub, and from the hub anew for each
//! draw. If the data follow the null, they are then exchangeable with the draws. So p-values are
//! valid however slowly the chain mixes, as long as the length of a run does not depend on the data
//! beyond their degrees.

use super::components::components;
use crate::{
    Graph, Side, Sign, Warning,
    graph::by_sign,
    runtime::{Work, random},
};
use rand::{Rng, RngExt};
use std::ops::Range;

/// A run flips signs some times as often as two independent draws differ: the first number, plus the
/// second over the mean degree. In a sparse component some edges lie on few cycles, and flip seldom.
const TURNOVERS: [f64; 2] = [4.0, 200.0];
/// Where few edges can move, runs cost little beside a census, and dense parts are often joined by few
/// cycles. So runs are lengthened to this many flips for each edge of the graph, up to a factor.
const FLIPS_PER_EDGE: f64 = 3.0;
const MAX_LENGTHENING: f64 = 16.0;
/// Small components have few cycles, and need this many steps whatever their degrees.
const MIN_STEPS: u64 = 24;
/// The check of mixing compares the ends of one and of two runs, this many times.
const TRIALS: usize = 8;
/// The second run must take the signs this much further from the hub, and by this many standard
/// errors, for the chain to count as not mixed.
const FURTHER: f64 = 0.05;
const STANDARD_ERRORS: f64 = 5.0;

/// How the chain of [`Null::Both`](super::Null::Both) went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mixing {
    /// The edges that can change their sign. The degrees allow the others only the one they have.
    pub movable_edges: usize,
    /// False if a run twice as long took the signs clearly further from its start. The p-values are
    /// valid even so, but the draws resemble the data, and so do the expected shares.
    pub mixed: bool,
}

impl Mixing {
    pub(crate) fn warning(self) -> Option<Warning> {
        if self.movable_edges == 0 {
            return Some(Warning::new(
                "no edge can change its sign while every vertex keeps its degrees, so each draw is \
                 the graph itself, and this null can detect nothing",
            ));
        }
        (!self.mixed).then(|| Warning::new(
            "the draws have not mixed, and still resemble the graph's own signs; the p-values are \
             valid, but the expected shares and z-scores may understate a difference",
        ))
    }
}

/// A vertex with movable edges. Its arcs always lie at the same places, since no step changes how
/// many it has.
#[derive(Clone, Copy, Default)]
struct Vertex {
    first_arc: u32,
    arcs: u32,
    /// When a walk last came here, counted in visits.
    visited: u64,
}

/// The movable edges, directed by their signs.
#[derive(Clone)]
struct Arcs {
    /// The vertex to which each arc leads.
    heads: Vec<u32>,
    /// Its edge's position in [`Graph::edges`].
    edges: Vec<u32>,
}

/// The hub under one seed, from which the draws start.
pub(super) struct Chain<'g> {
    graph: &'g Graph,
    seed: u64,
    /// Component by component.
    vertices: Vec<Vertex>,
    /// The sign that each vertex's arcs stand for.
    signs: Vec<Sign>,
    /// The vertices of each component, and the steps of a run in it.
    components: Vec<(Range<u32>, u64)>,
    hub: Arcs,
}

impl<'g> Chain<'g> {
    /// It adds no progress to `work`.
    pub(super) fn new(graph: &'g Graph, seed: u64, work: &Work) -> Self {
        let names = components(graph, work);
        let is_movable =
            |left: u32, right: u32| names[0][left as usize] == names[1][right as usize];
        let movable = graph.subgraph(|edge| is_movable(edge.left, edge.right));
        let mut members = Vec::new();
        for side in Side::BOTH {
            let all = (0..graph.vertex_count(side) as u32)
                .filter(|&index| movable.degree(side, index) > 0);
            members.extend(all.map(|index| (names[side as usize][index as usize], side, index)));
        }
        members.sort_unstable();

        let mut places = graph.shape().map(|count| vec![0; count]);
        let (mut vertices, mut signs, mut runs) = (Vec::new(), Vec::new(), Vec::new());
        let mut first_arc = 0;
        for component in members.chunk_by(|a, b| a.0 == b.0) {
            let first = vertices.len() as u32;
            let mut degrees = [Vec::new(), Vec::new()];
            for &(_, side, index) in component {
                let by_sign = by_sign(movable.adjacency(side).list(index as usize));
                let [sign, _] = side.first_of([Sign::Negative, Sign::Positive]);
                let arcs = by_sign[sign as usize];
                places[side as usize][index as usize] = vertices.len() as u32;
                vertices.push(Vertex {
                    first_arc,
                    arcs,
                    visited: 0,
                });
                signs.push(sign);
                degrees[side as usize].push(by_sign);
                first_arc += arcs;
            }
            runs.push((first..vertices.len() as u32, flips_and_cycle(&degrees)));
        }
        let all_flips: f64 = runs.iter().map(|(_, [flips, _])| flips).sum();
        let factor =
            (FLIPS_PER_EDGE * graph.edge_count() as f64 / all_flips).clamp(1.0, MAX_LENGTHENING);
        let steps = |(members, [flips, cycle]): (_, [f64; 2])| {
            (members, (factor * flips / cycle) as u64 + MIN_STEPS)
        };
        let components = runs.into_iter().map(steps).collect();

        let mut arcs = Arcs {
            heads: vec![0; first_arc as usize],
            edges: vec![0; first_arc as usize],
        };
        let mut next = Vec::from_iter(vertices.iter().map(|vertex| vertex.first_arc as usize));
        for (position, edge) in (0..)
            .zip(graph.edges())
            .filter(|(_, edge)| is_movable(edge.left, edge.right))
        {
            let (left, right) = (
                places[0][edge.left as usize],
                places[1][edge.right as usize],
            );
            let (tail, head) = if edge.sign == Sign::Negative {
                (left, right)
            } else {
                (right, left)
            };
            let arc = next[tail as usize];
            (arcs.heads[arc], arcs.edges[arc]) = (head, position);
            next[tail as usize] += 1;
        }
        let mut chain = Self {
            graph,
            seed,
            vertices,
            signs,
            components,
            hub: arcs.clone(),
        };
        chain.hub = chain.run(arcs, &mut random::stream(seed, u64::MAX), work);
        chain
    }

    /// The signs at the end of a run from the hub, in the order of [`Graph::edges`].
    pub(super) fn draw(&self, random: &mut impl Rng, work: &Work) -> Vec<Sign> {
        self.signs_of(&self.run(self.hub.clone(), random, work))
    }

    /// A chain that has mixed is as far from the hub after one run as after two.
    pub(super) fn mixing(&self, work: &Work) -> Mixing {
        let hub = self.signs_of(&self.hub);
        let trials = work.collect(TRIALS, &|trial| {
            let mut random = random::stream(self.seed, u64::MAX - 1 - trial as u64);
            let once = self.run(self.hub.clone(), &mut random, work);
            let twice = self.run(once.clone(), &mut random, work);
            [once, twice].map(|arcs| {
                self.signs_of(&arcs)
                    .iter()
                    .zip(&hub)
                    .filter(|(a, b)| a != b)
                    .count() as f64
            })
        });
        let mean =
            |of: &dyn Fn(&[f64; 2]) -> f64| trials.iter().map(of).sum::<f64>() / TRIALS as f64;
        let gain = mean(&|[once, twice]| twice - once);
        let variance = mean(&|[once, twice]| (twice - once - gain).powi(2)) / (TRIALS - 1) as f64;
        Mixing {
            movable_edges: self.hub.edges.len(),
            mixed: gain
                <= (FURTHER * mean(&|[once, _]| *once)).max(STANDARD_ERRORS * variance.sqrt()),
        }
    }

    fn run(&self, mut arcs: Arcs, random: &mut impl Rng, work: &Work) -> Arcs {
        let mut vertices = self.vertices.clone();
        let mut pacer = work.pacer();
        // Each vertex of the walk, and the arc by which the walk left it.
        let mut path: Vec<(u32, usize)> = Vec::new();
        let mut start = 1;
        for (members, steps) in &self.components {
            // With a fixed number of steps, a lone cycle would always end the same way.
            for _ in 0..steps + u64::from(random.random::<bool>()) {
                let mut at = random.random_range(members.clone());
                path.clear();
                while let vertex @ &mut Vertex { visited, .. } = &mut vertices[at as usize]
                    && visited < start
                {
                    vertex.visited = start + path.len() as u64;
                    let choice =
                        (u64::from(random.next_u32()) * u64::from(vertex.arcs)) >> u32::BITS;
                    let arc = vertex.first_arc as usize + choice as usize;
                    path.push((at, arc));
                    at = arcs.heads[arc];
                }
                let cycle = &path[(vertices[at as usize].visited - start) as usize..];
                let (mut previous, last_arc) = cycle[cycle.len() - 1];
                let mut edge = arcs.edges[last_arc];
                for &(vertex, arc) in cycle {
                    arcs.heads[arc] = std::mem::replace(&mut previous, vertex);
                    edge = std::mem::replace(&mut arcs.edges[arc], edge);
                }
                start += path.len() as u64;
                pacer.visited(path.len());
            }
        }
        arcs
    }

    fn signs_of(&self, arcs: &Arcs) -> Vec<Sign> {
        let links = self.graph.adjacency(Side::Left).entries.iter();
        let mut signs = Vec::from_iter(links.map(|link| link.sign()));
        for (vertex, &sign) in self.vertices.iter().zip(&self.signs) {
            for &edge in &arcs.edges[vertex.first_arc as usize..][..vertex.arcs as usize] {
                signs[edge as usize] = sign;
            }
        }
        signs
    }
}

/// How many signs a run should flip in a component, and about how many one step flips, from the
/// positive and the negative degrees on each side. It uses no logarithm, whose last digit differs between platforms.
fn flips_and_cycle(degrees: &[Vec<[u32; 2]>; 2]) -> [f64; 2] {
    let mut differing = f64::INFINITY;
    let mut meeting = 0.0;
    for side in degrees {
        // Two permutations of a vertex's signs differ on this many edges. Walks visit a vertex about
        // in proportion to that too.
        let weights = side.iter().map(|degrees| {
            let [positive, negative] = degrees.map(f64::from);
            2.0 * positive * negative / (positive + negative)
        });
        let total: f64 = weights.clone().sum();
        differing = total.min(differing);
        meeting += weights
            .map(|weight| (weight / total) * (weight / total))
            .sum::<f64>();
    }
    // As in the birthday problem, a cycle is as long as the root of the chance that two visits meet.
    let cycle = 4.0 + (1.5 / meeting).sqrt();
    let all = degrees.iter().flatten();
    let mean_degree =
        all.clone().flatten().copied().map(f64::from).sum::<f64>() / all.count() as f64;
    [
        (TURNOVERS[0] + TURNOVERS[1] / mean_degree) * differing,
        cycle,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Shape;

    #[test]
    fn runs_that_are_too_short_are_noticed() {
        let graph = Shape::new(200, 300, 9_000).graph(1).unwrap();
        let work = Work::silent();
        let mut chain = Chain::new(&graph, 1, &work);
        assert!(chain.mixing(&work).mixed);
        chain
            .components
            .iter_mut()
            .for_each(|(_, steps)| *steps /= 12);
        assert!(!chain.mixing(&work).mixed);
    }
}
