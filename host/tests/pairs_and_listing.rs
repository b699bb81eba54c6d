//! Pairs of vertices, and lists of butterflies, against brute force.

mod classes;
mod support;

use bbc::{
    Cancel, Cancelled, Counts, Graph, Progress, Side, Sign,
    analysis::{self, Butterfly, Class, Pair, Selection},
    generate::Shape,
};
use classes::class_of;
use proptest::prelude::*;
use std::{collections::HashSet, convert::Infallible};
use support::*;

const SILENT: Progress = &|_| {};
const SIDES: [Side; 2] = [Side::Left, Side::Right];

fn pairs(graph: &Graph, side: Side, min_common: u32) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let Ok(()) = analysis::for_each_pair(graph, side, min_common, SILENT, |pair| {
        pairs.push(pair);
        Ok::<_, Infallible>(())
    });
    pairs
}

fn list(graph: &Graph, selection: &Selection) -> Vec<Butterfly> {
    let mut butterflies = Vec::new();
    let Ok(()) = analysis::for_each_butterfly(graph, selection, SILENT, |butterfly| {
        butterflies.push(butterfly);
        Ok::<_, Infallible>(())
    });
    butterflies
}

fn pairs_by_brute_force(graph: &Graph, side: Side, min_common: u32) -> Vec<[u32; 4]> {
    let sign = |vertex, other| match side {
        Side::Left => graph.sign(vertex, other),
        Side::Right => graph.sign(other, vertex),
    };
    let count = graph.vertex_count(side) as u32;
    let all = (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second)));
    let rows = all.map(|(first, second)| {
        let mut row = [first, second, 0, 0];
        for (other, own) in graph.neighbours(side, first) {
            if let Some(theirs) = sign(second, other) {
                row[2 + usize::from(own != theirs)] += 1;
            }
        }
        row
    });
    rows.filter(|row| row[2] + row[3] >= min_common.max(1))
        .collect()
}

fn as_rows(pairs: &[Pair]) -> Vec<[u32; 4]> {
    pairs
        .iter()
        .map(|pair| [pair.first, pair.second, pair.agree, pair.disagree])
        .collect()
}

/// Dense enough that one anchor's wedges are cut into several tasks.
fn dense() -> Graph {
    Shape::new(400, 250, 90_000).graph(2).unwrap()
}

proptest! {
    #[test]
    fn pairs_agree_with_brute_force(edges in any_edges(14), min_common in 0..5u32) {
        let graph = graph(&edges).subgraph(|edge| edge.left != 2 && edge.right != 0);
        for side in SIDES {
            let found = as_rows(&pairs(&graph, side, min_common));
            prop_assert_eq!(found, pairs_by_brute_force(&graph, side, min_common));
            let total: Counts = pairs(&graph, side, 2).into_iter().map(Pair::counts).sum();
            prop_assert_eq!(total, brute_force(&graph));
        }
    }

    #[test]
    fn lists_agree_with_brute_force(
        edges in any_edges(10),
        some_classes in prop::sample::subsequence(&Class::ALL[..], 0..=7),
        vertices in prop::collection::vec((0..2usize, 0..6u32), 1..=4),
    ) {
        let graph = graph(&edges).subgraph(|edge| edge.left != 4);
        for classes in [&Class::ALL[..], &some_classes] {
            for through in (0..=vertices.len()).map(|count| &vertices[..count]) {
                let mut expected = Vec::new();
                for_each_butterfly(&graph, |lefts, rights, negative| {
                    let sides = [lefts, rights].map(|side| side.map(|index| index as u32));
                    let class = class_of(negative);
                    if classes.contains(&class) && through.iter().all(|(side, index)| sides[*side].contains(index)) {
                        expected.push((sides, class as usize));
                    }
                });
                let selection = through.iter().fold(Selection::all().classes(classes), |selection, &(side, index)| {
                    selection.through(SIDES[side], index)
                });
                let found = list(&graph, &selection).into_iter();
                let mut found: Vec<_> = found.map(|one| ([one.left, one.right], one.class as usize)).collect();
                found.sort();
                expected.sort();
                prop_assert_eq!(found, expected, "{:?}", selection);
            }
        }
    }
}

#[test]
fn the_pairs_of_heavy_vertices_keep_their_order_on_any_threads() {
    let graph = dense();
    let expected = pairs_by_brute_force(&graph, Side::Left, 200);
    assert!(expected.len() > 1_000);
    for threads in [1, 5] {
        assert!(as_rows(&on_threads(threads, || pairs(&graph, Side::Left, 200))) == expected);
    }
}

#[test]
fn a_list_matches_the_census_and_a_limit_keeps_its_start() {
    let mut shape = Shape::new(2_000, 2_500, 20_000);
    shape.skew = 2.0;
    let sparse = shape.graph(4).unwrap();
    let dense = dense();
    let few_negative = dense
        .edges()
        .map(|edge| sign((edge.left * edge.right) % 41 == 1));
    let dense = dense.with_signs(&Vec::from_iter(few_negative)).unwrap();
    for (graph, class) in [
        (&sparse, Class::TwoNegativeAtLeft),
        (&dense, Class::AllNegative),
    ] {
        let selection = Selection::all().classes(&[class]);
        let all = on_threads(1, || list(graph, &selection));
        assert_eq!(
            all.len() as u64,
            analysis::census(graph, SILENT).count(class)
        );
        assert_eq!(HashSet::<_>::from_iter(&all).len(), all.len());
        for limit in [0, 1, all.len() / 2, all.len() + 1] {
            let start = on_threads(5, || list(graph, &selection.clone().limit(limit as u64)));
            assert!(start == all[..limit.min(all.len())]);
        }
    }
}

#[test]
fn a_limit_an_error_or_a_cancellation_ends_endless_work() {
    // Twenty billion butterflies, and as many pairs on the right.
    let graph = graph(&complete(2, 200_000, |_, _| false));
    assert_eq!(list(&graph, &Selection::all().limit(3)).len(), 3);
    assert_eq!(
        analysis::for_each_pair(&graph, Side::Right, 1, SILENT, |pair| Err(pair.second)),
        Err(1)
    );
    let cancel = Cancel::new();
    let outcome = cancel.run(SILENT, |progress| {
        analysis::for_each_butterfly(&graph, &Selection::all(), progress, |_| {
            cancel.cancel();
            Ok::<_, Infallible>(())
        })
    });
    assert_eq!(outcome, Err(Cancelled));
}

#[test]
fn hubs_on_both_sides_do_not_make_a_list_quadratic() {
    let leaves =
        (2..300_000).flat_map(|leaf| [(0, leaf, Sign::Positive), (leaf, 0, Sign::Positive)]);
    let graph = graph(&leaves.chain(complete(2, 2, |_, _| true)).collect());
    let found = list(&graph, &Selection::all());
    assert_eq!(
        Vec::from_iter(found.iter().map(|one| one.class)),
        [Class::AllNegative]
    );
}
