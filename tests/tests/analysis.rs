//! `census`, `local`, `list` and `bicliques`.

mod support;

use approx::assert_relative_eq;
use serde_json::{Value, json};
use std::fs;
use support::*;

#[test]
fn the_census_groups_the_classes_as_the_case_study_does() {
    let json = run(&["census", EXAMPLE, "--json", "--shuffles", "19"]).json();
    let classes = json!({
        "all_positive": 1, "all_negative": 1, "two_negative_at_left": 1, "two_negative_at_right": 3,
        "two_negative_opposite": 0, "one_negative": 1, "three_negative": 1,
    });
    assert_eq!(json["classes"], classes);
    assert_eq!(
        json["groups"],
        json!({"coherent": 5, "incoherent": 1, "mixed": 2})
    );
    assert_eq!(
        json["case_study"][1],
        json!({"group": "coherent", "pattern": "++/--", "count": 3})
    );

    // Half of the edges are negative, so half of the butterflies should be balanced.
    let balanced = &json["statistics"]["balanced"];
    assert_relative_eq!(balanced["expected_share"].as_f64().unwrap(), 0.5);
    assert_relative_eq!(balanced["surprise"].as_f64().unwrap(), 2f64.sqrt());
    assert!(balanced["shuffled"]["p_greater"].as_f64().unwrap() >= 1.0 / 20.0);
}

/// Three voters pass one bill and reject another, and a fourth does the opposite.
const VOTES: &str = "a x 1\nb x 1\nc x 1\nd x -1\na y -1\nb y -1\nc y -1\nd y 1\n";

#[test]
fn the_statistics_and_the_plot_follow_the_null() {
    // Under `right` each bill draws its dissenter. All 6 butterflies are balanced if both draw the
    // same voter, and else 2. Under `degrees` an edge has its bill's usual sign with chance 3/4,
    // so a butterfly is balanced with chance (1 + 1/16) / 2.
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    for (null, expected) in [("left", 1.0), ("right", 0.5), ("degrees", 17.0 / 32.0)] {
        let census = |more: &[&str]| {
            run_with_stdin(
                &[&["census", "-", "--json", "--null", null], more].concat(),
                VOTES,
            )
            .json()
        };
        let plain = census(&["--plot", plot.to_str().unwrap()]);
        let share = &plain["statistics"]["balanced"]["expected_share"];
        assert_relative_eq!(share.as_f64().unwrap(), expected, epsilon = 1e-8);
        assert_eq!(plain["null"], null);
        let svg = fs::read_to_string(&plot).unwrap();
        assert!(svg.contains(&format!("the {null} null")));
        assert!(svg.contains(&format!("against {:.1}", 100.0 * expected)));

        let shuffled = &census(&["--shuffles", "2000"])["statistics"]["balanced"];
        assert_eq!(&shuffled["expected_share"], share);
        assert_relative_eq!(
            shuffled["shuffled"]["mean"].as_f64().unwrap(),
            6.0 * expected,
            epsilon = 0.15
        );
    }
}

#[test]
fn a_census_is_the_same_on_every_device() {
    let census = |more: &[&str]| {
        let args = [
            "census",
            EXAMPLE,
            "--json",
            "--null",
            "degrees",
            "--shuffles",
            "5",
        ];
        run(&[&args[..], more].concat())
    };
    let (cpu, emulator) = (
        census(&["--vectors", "portable"]).json(),
        census(&["--device", "emulator"]).json(),
    );
    assert_eq!([&cpu["device"], &emulator["device"]], ["cpu", "emulator"]);
    for field in ["classes", "statistics"] {
        assert_eq!(cpu[field], emulator[field]);
    }
    census(&["--ptx", "kernels.ptx"]).assert_fails(2, &["--device"]);
}

#[test]
fn the_table_and_the_help_explain_their_terms() {
    let (table, help) = (run(&["census", EXAMPLE]), run(&["census", "--help"]));
    for text in [table.text(), help.text()] {
        assert!(text.contains("\"surprise\" is") && text.contains("\"left pair is\" says"));
    }
    assert!(table.text().contains("Stricter nulls"));
    assert!(
        !run(&["census", EXAMPLE, "--null", "left"])
            .text()
            .contains("Stricter")
    );
}

#[test]
fn a_fit_that_has_not_converged_is_reported() {
    let graph = "a x -1\na y 1\na z 1\nb x 1\nb y -1\nb z -1\nc x 1\nc y -1\nc z 1\n";
    let census = |more: &[&str]| {
        run_with_stdin(
            &[&["census", "-", "--null", "degrees"], more].concat(),
            graph,
        )
    };
    let short = census(&["--fit-steps", "1"]);
    assert!(short.text().contains("not converged") && short.stderr.contains("warning: the fit"));
    assert_eq!(
        census(&["--fit-steps", "1", "--json"]).json()["fit"]["converged"],
        false
    );
    let full = census(&["--json"]);
    assert!(full.json()["fit"]["converged"] == true && !full.stderr.contains("warning: the fit"));
    run(&["census", EXAMPLE, "--fit-steps", "5"]).assert_fails(2, &["--null degrees"]);
}

#[test]
fn both_draws_by_itself_and_degrees_points_to_it() {
    let graph = run(&[
        "generate", "--left", "20", "--right", "30", "--edges", "300",
    ]);
    let census =
        |more: &[&str]| run_with_stdin(&[&["census", "-", "--json"], more].concat(), graph.text());
    let both = census(&["--null", "both"]).json();
    assert_eq!(
        (
            &both["shuffles"]["rounds"],
            &both["mixing"]["mixed"],
            &both["warnings"]
        ),
        (&json!(199), &json!(true), &json!([]))
    );
    let balanced = &both["statistics"]["balanced"];
    assert_relative_eq!(
        balanced["expected_share"].as_f64().unwrap() * both["butterflies"].as_f64().unwrap(),
        balanced["shuffled"]["mean"].as_f64().unwrap(),
        max_relative = 1e-12
    );
    let degrees = census(&["--null", "degrees", "--shuffles", "9"]);
    assert!(degrees.stderr.contains("no test") && degrees.stderr.contains("--null both"));
    let stuck = run_with_stdin(
        &["census", "-", "--null", "both"],
        "a x 1\nb x 1\na y 1\nb y -1\n",
    );
    assert!(
        stuck.text().contains("no edge can change") && stuck.stderr.contains("warning: no edge")
    );
}

/// The public file has its edges in the order of the targets, and its signs in that of the drugs.
#[test]
#[ignore = "needs BBC_DATA"]
fn the_repaired_drug_targets_give_the_papers_case_study() {
    let data = std::env::var("BBC_DATA").expect("BBC_DATA names the data folder");
    let text = fs::read_to_string(format!("{data}/real/Dh_sign.txt")).unwrap();
    let numbers = |line: &str| {
        Vec::from_iter(
            line.split_whitespace()
                .map(|cell| cell.parse::<u32>().unwrap()),
        )
    };
    let rows = Vec::from_iter(text.lines().map(numbers));
    let mut edges = Vec::from_iter(rows.iter().map(|row| (row[1], row[0])));
    edges.sort();
    let repaired = (edges.iter().zip(&rows))
        .map(|((drug, target), row)| format!("{drug} {target} {}\n", row[2]));
    let json = run_with_stdin(&["census", "-", "--json"], String::from_iter(repaired)).json();
    let counts = json["case_study"].as_array().unwrap().iter();
    assert_eq!(
        Value::from_iter(counts.map(|row| row["count"].clone())),
        json!([25_158, 3_042, 28_166, 9_375, 1_138, 2_658])
    );
}

#[test]
fn min_butterflies_leaves_out_the_rows_with_fewer() {
    for per in ["vertex", "edge", "pair"] {
        let rows = |more: &[&str]| {
            run(&[&["local", EXAMPLE, "--json", "--per", per], more].concat()).json()["rows"]
                .clone()
        };
        let (all, some) = (rows(&[]), rows(&["--min-butterflies", "2"]));
        let all = all.as_array().unwrap();
        let has_two = |row: &&Value| {
            row["balanced"].as_u64().unwrap() + row["unbalanced"].as_u64().unwrap() >= 2
        };
        let expected = Vec::from_iter(all.iter().filter(has_two).cloned());
        assert!(
            !expected.is_empty() && expected.len() < all.len() && some == json!(expected),
            "{per}"
        );
    }
}

#[test]
fn a_title_replaces_the_heading_and_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    run(&[
        "census",
        EXAMPLE,
        "--title",
        "<b> & \u{1b}",
        "--plot",
        plot.to_str().unwrap(),
    ])
    .text();
    let svg = fs::read_to_string(plot).unwrap();
    assert!(svg.contains(">&lt;b&gt; &amp; \\u{1b}<") && !svg.contains("drug-target"));
}

#[test]
fn the_plot_keeps_a_file_name_as_text() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(repository().join(EXAMPLE), folder.path().join("r&d.csv")).unwrap();
    finish(
        bbc(&["census", "r&d.csv", "--plot", "census.svg"]).current_dir(&folder),
        "",
    )
    .text();
    let svg = fs::read_to_string(folder.path().join("census.svg")).unwrap();
    assert!(svg.contains("r&amp;d.csv") && svg.contains("37.50%") && svg.ends_with("</svg>\n"));
    assert_eq!(svg.matches("<circle").count(), 2 * 7);
}

#[test]
fn a_plot_that_cannot_be_written_is_refused_first() {
    run(&["census", EXAMPLE, "--plot", "census.png"]).assert_fails(2, &[".svg"]);
    run(&["census", EXAMPLE, "--plot", "no/such/folder.svg"])
        .assert_fails(1, &["no/such/folder.svg"]);
}

#[test]
fn local_counts_sort_and_cut() {
    let local = |options: &[&str]| {
        run(&[&["local", EXAMPLE], options].concat())
            .text()
            .to_owned()
    };
    assert_eq!(
        local(&["--per", "vertex", "--top", "1"]),
        "side,vertex,balanced,unbalanced\nleft,D3,4,2\n"
    );
    assert_eq!(
        local(&[
            "--per",
            "vertex",
            "--side",
            "right",
            "--sort",
            "unbalanced-share",
            "--top",
            "1"
        ]),
        "side,vertex,balanced,unbalanced\nright,T6,2,2\n"
    );
    assert_eq!(
        local(&["--per", "edge", "--top", "1"]),
        "left,right,sign,balanced,unbalanced\nD3,T6,-1,2,2\n"
    );
    assert_eq!(
        local(&["--per", "edge", "--top", "0"]),
        "left,right,sign,balanced,unbalanced\n"
    );
    assert_eq!(local(&["--per", "edge"]).lines().count(), 1 + 18);
    let json: Value = serde_json::from_str(&local(&["--per", "vertex", "--json"])).unwrap();
    assert_eq!(
        (json["rows"].as_array().unwrap().len(), &json["balanced"]),
        (14, &json!(6))
    );
}

#[test]
fn pairs_filter_sort_and_cut() {
    let pairs = |options: &[&str]| run(&[&["local", EXAMPLE, "--per", "pair"], options].concat());
    let rows = |options: &[&str]| {
        pairs(options)
            .text()
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        rows(&["--side", "left"]),
        "D1,D2,2,0,1,0 D1,D3,2,1,1,2 D1,D4,0,1,0,0 D2,D3,1,0,0,0 D3,D4,3,0,3,0 D5,D6,0,2,1,0"
    );
    assert_eq!(
        rows(&["--sort", "disagree", "--top", "2"]),
        "D5,D6,0,2,1,0 D1,D3,2,1,1,2"
    );
    assert_eq!(
        rows(&["--sort", "agree", "--min-common", "3"]),
        "D3,D4,3,0,3,0 D1,D3,2,1,1,2"
    );
    assert_eq!(rows(&["--side", "right", "--top", "1"]), "T1,T2,2,0,1,0");

    let summary = pairs(&["--min-common", "3", "--top", "1", "--json"]);
    assert_eq!(summary.counts(), (6, 2));
    assert_eq!(
        summary.json()["pairs"],
        json!({"mostly_agree": 2, "mostly_disagree": 0, "tied": 0})
    );
    for option in [["--min-common", "2"], ["--sort", "agree"]] {
        run(&[&["local", EXAMPLE, "--per", "edge"][..], &option].concat())
            .assert_fails(2, &["--per pair"]);
    }
}

#[test]
fn lists_select_by_class_vertex_and_edge() {
    let list = |options: &[&str]| run(&[&["list", EXAMPLE], options].concat());
    let count = |options: &[&str]| list(options).text().lines().count() - 1;
    assert_eq!(
        list(&["--class", "incoherent"]).text(),
        "left1,left2,right1,right2,class\nD5,D6,T7,T8,two_negative_at_left\n"
    );
    assert_eq!(count(&[]), 8);
    assert_eq!(count(&["--limit", "3"]), 3);
    assert_eq!(count(&["--class", "all_positive,unbalanced"]), 3);
    assert_eq!(count(&["--left", "D3"]), 6);
    assert_eq!(count(&["--right", "T2"]), 3);
    assert_eq!(count(&["--left", "D3", "--right", "T6"]), 4);
    assert_eq!(count(&["--left", "D3", "--left", "D4"]), 3);
    assert_eq!(list(&["--json", "--limit", "2"]).json()["row_count"], 2);

    let apart = list(&["--left", "D1", "--right", "T4"]);
    assert!(apart.text().lines().count() == 1 && apart.stderr.contains("no edge joins"));
    list(&["--left", "T1"]).assert_fails(1, &["T1", "--right"]);
    list(&["--right", "T99"]).assert_fails(1, &["T99"]);
    list(&["--class", "pretty"]).assert_fails(2, &["pretty"]);
}

#[test]
fn formulas_stay_text_in_csv_and_exact_in_json_lines() {
    let graph = "=1+1\t@x\t1\n=1+1\ta,b\t1\n-5\t@x\t1\n-5\ta,b\t-1\n";
    let local = |format| {
        run_with_stdin(
            &["local", "-", "--per", "vertex", "--output-format", format],
            graph,
        )
        .text()
        .to_owned()
    };
    let csv = local("csv");
    for row in [
        "left,'=1+1,0,1\n",
        "left,-5,0,1\n",
        "right,'@x,0,1\n",
        "right,\"a,b\",0,1\n",
    ] {
        assert!(csv.contains(row), "no {row:?} in {csv}");
    }
    let records: Vec<Value> = local("jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(
        records
            .contains(&json!({"side": "left", "vertex": "=1+1", "balanced": 0, "unbalanced": 1}))
    );
}

#[test]
fn an_output_file_is_replaced_whole_or_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("edges.csv");
    fs::write(&file, "earlier").unwrap();
    let args = [
        "local",
        "-",
        "--per",
        "edge",
        "--output",
        file.to_str().unwrap(),
    ];
    run_with_stdin(&args, "").assert_fails(1, &[]);
    assert_eq!(fs::read_to_string(&file).unwrap(), "earlier");
    assert_eq!(run_with_stdin(&args, "a x -1\nb x 1\n").text(), "");
    assert_eq!(
        fs::read_to_string(&file).unwrap(),
        "left,right,sign,balanced,unbalanced\na,x,-1,0,0\nb,x,1,0,0\n"
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn bicliques_are_a_decimal_string() {
    let count = |p, q| {
        run(&["bicliques", EXAMPLE, "-p", p, "-q", q, "--json"]).json()["balanced_bicliques"]
            .clone()
    };
    assert_eq!(
        [
            count("2", "2"),
            count("2", "3"),
            count("1", "1"),
            count("3", "3")
        ],
        ["6", "1", "18", "0"]
    );
    run(&["bicliques", EXAMPLE, "-p", "0", "-q", "2"]).assert_fails(2, &["-p"]);
}
