//! Every plan must be exact, not only those that the cost model happens to choose.

#[path = "../../../tests/support/mod.rs"]
mod support;

use super::*;
use crate::{
    analysis::{self, Census},
    cpu::{bb2k, simd::BitRow},
    generate::Shape,
};
use proptest::prelude::*;
use support::*;

fn schedules(ranked: &Ranked) -> Vec<Schedule> {
    let mut schedules = Vec::new();
    for tile_side in Side::BOTH {
        let all_tiles = ranked.ranking(tile_side).len().div_ceil(BitRow::BITS);
        for tiles in (0..=all_tiles).filter(|&tiles| tiles < 3 || tiles == all_tiles) {
            // Each priority comes with its own number of stripes.
            let centres = ranked.graph.vertex_count(tile_side.other());
            schedules.extend(Priority::ALL.into_iter().zip([1, 2, 5]).map(
                |(priority, stripes)| Schedule {
                    plan: Plan {
                        tile_side,
                        tiles,
                        priority,
                    },
                    stripe_len: centres.div_ceil(stripes),
                    tile_costs: vec![1.0; tiles],
                    pass_costs: [1.0; 2],
                },
            ));
        }
    }
    schedules
}

fn execute<const CLASSES: usize>(
    ranked: &Ranked,
    schedule: &Schedule,
    vectors: Vectors,
    shard: Shard,
) -> [WedgePairs<CLASSES>; 2] {
    simd::dispatch(
        vectors,
        Execution {
            ranked,
            schedule,
            shard,
            progress: &|_| {},
        },
    )
    .unwrap()
}

/// Checks the counts, whole and in shards, and that the census does not depend on the plan.
#[track_caller]
fn assert_plans(graph: &Graph, expected: Counts, keep: impl Fn(Plan) -> bool) {
    let ranked = Ranked::new(graph);
    let census = analysis::census(graph, &|_| {});
    assert_eq!(census.counts(), expected);
    for schedule in schedules(&ranked)
        .iter()
        .filter(|schedule| keep(schedule.plan))
    {
        let count =
            |vectors, shard| execute(&ranked, schedule, vectors, shard).map(|pairs| pairs.counts());
        for &vectors in Vectors::ALL.iter().filter(|vectors| vectors.is_supported()) {
            let context = (schedule.plan, vectors);
            assert_eq!(
                count(vectors, Shard::WHOLE).into_iter().sum::<Counts>(),
                expected,
                "{context:?}"
            );
            assert_eq!(
                Census::of(graph, &execute(&ranked, schedule, vectors, Shard::WHOLE)),
                census,
                "{context:?}"
            );
        }
        let shards =
            (1..=3).flat_map(|index| count(Vectors::best(), Shard::new(index, 3).unwrap()));
        assert_eq!(shards.sum::<Counts>(), expected, "{:?}", schedule.plan);
    }
}

fn by_buckets(graph: &Graph) -> Counts {
    bb2k::count(graph, Shard::WHOLE, &|_| {})
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn every_plan_agrees_with_brute_force(edges in any_edges(24)) {
        let graph = graph(&edges);
        assert_plans(&graph, brute_force(&graph), |_| true);
    }

    #[test]
    fn every_plan_gives_each_edge_its_butterflies(edges in any_edges(16)) {
        let graph = graph(&edges);
        let (_, expected) = local_by_brute_force(&graph);
        let ranked = Ranked::new(&graph);
        for schedule in schedules(&ranked).iter().filter(|schedule| schedule.plan.tiles == 0) {
            let found = OnEdges::count_by(&ranked, schedule, &|_| {});
            let found: Vec<_> = (0..graph.vertex_count(Side::Left)).flat_map(|left| found.at(Side::Left, left)).collect();
            prop_assert_eq!(&found, &expected, "{:?}", schedule.plan);
        }
    }
}

#[test]
fn sides_that_end_at_a_tile_edge() {
    for size in [511, 512, 513, 1025] {
        // Every vertex has a degree of two or more, so that all `size` of them are ranked.
        let mut edges = complete(size, 11, |left, right| (left * 7 + right * right) % 5 < 2);
        edges.retain(|&(left, right, _)| right < 2 || (left + right * right) % 3 != 0);
        let graph = graph(&edges);
        assert_eq!(Ranked::new(&graph).ranking(Side::Left).len(), size as usize);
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
fn the_cost_model_tiles_dense_graphs_but_not_sparse_ones() {
    let plan = |shape: Shape| {
        let graph = Shape { skew: 0.0, ..shape }.graph(0).unwrap();
        cost::cheapest(&Ranked::new(&graph), Some(Vectors::Avx2), Shard::WHOLE).plan
    };
    assert!(plan(Shape::new(600, 900, 200_000)).tiles > 0);
    assert_eq!(plan(Shape::new(40_000, 50_000, 150_000)).tiles, 0);
}
