//! Archives, workbooks, Parquet and JSON. `fixtures/containers/make.py` wrote the files.

mod support;

use bbc::read::{self, Options, Signs, Summary};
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
    edges("types.parquet", &["--columns", "1,2"]).assert_fails(1, &["nested list"]);
}

#[test]
fn parquet_labels_are_written_as_their_writer_shows_them() {
    let wide = format!("-{}.25", "9".repeat(45));
    for (column, first, second) in [
        ("price", "12.50", "-0.05"),
        ("wide", &wide, "1361129467683753853853498429727072845824.00"),
        ("day", "9999-12-31", "0001-01-01"),
        ("id", "0x2061", "0x00ff"),
        (
            "moment",
            "9999-12-31T23:00:00",
            "1970-01-01T00:00:00.000005",
        ),
    ] {
        let run = edges(
            "values.parquet",
            &["--columns", &format!("one,{column},sign")],
        );
        let rows = run.text().replace('\'', "");
        let has = |label, sign| rows.contains(&format!("\na,{label},{sign}\n"));
        assert!(has(first, 1) && has(second, -1), "{run:?}");
    }
    assert_eq!(
        edges("nanoseconds.parquet", &[]).text(),
        "left,right,sign\n1,2,-1\n"
    );
    assert_eq!(
        edges("range-index.parquet", &["--format", "matrix"]).text(),
        MATRIX.replace("a,", "10,").replace("b,", "12,")
    );
}

#[test]
fn parquet_of_any_layout_gives_the_graph_of_its_csv_in_pieces_of_any_size() {
    let row = |row: i32| {
        let user = if row < 1500 { row % 13 } else { row / 7 };
        let rating = (row % 17 != 0).then(|| (1.0 + f64::from(row % 9) / 2.0).to_string());
        format!(
            "u{user},{},{}\n",
            row * row % 101 - 3,
            rating.unwrap_or_default()
        )
    };
    let csv = String::from("user,item,rating\n") + &String::from_iter((0..3000).map(row));
    let mut options = Options::default();
    options.signs = Signs::AtLeast(3.0);
    options.missing = vec![String::new()];
    let (graph, summary) = read::from_reader(csv.as_bytes(), &options).unwrap();
    for writer in ["pyarrow", "delta", "fastparquet", "polars"] {
        for (chunk_bytes, fast_path) in [(1 << 17, true), (150, true), (1, true), (700, false)] {
            options.chunk_bytes = chunk_bytes;
            options.fast_path = fast_path;
            let file = bytes(&format!("pages-{writer}.parquet"));
            let (found, account) = read::from_reader(&file[..], &options).unwrap();
            let tally = |of: &Summary| (of.rows, of.dropped_rows, of.duplicates);
            assert!(found == graph, "{writer} in chunks of {chunk_bytes}");
            assert_eq!(tally(&account), tally(&summary));
        }
    }
}

#[test]
fn integers_in_parquet_give_the_graph_of_their_csv() {
    let right = |row: u64| if row == 9000 { 10u64.pow(9) } else { row % 89 };
    let sign = |row: u64| {
        if row % 5000 == 4999 {
            0
        } else {
            [1, -1, 1][row as usize % 3]
        }
    };
    let rows = (0..12_000).map(|row| format!("{},{},{}\n", row % 97, right(row), sign(row)));
    let expected = piped(String::from_iter(rows), &["--zero", "drop"]);
    let found = edges("integers.parquet", &["--zero", "drop"]);
    assert_eq!(found.text(), expected.text());
    assert!(
        found.stderr.contains("12000 rows") && found.stderr.contains("line 5000"),
        "{found:?}"
    );
}

#[test]
fn a_folder_of_parquet_parts_is_one_table() {
    let columns = ["--columns", "user,item,rating"];
    // Only in the order part-2, part-10 does ann like 7.
    assert_eq!(edges("parts", &[columns, STARS].concat()).text(), RATINGS);
    edges("parts", &[&columns[..], &["--missing", "1,2"]].concat()).assert_fails(1, &["\"4.5\""]);

    let folder = tempfile::tempdir().unwrap();
    let read = || run(&["edges", folder.path().to_str().unwrap(), STARS[0], STARS[1]]);
    let put = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    put("more.csv", b"a,x,1\n");
    read().assert_fails(1, &["no Parquet", "more.csv"]);
    put("0.parquet", &bytes("ratings-lz4.parquet"));
    assert!(read().text() == RATINGS && read().stderr.contains("more.csv"));
    put("1.parquet", &bytes("matrix.parquet"));
    read().assert_fails(1, &["in \"1.parquet\"", "\"0.parquet\"", "columns"]);
    put("1.parquet", b"");
    read().assert_fails(1, &["in \"1.parquet\"", "truncated"]);
    fs::remove_file(folder.path().join("0.parquet")).unwrap();
    for name in ["1.parquet", "2.parquet"] {
        put(name, &bytes("pages-polars.parquet"));
    }
    read().assert_fails(1, &["in \"1.parquet\": line 1:", "empty"]);
}

#[test]
fn a_sheet_is_read_as_it_looks() {
    let sheet =
        |name, options: &[&str]| edges("sheets.xlsx", &[&["--member", name], options].concat());
    let merged = sheet("merged", &STARS);
    assert!(
        merged.text() == RATINGS && merged.stderr.contains("XFD4"),
        "{merged:?}"
    );
    assert_eq!(
        sheet("results", &["--zero", "drop"]).text(),
        "left,right,sign\n\"#a\",x & _x0041_1,-1\n"
    );
    sheet("errors", &[]).assert_fails(1, &["B3", "#N/A", "--skip-bad-rows"]);
    for remedy in ["--skip-bad-rows", "--drop-labels=#N/A"] {
        assert_eq!(
            sheet("errors", &[remedy]).text(),
            "left,right,sign\na,x,1\nb,y,-1\n"
        );
    }
    let moved = edges(
        "moved-parts.xlsx",
        &["--member", "Top ratings", STARS[0], STARS[1]],
    );
    assert_eq!(moved.text(), RATINGS);
}

#[test]
fn a_formula_with_no_result_is_never_passed_over_in_silence() {
    let zeros = edges("sheets.xlsx", &["--member", "zeros"]);
    zeros.assert_fails(1, &["C1", "formula", "recalculate"]);
    edges("unsaved.xlsx", &[]).assert_fails(1, &["formula", "recalculate"]);
    let unused = edges("unsaved.xlsx", &["--ignore-columns", "z"]);
    assert!(
        unused.code == Some(0) && unused.stderr.contains("D2 is a formula"),
        "{unused:?}"
    );
}

#[test]
fn the_rivals_of_a_member_that_wins_by_its_name_are_named() {
    for (name, chosen, rival) in [
        ("rivals.xlsx", "Top ratings", "\"Data\""),
        ("rivals.zip", "old_ratings.csv", "\"data.csv\""),
    ] {
        let run = edges(name, &STARS);
        assert!(
            run.text() == RATINGS && run.stderr.contains(rival),
            "{run:?}"
        );
        let settled = edges(name, &["--member", chosen, STARS[0], STARS[1]]);
        assert_eq!(settled.stderr.lines().count(), 1, "{settled:?}");
    }
}

#[test]
fn json_is_read_as_programs_write_it() {
    let expected = "left,right,sign\na,\"x,]\",1\nb,y,-1\n";
    let records = [
        r#"{"user": {"id": "a"}, "item": "x,]", "sign": 1, "price": NaN, "text": "\ud83d"}"#,
        r#"{"user": {"id": "b"}, "item": "y", "sign": -1, "price": -Infinity, "text": [{}]}"#,
    ];
    let array = format!(
        "[\n  {}\n]\n",
        records.join(",\n  ").replace(", ", ",\r\n    ")
    );
    for file in [records.join("\n"), array.clone()] {
        let chosen = |columns| piped(&file, &["--columns", columns]);
        assert_eq!(chosen("user.id,item,sign").text(), expected);
        chosen("user,item,sign").assert_fails(1, &["line 1:", "nested"]);
        chosen("text,item,sign").assert_fails(1, &["line 1:", "no character"]);
        assert!(piped(&file, &[]).stderr.contains("\"user.id\""));
    }
    let cut = &array[..array.len() - 3];
    piped(cut, &["--columns", "user.id,item,sign"]).assert_fails(1, &["truncated"]);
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
                is_sound
                    && run
                        .stderr
                        .lines()
                        .filter(|line| !line.starts_with("warning"))
                        .count()
                        == 1,
                "{name} at {place}: {run:?}"
            );
        }
    }
}

#[test]
fn damage_that_makes_the_parquet_crate_panic_gives_one_line_of_error() {
    let whole = bytes("pages-delta.parquet");
    let changes = (0..whole.len()).flat_map(|place| [0x10, 0x7f].map(|bits| (place, bits)));
    let damaged = changes.map(|(place, bits)| {
        let mut damaged = whole.clone();
        damaged[place] ^= bits;
        damaged
    });
    let makes_panic = |file: &Vec<u8>| {
        let outcome = read::from_reader(&file[..], &Options::default());
        outcome.is_err_and(|error| error.problem().contains("gave up"))
    };
    let run = piped(damaged.into_iter().find(makes_panic).unwrap(), &[]);
    run.assert_fails(1, &["damaged"]);
    assert_eq!(run.stderr.lines().count(), 1, "{run:?}");
}

#[cfg(unix)]
#[test]
fn a_missing_folder_for_temporary_files_is_named() {
    let mut command = support::bbc(&["edges", "-"]);
    command.env("TMPDIR", "/no/such/folder");
    support::finish(&mut command, bytes("matrix.parquet")).assert_fails(1, &["TMPDIR", "/no/such"]);
}

#[test]
fn compressed_files_may_be_padded_and_a_wide_window_is_a_limit() {
    let padded = [bytes("konect.tar.bz2"), vec![0; 3000]].concat();
    assert_eq!(piped(&padded, &STARS).text(), RATINGS);
    piped([&padded[..], b"x"].concat(), &STARS).assert_fails(1, &["damaged"]);
    // A frame with a window of 2 GiB, and one block that is stored as it is.
    let wide = b"\x28\xb5\x2f\xfd\x00\xa8\x31\x00\x00a x 1\n";
    piped(wide, &[]).assert_fails(1, &["limit", "--long=31"]);
}

#[test]
fn what_passes_a_limit_is_refused() {
    for (name, limit) in [
        ("huge-page.parquet", "128 MiB"),
        ("huge-cell.xlsx", "1 MiB"),
        ("many-runs.xlsx", "1 MiB"),
        ("endless-line.zip", "16 MiB"),
    ] {
        edges(name, &[]).assert_fails(1, &["limit", limit]);
    }
}
