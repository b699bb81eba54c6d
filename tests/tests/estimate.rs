//! `bbc estimate`.

mod support;

use serde_json::{Value, json};
use std::{env, path::PathBuf};
use support::*;

fn graph() -> String {
    let shape = [
        "generate", "--left", "100", "--right", "300", "--edges", "15000",
    ];
    run(&shape).text().into()
}

/// The low bound, the value and the high bound.
fn bounds(result: &Value, name: &str) -> [f64; 3] {
    ["low", "value", "high"].map(|key| result["estimate"][name][key].as_f64().unwrap())
}

#[test]
fn json_has_intervals_and_none_of_the_keys_of_a_count() {
    let graph = graph();
    let exact = run_with_stdin(&["count", "-", "--json"], &graph).json();
    let run = run_with_stdin(
        &["estimate", "-", "--keep", "0.4", "--seed", "2", "--json"],
        &graph,
    );
    let result = run.json();
    for name in ["balanced", "unbalanced", "butterflies", "balanced_fraction"] {
        let ([low, value, high], truth) = (bounds(&result, name), exact[name].as_f64().unwrap());
        assert!(
            low < value && value < high && high < 1.4 * low,
            "{name} in {result}"
        );
        assert!((value - truth).abs() < high - low, "{name} in {result}");
        assert_eq!(result.get(name), None);
    }
    assert_eq!(result.get("graph"), None);
    assert_eq!([&result["exact"], &result["reliable"]], [false, true]);
    assert_eq!(
        [&result["sample"]["seed"], &result["input"]["rows"]],
        [2, 15_000]
    );
    assert!(!run.stderr.contains("warning"), "{run:?}");
}

#[test]
fn the_table_is_marked_and_rounded() {
    let run = run_with_stdin(&["estimate", "-", "--keep", "0.4"], graph());
    assert!(run.text().starts_with("An estimate, not an exact count\n"));
    let balanced = run
        .text()
        .lines()
        .find(|line| line.starts_with("balanced "))
        .unwrap();
    assert!(balanced.contains("about "), "{balanced}");
    assert_eq!(balanced.matches("0,000").count(), 3, "{balanced}");
}

#[test]
fn too_few_butterflies_are_said_to_be_too_few() {
    let table = run(&["estimate", EXAMPLE, "--keep", "0.5"]);
    assert_eq!(table.text().matches("too few to tell").count(), 4);
    assert!(!table.text().contains("about"));
    assert!(
        table
            .stderr
            .contains("warning: the sample has too few butterflies"),
        "{table:?}"
    );

    let empty = run(&["estimate", EXAMPLE, "--keep", "1e-6", "--json"]).json();
    assert_eq!(
        (&empty["sample"]["edges"], &empty["reliable"]),
        (&json!(0), &json!(false))
    );
    assert_eq!(
        empty["estimate"]["balanced_fraction"],
        json!({"value": null, "low": 0.0, "high": 1.0, "reliable": false})
    );
    assert!(
        empty["warnings"][0]
            .as_str()
            .unwrap()
            .contains("raise --keep")
    );
}

#[test]
fn a_bad_share_or_a_bad_row_is_an_error() {
    for keep in ["0", "-0.1", "10", "nan"] {
        run(&["estimate", EXAMPLE, "--keep", keep]).assert_fails(2, &["--keep", "such as 0.1"]);
    }
    let broken = graph() + "7\n";
    run_with_stdin(&["estimate", "-", "--keep", "0.001"], broken).assert_fails(1, &["15001"]);
}

#[test]
#[ignore = "needs BBC_DATA"]
fn intervals_hold_the_counts_of_real_graphs() {
    let folder = PathBuf::from(env::var_os("BBC_DATA").expect("BBC_DATA names the data folder"));
    for (name, keep, balanced, worst_error) in [
        ("house.txt", "0.3", 280_793_031.0, 0.1),
        ("bonanza.txt", "0.3", 641_108.0, 0.3),
    ] {
        let path = folder.join("real").join(name);
        let held = (0..200).filter(|seed: &u32| {
            let (path, seed) = (path.to_str().unwrap(), seed.to_string());
            let result = run(&["estimate", path, "--keep", keep, "--seed", &seed, "--json"]).json();
            let [low, value, high] = bounds(&result, "balanced");
            assert!(
                (value / balanced - 1.0).abs() < worst_error,
                "{name}: {result}"
            );
            (low..=high).contains(&balanced)
        });
        assert!(held.count() >= 180, "{name}");
    }
}
