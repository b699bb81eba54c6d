//! `bbc count`, and what all commands share: exit codes, streams and options.

mod support;

use serde_json::json;
use std::process::Stdio;
use support::*;

#[test]
fn the_example_gives_the_documented_json() {
    let mut json = run(&["count", EXAMPLE, "--json", "--threads", "3"]).json();
    assert!(json["seconds"]["read"].is_f64() && json["seconds"]["count"].is_f64());
    assert!(json["input"].is_object());
    json.as_object_mut()
        .unwrap()
        .retain(|key, _| !["seconds", "input", "vectors"].contains(&key.as_str()));
    let expected = json!({
        "graph": {"left": 6, "right": 8, "edges": 18, "negative_edges": 9},
        "butterflies": 8, "balanced": 6, "unbalanced": 2, "balanced_fraction": 0.75,
        "algorithm": "hybrid", "device": "cpu", "threads": 3,
    });
    assert_eq!(json, expected);
}

#[test]
fn the_table_groups_digits() {
    let complete: String = (0..200_000)
        .map(|edge| format!("{} {} 1\n", edge % 2, edge / 2))
        .collect();
    let run = run_with_stdin(&["count", "-"], complete);
    assert!(
        run.text().contains("balanced     4,999,950,000  100.00%"),
        "{run:?}"
    );
}

#[test]
fn without_butterflies_the_fraction_is_null() {
    let json = run_with_stdin(&["count", "-", "--json"], "a x +\na y -\n").json();
    assert_eq!(
        (&json["butterflies"], &json["balanced_fraction"]),
        (&json!(0), &json!(null))
    );
}

#[test]
fn every_algorithm_runs_by_its_name() {
    for (algorithms, device) in [
        (&["hybrid", "m-bbc", "bb2k", "sbclist++"][..], "cpu"),
        (&["g-hybrid", "g-bbc", "g-bbc++"], "emulator"),
    ] {
        for algorithm in algorithms {
            let run = run(&[
                "count",
                EXAMPLE,
                "--json",
                "--algorithm",
                algorithm,
                "--device",
                device,
            ]);
            assert_eq!(run.counts(), (6, 2));
            assert_eq!(
                (&run.json()["algorithm"], &run.json()["device"]),
                (&json!(algorithm), &json!(device))
            );
        }
        assert_eq!(
            run(&["count", EXAMPLE, "--json", "--device", device]).json()["algorithm"],
            algorithms[0]
        );
    }
}

#[test]
fn the_instruction_set_can_be_forced() {
    assert_eq!(
        run(&["count", EXAMPLE, "--json", "--vectors", "portable"]).json()["vectors"],
        "portable"
    );
    let by_environment = finish(
        bbc(&["count", EXAMPLE, "--json"]).env("BBC_VECTORS", "portable"),
        "",
    );
    assert_eq!(by_environment.json()["vectors"], "portable");
}

#[test]
fn shards_add_up_on_the_cpu_and_the_emulator() {
    let graph = run(&[
        "generate", "--left", "90", "--right", "300", "--edges", "3000",
    ])
    .stdout;
    let whole = run_with_stdin(&["count", "-", "--json"], &graph).counts();
    for device in ["cpu", "emulator"] {
        let parts = ["1/3", "2/3", "3/3"].map(|shard| {
            run_with_stdin(
                &["count", "-", "--json", "--device", device, "--shard", shard],
                &graph,
            )
            .counts()
        });
        assert!(parts.iter().all(|part| part.0 > 0), "{parts:?}");
        assert_eq!(
            parts
                .iter()
                .fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1)),
            whole
        );
    }
}

#[test]
fn the_profile_has_the_documented_counters() {
    let json = run(&[
        "count",
        EXAMPLE,
        "--json",
        "--device",
        "emulator",
        "-a",
        "g-bbc",
        "--profile",
    ])
    .json();
    for counter in [
        "warp_instructions",
        "longest_warp_instructions",
        "active_lane_fraction",
        "global_sectors",
        "global_atomics",
        "shared_atomics",
        "barriers",
    ] {
        assert!(
            json["profile"][counter].as_f64().unwrap() > 0.0,
            "{counter}"
        );
    }
    assert!(
        json["gpu"]["kernel_seconds"].is_null(),
        "an emulator has no GPU time"
    );
}

#[test]
fn bad_input_is_one_line_and_exit_1() {
    for (run, words) in [
        (
            run(&["count", "no-such-file.txt"]),
            &["no-such-file.txt"][..],
        ),
        (
            run_with_stdin(&["count", "-"], "a x 1\nb y -1\nc\nd z 1\n"),
            &["3"],
        ),
        (
            run_with_stdin(&["count", "-"], "# nothing here\n"),
            &["no edges"],
        ),
    ] {
        run.assert_fails(1, words);
        assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
    }
}

#[test]
fn bad_usage_is_exit_2() {
    for (options, word) in [
        (&["--algorithm", "fastest"][..], "fastest"),
        (&["--algorithm", "bb2k", "--device", "emulator"], "bb2k"),
        (&["--algorithm", "g-bbc", "--device", "cpu"], "g-bbc"),
        (&["--device", "tpu"], "cuda:N"),
        (&["--threads", "0"], "--threads"),
        (&["--shard", "0/4"], "from 1"),
        (&["--shard", "5/4"], "from 1"),
        (&["--profile"], "--device emulator"),
        (&["--multiprocessors", "8"], "--device emulator"),
        (
            &["--device", "emulator", "--multiprocessors", "0"],
            "1..=128",
        ),
        (&["--ptx", EXAMPLE], "--device"),
    ] {
        run(&[&["count", EXAMPLE], options].concat()).assert_fails(2, &[word]);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for command in [
        &["count", "-"][..],
        &["local", "-", "--per", "edge"],
        &["census", "-", "--json"],
    ] {
        let mut child = bbc(command)
            .arg("--quiet")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // Closed before the input ends, so before anything can be written.
        drop(child.stdout.take());
        let graph = run(&["generate", "--like", "se"]).stdout;
        std::io::Write::write_all(&mut child.stdin.take().unwrap(), graph.as_bytes()).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!(
            (ended.status.code(), &ended.stderr[..]),
            (Some(0), &[][..]),
            "{command:?}"
        );
    }
}
