//! Census, significance, local counts and bicliques against brute force and closed forms.

mod classes;
mod support;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use bbc::{
    Counts, Graph, Progress, Side, Sign,
    analysis::{self, Class},
    generate::Shape,
};
use classes::class_of;
use proptest::prelude::*;
use support::*;

const SILENT: Progress = &|_| {};

/// Tries every choice of vertices, and every butterfly within it.
fn bicliques_by_brute_force(graph: &Graph, p: u32, q: u32) -> u128 {
    let rows = matrix(graph);
    let subsets = |side, size| -> Vec<Vec<usize>> {
        let count = graph.vertex_count(side);
        let sets = (0u32..1 << count).filter(|set| set.count_ones() == size);
        sets.map(|set| (0..count).filter(|member| set >> member & 1 == 1).collect())
            .collect()
    };
    let (left_sets, right_sets) = (subsets(Side::Left, p), subsets(Side::Right, q));
    let mut total = 0;
    for lefts in &left_sets {
        for rights in &right_sets {
            let cells = || {
                lefts
                    .iter()
                    .flat_map(|&left| rights.iter().map(move |&right| (left, right)))
            };
            let balanced = |(a, x): (usize, usize), (b, y): (usize, usize)| {
                (rows[a][x] == rows[a][y]) == (rows[b][x] == rows[b][y])
            };
            let complete = cells().all(|(left, right)| rows[left][right].is_some());
            total += u128::from(
                complete && cells().all(|first| cells().all(|second| balanced(first, second))),
            );
        }
    }
    total
}

fn bicliques(graph: &Graph, p: u32, q: u32) -> u128 {
    analysis::balanced_bicliques(graph, p, q, SILENT)
        .to_u128()
        .unwrap()
}

proptest! {
    #[test]
    fn the_census_agrees_with_brute_force(edges in any_edges(18)) {
        let graph = graph(&edges);
        let mut expected = [0; 7];
        for_each_butterfly(&graph, |_, _, negative| expected[class_of(negative) as usize] += 1);
        let census = analysis::census(&graph, SILENT);
        for class in Class::ALL {
            prop_assert_eq!(census.count(class), expected[class as usize], "{:?}", class);
        }
        prop_assert_eq!(census.counts(), brute_force(&graph));
    }

    #[test]
    fn local_counts_agree_with_brute_force(edges in any_edges(18)) {
        let graph = graph(&edges);
        let (vertices, edges) = local_by_brute_force(&graph);
        let found = analysis::per_vertex(&graph, SILENT);
        prop_assert_eq!([found.side(Side::Left), found.side(Side::Right)], [&vertices[0][..], &vertices[1][..]]);
        prop_assert_eq!(analysis::per_edge(&graph, SILENT), edges);
    }

    #[test]
    fn bicliques_agree_with_brute_force(edges in any_edges(9)) {
        let graph = graph(&edges);
        for (p, q) in (0..=5).flat_map(|p| (0..=5).map(move |q| (p, q))) {
            prop_assert_eq!(bicliques(&graph, p, q), bicliques_by_brute_force(&graph, p, q), "({}, {})", p, q);
        }
    }
}

#[test]
fn the_analyses_of_a_skewed_graph_match_its_count_on_any_threads() {
    let mut shape = Shape::new(900, 1_100, 12_000);
    shape.skew = 2.0;
    let graph = shape.graph(4).unwrap();
    let whole = bbc::count(&graph);
    let four_times = whole + whole + whole + whole;
    let larger = [1, 2, 7].map(|threads| {
        on_threads(threads, || {
            let vertices = analysis::per_vertex(&graph, SILENT);
            let sides = [Side::Left, Side::Right].map(|side| vertices.side(side));
            assert_eq!(sides.concat().into_iter().sum::<Counts>(), four_times);
            assert_eq!(
                analysis::per_edge(&graph, SILENT)
                    .into_iter()
                    .sum::<Counts>(),
                four_times
            );
            assert_eq!(bicliques(&graph, 2, 2), whole.balanced.into());
            [(2, 5), (5, 2), (3, 4)].map(|(p, q)| bicliques(&graph, p, q))
        })
    });
    assert!(larger.iter().all(|counts| *counts == larger[0]));
}

#[test]
fn bicliques_of_long_lists_agree_with_direct_grouping() {
    let graph = Shape::new(9, 400, 2_600).graph(8).unwrap();
    let rows = matrix(&graph);
    let mut expected = 0;
    for set in (0u32..1 << rows.len()).filter(|set| set.count_ones() == 4) {
        let lefts: Vec<_> = (0..rows.len())
            .filter(|left| set >> left & 1 == 1)
            .collect();
        let mut groups = [0u128; 16];
        for right in (0..rows[0].len())
            .filter(|&right| lefts.iter().all(|&left| rows[left][right].is_some()))
        {
            let differs = |left: usize| usize::from(rows[left][right] != rows[lefts[0]][right]);
            groups[lefts
                .iter()
                .fold(0, |pattern, &left| 2 * pattern + differs(left))] += 1;
        }
        expected += groups
            .iter()
            .map(|&n| n * n.saturating_sub(1) * n.saturating_sub(2) / 6)
            .sum::<u128>();
    }
    assert!(expected > 0);
    assert_eq!(bicliques(&graph, 4, 3), expected);
}

#[test]
fn bicliques_pass_128_bits() {
    // Two camps on each side: every butterfly is balanced, so the answer is C(100, 50) squared.
    let graph = graph(&complete(100, 100, |left, right| {
        (left % 3 == 0) != (right % 2 == 0)
    }));
    let count = analysis::balanced_bicliques(&graph, 50, 50, SILENT);
    assert_eq!(
        count.to_string(),
        "10179063404211745705290438721372972983668117134799007529536"
    );
    assert_eq!(count.to_u128(), None);
    assert_eq!(bicliques(&graph, 101, 3), 0);
    assert_eq!(bicliques(&graph, u32::MAX, u32::MAX), 0);
}

#[test]
fn expected_shares_and_surprise_follow_derr() {
    // K(4,4) with a negative diagonal: a quarter of the edges, and 6 of the 36 butterflies opposite.
    let census = analysis::census(&graph(&complete(4, 4, |left, right| left == right)), SILENT);
    assert_relative_eq!(census.expected_share(Class::ALL), 1.0, epsilon = 1e-12);
    assert_relative_eq!(census.expected_share(Class::AllPositive), 81.0 / 256.0);
    assert_relative_eq!(census.expected_share(Class::OneNegative), 108.0 / 256.0);
    assert_relative_eq!(census.expected_share(Class::ThreeNegative), 12.0 / 256.0);
    assert_relative_eq!(census.share(Class::TwoNegativeOpposite).unwrap(), 1.0 / 6.0);
    // (6 - 36 * 18/256) / sqrt(36 * 18/256 * 238/256)
    assert_relative_eq!(
        census.surprise(Class::TwoNegativeOpposite).unwrap(),
        2.261_189,
        epsilon = 1e-5
    );
}

#[test]
fn undefined_statistics_are_none() {
    let positive = graph(&complete(3, 3, |_, _| false));
    let census = analysis::census(&positive, SILENT);
    assert_eq!(census.surprise(Class::AllPositive), None);
    let significance =
        analysis::shuffle_signs(&positive, 9, 0, SILENT).significance(&census, Class::AllPositive);
    assert_eq!(
        (significance.z, significance.p, significance.mean),
        (None, 1.0, 9.0)
    );
    let star = Graph::from_edges([(0, 0, Sign::Positive), (0, 1, Sign::Negative)]).unwrap();
    assert_eq!(
        analysis::census(&star, SILENT).share(Class::AllPositive),
        None
    );
}

#[test]
fn shuffles_match_the_exact_permutation_distribution() {
    // Two negative edges among the six of K(2,3): the 3 of 15 placements that meet at a right
    // vertex give 3 balanced butterflies, and the other 12 give 1. Mean 1.4, deviation 0.8.
    let graph = graph(&complete(2, 3, |_, right| right == 0));
    let balanced = Class::ALL.into_iter().filter(|class| class.is_balanced());
    let observed = analysis::census(&graph, SILENT);
    let found = analysis::shuffle_signs(&graph, 4_000, 1, SILENT).significance(&observed, balanced);
    assert_abs_diff_eq!(found.mean, 1.4, epsilon = 0.05);
    assert_abs_diff_eq!(found.deviation, 0.8, epsilon = 0.05);
    assert_abs_diff_eq!(found.z.unwrap(), 2.0, epsilon = 0.15);
    assert_abs_diff_eq!(found.p_greater, 0.2, epsilon = 0.025);
    assert_relative_eq!(found.p_less, 1.0);
    assert_relative_eq!(found.p, 2.0 * found.p_greater);
}

#[test]
fn shuffles_depend_on_the_seed_alone() {
    let graph = Shape::new(30, 40, 400).graph(0).unwrap();
    let shuffles = |threads, seed| {
        on_threads(threads, || {
            analysis::shuffle_signs(&graph, 50, seed, SILENT)
        })
    };
    assert_eq!(shuffles(1, 3), shuffles(7, 3));
    assert_ne!(shuffles(1, 3), shuffles(1, 4));
}
