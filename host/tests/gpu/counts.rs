//! Every kernel gives the right count, whatever the graph, the schedule and the launch shape.

use crate::{KERNELS, checked_run, emulated, generated, settings, support::*, try_run};
use bbc::{Algorithm, Counts, Edge, Graph, Sign::Positive, gpu::Settings};
use proptest::{option, prelude::*, sample::select};

prop_compose! {
    fn any_settings(smallest_tile: u32)(
        schedule_seed in any::<u64>(),
        block_size in option::weighted(0.9, select(vec![32, 64, 96, 128, 160, 1024])),
        tile_size in option::weighted(0.9, prop_oneof![smallest_tile..80, 80..=6000u32]),
        max_blocks in option::weighted(0.9, 1..6u32),
        launch_wedges in option::weighted(0.3, 1000..50_000u64),
        hub_tiles in option::weighted(0.8, prop_oneof![Just(0), 0..4u32]),
        launch_tiles in option::weighted(0.5, 1..3u32),
        piece_edges in option::weighted(0.6, select(vec![32, 32, 64, 256])),
        spilled_ends in option::weighted(0.5, smallest_tile..10 * smallest_tile),
    ) -> Settings {
        let mut chosen = Settings::default();
        chosen.schedule_seed = schedule_seed;
        chosen.block_size = block_size;
        chosen.tile_size = tile_size;
        chosen.max_blocks = max_blocks;
        chosen.launch_wedges = launch_wedges;
        chosen.hub_tiles = hub_tiles;
        chosen.launch_tiles = launch_tiles;
        chosen.piece_edges = piece_edges;
        chosen.spilled_ends = spilled_ends;
        chosen
    }
}

/// Adds the PTX under test only now, so that a failing case does not print it.
fn with_ptx(mut chosen: Settings) -> Settings {
    chosen.ptx = settings(|_| {}).ptx;
    chosen
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn small_graphs_match_brute_force(edges in any_edges(40), chosen in any_settings(2)) {
        let (graph, settings) = (graph(&edges), with_ptx(chosen));
        let expected = brute_force(&graph);
        for algorithm in KERNELS {
            let (counts, _) = try_run(&emulated(algorithm, &settings), &graph).unwrap();
            prop_assert_eq!(counts, expected, "{}", algorithm);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 32, ..ProptestConfig::with_cases(12) })]

    #[test]
    fn skewed_graphs_match_the_cpu(
        sides in [200..1500u32, 200..1500],
        edges in 2000..8000u32,
        skew in 0.0..2.5,
        chosen in any_settings(50),
    ) {
        let (graph, settings) = (generated(sides[0], sides[1], edges, skew), with_ptx(chosen));
        for algorithm in KERNELS {
            checked_run(algorithm, &graph, &settings);
        }
    }
}

/// Both of the paper's kernels, and each half of `g-hybrid` by itself.
fn check_every_path(graph: &Graph) {
    let runs = KERNELS.map(|algorithm| (algorithm, 0));
    for (algorithm, tiles) in runs.into_iter().chain([(Algorithm::GHybrid, u32::MAX)]) {
        checked_run(algorithm, graph, &settings(|s| s.hub_tiles = Some(tiles)));
    }
}

#[test]
fn degrees_at_which_a_kernel_changes_course() {
    let cooperation = [31, 32, 512, 513];
    let counter_bits = [7, 8, 255, 256, 2048, 2049];
    for degree in cooperation.into_iter().chain(counter_bits) {
        // With equal signs a counter reaches the degree.
        check_every_path(&graph(&complete(3, degree, |_, _| false)));
        check_every_path(&graph(&complete(degree, 5, |l, r| (l * l + r) % 3 == 0)));
    }
}

#[test]
fn the_largest_pieces_fill_their_counters() {
    for degree in [32_768, 65_567] {
        let graph = graph(&complete(2, degree, |left, _| left == 0));
        for tiles in [0, 1] {
            let largest = settings(|s| (s.hub_tiles, s.piece_edges) = (Some(tiles), Some(32_768)));
            checked_run(Algorithm::GHybrid, &graph, &largest);
        }
    }
}

#[test]
fn vertices_without_edges() {
    let edges = generated(30, 40, 500, 1.0).edges().collect::<Vec<_>>();
    let spread = edges.iter().map(|edge| Edge {
        left: 3 * edge.left + 2,
        right: 2 * edge.right,
        ..*edge
    });
    check_every_path(&Graph::from_indexed_edges([100, 90], spread).unwrap());
    check_every_path(&Graph::from_indexed_edges([5, 7], []).unwrap());
}

#[test]
fn totals_past_32_bits() {
    let half = 66_000;
    let graph = graph(&complete(2, 2 * half, |left, right| {
        left == 0 && right < half
    }));
    let expected = Counts {
        balanced: half * (half - 1),
        unbalanced: half * half,
    };
    assert!(expected.balanced.min(expected.unbalanced) > 1 << 32);
    assert_eq!(bbc::count(&graph), expected);
    check_every_path(&graph);
}

#[test]
fn sides_that_end_around_a_tile_of_hubs() {
    for side in [511, 512, 513, 514, 1025] {
        let ring = (0..side)
            .flat_map(|l| [0, 1, 2, 5].map(|step| (l, (l + step) % side, sign(l * step % 3 == 1))));
        let graph = graph(&ring.collect());
        assert!(bbc::count(&graph).total() >= side);
        for tiles in 1..=3 {
            checked_run(
                Algorithm::GHybrid,
                &graph,
                &settings(|s| s.hub_tiles = Some(tiles)),
            );
        }
    }
}

#[test]
fn many_anchors_to_a_block_under_several_schedules() {
    let graph = generated(150, 200, 4000, 1.0);
    for (algorithm, seed) in KERNELS
        .into_iter()
        .flat_map(|kernel| (0..4).map(move |seed| (kernel, seed)))
    {
        let settings = settings(|s| {
            (s.schedule_seed, s.max_blocks, s.block_size) = (seed, Some(3), Some(128));
            (s.tile_size, s.hub_tiles) = (Some(32), Some(0));
        });
        checked_run(algorithm, &graph, &settings);
    }
}

#[test]
fn graphs_without_a_butterfly() {
    let path = (0..9)
        .map(|step: u64| (step / 2, step.div_ceil(2), Positive))
        .collect();
    for edges in [
        vec![],
        complete(1, 1, |_, _| true),
        complete(1, 40, |_, _| false),
        path,
    ] {
        check_every_path(&graph(&edges));
    }
}
