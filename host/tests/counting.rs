//! The CPU algorithms against brute force, closed forms and invariants.

mod support;

use bbc::{
    Algorithm, CountError, Counter, Counts, Device, Edge, Graph, Shard, Side, Sign, Vectors,
    analysis, generate::Shape,
};
use proptest::prelude::*;
use std::sync::Mutex;
use support::*;

const ON_CPU: [Algorithm; 4] = [
    Algorithm::Hybrid,
    Algorithm::MBbc,
    Algorithm::Bb2k,
    Algorithm::SbcListPlusPlus,
];

/// Every algorithm, and `hybrid` on every instruction set of this processor.
fn counters() -> impl Iterator<Item = Counter<'static>> {
    let supported = Vectors::ALL.iter().filter(|vectors| vectors.is_supported());
    let algorithms = ON_CPU
        .into_iter()
        .map(|algorithm| Counter::new().algorithm(algorithm));
    algorithms.chain(supported.map(|&vectors| Counter::new().vectors(vectors)))
}

#[track_caller]
fn assert_all_count(graph: &Graph, expected: Counts) {
    for counter in counters() {
        let report = counter.count(graph).unwrap();
        assert_eq!(report.counts, expected, "{report:?}");
    }
}

fn skewed(seed: u64) -> Graph {
    let mut shape = Shape::new(700, 3_000, 40_000);
    shape.skew = 1.8;
    shape.graph(seed).unwrap()
}

proptest! {
    #[test]
    fn all_agree_with_brute_force(edges in any_edges(20)) {
        let graph = graph(&edges);
        assert_all_count(&graph, brute_force(&graph));
    }

    #[test]
    fn swapping_the_sides_changes_nothing(edges in any_edges(40)) {
        let swapped = edges.iter().map(|&(left, right, sign)| (right, left, sign)).collect();
        assert_all_count(&graph(&swapped), bbc::count(&graph(&edges)));
    }

    #[test]
    fn relabelling_changes_nothing(edges in any_edges(40).prop_shuffle(), salt: u64) {
        let rename = |id: u64| format!("v{}", (id ^ salt).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let renamed = edges.iter().map(|&(left, right, sign)| (rename(left), rename(right), sign));
        assert_all_count(&Graph::from_labelled_edges(renamed).unwrap(), bbc::count(&graph(&edges)));
    }

    #[test]
    fn flipping_the_signs_at_a_vertex_changes_nothing(edges in any_edges(40), vertex in 0..8u64, on_left: bool) {
        let flipped = edges.iter().map(|&(left, right, old)| {
            let flips = vertex == if on_left { left } else { right };
            (left, right, sign(flips != (old == Sign::Negative)))
        });
        assert_all_count(&graph(&flipped.collect()), bbc::count(&graph(&edges)));
    }

    #[test]
    fn shards_add_up_whatever_counts_each(edges in any_edges(30), shards in 1..9u32) {
        let graph = graph(&edges);
        let vectors: Vec<_> = Vectors::ALL.iter().filter(|vectors| vectors.is_supported()).collect();
        for algorithm in ON_CPU {
            let parts = (1..=shards).map(|index| {
                let counter = Counter::new().algorithm(algorithm).vectors(*vectors[index as usize % vectors.len()]);
                counter.shard(Shard::new(index, shards).unwrap()).count(&graph).unwrap().counts
            });
            prop_assert_eq!(parts.sum::<Counts>(), brute_force(&graph), "{}", algorithm);
        }
    }
}

#[test]
fn empty_graphs_and_stars_have_no_butterfly() {
    for (left, right) in [(0, 0), (1, 1), (1, 70_000), (70_000, 1)] {
        assert_all_count(
            &graph(&complete(left, right, |l, r| (l + r) % 3 == 0)),
            Counts::default(),
        );
    }
    assert_eq!(Counts::default().balanced_fraction(), None);
}

#[test]
fn vertices_without_edges_change_nothing() {
    let whole = graph(&complete(9, 12, |left, right| {
        (left + right * right) % 3 == 0
    }));
    let keeps: [fn(Edge) -> bool; 3] = [
        |_| false,
        |edge| edge.left % 4 != 0 && edge.right < 7,
        |edge| edge.left > 6,
    ];
    for keep in keeps {
        let graph = whole.subgraph(keep);
        assert_all_count(&graph, brute_force(&graph));
        let (on_vertices, on_edges) = local_by_brute_force(&graph);
        assert_eq!(analysis::per_edge(&graph, &|_| {}), on_edges);
        let found = analysis::per_vertex(&graph, &|_| {});
        assert_eq!(
            [Side::Left, Side::Right].map(|side| found.side(side)),
            on_vertices
        );
    }
}

#[test]
fn counters_pass_16_bits_and_totals_pass_32() {
    let all_positive = Counts {
        balanced: 4_999_950_000,
        unbalanced: 0,
    };
    assert_all_count(&graph(&complete(2, 100_000, |_, _| false)), all_positive);

    let halves = graph(&complete(140_000, 2, |left, right| {
        right == 1 && left % 2 == 1
    }));
    assert_all_count(
        &halves,
        Counts {
            balanced: 70_000 * 69_999,
            unbalanced: 70_000 * 70_000,
        },
    );
}

#[test]
fn the_thread_count_changes_nothing() {
    let graph = skewed(1);
    let expected = Counter::new()
        .algorithm(Algorithm::SbcListPlusPlus)
        .count(&graph)
        .unwrap()
        .counts;
    for threads in [1, 2, 7] {
        on_threads(threads, || assert_all_count(&graph, expected));
    }
}

#[test]
fn shards_on_different_thread_counts_add_up_and_are_alike() {
    let graph = skewed(2);
    let whole = bbc::count(&graph);
    for algorithm in [Algorithm::Hybrid, Algorithm::MBbc] {
        let parts = [1, 2, 3, 4].map(|index| {
            let counter = Counter::new()
                .algorithm(algorithm)
                .shard(Shard::new(index, 4).unwrap());
            on_threads(index as usize, || counter.count(&graph).unwrap().counts)
        });
        assert_eq!(parts.into_iter().sum::<Counts>(), whole);
        assert!(
            parts.iter().all(|part| part.total() > whole.total() / 5),
            "{parts:?}"
        );
    }
}

#[test]
fn progress_reaches_the_end() {
    let graph = skewed(3);
    for algorithm in ON_CPU {
        let seen = Mutex::new(Vec::new());
        let record = |done| seen.lock().unwrap().push(done);
        Counter::new()
            .algorithm(algorithm)
            .progress(&record)
            .count(&graph)
            .unwrap();
        let seen = seen.into_inner().unwrap();
        assert!(seen.len() > 4 && seen.iter().all(|done| (0.0..=1.0).contains(done)));
        assert!(seen.iter().any(|&done| done > 0.99), "{algorithm}");
    }
}

#[test]
fn an_algorithm_or_a_device_alone_implies_the_other() {
    let resolved = |counter: Counter| counter.resolve().unwrap();
    assert_eq!(resolved(Counter::new()), (Algorithm::Hybrid, Device::Cpu));
    assert_eq!(
        resolved(Counter::new().device(Device::Emulator)).0,
        Algorithm::GHybrid
    );
    assert_eq!(
        resolved(Counter::new().algorithm(Algorithm::GBbc)).1,
        Device::Cuda(0)
    );
    let mismatch = Counter::new()
        .algorithm(Algorithm::Bb2k)
        .device(Device::Emulator)
        .resolve();
    assert!(matches!(mismatch, Err(CountError::WrongDevice { .. })));
}
