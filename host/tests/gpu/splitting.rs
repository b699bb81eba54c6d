//! Cutting a count into shards and into launches.

use crate::{KERNELS, checked_run, emulated, generated, settings, try_run};
use bbc::{Algorithm, Counter, Counts, Graph, Shard, gpu::Settings};
use std::{collections::HashSet, sync::Mutex};

/// Each shard's count and instructions.
fn shards(
    algorithm: Algorithm,
    graph: &Graph,
    count: u32,
    settings: &Settings,
) -> (Vec<Counts>, Vec<u64>) {
    let run = |index| {
        let counter = emulated(algorithm, settings).shard(Shard::new(index, count).unwrap());
        let (counts, run) = try_run(&counter, graph).unwrap();
        (counts, run.profile.unwrap().warp_instructions)
    };
    (1..=count).map(run).unzip()
}

#[test]
fn shards_add_up_and_hold_about_equal_work() {
    let graph = generated(900, 1100, 20_000, 1.5);
    for algorithm in KERNELS {
        let (counts, work) = shards(algorithm, &graph, 4, &settings(|s| s.max_blocks = Some(2)));
        assert_eq!(
            counts.into_iter().sum::<Counts>(),
            bbc::count(&graph),
            "{algorithm}"
        );
        let (least, most) = (work.iter().min().unwrap(), work.iter().max().unwrap());
        assert!(most * 10 < least * 12, "{algorithm}: {work:?}");
    }
}

#[test]
fn a_shard_ignores_the_device_and_the_threads() {
    let graph = generated(700, 600, 5000, 1.8);
    let small_device = settings(|s| {
        (s.block_size, s.tile_size, s.max_blocks) = (Some(64), Some(100), Some(3));
        (s.launch_wedges, s.emulator_memory_bytes) = (Some(5000), Some(1 << 20));
    });
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(5)
        .build()
        .unwrap();
    for algorithm in KERNELS {
        let (usual, _) = shards(algorithm, &graph, 3, &settings(|_| {}));
        let (other, _) = pool.install(|| shards(algorithm, &graph, 3, &small_device));
        assert_eq!(usual, other, "{algorithm}");
    }
}

#[test]
fn more_shards_than_anchors() {
    let graph = generated(4, 9, 30, 0.0);
    for algorithm in KERNELS {
        let (counts, _) = shards(algorithm, &graph, 11, &settings(|_| {}));
        assert_eq!(
            counts.into_iter().sum::<Counts>(),
            bbc::count(&graph),
            "{algorithm}"
        );
    }
}

#[test]
fn long_work_is_cut_into_launches_that_report_progress() {
    let graph = generated(700, 800, 8000, 1.0);
    let whole = settings(|s| {
        (s.max_blocks, s.hub_tiles, s.tile_size) = (Some(2), Some(1), Some(200));
        s.launch_wedges = Some(u64::MAX);
    });
    let mut bounded = whole.clone();
    bounded.launch_wedges = Some(2000);
    for algorithm in KERNELS {
        assert!(checked_run(algorithm, &graph, &whole).waits == 1);

        let reports = Mutex::new(Vec::new());
        let record = |done| reports.lock().unwrap().push(done);
        let counter = emulated(algorithm, &bounded).progress(&record);
        let (counts, run) = try_run(&counter, &graph).unwrap();
        assert_eq!(counts, bbc::count(&graph));
        let reports = reports.lock().unwrap();
        assert!(
            run.launches > 10 && reports.len() as u64 >= run.waits,
            "{algorithm}"
        );
        assert!(reports.is_sorted() && reports[0] < 0.5 && reports.last() == Some(&1.0));
    }
}

#[test]
fn a_count_may_start_while_another_waits_on_the_same_thread() {
    let (outer, inner) = (generated(60, 80, 900, 1.0), generated(10, 10, 50, 0.0));
    let bounded = settings(|s| (s.max_blocks, s.launch_wedges) = (Some(2), Some(5000)));
    let alone = checked_run(Algorithm::GBbcPlusPlus, &outer, &bounded);
    let other_seed = settings(|s| s.schedule_seed = 9);
    let count_inner = |_| drop(checked_run(Algorithm::GHybrid, &inner, &other_seed));
    let counter = emulated(Algorithm::GBbcPlusPlus, &bounded).progress(&count_inner);
    let (counts, nested) = try_run(&counter, &outer).unwrap();
    assert!(nested.launches > 1);
    assert_eq!(
        (counts, nested.profile),
        (bbc::count(&outer), alone.profile)
    );
}

#[test]
fn shards_of_the_cpu_and_a_gpu_add_up_in_any_mix() {
    let shapes = [
        (900, 1100, 20_000, 1.5),
        (8000, 19_000, 44_000, 2.5),
        (60, 900, 9000, 0.5),
    ];
    for (left, right, edges, skew) in shapes {
        let graph = generated(left, right, edges, skew);
        for shard in (1..=3).map(|index| Shard::new(index, 3).unwrap()) {
            let on_cpu = Counter::new().shard(shard);
            let on_gpu = emulated(Algorithm::GHybrid, &settings(|_| {})).shard(shard);
            let [cpu, gpu] = [on_cpu, on_gpu].map(|counter| {
                let counts = counter.count(&graph).unwrap().counts;
                (counts, counter.fingerprint(&graph).unwrap())
            });
            assert_eq!(cpu, gpu, "{shard} of {left} by {right}");
        }
    }
}

#[test]
fn a_fingerprint_tells_signs_and_plans_apart() {
    let graph = generated(900, 1100, 20_000, 1.5);
    let mut signs: Vec<_> = graph.edges().map(|edge| edge.sign).collect();
    let other = signs.iter().position(|&sign| sign != signs[0]).unwrap();
    signs.swap(0, other);
    let of = |algorithm, tiles, graph: &Graph| {
        let counter = emulated(algorithm, &settings(|s| s.hub_tiles = Some(tiles)));
        counter
            .shard(Shard::new(1, 2).unwrap())
            .fingerprint(graph)
            .unwrap()
    };
    let all = HashSet::from([
        of(Algorithm::GHybrid, 0, &graph),
        of(Algorithm::GHybrid, 0, &graph.with_signs(&signs).unwrap()),
        of(Algorithm::GHybrid, 1, &graph),
        of(Algorithm::GBbc, 0, &graph),
        of(Algorithm::GBbcPlusPlus, 0, &graph),
    ]);
    assert_eq!(all.len(), 5);
}
