//! Counting with little device memory.

use crate::{KERNELS, checked_run, emulated, generated, settings, try_run};
use bbc::{Algorithm, gpu::Error};

#[test]
fn the_grid_shrinks_to_the_memory_that_is_free() {
    // The graph takes about 130 kB, and the counters of each block 24 kB.
    let graph = generated(2000, 2000, 10_000, 0.0);
    let with_memory = |bytes| settings(|s| s.emulator_memory_bytes = Some(bytes));
    // Every block ends with two barriers of its own.
    let barriers = |bytes| {
        checked_run(Algorithm::GBbcPlusPlus, &graph, &with_memory(bytes))
            .profile
            .unwrap()
            .barriers
    };
    assert!(barriers(200_000) < barriers(1 << 30));

    for algorithm in KERNELS {
        let error = try_run(&emulated(algorithm, &with_memory(2000)), &graph).unwrap_err();
        assert!(
            matches!(error, Error::OutOfMemory(_)),
            "{algorithm}: {error}"
        );
        // The failure leaves nothing allocated.
        checked_run(algorithm, &graph, &with_memory(400_000));
    }
}

#[test]
fn hybrid_fits_wherever_the_papers_kernel_does() {
    let shapes = [
        (5, 6, 20, 0.0),
        (60, 2000, 20_000, 1.0),
        (1500, 1500, 6000, 2.0),
        (9000, 700, 10_000, 2.0),
    ];
    for (left, right, edges, skew) in shapes {
        let graph = generated(left, right, edges, skew);
        let with_memory = |bytes| settings(|s| s.emulator_memory_bytes = Some(bytes));
        let sizes: Vec<u64> = (0..1000).map(|units| 512 * units).collect();
        let too_small = sizes.partition_point(|&bytes| {
            try_run(
                &emulated(Algorithm::GBbcPlusPlus, &with_memory(bytes)),
                &graph,
            )
            .is_err()
        });
        checked_run(Algorithm::GHybrid, &graph, &with_memory(sizes[too_small]));
    }
}

#[test]
fn hybrid_counts_a_graph_that_is_larger_than_the_memory() {
    // One side's lists take 80 kB.
    let graph = generated(700, 900, 20_000, 1.0);
    let launches = |limit| {
        let limited = settings(|s| s.memory_limit = limit);
        checked_run(Algorithm::GHybrid, &graph, &limited).launches
    };
    assert!(launches(Some(40_000)) > 4 * launches(None));

    let counter = emulated(
        Algorithm::GHybrid,
        &settings(|s| s.memory_limit = Some(200)),
    );
    assert!(matches!(
        try_run(&counter, &graph),
        Err(Error::OutOfMemory(_))
    ));
}

#[test]
fn a_large_device_does_not_multiply_the_counters_for_spills() {
    // Counters for all ends in each of 216 blocks would take 100 MB. The hubs lead to far ends.
    let graph = generated(100_000, 100_000, 200_000, 1.2);
    let large = settings(|s| (s.emulator_multiprocessors, s.hub_tiles) = (Some(108), Some(0)));
    let run = checked_run(Algorithm::GHybrid, &graph, &large);
    let most = (32 << 20) + 24 * graph.edge_count() as u64;
    assert!(
        (run.uploaded_bytes..most).contains(&run.allocated_bytes),
        "{}",
        run.allocated_bytes
    );
    assert!((1..run.allocated_bytes).contains(&run.cleared_bytes));
}
