//! The options for reading a file, as the command takes and reports them.

mod support;

use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};
use std::io::Write;
use support::{Run, run, run_with_stdin};

/// Counts `file` from stdin, with `options` split at spaces.
fn count(file: impl AsRef<[u8]>, options: &str) -> Run {
    let args: Vec<_> = ["count", "-", "--json"]
        .into_iter()
        .chain(options.split_whitespace())
        .collect();
    run_with_stdin(&args, file)
}

/// Left, right, edges and negative edges.
fn sizes(json: &Value) -> [u64; 4] {
    ["left", "right", "edges", "negative_edges"].map(|key| json["graph"][key].as_u64().unwrap())
}

#[test]
fn the_fixtures_give_their_known_counts() {
    for (file, options, graph, counts) in [
        ("paper-figure-1.tsv", &[][..], [4, 4, 16, 3], (19, 17)),
        ("hash-inside-labels.tsv", &[], [3, 2, 6, 4], (1, 2)),
        ("same-ids-on-both-sides.txt", &[], [3, 2, 6, 3], (1, 2)),
        ("huge-and-padded-ids.csv", &[], [2, 2, 4, 2], (1, 0)),
        ("out.repeated-edges", &[], [3, 2, 6, 2], (1, 2)),
        (
            "netflix-blocks.txt",
            &["--positive-min", "4"],
            [2, 3, 6, 3],
            (1, 2),
        ),
        (
            "signed-matrix.csv",
            &["--zero", "drop"],
            [4, 3, 10, 3],
            (2, 5),
        ),
        ("signed-matrix.mtx", &[], [4, 3, 10, 3], (2, 5)),
        ("signed-matrix.net", &[], [4, 3, 10, 3], (2, 5)),
    ] {
        let run = run(&[
            &["count", &format!("tests/fixtures/{file}"), "--json"],
            options,
        ]
        .concat());
        assert_eq!(
            (sizes(&run.json()), run.counts()),
            (graph, counts),
            "{file}"
        );
        assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
    }
}

#[test]
fn stderr_and_json_say_how_the_file_was_understood() {
    let mut archive = GzEncoder::new(Vec::new(), Compression::fast());
    archive
        .write_all(b"when;who;vote;bill\n2;a;yea;x\n1;a;nay;x\n1;a;nay;y\n1;b;away;x\n1;b\n")
        .unwrap();
    let run = count(
        archive.finish().unwrap(),
        "--columns who,bill,vote,when --positive yea --negative nay --skip-bad-rows",
    );
    let mut input = run.json()["input"].take();
    let warnings = input["warnings"].take();
    let expected = json!({
        "format": "edge-list", "compression": "gzip", "archive": null, "member": null, "container": null,
        "encoding": "UTF-8", "delimiter": "semicolon",
        "columns": {
            "left": {"position": 2, "name": "who"}, "right": {"position": 4, "name": "bill"},
            "value": {"position": 3, "name": "vote"}, "time": {"position": 1, "name": "when"},
        },
        "sign_rule": "values \"yea\" are positive and \"nay\" negative",
        "header_rows": 1, "rows": 4, "dropped_rows": 1, "withdrawn_rows": 0, "bad_rows": 1,
        "duplicates": 1, "disagreeing_duplicates": 1, "warnings": null,
    });
    assert_eq!((input, sizes(&run.json())), (expected, [1, 2, 2, 1]));
    let notes: Vec<_> = run.stderr.lines().collect();
    for part in [
        "semicolon-separated",
        "left 2 (\"who\")",
        "1 header row",
        "dropped 1 row",
        "1 duplicate, of which 1 disagreed",
    ] {
        assert!(notes[0].contains(part), "{notes:?}");
    }
    assert_eq!(
        notes[1..],
        [format!("warning: {}", warnings[0].as_str().unwrap())]
    );
    assert!(notes[1].contains("line 6"));
}

#[test]
fn every_option_reaches_the_reader() {
    let numbers = "a x -2\na y 0\nb x 1\nb y -1\n";
    for (file, options, expected) in [
        (numbers, "--positive-min -1", [2, 2, 4, 1]),
        (numbers, "--positive-above -1", [2, 2, 4, 2]),
        (numbers, "--positive -1,0 --negative -2", [2, 2, 3, 1]),
        (numbers, "--unsigned", [2, 2, 4, 0]),
        (numbers, "--random-signs 0", [2, 2, 4, 4]),
        (numbers, "--zero drop", [2, 2, 3, 2]),
        (numbers, "--zero drop --random-signs 1", [2, 2, 3, 0]),
        (numbers, "--missing 1 --unsigned", [2, 2, 3, 0]),
        (numbers, "--zero negative", [2, 2, 4, 3]),
        (numbers, "--missing -2,0", [1, 2, 2, 1]),
        (numbers, "--unsigned --drop-labels b,y", [1, 1, 1, 0]),
        (numbers, "--columns 1+2,3 --strict", [4, 4, 4, 0]),
        (numbers, "--header 2", [1, 2, 2, 1]),
        (numbers, "--columns 3,1", [4, 2, 4, 0]),
        ("a x +\na y -\n", "--positive - --negative +", [1, 2, 2, 1]),
        ("a x 1\na x -1\n", "--duplicates first", [1, 1, 1, 0]),
        ("1 -1\n0 1\n", "--format matrix", [2, 2, 3, 1]),
        ("a-x\nb-x\n", "--delimiter -", [2, 1, 2, 0]),
        (
            "a;x;1,500\n",
            "--decimal-comma --positive-min 2",
            [1, 1, 1, 1],
        ),
        (
            "\"a x 1\n#b x 1\n",
            "--no-quotes --no-comments",
            [2, 1, 2, 0],
        ),
    ] {
        assert_eq!(sizes(&count(file, options).json()), expected, "{options}");
    }
    assert_eq!(
        count("a x 1\n", "--encoding koi8-r").json()["input"]["encoding"],
        "KOI8-R"
    );
}

#[test]
fn random_signs_follow_the_seed_and_not_the_threads() {
    let file: String = (0..4_000)
        .map(|row| format!("{} {}\n", row % 50, row / 50))
        .collect();
    let counts = |options| count(&file, &format!("--random-signs 0.7 {options}")).counts();
    assert_eq!(
        counts("--seed 1 --threads 1"),
        counts("--seed 1 --threads 5")
    );
    assert_ne!(counts("--seed 1"), counts("--seed 2"));
}

#[test]
fn contradictory_options_are_bad_usage() {
    for options in [
        "--unsigned --positive-min 4",
        "--positive-min 4 --positive-above 4",
        "--random-signs 0.5 --unsigned",
        "--random-signs 1.5",
        "--positive-min NaN",
        "--positive 1",
        "--negative 1",
        "--negative 1 --unsigned",
        "--positive 1 --negative 1.0",
        "--positive 1 --negative --unsigned",
        "--zero negative --unsigned",
        "--columns 1",
        "--columns 0,1",
        "--columns 1,1",
        "--columns 1,2 --format pajek",
        "--delimiter ab",
        "--encoding klingon",
        "--header maybe",
        "--duplicates sum",
        "--sides both",
        "--ignore-columns 3-2",
        "--ignore-columns 0",
        "--ignore-columns 1 --format pajek",
    ] {
        let run = count("a x 1\n", options);
        assert_eq!(
            (run.code, &*run.stdout),
            (Some(2), ""),
            "{options}: {run:?}"
        );
    }
}

#[test]
fn bad_input_is_one_line_that_says_where() {
    let run = count("a x 1\na y 1\nb x\n", "");
    run.assert_fails(1, &["stdin: line 3:", "\"b x\"", "--skip-bad-rows"]);
    assert_eq!(run.stderr.lines().count(), 1);
    count("", "").assert_fails(1, &["no edges"]);
    let ratings = "tests/fixtures/netflix-blocks.txt";
    support::run(&["count", ratings]).assert_fails(1, &[ratings, "line 2:", "--positive-min"]);
    support::run(&["count", "tests/fixtures"]).assert_fails(1, &["tests/fixtures"]);
}

#[test]
fn help_has_the_options_for_reading_before_those_for_kernels() {
    for command in ["count", "census", "verify", "bench"] {
        let help = run(&[command, "--help"]).stdout;
        let place = |flag| help.find(flag).unwrap();
        assert!(place("--columns <").max(place("--positive-min <")) < place("--ptx <"));
    }
}
