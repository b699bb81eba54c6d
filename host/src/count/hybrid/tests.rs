//! Every plan must be exact, not only those that the costs happen to choose.

use super::{
    forced::{schedules, support::*},
    pairs::{BY_BALANCE, WedgePairs},
    schedule::Schedule,
    total::Prepared,
};
use crate::{
    Counts, Graph, Shard, Side, Sign, Vectors,
    analysis::{self, Census},
    count::{
        paper::bb2k,
        plan::{Plan, Priority, Ranked},
    },
    generate::Shape,
    runtime::Work,
};
use proptest::prelude::*;

fn execute<const CLASSES: usize>(
    graph: &Graph,
    schedule: &Schedule,
    work: &Work,
    shard: Shard,
) -> [WedgePairs<CLASSES>; 2] {
    let prepared = Prepared {
        rankings: Ranked::new(graph, &Work::silent()).into_rankings(),
        schedule: schedule.clone(),
        shard,
    };
    prepared.wedge_pairs(graph, work)
}

/// Checks the counts, whole and in shards, and that the census does not depend on the plan.
#[track_caller]
fn assert_plans(graph: &Graph, expected: Counts, keep: impl Fn(Plan) -> bool) {
    let census = analysis::census(graph, &|_| {});
    assert_eq!(census.counts(), expected);
    for schedule in schedules(&Ranked::new(graph, &Work::silent()), true)
        .iter()
        .filter(|schedule| keep(schedule.plan))
    {
        let count = |work: &Work, shard| -> Counts {
            let pairs = execute::<BY_BALANCE>(graph, schedule, work, shard);
            pairs.iter().map(WedgePairs::counts).sum()
        };
        for work in Work::on_each_instruction_set() {
            let (work, vectors) = (&work, work.instructions.vectors());
            assert_eq!(
                count(work, Shard::WHOLE),
                expected,
                "{schedule:?} {vectors}"
            );
            let by_signs = execute(graph, schedule, work, Shard::WHOLE);
            assert_eq!(
                Census::of(graph, &by_signs),
                census,
                "{schedule:?} {vectors}"
            );
        }
        if !schedule.after_tiles.cross_tiles.is_empty() {
            continue;
        }
        let shards = (1..=3).map(|index| count(&Work::silent(), Shard::new(index, 3).unwrap()));
        assert_eq!(shards.sum::<Counts>(), expected, "{schedule:?}");
    }
}

fn by_buckets(graph: &Graph) -> Counts {
    bb2k::count(graph, Shard::WHOLE, &Work::silent())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn every_plan_agrees_with_brute_force(edges in any_edges(24)) {
        let graph = graph(&edges);
        assert_plans(&graph, brute_force(&graph), |_| true);
    }

    #[test]
    fn vertices_without_edges_change_nothing(edges in any_edges(24), dropped in 1..5u32) {
        // With `dropped` at 1 no edge is left.
        let graph = graph(&edges).subgraph(|edge| edge.left % dropped != 0 && edge.right % 4 != dropped - 1);
        assert_plans(&graph, brute_force(&graph), |_| true);
    }
}

#[test]
fn sides_that_end_at_a_tile_edge() {
    for size in [511, 512, 513, 1025] {
        // Every vertex has a degree of two or more, so that all `size` of them are ranked.
        let mut edges = complete(size, 11, |left, right| (left * 7 + right * right) % 5 < 2);
        edges.retain(|&(left, right, _)| right < 2 || (left + right * right) % 3 != 0);
        let graph = graph(&edges);
        assert_eq!(
            Ranked::new(&graph, &Work::silent())
                .ranking(Side::Left)
                .len(),
            size as usize
        );
        assert_plans(&graph, brute_force(&graph), |_| true);
    }
}

#[test]
fn skewed_graphs_of_several_tiles() {
    for (seed, skew) in [(1, 0.0), (2, 1.2), (3, 2.5)] {
        let graph = Shape {
            skew,
            ..Shape::new(1_700, 2_300, 30_000)
        }
        .graph(seed)
        .unwrap();
        assert_plans(&graph, by_buckets(&graph), |_| true);
    }
}

#[test]
fn light_anchors_among_more_ends_than_the_cache_holds() {
    // A chain in which an even left vertex shares two neighbours with the next, and an odd one
    // shares one. Every third of those butterflies has a negative edge.
    const LEFTS: u64 = 200_000;
    let edges = (0..LEFTS).flat_map(|left| {
        let rights = (0..if left % 2 == 0 { 4 } else { 3 }).map(move |step| 2 * left + step);
        rights.map(move |right| (left, right, sign(left % 3 == 0 && right == 2 * left + 3)))
    });
    let graph = graph(&edges.collect());
    let expected = Counts {
        balanced: LEFTS / 2 - LEFTS.div_ceil(6),
        unbalanced: LEFTS.div_ceil(6),
    };
    assert_plans(&graph, expected, |plan| {
        plan.tiles == 0 && plan.tile_side == Side::Left
    });
}

#[test]
fn degrees_at_the_limits_of_each_counter_width() {
    for degree in [63, 64, 65, 255, 256, 257, 65_535, 65_536, 65_537] {
        // The third vertex disagrees with the others on one neighbour in four.
        let graph = graph(&complete(3, degree, |left, right| {
            left == 2 && right % 4 == 0
        }));
        let differing = degree.div_ceil(4);
        let unbalanced = 2 * differing * (degree - differing);
        let expected = Counts {
            balanced: 3 * degree * (degree - 1) / 2 - unbalanced,
            unbalanced,
        };
        // Ends on the large side would take its size squared.
        assert_plans(&graph, expected, |plan| {
            plan.tile_side == Side::Left && plan.priority != Priority::Side(Side::Right)
        });
    }
}

#[test]
fn shared_rows_in_several_stripes() {
    // Most centres reach a tile once or never, and there are several blocks of them.
    let graph = Shape::new(1_200, 40_000, 90_000).graph(4).unwrap();
    assert_plans(&graph, by_buckets(&graph), |plan| {
        plan.tile_side == Side::Left
            && plan.tiles > 0
            && plan.priority != Priority::Side(Side::Right)
    });
}

#[test]
fn heavy_anchors_in_stripes_and_a_huge_one_in_parts() {
    // Three hubs have most of the edges, and light anchors follow them.
    let mut edges = complete(3, 30_000, |left, right| (left + 1) * right % 7 < 2);
    let light = (3..900)
        .flat_map(|left| (0..9).map(move |step| (left, (left % 50 + 3_331 * step) % 30_000)));
    edges.extend(light.map(|(left, right)| (left, right, sign((left + right) % 3 == 0))));
    let graph = graph(&edges);
    let expected = by_buckets(&graph);
    on_threads(3, || {
        assert_plans(&graph, expected, |plan| {
            plan.tile_side == Side::Left && plan.priority != Priority::Side(Side::Right)
        });
    });
}

#[test]
fn the_costs_tile_dense_graphs_but_not_sparse_ones() {
    let plan = |shape: Shape| {
        let graph = Shape { skew: 0.0, ..shape }.graph(0).unwrap();
        Prepared::for_shard(&graph, Vectors::Avx2, Shard::WHOLE, &Work::silent())
            .schedule
            .plan
    };
    assert!(plan(Shape::new(600, 900, 200_000)).tiles > 0);
    assert_eq!(plan(Shape::new(40_000, 50_000, 150_000)).tiles, 0);
}

#[test]
fn neither_threads_nor_vectors_change_the_plan_of_a_shard() {
    let (mut threads_matter, mut vectors_matter) = (false, false);
    // Sixteen threads take these centres in one stripe, and fewer threads cannot.
    for (left, edges) in [(3_000, 280_000), (4_000, 380_000), (6_000, 550_000)] {
        let graph = Shape::new(left, 100_000, edges).graph(1).unwrap();
        let plans = |shard| {
            let plan = |&vectors| {
                Prepared::for_shard(&graph, vectors, shard, &Work::silent())
                    .schedule
                    .plan
            };
            [1, 16].map(|threads| {
                on_threads(threads, || Vec::from_iter(Vectors::ALL.iter().map(plan)))
            })
        };
        let sharded = plans(Shard::new(1, 2).unwrap()).concat();
        assert!(
            sharded.iter().all(|&plan| plan == sharded[0]),
            "{sharded:?}"
        );

        let [on_one, on_many] = plans(Shard::WHOLE);
        threads_matter |= on_one != on_many;
        vectors_matter |= on_many.iter().any(|&plan| plan != on_many[0]);
    }
    // The test has force only on graphs whose whole counts do depend on both.
    assert!(threads_matter && vectors_matter);
}

#[test]
fn one_preparation_serves_other_signs() {
    let graph = Shape::new(700, 900, 30_000).graph(1).unwrap();
    let prepared = Prepared::new(&graph, &Work::silent());
    let signs: Vec<Sign> = (0..graph.edge_count())
        .map(|edge| sign(edge % 7 < 3))
        .collect();
    let other = graph.with_signs(&signs).unwrap();
    let pairs = prepared.wedge_pairs::<BY_BALANCE>(&other, &Work::silent());
    assert_eq!(
        pairs.iter().map(WedgePairs::counts).sum::<Counts>(),
        by_buckets(&other)
    );
}
