//! `--device cuda` through the real loading path, with the emulator standing in as `libcuda.so.1`.
#![cfg(target_os = "linux")]

mod support;

use serde_json::Value;
use std::{env, fs, os::unix::fs::symlink, path::Path};
use support::{EXAMPLE, Run, bbc, finish, repository, run, run_with_stdin};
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
    let use_of = |memory, overcommit| {
        let args = ["count", "-", "--device", "cuda", "--json"];
        let settings = [("MEMORY_BYTES", memory), ("OVERCOMMIT", overcommit)];
        let counted = run_on(&emulated_driver(), &settings, &args, graph.text());
        assert_eq!(counted.counts(), expected);
        ["waits", "allocated_bytes"].map(|name| counted.json()["gpu"][name].as_u64().unwrap())
    };
    assert_eq!(use_of("100000000", "0")[0], 1);
    let [waits, allocated] = use_of("100000", "0");
    assert!(waits > 1 && allocated <= 100_000);
    // Windows and WSL would grant more than the device has, and page it over the bus.
    assert_eq!(use_of("100000", "1"), [waits, allocated]);
}

#[test]
fn a_profile_has_times_on_a_gpu_and_modelled_cycles_on_the_emulator() {
    let driver = emulated_driver();
    for (device, heading) in [("cuda", "time by events"), ("emulator", "not a GPU's time")] {
        let args = ["count", EXAMPLE, "--device", device, "--profile", "--json"];
        let json = run_on(&driver, &[], &args, "").json();
        let kernels = json["gpu"]["kernels"].as_array().unwrap();
        let launches = kernels.iter().map(|row| row["launches"].as_u64().unwrap());
        assert_eq!(json["gpu"]["launches"], launches.sum::<u64>());
        for row in kernels {
            assert_eq!(row["seconds"].is_f64(), device == "cuda");
            assert_eq!(row["modelled_cycles"].is_u64(), device == "emulator");
        }
        assert_eq!(
            json["profile"]["modelled_cycles"].is_u64(),
            device == "emulator"
        );
        let text = run_on(&driver, &[], &args[..5], "");
        assert!(text.text().contains(heading), "{text:?}");
    }
}

#[test]
fn verify_blames_no_later_job_for_a_kernels_fault() {
    let ptx = fs::read_to_string(repository().join("kernels-gpu/kernels.ptx")).unwrap();
    let driver = emulated_driver();
    let faulty = driver.path().join("faulty.ptx");
    // The first barrier is that of G-BBC.
    fs::write(&faulty, ptx.replacen("bar.sync", "trap; bar.sync", 1)).unwrap();
    let cases = "--case=one-butterfly,hash-tables";
    let args = [
        "verify",
        "--device=cuda",
        "--json",
        cases,
        "--ptx",
        faulty.to_str().unwrap(),
    ];
    let verified = run_on(&driver, &[], &args, "");
    assert_eq!(verified.code, Some(1), "{verified:?}");
    let json: Value = serde_json::from_str(&verified.stdout).unwrap();
    let statuses = |case: usize| {
        let runs = json["cases"][case]["runs"].as_array().unwrap();
        Vec::from_iter(runs[4..].iter().map(|run| run["status"].as_str().unwrap()))
    };
    assert_eq!(statuses(0), ["ran", "failed", "skipped", "skipped"]);
    assert_eq!(statuses(1), ["skipped"]);
    assert_eq!(json["cases"][1]["verdict"], "unchecked");
    assert_eq!(json["verdict"], "failed");
}

#[test]
fn a_bad_device_is_quoted_without_its_control_characters() {
    let refused = run(&["count", EXAMPLE, "--device", "\u{9b}31m"]);
    assert_eq!(refused.code, Some(2));
    assert!(refused.stderr.contains(r"'\u{9b}31m'"), "{refused:?}");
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
