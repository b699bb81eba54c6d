//! Camps and caterpillars against brute force.

mod support;

use bbc::{
    Graph, Progress, Side, Sign,
    analysis::{self, Camps},
    generate::Shape,
};
use proptest::prelude::*;
use support::*;

const SILENT: Progress = &|_| {};

/// The frustration index: every split of the left side, with each right vertex in its better camp.
fn least_frustration(graph: &Graph) -> usize {
    let of_split = |split: u32| {
        let at = |right| {
            let edges = graph.neighbours(Side::Right, right);
            let against = edges
                .filter(|&(left, edge)| sign(split >> left & 1 == 1) != edge)
                .count();
            against.min(graph.degree(Side::Right, right) - against)
        };
        (0..graph.vertex_count(Side::Right) as u32).map(at).sum()
    };
    (0..1 << graph.vertex_count(Side::Left))
        .map(of_split)
        .min()
        .unwrap()
}

fn frustrated(graph: &Graph, camps: &Camps) -> usize {
    let apart = |left, right| camps.camp(Side::Left, left) != camps.camp(Side::Right, right);
    graph
        .edges()
        .filter(|edge| sign(apart(edge.left, edge.right)) != edge.sign)
        .count()
}

#[track_caller]
fn assert_caterpillars(graph: &Graph, pairs: &[(u32, u32)]) {
    for (&(left, right), found) in pairs
        .iter()
        .zip(analysis::caterpillars(graph, pairs, SILENT))
    {
        let (mut expected, mut vote) = ([0; 8], 0);
        let first_steps =
            (left < graph.shape()[0] as u32).then(|| graph.neighbours(Side::Left, left));
        for (centre, first) in first_steps
            .into_iter()
            .flatten()
            .filter(|&(centre, _)| centre != right)
        {
            for (end, second) in graph
                .neighbours(Side::Right, centre)
                .filter(|&(end, _)| end != left)
            {
                if let Some(third) = graph.sign(end, right) {
                    let signs =
                        [first, second, third].map(|sign| usize::from(sign == Sign::Negative));
                    expected[4 * signs[0] + 2 * signs[1] + signs[2]] += 1;
                    vote += [1, -1][signs.iter().sum::<usize>() % 2];
                }
            }
        }
        assert_eq!(
            (found.counts(), found.vote()),
            (expected, vote),
            "{left} {right}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]

    #[test]
    fn small_graphs_get_their_best_split_and_a_true_bound(edges in any_edges(11), seed in 0..4u64) {
        let graph = graph(&edges).subgraph(|edge| edge.right != 2);
        let camps = analysis::camps(&graph, seed, SILENT);
        prop_assert_eq!(camps.frustrated_edges, frustrated(&graph, &camps));
        prop_assert_eq!(camps.frustrated_edges, least_frustration(&graph));
        prop_assert!(camps.lower_bound <= camps.frustrated_edges.min(brute_force(&graph).unbalanced as usize));
        prop_assert!(4 * camps.lower_bound <= graph.edge_count());
    }

    #[test]
    fn caterpillars_are_the_paths_of_three_edges(edges in any_edges(9), step in 1..12usize) {
        // Some pairs come twice, and some name a vertex that is not there.
        let all = (0..200).map(|pair| (pair / 10 % 10, pair % 10));
        assert_caterpillars(&graph(&edges), &Vec::from_iter(all.step_by(step)));
    }
}

#[test]
fn caterpillars_through_hubs_are_found_by_search() {
    let pages = (1..300).flat_map(|at| {
        [
            (0, at, at % 3),
            (at, 0, at % 5),
            (at, at, at % 2),
            (at, at + 1, at % 7),
        ]
    });
    let graph = graph(
        &pages
            .chain([(0, 0, 0)])
            .map(|(left, right, rest)| (left, right, sign(rest == 0)))
            .collect(),
    );
    assert_caterpillars(
        &graph,
        &Vec::from_iter((0..300).flat_map(|at| [(at, at), (at, 299 - at)])),
    );
}

#[test]
fn a_balanced_graph_is_split_exactly_however_long_its_paths() {
    let is_second = |vertex: u64| vertex * vertex % 7 < 3;
    let ring = (0..50_000).flat_map(|at| [(at, at), ((at + 1) % 50_000, at)]);
    let graph = graph(
        &ring
            .map(|(left, right)| (left, right, sign(is_second(left) != is_second(right + 5))))
            .collect(),
    );
    let camps = analysis::camps(&graph, 0, SILENT);
    assert_eq!(
        (
            camps.frustrated_edges,
            frustrated(&graph, &camps),
            camps.lower_bound
        ),
        (0, 0, 0)
    );
}

#[test]
fn the_bounds_meet_where_few_signs_go_against_planted_camps() {
    let graph = graph(&complete(40, 60, |left, right| {
        ((left + right) % 2 == 1) != ((7 * left + right) % 23 == 0)
    }));
    let camps = analysis::camps(&graph, 0, SILENT);
    let noise = complete(40, 60, |left, right| (7 * left + right) % 23 == 0);
    let noise = noise.iter().filter(|edge| edge.2 == Sign::Negative).count();
    assert_eq!((camps.lower_bound, camps.frustrated_edges), (noise, noise));
    assert!((0..40).all(|left| camps.camp(Side::Left, left) == 1 + left as u8 % 2));
}

#[test]
fn a_component_gets_the_same_camps_on_any_threads_and_beside_any_other() {
    let edges_of = |graph: &Graph, first: u64| {
        Vec::from_iter(graph.edges().map(|edge| {
            (
                first + u64::from(edge.left),
                first + u64::from(edge.right),
                edge.sign,
            )
        }))
    };
    let [one, other] = [1, 2].map(|seed| Shape::new(150, 200, 2_000).graph(seed).unwrap());
    let both = graph(&[edges_of(&one, 0), edges_of(&other, 1_000)].concat());
    let alone = on_threads(1, || analysis::camps(&other, 3, SILENT));
    let together = on_threads(5, || analysis::camps(&both, 3, SILENT));
    for side in Side::BOTH {
        let skipped = one.vertex_count(side) as u32;
        assert!(
            (0..other.vertex_count(side) as u32)
                .all(|index| alone.camp(side, index) == together.camp(side, skipped + index))
        );
    }
}
