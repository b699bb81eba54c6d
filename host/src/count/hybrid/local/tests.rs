//! Local counts must be exact under every plan.

use super::{edges, vertices};
use crate::{
    Counts, Graph, Side,
    count::{
        hybrid::forced::{schedules, support::*},
        plan::{Plan, Priority, Ranked},
    },
    generate::Shape,
    runtime::Work,
};
use proptest::prelude::*;
use std::collections::HashMap;

/// The butterflies on the vertices of each side, and on the edges.
type Expected = ([Vec<Counts>; 2], Vec<Counts>);

#[track_caller]
fn assert_plans(graph: &Graph, (on_vertices, on_edges): Expected, keep: impl Fn(Plan) -> bool) {
    let ranked = &Ranked::new(graph, &Work::silent());
    for schedule in schedules(ranked, false)
        .into_iter()
        .filter(|schedule| keep(schedule.plan))
    {
        let schedule = &schedule;
        for work in Work::on_each_instruction_set() {
            let vectors = work.instructions.vectors();
            let found = edges::by_schedule(ranked, schedule, &work);
            assert!(found == on_edges, "edges, {schedule:?} {vectors}");
            for wanted in [[true, true], [true, false], [false, true]] {
                let found = vertices::by_schedule(ranked, schedule, wanted, &work);
                for (side, found) in found.iter().enumerate() {
                    let expected = if wanted[side] {
                        &on_vertices[side][..]
                    } else {
                        &[]
                    };
                    assert!(
                        found == expected,
                        "side {side} of {wanted:?}, {schedule:?} {vectors}"
                    );
                }
            }
        }
    }
}

/// For graphs too large to list: each wedge between left vertices looks up its pair in a map.
fn by_pairs(graph: &Graph) -> Expected {
    let mut wedges = Vec::new();
    for right in 0..graph.vertex_count(Side::Right) as u32 {
        for (left, sign) in graph.neighbours(Side::Right, right) {
            let others = graph
                .neighbours(Side::Right, right)
                .filter(|&(end, _)| end != left);
            wedges
                .extend(others.map(|(end, other)| (left, right, end, usize::from(sign != other))));
        }
    }
    let mut pairs = HashMap::<_, [u64; 2]>::new();
    for &(left, _, end, class) in &wedges {
        pairs.entry((left, end)).or_default()[class] += 1;
    }
    let mut cells = HashMap::<_, Counts>::new();
    for (left, right, end, class) in wedges {
        let (cell, pair) = (cells.entry((left, right)).or_default(), pairs[&(left, end)]);
        cell.balanced += pair[class] - 1;
        cell.unbalanced += pair[1 - class];
    }
    let mut on_vertices = graph.shape().map(|size| vec![Counts::default(); size]);
    let mut on_edges = Vec::new();
    for edge in graph.edges() {
        let counts = cells
            .get(&(edge.left, edge.right))
            .copied()
            .unwrap_or_default();
        on_vertices[0][edge.left as usize] += counts;
        on_vertices[1][edge.right as usize] += counts;
        on_edges.push(counts);
    }
    // A butterfly uses two edges of each of its vertices.
    for counts in on_vertices.iter_mut().flatten() {
        (counts.balanced, counts.unbalanced) = (counts.balanced / 2, counts.unbalanced / 2);
    }
    (on_vertices, on_edges)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(32))]

    #[test]
    fn every_plan_agrees_with_brute_force(edges in any_edges(16), dropped in 1..20u32) {
        // Some vertices lose all their edges, and with `dropped` at 1 all do.
        let graph = graph(&edges).subgraph(|edge| edge.left % dropped != 0 && edge.right != dropped);
        prop_assert_eq!(by_pairs(&graph), local_by_brute_force(&graph));
        assert_plans(&graph, local_by_brute_force(&graph), |_| true);
    }
}

#[test]
fn skewed_graphs_of_several_tiles() {
    for (seed, skew) in [(1, 0.0), (2, 1.5)] {
        let graph = Shape {
            skew,
            ..Shape::new(700, 1_200, 6_000)
        }
        .graph(seed)
        .unwrap();
        assert_plans(&graph, by_pairs(&graph), |_| true);
    }
}

#[test]
fn counters_of_two_and_three_digits() {
    for degree in [255, 256, 257, 65_536, 90_000] {
        let graph = graph(&complete(3, degree, |left, right| {
            left == 2 && right % 4 == 0
        }));
        // Ends on the large side would take its size squared.
        assert_plans(&graph, by_pairs(&graph), |plan| {
            plan.tile_side == Side::Left && plan.priority != Priority::Side(Side::Right)
        });
    }
}

#[test]
fn byte_sums_at_the_limit_of_their_lanes() {
    // Every pair has 255 wedges, and a centre has more anchors than one 16-bit sum takes.
    let (lefts, rights) = (600, 255);
    let graph = graph(&complete(lefts, rights, |_, _| false));
    let all = |count: u64, balanced| {
        vec![
            Counts {
                balanced,
                unbalanced: 0
            };
            count as usize
        ]
    };
    let on_edge = (lefts - 1) * (rights - 1);
    let on_vertices = [
        all(lefts, on_edge * rights / 2),
        all(rights, on_edge * lefts / 2),
    ];
    assert_plans(
        &graph,
        (on_vertices, all(lefts * rights, on_edge)),
        |plan| plan.tile_side == Side::Left && plan.tiles == 2 && plan.priority == Priority::Degree,
    );
}
