//! `bbc peel` and `bbc bitruss`.

mod support;

use std::{env, fs, path::PathBuf};
use support::*;

/// Ann and Bob agree on three bills. Cy votes on two of them and agrees on one, and Di on one.
const VOTES: &str = "voter,bill,sign
ann,a,1\nann,b,1\nann,c,-1\nbob,a,1\nbob,b,1\nbob,c,-1\ncy,a,1\ncy,b,-1\ndi,c,1\n";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// The lines that a command prints for `VOTES`, joined by blanks.
#[track_caller]
fn rows(command: &str) -> String {
    let run = run_with_stdin(&words(command), VOTES);
    run.text().lines().collect::<Vec<_>>().join(" ")
}

/// The last cell of each row.
fn numbers(csv: &str) -> Vec<u64> {
    let last = |row: &str| row.rsplit(',').next().unwrap().parse().unwrap();
    csv.lines().skip(1).map(last).collect()
}

#[test]
fn every_vertex_and_edge_gets_its_number() {
    assert_eq!(
        rows("peel - --per vertex --side left"),
        "side,vertex,tip left,ann,3 left,bob,3 left,cy,0 left,di,0"
    );
    assert_eq!(
        rows("peel - --per vertex --by all"),
        "side,vertex,tip left,ann,3 left,bob,3 left,cy,2 left,di,0 right,a,3 right,b,3 right,c,2"
    );
    assert_eq!(
        rows("peel - --per edge"),
        "left,right,sign,wing ann,a,1,2 ann,b,1,2 ann,c,-1,2 bob,a,1,2 bob,b,1,2 bob,c,-1,2 \
         cy,a,1,0 cy,b,-1,0 di,c,1,0"
    );
}

#[test]
fn rows_are_chosen_and_sorted() {
    let tips = |options: &str| rows(&format!("peel - --per vertex --by all {options}"));
    assert_eq!(
        tips("--side left --at-least 3"),
        "side,vertex,tip left,ann,3 left,bob,3"
    );
    assert_eq!(tips("--at-least 4"), "side,vertex,tip");
    assert_eq!(
        tips("--top 3"),
        "side,vertex,tip left,ann,3 left,bob,3 right,a,3"
    );
    assert_eq!(tips("--top 3 --sort tip"), tips("--top 3"));
    assert_eq!(
        tips("--top 1 --sort unbalanced-share"),
        "side,vertex,tip left,cy,2"
    );
    assert_eq!(
        rows("peel - --per edge --top 1 --sort unbalanced --output-format jsonl"),
        r#"{"left":"cy","right":"a","sign":1,"wing":0}"#
    );
}

#[test]
fn json_says_what_was_done() {
    let json = run_with_stdin(&words("peel - --per edge --at-least 1 --json"), VOTES).json();
    assert_eq!(
        (&json["by"], &json["greatest"]),
        (&"balanced".into(), &2.into())
    );
    assert_eq!(json["rows"].as_array().unwrap().len(), 6);
    assert!(json["seconds"]["count"].is_f64());

    let run = run_with_stdin(&words("bitruss - -k 2 --epsilon 0 --json"), VOTES);
    assert_eq!(run.json()["bitruss"]["edges"], 6);
    assert!(run.json()["heuristic"] == true && run.stderr.contains("heuristic"));
}

#[test]
fn mistakes_are_usage_errors() {
    for (command, word) in [
        ("peel - --per edge --side left", "--side"),
        ("peel - --per edge --by some", "--by"),
        ("bitruss - -k 2 --epsilon 30", "from 0 to 1"),
        ("bitruss - -k 2 --epsilon -0.1", "from 0 to 1"),
        ("bitruss - -k 2 --epsilon nan", "from 0 to 1"),
    ] {
        run_with_stdin(&words(command), VOTES).assert_fails(2, &[word]);
    }
}

#[test]
fn a_bitruss_reads_back_whatever_its_labels() {
    let labels = [
        "=1+1",
        "'=x",
        "#tag",
        "%",
        "a,b",
        "say \"\"hi\"\"",
        "007",
        "7",
        "-x",
        "two\nlines",
    ];
    for sign in ["1", "-1"] {
        let mut input = String::from("from,to,sign\n");
        for left in labels {
            input.extend(labels.map(|right| format!("\"{left}\",\"{right}\",{sign}\n")));
        }
        let edges = |csv: &str| run_with_stdin(&words("edges - --output-format jsonl"), csv);
        let written = run_with_stdin(&words("bitruss - -k 81 --epsilon 0"), &input);
        assert_eq!(edges(&input).text().lines().count(), 100);
        assert_eq!(edges(written.text()).text(), edges(&input).text());
    }
}

fn data() -> PathBuf {
    env::var_os("BBC_DATA")
        .expect("BBC_DATA names the data folder")
        .into()
}

#[test]
#[ignore = "needs BBC_DATA"]
fn numbers_agree_with_the_public_programs() {
    let table = fs::read_to_string(data().join("peeling.tsv")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let [name, kind, greatest, sum] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row:?} has not four cells");
        };
        let mut file = data().join(format!("real/{name}.txt"));
        if !file.exists() {
            file = folder.path().join(name);
        }
        if !file.exists() {
            let stand_in = run(&["generate", "--like", name, "--seed", "1"]);
            fs::write(&file, stand_in.text()).unwrap();
        }
        let mut args = vec!["peel", file.to_str().unwrap(), "--by", "all", "--per"];
        match kind {
            "wing" => args.push("edge"),
            side => args.extend(["vertex", "--side", side]),
        }
        let numbers = numbers(run(&args).text());
        let found = [*numbers.iter().max().unwrap(), numbers.iter().sum()];
        assert_eq!(
            found.map(|number| number.to_string()),
            [greatest, sum],
            "{row}"
        );
    }
}

#[test]
#[ignore = "needs BBC_DATA"]
fn a_bitruss_is_as_large_as_the_best_known() {
    for (name, published) in [("bonanza", 17_343), ("senate", 20_838), ("house", 88_021)] {
        let file = data().join(format!("real/{name}.txt"));
        let found = run(&[
            "bitruss",
            file.to_str().unwrap(),
            "-k",
            "20",
            "--epsilon",
            "0.3",
        ]);
        let local = run_with_stdin(&words("local - --per edge --json"), found.text()).json();
        let edges = local["rows"].as_array().unwrap();
        assert!(edges.len() >= published, "{name} keeps {}", edges.len());
        for edge in edges {
            let [balanced, unbalanced] =
                ["balanced", "unbalanced"].map(|key| edge[key].as_u64().unwrap());
            let total = balanced + unbalanced;
            assert!(
                total >= 20 && 10 * unbalanced <= 3 * total,
                "{edge} in {name}"
            );
        }
    }
}
