//! `bbc merge`.

mod support;

use serde_json::{Value, json};
use std::fs;
use support::{Run, run, run_with_stdin};

fn generated(seed: &str) -> String {
    let shape = ["--left", "700", "--right", "900", "--edges", "9000"];
    run(&[&["generate", "--seed", seed], &shape[..]].concat())
        .text()
        .into()
}

fn count(graph: &str, options: &[&str]) -> Value {
    run_with_stdin(&[&["count", "-", "--json"], options].concat(), graph).json()
}

/// Merges `results` from the files `0.json`, `1.json` and so on.
fn merge(results: &[&Value]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let mut args = vec!["merge".to_owned(), "--json".to_owned()];
    for (number, result) in results.iter().enumerate() {
        let path = folder.path().join(format!("{number}.json"));
        fs::write(&path, result.to_string()).unwrap();
        args.push(path.display().to_string());
    }
    run(&args.iter().map(String::as_str).collect::<Vec<_>>())
}

fn changed(result: &Value, pointer: &str, value: Value) -> Value {
    let mut result = result.clone();
    *result.pointer_mut(pointer).unwrap() = value;
    result
}

#[test]
fn shards_from_any_devices_in_any_order_give_the_whole_count() {
    let graph = generated("1");
    let whole = count(&graph, &[]);
    let [one, two, three] = [("1/3", "cpu"), ("2/3", "emulator"), ("3/3", "cpu")]
        .map(|(shard, device)| count(&graph, &["--shard", shard, "--device", device]));
    let merged = merge(&[&three, &one, &two]).json();
    for field in [
        "graph",
        "butterflies",
        "balanced",
        "unbalanced",
        "balanced_fraction",
    ] {
        assert_eq!(merged[field], whole[field], "{field}");
    }
    assert_eq!(
        (&merged["device"], &merged["shards"]),
        (&json!("cpu, emulator"), &json!(3))
    );

    let table = run_with_stdin(&["merge", "-"], format!("{one}\n{two}\n{three}"));
    assert!(
        table.text().contains("3 shards by hybrid, g-hybrid"),
        "{table:?}"
    );
    assert_eq!(merge(&[&whole]).json()["balanced"], whole["balanced"]);
}

#[test]
fn a_missing_repeated_or_foreign_share_is_refused() {
    let graph = generated("1");
    let [one, two] = ["1/2", "2/2"].map(|shard| count(&graph, &["--shard", shard]));
    merge(&[&one]).assert_fails(1, &["missing: 2/2"]);
    merge(&[&one, &two, &one]).assert_fails(1, &["1/2 is repeated", "0.json", "2.json"]);
    let of_many = changed(&one, "/shard/count", json!(u32::MAX));
    merge(&[&of_many]).assert_fails(1, &["missing: 2/4294967295", "and more"]);

    // Only the fingerprint can tell that another graph has the same size.
    let other_graph = count(&generated("2"), &["--shard", "2/2"]);
    for (foreign, reason) in [
        (
            changed(&other_graph, "/graph", one["graph"].clone()),
            "graphs differ",
        ),
        (count(&graph, &["--shard", "2/3"]), "1/2 and 2/3"),
        (count(&graph, &[]), "1/2 and 1/1"),
        (
            count(&graph, &["--shard", "2/2", "--algorithm", "m-bbc"]),
            "plans",
        ),
        (
            changed(&two, "/shard/fingerprint/version", json!("9.9.9")),
            "versions",
        ),
        (
            changed(&two, "/shard/fingerprint", Value::Null),
            "only one has a fingerprint",
        ),
    ] {
        merge(&[&one, &foreign]).assert_fails(1, &["0.json", "1.json", reason]);
    }
}

/// A shard as version 0.1.0 first wrote it.
fn without_fingerprint(index: u32, algorithm: &str, balanced: u64) -> Value {
    json!({
        "graph": {"left": 5, "right": 4, "edges": 18, "negative_edges": 7},
        "butterflies": balanced + 1, "balanced": balanced, "unbalanced": 1, "balanced_fraction": 0.5,
        "algorithm": algorithm, "device": "cpu", "shard": {"index": index, "count": 2},
        "threads": 2, "seconds": {"read": 0.5, "count": 0.25},
    })
}

#[test]
fn shards_without_a_fingerprint_add_up_exactly_within_one_algorithm() {
    let past_floats = (1 << 60) + 1;
    let one = without_fingerprint(1, "hybrid", past_floats);
    let merged = merge(&[&one, &without_fingerprint(2, "hybrid", 2)]);
    assert_eq!(merged.counts(), (past_floats + 2, 2));
    assert!(merged.stderr.contains("no fingerprint"), "{merged:?}");

    merge(&[&one, &without_fingerprint(2, "g-hybrid", 2)]).assert_fails(1, &["algorithms"]);
    merge(&[&one, &without_fingerprint(2, "hybrid", u64::MAX - 1)])
        .assert_fails(1, &["more butterflies than any graph"]);
}

#[test]
fn what_is_no_result_is_named() {
    let result = without_fingerprint(1, "hybrid", 2);
    for (text, reason) in [
        (String::new(), "is empty"),
        ("balanced 6".into(), "line 1"),
        ("{}".into(), "missing field"),
        (
            changed(&result, "/shard/index", json!(3)).to_string(),
            "3/2",
        ),
        (
            changed(&result, "/balanced", json!(9)).to_string(),
            "not its total",
        ),
    ] {
        run_with_stdin(&["merge", "-"], text).assert_fails(1, &["stdin", reason, "bbc count"]);
    }
    run(&["merge", "absent.json"]).assert_fails(1, &["cannot read absent.json"]);
}
