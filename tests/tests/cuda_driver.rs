//! `--device cuda` through the real loading path, with the emulator standing in as `libcuda.so.1`.
#![cfg(target_os = "linux")]

mod support;

use serde_json::Value;
use std::{env, fs, os::unix::fs::symlink, path::Path};
use support::{EXAMPLE, Run, bbc, finish, run, run_with_stdin};
use tempfile::{TempDir, tempdir};

/// A folder to search for libraries first, with `install` called on its `libcuda.so.1`.
fn driver_folder(install: impl FnOnce(&Path)) -> TempDir {
    let folder = tempdir().unwrap();
    install(&folder.path().join("libcuda.so.1"));
    folder
}

fn emulated_driver() -> TempDir {
    // Cargo builds a dependency's shared library beside the test binaries.
    let library = env::current_exe()
        .unwrap()
        .with_file_name("libbbc_libcuda.so");
    assert!(library.exists(), "{} was not built", library.display());
    driver_folder(|path| symlink(library, path).unwrap())
}

/// Hides any real driver as well, because the loader stops at the first file of that name.
fn unloadable_driver() -> TempDir {
    driver_folder(|path| fs::write(path, "").unwrap())
}

/// `settings` are `BBC_LIBCUDA_*` variables without that prefix.
fn run_on(driver: &TempDir, settings: &[(&str, &str)], args: &[&str], stdin: &str) -> Run {
    let mut command = bbc(args);
    command.env("LD_LIBRARY_PATH", driver.path());
    for (name, value) in settings {
        command.env(format!("BBC_LIBCUDA_{name}"), value);
    }
    finish(&mut command, stdin)
}

const COUNT: [&str; 5] = ["count", EXAMPLE, "--device", "cuda", "--json"];

fn count_with(setting: &str, value: &str) -> Run {
    run_on(&emulated_driver(), &[(setting, value)], &COUNT, "")
}

/// The first CUDA entry that `bbc devices` lists.
fn listed(driver: &TempDir, settings: &[(&str, &str)]) -> Value {
    let json = run_on(driver, settings, &["devices", "--json"], "").json();
    let is_cuda = |entry: &&Value| entry["device"].as_str().unwrap().starts_with("cuda");
    json["devices"]
        .as_array()
        .unwrap()
        .iter()
        .find(is_cuda)
        .unwrap()
        .clone()
}

#[test]
fn every_gpu_algorithm_agrees_with_the_cpu() {
    let graph = run(&[
        "generate", "--left", "150", "--right", "400", "--edges", "6000",
    ]);
    let expected = run_with_stdin(&["count", "-", "--json"], graph.text()).counts();
    assert!(expected.0 > 0 && expected.1 > 0);
    let driver = emulated_driver();
    for algorithm in ["g-bbc", "g-bbc++", "g-hybrid"] {
        for (multiprocessors, seed) in [("1", "1"), ("5", "2")] {
            let settings = [("MULTIPROCESSORS", multiprocessors), ("SEED", seed)];
            let args = ["count", "-", "--algorithm", algorithm, "--json"];
            let counted = run_on(&driver, &settings, &args, graph.text());
            assert_eq!(counted.counts(), expected, "{algorithm}");
            assert_eq!(counted.json()["device"], "cuda:0");
        }
    }
}

#[test]
fn hybrid_waits_once_and_works_in_batches_on_a_small_device() {
    let graph = run(&["generate", "--like", "se"]);
    let expected = run_with_stdin(&["count", "-", "--json"], graph.text()).counts();
    let waits = |memory| {
        let args = ["count", "-", "--device", "cuda", "--json"];
        let counted = run_on(
            &emulated_driver(),
            &[("MEMORY_BYTES", memory)],
            &args,
            graph.text(),
        );
        assert_eq!(counted.counts(), expected);
        counted.json()["gpu"]["waits"].as_u64().unwrap()
    };
    assert_eq!(waits("100000000"), 1);
    assert!(waits("100000") > 1);
}

#[test]
fn the_oldest_supported_driver_and_a_newer_gpu_both_count() {
    assert_eq!(count_with("DRIVER_VERSION", "11000").counts(), (6, 2));
    assert_eq!(count_with("COMPUTE_CAPABILITY", "12.0").counts(), (6, 2));
}

#[test]
fn no_driver() {
    run_on(&unloadable_driver(), &[], &COUNT, "")
        .assert_fails(1, &["no CUDA driver", "--device emulator"]);
}

#[test]
fn no_device() {
    count_with("FAIL", "cuInit=100").assert_fails(1, &["found no device", "--device emulator"]);
    let second = ["count", EXAMPLE, "--device", "cuda:1"];
    run_on(&emulated_driver(), &[], &second, "")
        .assert_fails(1, &["no device cuda:1", "bbc devices"]);
}

#[test]
fn driver_too_old() {
    count_with("DRIVER_VERSION", "10020").assert_fails(1, &["driver is too old", "10.2"]);
    count_with("FAIL", "cuModuleLoadDataEx=222").assert_fails(1, &["driver is too old", "222"]);
}

#[test]
fn driver_that_does_not_match_its_kernel_module() {
    count_with("FAIL", "cuInit=803").assert_fails(1, &["does not match", "803"]);
}

#[test]
fn gpu_too_old() {
    count_with("COMPUTE_CAPABILITY", "6.1")
        .assert_fails(1, &["is too old", "capability 6.1", "7.5"]);
}

#[test]
fn out_of_memory() {
    count_with("MEMORY_BYTES", "1024").assert_fails(1, &["out of memory", "--device cpu"]);
}

#[test]
fn failed_launch() {
    count_with("FAIL", "cuLaunchKernel=701").assert_fails(1, &["launch of kernel", "701"]);
    // A kernel's own fault comes back from the wait that follows its launch.
    count_with("FAIL", "cuEventSynchronize=700")
        .assert_fails(1, &["launch of kernel", "illegal memory"]);
}

#[test]
fn launch_stopped_by_a_watchdog() {
    let stopped = count_with("INSTRUCTION_LIMIT", "10");
    stopped.assert_fails(1, &["watchdog stopped kernel"]);
    assert!(stopped.stderr.contains("at PTX line"), "{stopped:?}");
}

#[test]
fn codes_that_cust_does_not_know_are_reported_as_they_came() {
    count_with("FAIL", "cuDevicePrimaryCtxRetain=46").assert_fails(1, &["error 46", "busy"]);
    count_with("FAIL", "cuMemcpyHtoD_v2=4321").assert_fails(1, &["cuMemcpyHtoD_v2", "error 4321"]);
}

#[test]
fn no_failed_call_goes_unnoticed() {
    for function in [
        "cuDriverGetVersion",
        "cuDeviceGetCount",
        "cuDeviceGet",
        "cuDeviceGetName",
        "cuDeviceGetAttribute",
        "cuCtxSetCurrent",
        "cuModuleLoadDataEx",
        "cuModuleGetFunction",
        "cuStreamCreateWithPriority",
        "cuEventCreate",
        "cuEventRecord",
        "cuMemAlloc_v2",
        "cuMemsetD8_v2",
        "cuMemcpyDtoH_v2",
        "cuOccupancyMaxActiveBlocksPerMultiprocessor",
    ] {
        count_with("FAIL", &format!("{function}=999")).assert_fails(1, &[function, "999"]);
    }
}

#[test]
fn devices_lists_what_the_driver_reports() {
    let settings = [
        ("MULTIPROCESSORS", "3"),
        ("COMPUTE_CAPABILITY", "8.6"),
        ("MEMORY_BYTES", "1000000"),
    ];
    let gpu = listed(&emulated_driver(), &settings);
    assert_eq!(gpu["device"], "cuda:0");
    assert_eq!(gpu["available"], true);
    assert_eq!(gpu["multiprocessors"], 3);
    assert_eq!(gpu["compute_capability"], "8.6");
    assert_eq!(gpu["memory_bytes"], 1_000_000);
}

#[test]
fn devices_says_why_cuda_is_unavailable() {
    let driver = emulated_driver();
    for (gpu, reason) in [
        (listed(&unloadable_driver(), &[]), "no CUDA driver"),
        (
            listed(&driver, &[("FAIL", "cuInit=100")]),
            "found no device",
        ),
        (
            listed(&driver, &[("DRIVER_VERSION", "10020")]),
            "driver is too old",
        ),
        (
            listed(&driver, &[("COMPUTE_CAPABILITY", "6.1")]),
            "compute capability 6.1",
        ),
    ] {
        assert_eq!(gpu["available"], false);
        assert!(
            gpu["description"].as_str().unwrap().contains(reason),
            "{gpu}"
        );
    }
}
