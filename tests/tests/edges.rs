//! `bbc edges`.

mod support;

use serde_json::json;
use support::{run, run_with_stdin};

#[test]
fn any_format_is_written_as_signed_edges() {
    let expected = "left,right,sign\nana,park,1\nana,road,-1\nbo,park,1\nbo,road,1\n";
    let file = "tests/fixtures/misreads/pajek-edge-extras.net";
    assert_eq!(run(&["edges", file]).text(), expected);
    let json = run(&["edges", file, "--json"]).json();
    assert_eq!(
        json["rows"][1],
        json!({"left": "ana", "right": "road", "sign": -1})
    );
    assert_eq!(
        (&json["row_count"], &json["input"]["format"]),
        (&json!(4), &json!("pajek"))
    );
}

#[test]
fn awkward_labels_read_back_as_they_were() {
    let labels = [
        "=1+1",
        "'=1+1",
        "''=x",
        "'plain",
        "-5",
        "'-5",
        "-x",
        "@a",
        "#tag",
        "%d",
        "a,b",
        "a;b;1",
        "two\nlines",
        "say \"hi\"",
        "\"",
        "back\\",
        "007",
        "left",
        "right",
        "{'a': 1}",
    ];
    let quoted = labels.map(|label| format!("\"{}\"", label.replace('"', "\"\"")));
    let mut file = String::from("user,item,sign\n");
    for (row, left) in quoted.iter().enumerate() {
        for (column, right) in quoted.iter().enumerate().skip(row % 2) {
            file += &format!(
                "{left},{right},{}\n",
                if (row + column) % 3 == 0 { -1 } else { 1 }
            );
        }
    }
    let exact = |file: &str| run_with_stdin(&["edges", "-", "--json"], file).json()["rows"].take();
    let rows = exact(&file);
    assert!(labels.iter().all(|label| {
        rows.as_array()
            .unwrap()
            .iter()
            .any(|row| row["left"] == *label)
    }));
    for format in ["csv", "jsonl"] {
        let written = run_with_stdin(&["edges", "-", "--output-format", format], &file);
        assert_eq!(exact(written.text()), rows, "{format}");
        assert!(!written.text().contains("\n=") && !written.text().contains(",="));
    }
}
