//! Signs that are drawn at random.

use crate::*;

#[test]
fn random_signs_depend_only_on_the_seed_and_the_edge() {
    let rows: Vec<_> = (0..20_000)
        .map(|row| format!("{} w{} 5\n", row % 200, row / 200))
        .collect();
    let draw = |file: String, positive, seed| {
        read(file, &signs(Signs::Random { positive, seed }))
            .unwrap()
            .0
    };
    let graph = draw(rows.concat(), 0.7, 1);
    // Five standard deviations.
    assert!(graph.negative_edge_count().abs_diff(6_000) < 325);
    assert!(
        graph
            == draw(
                rows.iter()
                    .rev()
                    .chain(&rows[..99])
                    .map(String::as_str)
                    .collect(),
                0.7,
                1
            )
    );
    assert!(graph != draw(rows.concat(), 0.7, 2));
    let (all, part) = (
        edges_of(&graph),
        edges_of(&draw(rows[7_000..7_050].concat(), 0.7, 1)),
    );
    assert!(
        part.split(' ')
            .all(|edge| all.split(' ').any(|other| other == edge))
    );
    assert_eq!(
        [1.0, 0.0].map(|chance| draw(rows[..500].concat(), chance, 1).negative_edge_count()),
        [0, 500]
    );

    // Both sides' lists hold the signs, and they are independent: (1 + 0.4⁴) / 2 of all are balanced.
    let edges = graph.edges().map(|edge| {
        (
            graph.label(Side::Left, edge.left),
            graph.label(Side::Right, edge.right),
            edge.sign,
        )
    });
    assert!(graph == Graph::from_labelled_edges(edges).unwrap());
    let counts = bbc::count(&graph);
    assert!(
        (counts.balanced as f64 / (counts.balanced + counts.unbalanced) as f64 - 0.5128).abs()
            < 0.005
    );
}
