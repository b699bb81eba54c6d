//! `bbc timeline`.

mod support;

use serde_json::json;
use std::fs;
use support::*;

/// Out of order. A butterfly closes in February, turns unbalanced in March and opens in April.
const VOTES: &str = "voter,bill,vote,date
bob,tea,nay,2024-03-15
ann,tax,yea,2024-01-10
ann,tax,absent,2024-04-02
ann,tea,yea,2024-01-20
bob,tax,yea,2024-02-05
bob,tea,yea,2024-02-06
";

fn votes(args: &[&str]) -> Run {
    let reading = ["timeline", "-", "--positive", "yea", "--negative", "nay"];
    run_with_stdin(&[&reading, args].concat(), VOTES)
}

#[test]
fn later_rows_replace_and_withdraw_edges() {
    for method in ["auto", "update", "recount"] {
        assert_eq!(
            votes(&["--every", "1mo", "--method", method]).text(),
            "time,edges,balanced,unbalanced\n\
             2024-02-01,2,0,0\n2024-03-01,4,1,0\n2024-04-01,4,0,1\n2024-05-01,3,0,0\n"
        );
    }
}

#[test]
fn a_window_holds_its_end_but_not_its_start() {
    assert_eq!(
        votes(&[
            "--at",
            "2024-02-07,2024-02-06,2024-02-06T12:00+01:00",
            "--window",
            "4w"
        ])
        .text(),
        "time,edges,balanced,unbalanced\n2024-02-07T00:00:00Z,3,0,0\n\
         2024-02-06T00:00:00Z,4,1,0\n2024-02-06T11:00:00Z,4,1,0\n"
    );
}

#[test]
fn json_keeps_numbers_as_numbers() {
    let rows = "a x 1 -1\na y 1 0.25\nb x 1 0.5\nb y -1 0.5\n";
    let args = [
        "timeline",
        "-",
        "--columns",
        "1,2,3,4",
        "--at",
        "-1,0.5",
        "--json",
    ];
    let result = run_with_stdin(&args, rows).json();
    assert_eq!(
        result["rows"],
        json!([
            {"time": -1, "edges": 1, "balanced": 0, "unbalanced": 0},
            {"time": 0.5, "edges": 4, "balanced": 0, "unbalanced": 1},
        ])
    );
    assert_eq!(
        (&result["row_count"], &result["input"]["rows"]),
        (&json!(2), &json!(4))
    );
}

#[test]
fn unix_times_are_written_as_they_were_asked_for() {
    let rows = "a x 1 1706745599000\na y 1 1706745600001\n";
    let timeline = |step| run_with_stdin(&["timeline", "-", "--every", step], rows);
    let daily = timeline("1d");
    assert!(
        daily
            .text()
            .ends_with("\n2024-02-01,1,0,0\n2024-02-02,2,0,0\n")
    );
    assert!(
        daily.stderr.contains("Unix times in milliseconds"),
        "{daily:?}"
    );
    let plain = timeline("86400000");
    assert!(
        plain
            .text()
            .ends_with("\n1706745600000,1,0,0\n1706832000000,2,0,0\n")
    );
}

#[test]
fn the_plot_shows_the_share_beside_chance() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("balance.svg");
    let plot = |times: [&str; 2]| {
        votes(&[times[0], times[1], "--plot", path.to_str().unwrap()]).text();
        let picture = fs::read_to_string(&path).unwrap();
        assert!(
            picture.ends_with("</svg>\n") && !picture.contains("NaN"),
            "{picture}"
        );
        picture
    };
    // One edge in four is negative, so chance gives (1 + 0.5⁴) / 2.
    let monthly = plot(["--every", "1mo"]);
    assert!(
        monthly.contains("at 2024-04-01, 0.00% balanced against 53.12% expected"),
        "{monthly}"
    );
    assert_eq!(monthly.matches("<polyline").count(), 3);
    assert!(plot(["--at", "2024-03-01"]).contains("100.00% balanced"));
    assert!(plot(["--at", "2020-01-01"]).contains("no butterflies"));
    assert!(plot(["--every", "1min"]).len() < 50_000);
}

#[test]
fn a_file_without_times_is_told_how_to_name_them() {
    run(&["timeline", EXAMPLE, "--every", "1"]).assert_fails(1, &[EXAMPLE, "time", "--columns"]);
    let empty = [
        "timeline",
        "-",
        "--every",
        "1",
        "--columns",
        "a,b,sign,time",
    ];
    run_with_stdin(&empty, "a,b,sign,time\nx,y,1,\n").assert_fails(1, &["time", "--columns"]);
}

#[test]
fn options_that_make_no_sense_are_usage_errors() {
    for (args, word) in [
        (&[][..], "required"),
        (&["--every", "1d", "--at", "2024-01-01"], "cannot be used"),
        (&["--every", "1m"], "min"),
        (&["--every", "0"], "above 0"),
        (&["--every", "7"], "7d"),
        (&["--every", "1d", "--window", "-3"], "above 0"),
        (&["--at", "2024"], "write a date"),
        (&["--every", "0.01s"], "longer"),
        (&["--every", "1d", "--plot", "balance.png"], ".svg"),
        (&["--every", "1d", "--duplicates", "first"], "--duplicates"),
    ] {
        votes(args).assert_fails(2, &[word]);
    }
}

#[test]
fn a_null_gives_each_time_the_expected_share_of_its_census() {
    let edges = run(&[
        "generate", "--left", "12", "--right", "15", "--edges", "120",
    ]);
    let lines = Vec::from_iter(
        (1..)
            .zip(edges.text().lines())
            .map(|(time, edge)| format!("{edge}\t{time}\n")),
    );
    for null in ["global", "left", "right", "both", "degrees"] {
        let shared = [
            "-",
            "--json",
            "--null",
            null,
            "--seed",
            "3",
            "--columns",
            "1,2,3,4",
        ];
        let timeline = run_with_stdin(
            &[&["timeline", "--at", "0,70,120"], &shared[..]].concat(),
            lines.concat(),
        )
        .json();
        assert_eq!(timeline["rows"][0]["expected_share"], json!(null));
        for (row, end) in [(1, 70), (2, 120)] {
            let census =
                run_with_stdin(&[&["census"], &shared[..]].concat(), lines[..end].concat()).json();
            for (ours, theirs) in [
                ("balanced_share", "share"),
                ("expected_share", "expected_share"),
            ] {
                approx::assert_relative_eq!(
                    timeline["rows"][row][ours].as_f64().unwrap(),
                    census["statistics"]["balanced"][theirs].as_f64().unwrap(),
                    max_relative = 1e-9
                );
            }
        }
    }
}
