//! What the kernels spend, in operations that the emulator counts.

use crate::{checked_run, generated, profile, settings};
use bbc::{
    Algorithm::{self, GBbc, GBbcPlusPlus, GHybrid},
    Graph,
};

/// The modelled cycles on 30 multiprocessors, with 5,000 for each launch.
fn cycles(algorithm: Algorithm, graph: &Graph) -> u64 {
    let run = checked_run(
        algorithm,
        graph,
        &settings(|s| s.emulator_multiprocessors = Some(30)),
    );
    run.profile.unwrap().modelled_cycles + 5000 * run.launches
}

#[test]
fn hybrid_takes_fewer_modelled_cycles_than_either_of_the_papers_kernels() {
    for (graph, factor) in [
        (generated(150, 1000, 27_000, 1.2), 1.2),
        (generated(500, 1200, 60_000, 1.2), 1.8),
        (generated(4000, 100, 60_000, 2.0), 1.8),
        (generated(1000, 1000, 20_000, 0.0), 1.0),
        (generated(8000, 19_000, 44_000, 2.0), 1.3),
        (generated(3000, 30_000, 40_000, 1.0), 1.4),
    ] {
        let [hybrid, tiled, persistent] =
            [GHybrid, GBbc, GBbcPlusPlus].map(|kernel| cycles(kernel, &graph));
        assert!(
            hybrid as f64 * factor < tiled.min(persistent) as f64,
            "{hybrid} against {tiled} and {persistent} on {:?}",
            graph.shape()
        );
    }
}

#[test]
fn a_few_leftover_ranks_get_a_tile_and_not_a_pass() {
    let run = checked_run(
        GHybrid,
        &generated(515, 1200, 60_000, 0.5),
        &settings(|_| {}),
    );
    let names = Vec::from_iter(run.kernels.iter().map(|kernel| kernel.name));
    assert_eq!(names, ["g_hybrid_rows", "g_hybrid_tile"]);
}

#[test]
fn the_model_is_the_documented_one_and_the_rows_add_up_to_it() {
    let graph = generated(700, 800, 8000, 1.0);
    let run = checked_run(GHybrid, &graph, &settings(|s| s.hub_tiles = Some(1)));
    let rows = Vec::from_iter(run.kernels.iter().map(|kernel| kernel.profile.unwrap()));
    assert_eq!((rows.len(), run.launches), (5, 5));
    for row in &rows {
        let shared_out = 0.11 * row.warp_instructions as f64 + 1.65 * row.global_sectors as f64;
        let expected = 260.0 + 8.0 * row.longest_warp_instructions as f64 + shared_out / 4.0;
        assert!(
            (row.modelled_cycles as f64 - expected).abs() <= 1.0,
            "{row:?}"
        );
    }
    let sum: u64 = rows.iter().map(|row| row.modelled_cycles).sum();
    assert_eq!(sum, run.profile.unwrap().modelled_cycles);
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
    let one_tile = settings(|s| (s.hub_tiles, s.piece_edges) = (Some(1), Some(512)));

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
