//! Looking into a graph, building one on the caller's indices, and deriving one from another.

mod support;

use bbc::{Algorithm, Counter, Edge, Graph, GraphError, Side, Sign, analysis};
use proptest::prelude::*;
use std::collections::BTreeMap;
use support::*;

/// A shape, and edges within it that may repeat and need not touch every vertex.
fn indexed_edges() -> impl Strategy<Value = ([usize; 2], Vec<Edge>)> {
    (1..14u32, 1..14u32).prop_flat_map(|(lefts, rights)| {
        let edge = (0..lefts, 0..rights, any::<bool>()).prop_map(|(left, right, negative)| Edge {
            left,
            right,
            sign: sign(negative),
        });
        (
            Just([lefts as usize, rights as usize]),
            prop::collection::vec(edge, 0..90),
        )
    })
}

fn csr_of(shape: [usize; 2], mut edges: Vec<Edge>) -> Result<Graph, GraphError> {
    edges.sort_by_key(|edge| edge.left);
    let start = |left| edges.partition_point(|edge| (edge.left as usize) < left) as u32;
    let offsets: Vec<_> = (0..=shape[0]).map(start).collect();
    let (right, signs): (Vec<_>, Vec<_>) = edges.iter().map(|edge| (edge.right, edge.sign)).unzip();
    Graph::from_csr(shape, &offsets, &right, &signs)
}

const LABELS: [&str; 12] = [
    "0",
    "7",
    "007",
    "10",
    "999999999",
    "1000000000",
    "18446744073709551615",
    "18446744073709551616",
    "-1",
    "a",
    "é",
    "",
];

proptest! {
    #[test]
    fn every_constructor_keeps_the_indices((shape, edges) in indexed_edges()) {
        let cells: BTreeMap<_, _> = edges.iter().map(|edge| ((edge.left, edge.right), edge.sign)).collect();
        let graph = Graph::from_indexed_edges(shape, edges.clone()).unwrap();
        prop_assert_eq!(graph.shape(), shape);
        for (left, right) in (0..15).flat_map(|left| (0..15).map(move |right| (left, right))) {
            prop_assert_eq!(graph.sign(left, right), cells.get(&(left, right)).copied());
        }
        for side in [Side::Left, Side::Right] {
            for index in 0..shape[side as usize] as u32 {
                let from_here = |(&(left, right), &sign)| match side {
                    Side::Left => (left == index).then_some((right, sign)),
                    Side::Right => (right == index).then_some((left, sign)),
                };
                let expected: Vec<(u32, Sign)> = cells.iter().filter_map(from_here).collect();
                prop_assert_eq!(graph.degree(side, index), expected.len());
                prop_assert_eq!(graph.neighbours(side, index).collect::<Vec<_>>(), expected);
                prop_assert_eq!(graph.label(side, index), index.to_string());
            }
        }
        let (left, right, signs): (Vec<_>, Vec<_>, Vec<_>) = edges.iter().map(|edge| (edge.left, edge.right, edge.sign)).collect();
        prop_assert_eq!(&Graph::from_arrays(shape, &left, &right, &signs).unwrap(), &graph);
        prop_assert_eq!(&csr_of(shape, edges).unwrap(), &graph);
        prop_assert_eq!(&csr_of(shape, graph.edges().collect()).unwrap(), &graph);
        prop_assert_eq!(&Graph::from_indexed_edges(graph.shape(), graph.edges()).unwrap(), &graph);
    }

    #[test]
    fn vertices_without_edges_change_no_answer((shape, edges) in indexed_edges()) {
        let graph = Graph::from_indexed_edges(shape, edges).unwrap();
        for &algorithm in Algorithm::ALL.iter().filter(|algorithm| !algorithm.is_gpu()) {
            prop_assert_eq!(Counter::new().algorithm(algorithm).count(&graph).unwrap().counts, brute_force(&graph));
        }
        let (vertices, on_edges) = local_by_brute_force(&graph);
        let found = analysis::per_vertex(&graph, &|_| {});
        prop_assert_eq!([found.side(Side::Left), found.side(Side::Right)], vertices);
        prop_assert_eq!(analysis::per_edge(&graph, &|_| {}), on_edges);
        let compact = graph.without_isolated_vertices();
        prop_assert_eq!(analysis::census(&graph, &|_| {}), analysis::census(&compact, &|_| {}));
        let bicliques = |graph| analysis::balanced_bicliques(graph, 3, 3, &|_| {});
        prop_assert_eq!(bicliques(&graph), bicliques(&compact));
    }

    #[test]
    fn labels_lead_to_their_vertices_in_a_graph_and_its_parts(
        edges in prop::collection::vec((prop::sample::select(&LABELS), prop::sample::select(&LABELS), any::<bool>()), 0..24),
    ) {
        let graph = Graph::from_labelled_edges(edges.iter().map(|&(left, right, negative)| (left, right, sign(negative)))).unwrap();
        for label in LABELS {
            let found = graph.vertex(Side::Left, label).map(|index| graph.label(Side::Left, index));
            prop_assert_eq!(found.as_deref(), edges.iter().any(|edge| edge.0 == label).then_some(label));
        }
        let is_negative = |edge: &Edge| edge.sign == Sign::Negative;
        let part = graph.subgraph(|edge| is_negative(&edge));
        prop_assert_eq!(part.shape(), graph.shape());
        prop_assert!(part.edges().eq(graph.edges().filter(is_negative)));
        let labelled = part.edges().map(|edge| (graph.label(Side::Left, edge.left), graph.label(Side::Right, edge.right), edge.sign));
        prop_assert_eq!(part.without_isolated_vertices(), Graph::from_labelled_edges(labelled).unwrap());
    }

    #[test]
    fn other_signs_give_the_graph_built_with_them(edges in any_edges(10)) {
        let resigned: Edges = edges.iter().map(|&(left, right, _)| (left, right, sign((left + right) % 3 == 0))).collect();
        let signs: Vec<_> = resigned.iter().map(|edge| edge.2).collect();
        prop_assert_eq!(graph(&edges).with_signs(&signs).unwrap(), graph(&resigned));
    }
}

#[test]
fn arrays_that_do_not_fit_are_errors() {
    let message = |graph: Result<Graph, GraphError>| graph.unwrap_err().to_string();
    let signs = [Sign::Positive; 2];
    let cases = [
        (
            Graph::from_arrays([2, 2], &[0, 2], &[0, 1], &signs),
            "left index 2, but only 2 left vertices",
        ),
        (
            Graph::from_arrays([2, 2], &[0], &[0], &signs),
            "2 signs where 1 are needed",
        ),
        (
            Graph::from_csr([1, 2], &[0, 2], &[0, 1 << 31], &signs),
            "right index 2147483648, but only 2 right vertices",
        ),
        (
            Graph::from_csr([2, 2], &[0, 2], &[0, 1], &signs),
            "2 offsets where 3 are needed",
        ),
        (
            graph(&complete(1, 3, |_, _| true)).with_signs(&signs),
            "2 signs where 3 are needed",
        ),
    ];
    for (graph, expected) in cases {
        assert_eq!(message(graph), expected);
    }
    for offsets in [[0, 3, 2], [1, 1, 2], [0, 1, 1]] {
        assert_eq!(
            Graph::from_csr([2, 2], &offsets, &[0, 1], &signs),
            Err(GraphError::BadOffsets)
        );
    }
    assert_eq!(
        Graph::from_indexed_edges([usize::MAX, 1], []),
        Err(GraphError::TooManyVertices)
    );
}
