//! The dynamic graph against recounts.

mod support;

use bbc::{
    Counts, Edge, Graph, GraphError,
    Sign::{self, Negative, Positive},
    dynamic::{Change, DynamicGraph},
    generate::Shape,
};
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::BTreeMap;
use support::{brute_force, complete, graph, sign};

#[derive(Debug, Clone, Copy)]
enum Update {
    Insert(Sign),
    Remove,
    Flip,
}

/// A dynamic graph beside a plain map of its edges, and the sum of the changes that it returned.
#[derive(Default)]
struct Checked {
    graph: DynamicGraph,
    edges: BTreeMap<(u32, u32), Sign>,
    summed: Counts,
}

impl Checked {
    fn apply(&mut self, (left, right): (u32, u32), update: Update) {
        let former = self.edges.get(&(left, right)).copied();
        let (change, new) = match update {
            Update::Insert(sign) => (self.graph.insert(left, right, sign).ok(), Some(sign)),
            Update::Remove => (self.graph.remove(left, right), None),
            Update::Flip => (
                self.graph.flip(left, right),
                former.map(|former| sign(former == Positive)),
            ),
        };
        assert_eq!(change.is_some(), former.or(new).is_some());
        assert_eq!(self.graph.sign(left, right), new);
        match new {
            Some(sign) => self.edges.insert((left, right), sign),
            None => self.edges.remove(&(left, right)),
        };
        let change = change.unwrap_or_default();
        self.summed.balanced = self.summed.balanced.strict_add_signed(change.balanced);
        self.summed.unbalanced = self.summed.unbalanced.strict_add_signed(change.unbalanced);
    }

    fn check(&self, recount: impl Fn(&Graph) -> Counts) {
        let edges =
            || (self.edges.iter()).map(|(&(left, right), &sign)| Edge { left, right, sign });
        let numbered = edges().map(|edge| (edge.left.into(), edge.right.into(), edge.sign));
        let expected = Graph::from_edges(numbered).unwrap();
        let counts = recount(&expected);
        assert_eq!((self.graph.counts(), self.summed), (counts, counts));
        assert!(self.graph.edges().eq(edges()));
        assert_eq!(
            (self.graph.edge_count(), self.graph.negative_edge_count()),
            (expected.edge_count(), expected.negative_edge_count())
        );
    }
}

fn any_update() -> impl Strategy<Value = Update> {
    prop_oneof![
        3 => any::<bool>().prop_map(|negative| Update::Insert(sign(negative))),
        1 => Just(Update::Remove),
        1 => Just(Update::Flip),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

    #[test]
    fn every_update_agrees_with_brute_force(
        updates in prop::collection::vec(((0..5u32, 0..30u32), any_update()), 0..300),
        swap_sides: bool,
        // Spread-out indices keep vertices in lists, where close ones would become bits.
        spacing in prop_oneof![Just(1u32), Just(70), Just(400)],
        // A copy has its hubs at once.
        copy_at in 0..300usize,
    ) {
        let mut checked = Checked::default();
        for (index, ((few, many), update)) in updates.into_iter().enumerate() {
            if index == copy_at {
                checked.graph = DynamicGraph::from(&checked.graph.to_graph());
            }
            let many = many * spacing;
            checked.apply(if swap_sides { (many, few) } else { (few, many) }, update);
            checked.check(brute_force);
        }
    }
}

#[test]
fn skewed_graphs_grow_from_nothing_and_shrink_to_nothing() {
    let shapes = [
        (60, 700, 9_000),
        (9_000, 300, 12_000),
        (20_000, 30_000, 15_000),
    ];
    for (seed, (left, right, edges)) in (0..).zip(shapes) {
        let mut shape = Shape::new(left, right, edges);
        shape.skew = 2.5;
        let mut edges = shape.generate(seed, &|_| {}).unwrap();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut checked = Checked::default();
        for growing in [true, false] {
            edges.shuffle(&mut random);
            for batch in edges.chunks(1_000) {
                for edge in batch {
                    let update = match growing {
                        true => Update::Insert(edge.sign),
                        false => Update::Remove,
                    };
                    checked.apply((edge.left, edge.right), update);
                    let other = edges[random.random_range(0..edges.len())];
                    checked.apply((other.left, other.right), Update::Flip);
                }
                checked.check(bbc::count);
            }
        }
        assert_eq!(checked.graph.edge_count(), 0);
    }
}

#[test]
fn a_copy_of_a_graph_takes_new_vertices_near_and_far() {
    let start = graph(&complete(40, 50, |_, _| false));
    let mut dynamic = DynamicGraph::from(&start);
    assert_eq!(dynamic.counts().balanced, 780 * 1_225);
    assert_eq!(dynamic.to_graph(), start);

    assert_eq!(dynamic.insert(3, 4, Positive), Ok(Change::default()));
    let flip = dynamic.insert(3, 4, Negative).unwrap();
    assert_eq!((flip.balanced, flip.unbalanced), (-39 * 49, 39 * 49));
    dynamic.flip(3, 4);

    for (new, common) in [(50, 50), (100_000, 51)] {
        for left in 0..40 {
            let change = dynamic.insert(left, new, Positive).unwrap();
            assert_eq!(change.balanced, i64::from(left) * common);
        }
    }
    assert_eq!(dynamic.shape(), [40, 100_001]);
    assert_eq!(dynamic.counts(), bbc::count(&dynamic.to_graph()));
}

#[test]
fn indices_past_the_limit_change_nothing() {
    let mut dynamic = DynamicGraph::from(&graph(&complete(20, 20, |_, _| false)));
    for far in [1 << 30, 1 << 31, u32::MAX] {
        for (left, right) in [(0, far), (far, 0)] {
            let refusal = dynamic.insert(left, right, Positive);
            assert_eq!(refusal, Err(GraphError::TooManyVertices));
            assert_eq!(dynamic.sign(left, right), None);
            assert_eq!(dynamic.remove(left, right), None);
            assert_eq!(dynamic.flip(left, right), None);
        }
    }
    assert_eq!((dynamic.shape(), dynamic.edge_count()), ([20, 20], 400));
}
