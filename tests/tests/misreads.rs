//! The kinds of real file that are easy to misread, each with its right answer.

mod support;

use serde_json::Value;
use std::fs;
use support::{Run, repository, run};

const FOLDER: &str = "tests/fixtures/misreads";

fn words(list: &Value) -> Vec<String> {
    let items = list.as_array().into_iter().flatten();
    items.map(|item| item.as_str().unwrap().into()).collect()
}

fn count(case: &Value, more: &[String]) -> Run {
    let file = format!("{FOLDER}/{}", case["file"].as_str().unwrap());
    let args = words(&case["args"]);
    let options = args.iter().chain(more).map(String::as_str);
    run(&Vec::from_iter(
        ["count", &file, "--json"].into_iter().chain(options),
    ))
}

fn is_right(case: &Value, run: &Run) -> bool {
    let has_sizes = |json: &Value| {
        (["left", "right", "edges", "negative_edges"].iter())
            .all(|key| json["graph"][key] == case[key])
    };
    run.code == Some(0)
        && has_sizes(&run.json())
        && ["balanced", "unbalanced"]
            .iter()
            .all(|key| run.json()[key] == case[key])
}

/// The flags of each remedy in the errors and warnings of `run`.
fn remedies(run: &Run) -> Vec<Vec<String>> {
    let offers = run.stderr.split("; ").filter(|part| part.starts_with("--"));
    let flags = |offer: &str| {
        let words = Vec::from_iter(offer.split(' ').map(String::from));
        let pairs = words.chunks(2).take_while(|pair| pair[0].starts_with("--"));
        pairs.flatten().cloned().collect()
    };
    offers.map(flags).collect()
}

#[test]
fn each_kind_is_read_rightly_or_names_a_remedy_that_reads_it_rightly() {
    let cases = fs::read(repository().join(FOLDER).join("cases.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_slice(&cases).unwrap();
    assert_eq!(cases.len(), 23);
    for case in &cases {
        let first = count(case, &[]);
        if let Some(name) = case["refusal_names"].as_str() {
            first.assert_fails(1, &[name]);
            assert!(remedies(&first).is_empty(), "{first:?}");
        } else if case["settled_by"].is_null() {
            assert!(
                is_right(case, &first) && !first.stderr.contains("warning"),
                "{first:?}"
            );
        } else {
            let settled = count(case, &words(&case["settled_by"]));
            assert!(
                is_right(case, &settled) && !settled.stderr.contains("warning"),
                "{settled:?}"
            );
            let offers = remedies(&first);
            let helps = offers
                .iter()
                .any(|flags| is_right(case, &count(case, flags)));
            assert!(
                is_right(case, &first) || (helps && offers.len() <= 2),
                "{first:?}"
            );
        }
    }
}
