//! Archives, workbooks, Parquet and JSON Lines. `fixtures/containers/make.py` wrote the files.

mod support;

use std::fs;
use support::{Run, repository, run, run_with_stdin};

const RATINGS: &str = "left,right,sign\nann,7,1\nann,8,-1\n\"bob, jr\",7,1\n\"bob, jr\",8,1\n";
const MATRIX: &str = "left,right,sign\na,x,1\na,y,-1\nb,y,1\nb,z,1\n";
const STARS: [&str; 2] = ["--positive-min", "4"];

fn path(name: &str) -> String {
    format!("tests/fixtures/containers/{name}")
}

fn bytes(name: &str) -> Vec<u8> {
    fs::read(repository().join(path(name))).unwrap()
}

fn edges(name: &str, options: &[&str]) -> Run {
    run(&[&["edges", &path(name)], options].concat())
}

fn piped(file: impl AsRef<[u8]>, options: &[&str]) -> Run {
    run_with_stdin(&[&["edges", "-"], options].concat(), file)
}

#[test]
fn every_container_gives_the_same_graph_from_a_file_and_from_a_pipe() {
    let codecs = ["none", "snappy", "gzip", "zstd", "lz4", "brotli"];
    let parquet = codecs.map(|codec| format!("ratings-{codec}.parquet"));
    let others = [
        "filtered.parquet",
        "ratings.jsonl",
        "ratings.xlsx",
        "movielens.zip",
        "parquet.zip",
        "konect.tar.bz2",
    ];
    for name in parquet.iter().map(String::as_str).chain(others) {
        for run in [edges(name, &STARS), piped(bytes(name), &STARS)] {
            assert_eq!(
                (run.text(), run.stderr.lines().count()),
                (RATINGS, 1),
                "{name}: {run:?}"
            );
        }
    }
    assert_eq!(edges("matrix.parquet", &[]).text(), MATRIX);
}

#[test]
fn the_json_names_the_wrappings() {
    for (name, expected) in [
        ("konect.tar.bz2", r#"["bzip2","tar","k/out.k",null]"#),
        ("parquet.zip", r#"[null,"zip","part-0","parquet"]"#),
        ("ratings.xlsx", r#"[null,null,"Sheet 2","xlsx"]"#),
    ] {
        let input = &edges(name, &["--unsigned", "--json"]).json()["input"];
        let found = ["compression", "archive", "member", "container"].map(|key| &input[key]);
        assert_eq!(serde_json::to_string(&found).unwrap(), expected);
    }
}

#[test]
fn members_are_listed_unless_one_is_plainly_the_data() {
    for (name, member, other) in [
        ("two-tables.zip", "a.csv.gz", "b.csv"),
        ("two-tables.tar.bz2", "a.csv", "b.csv"),
        ("large-first.tar.bz2", "a.csv", "b.csv"),
        ("two-sheets.xlsx", "Autumn", "Spring term"),
    ] {
        edges(name, &STARS).assert_fails(1, &["--member", other]);
        assert_eq!(
            edges(name, &["--member", member, STARS[0], STARS[1]]).text(),
            RATINGS
        );
        edges(name, &["--member", "c.csv"]).assert_fails(1, &["called \"c.csv\"", "--member"]);
    }
    assert_eq!(
        edges("two-sheets.xlsx", &["--member", "Spring term"]).text(),
        MATRIX
    );
    piped("a x 1\n", &["--member", "a"]).assert_fails(1, &["no archive"]);
}

#[test]
fn errors_name_the_member_and_the_row() {
    edges("ratings.xlsx", &[]).assert_fails(1, &["in \"Sheet 2\"", "line 4:", "--positive-min"]);
    edges("movielens.zip", &[]).assert_fails(1, &["in \"ml/ratings.csv\"", "line 2:"]);
    edges("ratings-none.parquet", &[]).assert_fails(1, &["line 1:", "\"4.5\""]);
}

#[test]
fn parquet_values_keep_their_meaning() {
    let by_amount = edges("types.parquet", &["--columns", "big,day,amount"]);
    let expected = "left,right,sign\n1,1969-12-31,1\n18446744073709551615,2024-01-31,-1\n";
    assert_eq!(by_amount.text(), expected);
    let lists = [
        "--columns",
        "big,day,about.liked",
        "--positive",
        "false",
        "--negative",
        "true",
    ];
    assert_eq!(edges("types.parquet", &lists).text(), expected);
    edges("types.parquet", &["--columns", "1,2"]).assert_fails(1, &["label is empty"]);
}

#[test]
fn json_lines_are_read_by_their_keys() {
    let file = concat!(
        r#"{"rating": 5, "text": "a\nb", "user": 123456789012345678901, "item": "\u00e9"}"#,
        "\n\n",
        r#"{"item": "x", "user": "007", "rating": 1.0, "tags": {"a": [1]}}"#,
        "\n",
    );
    let expected = "left,right,sign\n123456789012345678901,é,1\n007,x,-1\n";
    assert_eq!(piped(file, &STARS).text(), expected);
    assert_eq!(
        piped("[1, 2, -1]\n[1, 3, 1]\n", &[]).text(),
        "left,right,sign\n1,2,-1\n1,3,1\n"
    );

    let broken = format!("{file}{{\"user\": 1, \"item\n");
    piped(&broken, &STARS).assert_fails(1, &["line 4:", "JSON", "--skip-bad-rows"]);
    let skipped = piped(&broken, &["--skip-bad-rows", STARS[0], STARS[1]]);
    assert!(
        skipped.text() == expected && skipped.stderr.contains("line 4"),
        "{skipped:?}"
    );
    piped(format!("{file}{{\"user\": 1, \"item\": 2}}\n"), &STARS)
        .assert_fails(1, &["line 4:", "empty"]);

    let late = "{\"a\": 1, \"b\": 2}\n".repeat(5_000) + "{\"a\": 1, \"b\": 3, \"sign\": -1}\n";
    piped(late, &[]).assert_fails(1, &["line 5001:", "\"sign\""]);
    piped(r#"{"nodes": [], "links": []}"#, &[]).assert_fails(1, &["this is JSON"]);
}

#[test]
fn a_container_that_is_cut_short_or_damaged_is_never_read_in_part() {
    for name in [
        "movielens.zip",
        "konect.tar.bz2",
        "ratings.xlsx",
        "ratings-snappy.parquet",
    ] {
        let whole = bytes(name);
        for place in (1..8).map(|eighths| whole.len() * eighths / 8) {
            piped(&whole[..place], &STARS).assert_fails(1, &["truncated"]);
            let mut damaged = whole.clone();
            damaged[place] ^= 4;
            let run = piped(damaged, &STARS);
            let is_sound = run.stdout == RATINGS || (run.code == Some(1) && run.stdout.is_empty());
            assert!(
                is_sound && run.stderr.lines().count() == 1,
                "{name} at {place}: {run:?}"
            );
        }
    }
}

#[test]
fn what_passes_a_limit_is_refused() {
    for (name, limit) in [
        ("huge-page.parquet", "128 MiB"),
        ("huge-cell.xlsx", "1 MiB"),
        ("endless-line.zip", "16 MiB"),
    ] {
        edges(name, &[]).assert_fails(1, &["limit", limit]);
    }
}
