//! Bad settings and bad kernels give an error that names the cause, on one line.

use crate::{KERNELS, checked_run, emulated, generated, settings, try_run};
use bbc::{
    Algorithm, Device,
    gpu::{self, Error, Settings},
};

fn failure(change: impl FnOnce(&mut Settings)) -> Error {
    let counter = emulated(Algorithm::GBbc, &settings(change));
    let error = try_run(&counter, &generated(50, 60, 900, 0.5)).unwrap_err();
    assert!(
        !error.is_unavailable() && !error.to_string().contains('\n'),
        "{error}"
    );
    error
}

#[test]
fn settings_out_of_range() {
    let changes: [fn(&mut Settings); 13] = [
        |s| s.block_size = Some(0),
        |s| s.block_size = Some(48),
        |s| s.block_size = Some(1056),
        |s| s.tile_size = Some(1),
        |s| s.tile_size = Some(6001),
        |s| s.max_blocks = Some(0),
        |s| s.launch_tiles = Some(0),
        |s| s.piece_edges = Some(16),
        |s| s.piece_edges = Some(100),
        |s| s.piece_edges = Some(65_536),
        |s| s.emulator_multiprocessors = Some(129),
        |s| s.launch_wedges = Some(0),
        |s| s.ptx = Some("\0".into()),
    ];
    for change in changes {
        assert!(matches!(failure(change), Error::BadSetting { .. }));
    }
}

#[test]
fn settings_at_their_limits() {
    let graph = generated(20, 30, 300, 0.5);
    let largest = settings(|s| {
        (s.block_size, s.tile_size, s.max_blocks) = (Some(1024), Some(6000), Some(u32::MAX));
        (s.launch_wedges, s.emulator_memory_bytes) = (Some(u64::MAX), Some(u64::MAX));
        s.hub_tiles = Some(0);
    });
    let smallest = settings(|s| {
        (s.block_size, s.tile_size, s.max_blocks) = (Some(32), Some(2), Some(1));
        (s.launch_wedges, s.hub_tiles) = (Some(1), Some(0));
    });
    for algorithm in KERNELS {
        checked_run(algorithm, &graph, &largest);
        checked_run(algorithm, &graph, &smallest);
    }
}

#[test]
fn ptx_that_does_not_compile_or_lacks_the_kernel() {
    for ptx in [
        "not PTX".into(),
        bbc_kernels::PTX.replace("g_bbc", "renamed"),
    ] {
        let error = failure(|s| s.ptx = Some(ptx));
        assert!(matches!(error, Error::BadPtx(_)), "{error}");
    }
}

#[test]
fn ptx_for_other_parameters_is_refused() {
    let ptx = bbc_kernels::PTX.replace(bbc_kernels::LAYOUT_HASH, "0123456789abcdef");
    let error = failure(|s| s.ptx = Some(ptx));
    assert!(error == Error::StalePtx && error.to_string().contains("rebuild"));
}

#[test]
fn a_block_is_no_larger_than_the_loaded_kernel_allows() {
    let ptx = bbc_kernels::PTX.replace(".maxntid 1024", ".maxntid 96");
    assert_ne!(ptx, bbc_kernels::PTX);
    let limited = settings(|s| (s.ptx, s.block_size) = (Some(ptx), Some(1024)));
    for algorithm in KERNELS {
        checked_run(algorithm, &generated(50, 60, 900, 0.5), &limited);
    }
}

#[test]
fn a_program_words_the_remedies_in_its_own_way() {
    let message = Error::NoDriver("--device cpu".into()).worded(&|device| format!("<{device}>"));
    for words in ["(--device cpu)", "use <cpu>", "or <emulator>"] {
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_kernel_without_its_barriers_is_stopped_and_located() {
    let lines = bbc_kernels::PTX
        .lines()
        .filter(|line| !line.contains("bar.sync"));
    let error = failure(|s| s.ptx = Some(lines.collect::<Vec<_>>().join("\n")));
    let Error::Fault(text) = &error else {
        panic!("{error}")
    };
    assert!(
        text.contains("kernel g_bbc") && text.contains("PTX line"),
        "{text}"
    );
}

#[test]
fn an_absent_cuda_device_is_unavailable_on_any_machine() {
    let counter = emulated(Algorithm::GHybrid, &Settings::default()).device(Device::Cuda(u32::MAX));
    let error = try_run(&counter, &generated(3, 3, 9, 0.0)).unwrap_err();
    assert!(error.is_unavailable(), "{error}");
    if matches!(error, Error::NoDriver(_)) {
        assert!(error.to_string().contains("--device emulator"));
        assert_eq!(gpu::devices(), Err(error));
    }
}

#[test]
fn the_emulator_describes_itself_and_claims_no_time() {
    let info = gpu::emulator();
    assert_eq!(
        (info.device, info.compute_capability, info.problem),
        (Device::Emulator, (7, 5), None)
    );
    let run = checked_run(
        Algorithm::GHybrid,
        &generated(3, 3, 9, 0.0),
        &settings(|_| {}),
    );
    assert_eq!((run.device_name, run.kernel_seconds), (info.name, None));
    assert!(!gpu::ptx_compiler().is_empty() && !gpu::ptx_compiler().starts_with('/'));
}
