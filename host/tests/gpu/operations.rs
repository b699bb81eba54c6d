//! What the kernels spend, in operations that the emulator counts.

use crate::{checked_run, generated, profile, settings};
use bbc::{
    Algorithm::{GBbc, GBbcPlusPlus, GHybrid},
    Graph,
};

#[track_caller]
fn assert_hybrid_saves(graph: &Graph, instruction_factor: f64, sector_factor: f64) {
    let [paper, hybrid] =
        [GBbcPlusPlus, GHybrid].map(|kernel| profile(kernel, graph, &settings(|_| {})));
    assert!(
        hybrid.warp_instructions as f64 * instruction_factor <= paper.warp_instructions as f64
            && hybrid.global_sectors as f64 * sector_factor <= paper.global_sectors as f64,
        "{hybrid:?} against {paper:?}"
    );
}

#[test]
fn hybrid_spends_a_third_on_dense_skewed_graphs() {
    assert_hybrid_saves(&generated(500, 1200, 60_000, 1.2), 3.0, 3.0);
    assert_hybrid_saves(&generated(4000, 100, 60_000, 2.0), 3.0, 3.0);
    assert_hybrid_saves(&generated(1300, 1500, 70_000, 1.8), 3.0, 3.0);
}

#[test]
fn hybrid_saves_a_third_of_the_sectors_on_sparse_graphs() {
    assert_hybrid_saves(&generated(8000, 19_000, 44_000, 2.0), 1.0, 1.5);
    assert_hybrid_saves(&generated(3000, 3000, 30_000, 0.0), 1.0, 1.5);
    assert_hybrid_saves(&generated(3000, 30_000, 40_000, 1.0), 1.0, 1.5);
}

#[test]
fn hybrid_uploads_the_lists_once_and_waits_once() {
    for graph in [
        generated(1300, 1500, 40_000, 1.8),
        generated(8000, 19_000, 44_000, 2.5),
    ] {
        let vertices: usize = graph.shape().iter().sum();
        for tiles in [None, Some(0), Some(3)] {
            let uncut = settings(|s| {
                (s.hub_tiles, s.launch_tiles, s.launch_wedges) = (tiles, Some(2), Some(u64::MAX));
            });
            let run = checked_run(GHybrid, &graph, &uncut);
            assert!(run.uploaded_bytes as usize <= 8 * graph.edge_count() + 16 * vertices);
            assert!(run.waits == 1 && run.launches > 1, "{run:?}");
        }
    }
}

#[test]
fn giant_hubs_keep_a_large_device_busy() {
    let graph = generated(40, 20_000, 400_000, 0.0);
    for tiles in [None, Some(0)] {
        let large = settings(|s| (s.emulator_multiprocessors, s.hub_tiles) = (Some(108), tiles));
        let spent = profile(GHybrid, &graph, &large);
        assert!(
            spent.warp_instructions >= 1000 * spent.longest_warp_instructions,
            "{spent:?}"
        );
    }
}

#[test]
fn each_kernel_counts_where_its_design_says() {
    let graph = generated(100, 300, 30_000, 0.0);
    let wedges = 300 * (100 * 99 / 2);
    // A few atomics hand out tasks and gather the totals.
    let few = 1000;
    let one_tile = settings(|s| s.hub_tiles = Some(1));

    let tiled = profile(GBbc, &graph, &one_tile);
    assert!(
        tiled.shared_atomics == wedges && tiled.global_atomics < few,
        "{tiled:?}"
    );
    let persistent = profile(GBbcPlusPlus, &graph, &one_tile);
    assert!(
        (wedges..wedges + few).contains(&persistent.global_atomics),
        "{persistent:?}"
    );
    // One atomic lays out each edge, and none counts a wedge.
    let sliced = profile(GHybrid, &graph, &one_tile);
    assert!(
        sliced.shared_atomics == 0 && sliced.global_atomics < 30_000 + few,
        "{sliced:?}"
    );
}
