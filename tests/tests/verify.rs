//! `bbc verify`, with sound kernels and with sabotaged ones.

mod support;

use serde_json::{Value, json};
use std::{fs, process::Stdio};
use support::*;
use tempfile::TempDir;

fn statuses(json: &Value) -> Vec<&str> {
    json["runs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|run| run["status"].as_str().unwrap())
        .collect()
}

/// A folder with `graph.txt`, and `faulty.ptx` in which G-BBC's first `from` has become `to`.
fn sabotage(from: &str, to: &str) -> TempDir {
    sabotage_kernel("g_bbc", from, to)
}

fn sabotage_kernel(name: &str, from: &str, to: &str) -> TempDir {
    let ptx = fs::read_to_string(repository().join("kernels-gpu/kernels.ptx")).unwrap();
    let (before, kernel) = ptx.split_at(ptx.find(&format!(".entry {name}(")).unwrap());
    assert!(kernel.contains(from));
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("faulty.ptx"),
        before.to_owned() + &kernel.replacen(from, to, 1),
    )
    .unwrap();
    let graph = run(&[
        "generate", "--left", "20", "--right", "30", "--edges", "250",
    ]);
    fs::write(folder.path().join("graph.txt"), graph.text()).unwrap();
    folder
}

fn run_faulty(folder: &TempDir, args: &[&str]) -> Run {
    finish(
        bbc(args)
            .args(["--device", "emulator", "--ptx", "faulty.ptx", "--json"])
            .current_dir(folder),
        "",
    )
}

#[test]
fn all_seven_agree_on_the_emulator() {
    let json = run(&["verify", EXAMPLE, "--device", "emulator", "--json"]).json();
    assert_eq!(
        (&json["verdict"], &json["balanced"]),
        (&json!("agree"), &json!(6))
    );
    assert_eq!(statuses(&json), ["ran"; 7]);
}

#[test]
fn skipped_algorithms_are_named_with_the_reason() {
    let graph = run(&[
        "generate", "--left", "1000", "--right", "1000", "--edges", "400000", "--skew", "0",
    ])
    .stdout;
    let run = run_with_stdin(&["verify", "-", "--time-limit", "1"], graph);
    let skipped = |name: &str, why| {
        run.text()
            .lines()
            .any(|line| line.starts_with("skipped") && line.contains(name) && line.contains(why))
    };
    assert!(
        skipped("sbclist++", "too slow") && skipped("g-bbc++", "unavailable"),
        "{run:?}"
    );
}

#[test]
fn one_algorithm_alone_is_no_verification() {
    let run = run(&["verify", EXAMPLE, "--time-limit", "0"]);
    assert_eq!(run.code, Some(1));
    assert!(
        run.stdout.contains("UNCHECKED") && run.stderr.contains("--time-limit"),
        "{run:?}"
    );
}

#[test]
fn a_wrong_kernel_exits_3_and_leaves_a_small_witness() {
    let folder = sabotage("atom.shared.add.u32", "atom.shared.max.u32");
    let run = run_faulty(&folder, &["verify", "graph.txt"]);
    assert_eq!(run.code, Some(3), "{run:?}");
    let json: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        json["mismatch"],
        json!({"algorithm": "g-bbc", "file": "bbc-mismatch.tsv", "edges": 4})
    );

    let on_cpu = finish(
        bbc(&["count", "bbc-mismatch.tsv", "--json"]).current_dir(&folder),
        "",
    );
    assert_ne!(
        run_faulty(&folder, &["count", "bbc-mismatch.tsv", "-a", "g-bbc"]).counts(),
        on_cpu.counts()
    );
    assert_eq!(
        run_faulty(
            &folder,
            &["bench", "graph.txt", "-a", "g-bbc", "--runs", "1"]
        )
        .code,
        Some(3)
    );
}

#[test]
fn a_faulting_kernel_is_a_failure_with_its_place() {
    let run = run_faulty(
        &sabotage("bar.sync", "trap; bar.sync"),
        &["verify", "graph.txt"],
    );
    assert_eq!(run.code, Some(1), "{run:?}");
    assert!(
        run.stderr.contains("g_bbc") && run.stderr.contains("line"),
        "{run:?}"
    );
    assert!(statuses(&serde_json::from_str(&run.stdout).unwrap()).contains(&"failed"));
}

#[test]
fn ptx_for_other_parameters_asks_for_a_rebuild() {
    let folder = sabotage("bar.sync", "bar.sync");
    let path = folder.path().join("faulty.ptx");
    let ptx = fs::read_to_string(&path).unwrap();
    fs::write(path, ptx.replace("// Layout: ", "// Layout: 0")).unwrap();
    for args in [&["verify"][..], &["count", "graph.txt"]] {
        run_faulty(&folder, args).assert_fails(1, &["rebuild", "parameters"]);
    }
}

fn report(run: &Run, code: i32) -> Value {
    assert_eq!(run.code, Some(code), "{run:?}");
    serde_json::from_str(&run.stdout).unwrap()
}

#[test]
fn without_a_device_the_built_in_cases_check_the_cpu_and_say_so() {
    let run = run(&["verify"]);
    let summary = run.text().lines().last().unwrap();
    assert!(
        summary.starts_with("OK") && summary.contains("No kernel ran"),
        "{run:?}"
    );
}

#[test]
fn the_report_names_device_driver_and_compiler() {
    let run = run(&["verify", "--device", "emulator", "--case", "one-butterfly"]);
    let ptx = fs::read_to_string(repository().join("kernels-gpu/kernels.ptx")).unwrap();
    let (_, compiler) = ptx.lines().next().unwrap().split_once(": ").unwrap();
    for words in [
        "PTX emulator",
        "for CUDA 13.9",
        compiler,
        "agree on 1 case.",
    ] {
        assert!(run.text().contains(words), "no {words:?} in {run:?}");
    }
}

#[test]
fn a_file_names_the_kernels_that_it_never_ran() {
    // Hub tiles take every wedge of a small, dense graph.
    let folder = sabotage_kernel("g_hybrid_wedges", "ld.param", "trap; ld.param");
    let dense = run(&[
        "generate", "--left", "60", "--right", "300", "--edges", "15000",
    ]);
    fs::write(folder.path().join("graph.txt"), dense.text()).unwrap();
    let json = run_faulty(&folder, &["verify", "graph.txt"]).json();
    let never_ran = json["never_ran"].as_array().unwrap();
    assert!(never_ran.contains(&json!("g_hybrid_wedges")) && !never_ran.contains(&json!("g_bbc")));
    for kernel in json["coverage"].as_array().unwrap() {
        assert_eq!(
            kernel["share"] == 0.0,
            never_ran.contains(&kernel["kernel"])
        );
    }
    let text = run_with_stdin(&["verify", "-", "--device", "emulator"], dense.text());
    let names = |line: &str| line.starts_with("Never ran") && line.contains("g_hybrid_wedges");
    assert!(text.text().lines().any(names), "{text:?}");

    let built_in = run_faulty(&folder, &["verify", "--case", "spills"]);
    assert_eq!(report(&built_in, 1)["verdict"], "failed");
    assert!(built_in.stderr.contains("g_hybrid_wedges"), "{built_in:?}");
}

#[test]
fn a_wrong_kernel_is_a_mismatch_on_a_built_in_case() {
    let folder = sabotage("atom.shared.add.u32", "atom.shared.max.u32");
    let json = report(
        &run_faulty(&folder, &["verify", "--case", "many-launches"]),
        3,
    );
    let runs = json["cases"][0]["runs"].as_array().unwrap();
    let wrong = runs
        .iter()
        .filter(|run| run["balanced"] != json["cases"][0]["balanced"]);
    assert_eq!(
        Vec::from_iter(wrong.map(|run| &run["algorithm"])),
        ["g-bbc"]
    );
    assert_eq!(json["verdict"], "mismatch");
}

/// G-BBC never gets past its first barrier. Gives the folder, and the words that name the place.
fn endless() -> (TempDir, [String; 2]) {
    let folder = sabotage("bar.sync", "stuck: bra stuck; bar.sync");
    let ptx = fs::read_to_string(folder.path().join("faulty.ptx")).unwrap();
    let line = ptx.lines().position(|line| line.contains("stuck")).unwrap() + 1;
    (folder, ["kernel g_bbc,".into(), format!("line {line}:")])
}

#[test]
fn an_endless_kernel_is_stopped_and_named() {
    let (folder, place) = endless();
    for graphs in [
        &["graph.txt", "--time-limit", "1"],
        &["--case", "one-butterfly", "--quiet"],
    ] {
        let run = run_faulty(&folder, &[&["verify"], &graphs[..]].concat());
        assert_eq!(report(&run, 1)["verdict"], "failed");
        assert!(
            place.iter().all(|words| run.stderr.contains(words)),
            "{run:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_endless_kernel_on_a_cuda_device_is_left_behind_and_named() {
    let (folder, place) = endless();
    let stand_in = std::env::current_exe()
        .unwrap()
        .with_file_name("libbbc_libcuda.so");
    std::os::unix::fs::symlink(stand_in, folder.path().join("libcuda.so.1")).unwrap();
    let mut command = bbc(&[
        "verify",
        "graph.txt",
        "--device",
        "cuda",
        "--ptx",
        "faulty.ptx",
    ]);
    command.args(["--time-limit", "1", "--threads", "1", "--json"]);
    command
        .current_dir(&folder)
        .env("LD_LIBRARY_PATH", folder.path());
    let run = finish(command.env("BBC_LIBCUDA_DRIVER_VERSION", "12040"), "");
    let json = report(&run, 1);
    assert_eq!(statuses(&json)[4..], ["ran", "failed", "skipped"]);
    assert_eq!(json["gpu"]["driver_version"], "12.4");
    assert!(
        place.iter().all(|words| run.stderr.contains(words)),
        "{run:?}"
    );
}

#[test]
fn the_verdict_wins_over_a_closed_pipe() {
    let code = |folder: &TempDir, args: &[&str]| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = bbc(args);
        command
            .args(["--device", "emulator", "--ptx", "faulty.ptx"])
            .current_dir(folder);
        command
            .stdout(writer)
            .stderr(Stdio::null())
            .status()
            .unwrap()
            .code()
    };
    let sound = sabotage("bar.sync", "bar.sync");
    let wrong = sabotage("atom.shared.add.u32", "atom.shared.max.u32");
    let trapping = sabotage("bar.sync", "trap; bar.sync");
    for args in [
        &["verify", "graph.txt", "--time-limit", "1"][..],
        &["verify", "--case", "many-launches", "--json"],
        &["bench", "graph.txt", "-a", "g-bbc", "--runs", "1"],
    ] {
        let codes = [&sound, &wrong, &trapping].map(|folder| code(folder, args));
        assert_eq!(codes, [0, 3, 1].map(Some), "{args:?}");
    }
}

#[test]
fn the_built_in_cases_reach_every_instruction() {
    let json = run(&["verify", "--device", "emulator", "--json"]).json();
    assert_eq!(
        (&json["verdict"], &json["never_ran"]),
        (&json!("agree"), &json!([]))
    );
    let ptx = fs::read_to_string(repository().join("kernels-gpu/kernels.ptx")).unwrap();
    let kernels = json["coverage"].as_array().unwrap();
    assert_eq!(kernels.len(), ptx.matches(".entry ").count());
    for kernel in kernels {
        assert_eq!(kernel["missed_lines"], json!([]), "{}", kernel["kernel"]);
    }
}

#[test]
fn a_census_with_wrong_new_signs_is_a_mismatch() {
    let folder = sabotage_kernel("g_hybrid_signs", "ld.param", "ret; ld.param");
    let json = report(
        &run_faulty(&folder, &["verify", "--case", "wedge-pieces"]),
        3,
    );
    let census = json["cases"][0]["runs"].as_array().unwrap().last().unwrap();
    assert_eq!(census["balanced"], json["cases"][0]["balanced"]);
    assert!(
        census["wrong_class"]
            .as_str()
            .unwrap()
            .contains("under new signs")
    );
}
