//! Tip numbers, wing numbers and the bitruss against their definitions and closed forms.

mod peel_definitions;

use bbc::{
    Cancel, Cancelled, Graph, Progress, Side, Sign, analysis,
    peel::{self, Butterflies},
};
use peel_definitions::*;
use proptest::prelude::*;
use std::sync::Mutex;

const SILENT: Progress = &|_| {};
const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// Checks in whole numbers that `found` is a part of `graph` and a (k, percent / 100)-bitruss.
#[track_caller]
fn assert_is_bitruss(graph: &Graph, found: &Graph, k: u64, percent: u64) {
    for (edge, counts) in found.edges().zip(analysis::per_edge(found, SILENT)) {
        assert_eq!(graph.sign(edge.left, edge.right), Some(edge.sign));
        assert!(counts.total() >= k, "{counts:?}");
        assert!(
            100 * counts.unbalanced <= percent * counts.total(),
            "{counts:?}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn numbers_follow_their_definitions(edges in any_edges(10)) {
        let graph = graph(&edges);
        for by in BOTH_KINDS {
            prop_assert_eq!(peel::wings(&graph, by, SILENT), wings_by_definition(&graph, by));
            for side in SIDES {
                let tips = peel::tips(&graph, side, by, SILENT);
                prop_assert_eq!(tips, tips_by_definition(&graph, side, by));
            }
        }
    }

    #[test]
    fn a_bitruss_meets_its_demand(edges in any_edges(10), k in 0..12u64, percent in 0..=100u64) {
        let graph = graph(&edges);
        let found = peel::bitruss(&graph, k, percent as f64 / 100.0, SILENT).unwrap();
        prop_assert_eq!(analysis::per_edge(&found, SILENT), local_by_brute_force(&found).1);
        assert_is_bitruss(&graph, &found, k, percent);
    }

    #[test]
    fn a_bitruss_that_allows_any_share_is_the_wing(edges in any_edges(10), k in 0..12u64) {
        let graph = graph(&edges);
        let mut wings = wings_by_definition(&graph, Butterflies::All).into_iter();
        let wing = graph.subgraph(|_| wings.next().unwrap() >= k);
        prop_assert_eq!(peel::bitruss(&graph, k, 1.0, SILENT).unwrap(), wing);
    }
}

#[test]
fn complete_graphs_have_their_closed_forms() {
    // The second has more common neighbours than 16 bits hold, and tip numbers past 32 bits.
    for (left, right) in [(60, 70), (3, 70_000)] {
        // Signs that follow the vertices leave every butterfly balanced.
        let graph = graph(&complete(left, right, |l, r| (l + r) % 2 == 1));
        for by in BOTH_KINDS {
            let wings = peel::wings(&graph, by, SILENT);
            assert!(wings == vec![(left - 1) * (right - 1); graph.edge_count()]);
            for (side, own, other) in [(Side::Left, left, right), (Side::Right, right, left)] {
                let tip = (own - 1) * other * (other - 1) / 2;
                assert!(peel::tips(&graph, side, by, SILENT) == vec![tip; own as usize]);
            }
        }
    }
}

#[test]
fn vertices_and_graphs_without_edges_have_zeros() {
    let whole = graph(&complete(3, 3, |_, _| false));
    let part = whole.subgraph(|edge| edge.left != 1 && edge.right != 0);
    assert_eq!(
        peel::tips(&part, Side::Left, Butterflies::All, SILENT),
        [1, 0, 1]
    );
    assert_eq!(
        peel::tips(&part, Side::Right, Butterflies::All, SILENT),
        [0, 1, 1]
    );
    assert_eq!(peel::wings(&part, Butterflies::All, SILENT), [1; 4]);
    for empty in [whole.subgraph(|_| false), graph(&Vec::new())] {
        let zeros = vec![0; empty.vertex_count(Side::Left)];
        assert_eq!(
            peel::tips(&empty, Side::Left, Butterflies::All, SILENT),
            zeros
        );
        assert!(peel::wings(&empty, Butterflies::All, SILENT).is_empty());
        assert_eq!(peel::bitruss(&empty, 1, 0.5, SILENT).unwrap(), empty);
    }
}

#[test]
fn results_are_the_same_on_any_threads() {
    let graph = skewed(1_500, 1_200, 25_000, 1.5);
    let results = |threads| {
        on_threads(threads, || {
            let by = Butterflies::Balanced;
            let tips = SIDES.map(|side| peel::tips(&graph, side, by, SILENT));
            let bitruss = peel::bitruss(&graph, 5, 0.45, SILENT).unwrap();
            (tips, peel::wings(&graph, by, SILENT), bitruss)
        })
    };
    let alone = results(1);
    assert_is_bitruss(&graph, &alone.2, 5, 45);
    assert!(alone == results(2) && alone == results(7));
}

#[test]
fn a_bitruss_finds_two_camps_among_noise() {
    // There are enough butterflies for batches. Every edge but the noise is in the largest bitruss.
    let is_noise =
        |l: u64, r: u64| (31 * l + 17 * r + l * r).is_multiple_of(11) && l % 11 != 5 && r % 11 != 2;
    let graph = graph(&complete(90, 110, |l, r| {
        ((l + r) % 2 == 1) != is_noise(l, r)
    }));
    let found = peel::bitruss(&graph, 20, 0.0, SILENT).unwrap();
    let camps = graph.subgraph(|edge| !is_noise(edge.left.into(), edge.right.into()));
    assert!(camps.edge_count() < graph.edge_count() && found == camps);
}

#[test]
fn a_share_of_exactly_epsilon_passes() {
    // Two vertices agree on 30 neighbours and differ on 30, so each edge has 30 of 59 unbalanced.
    let graph = graph(&complete(2, 60, |l, r| l == 1 && r < 30));
    assert_eq!(
        peel::bitruss(&graph, 59, 30.0 / 59.0, SILENT).unwrap(),
        graph
    );
    assert_eq!(
        peel::bitruss(&graph, 59, 0.508, SILENT)
            .unwrap()
            .edge_count(),
        0
    );
}

#[test]
fn epsilon_must_be_a_share() {
    let graph = graph(&vec![(0, 0, Sign::Positive)]);
    for epsilon in [-0.1, 1.5, f64::NAN] {
        let error = peel::bitruss(&graph, 1, epsilon, SILENT).unwrap_err();
        assert!(error.to_string().contains("from 0 to 1"));
    }
}

#[test]
fn progress_rises_to_the_end_and_work_can_be_cancelled() {
    let graph = skewed(200, 300, 6_000, 1.0);
    let jobs: [&(dyn Fn(Progress) + Sync); 3] = [
        &|progress| drop(peel::tips(&graph, Side::Left, Butterflies::All, progress)),
        &|progress| drop(peel::wings(&graph, Butterflies::All, progress)),
        &|progress| drop(peel::bitruss(&graph, 20, 0.3, progress)),
    ];
    for job in jobs {
        let reports = Mutex::new(Vec::new());
        on_threads(1, || job(&|done| reports.lock().unwrap().push(done)));
        let reports = reports.into_inner().unwrap();
        assert!(reports.is_sorted() && reports.last() == Some(&1.0));

        let (cancel, furthest) = (Cancel::new(), Mutex::new(0.0));
        let stop_early = |done: f64| {
            *furthest.lock().unwrap() = done;
            if done > 0.1 {
                cancel.cancel();
            }
        };
        assert_eq!(cancel.run(&stop_early, job), Err(Cancelled));
        assert!(furthest.into_inner().unwrap() < 1.0);
    }
}
