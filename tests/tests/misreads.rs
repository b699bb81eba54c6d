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
    let command = case["command"].as_str().unwrap_or("count");
    run(&Vec::from_iter(
        [command, &file, "--json"].into_iter().chain(options),
    ))
}

fn is_right(case: &Value, run: &Run) -> bool {
    let is_same = |key: &&str| {
        let json = run.json();
        let last_row = json["rows"].as_array().and_then(|rows| rows.last());
        let places = [last_row.unwrap_or(&json), &json["graph"]];
        case[key].is_null() || places.iter().any(|place| place[key] == case[key])
    };
    let keys = [
        "left",
        "right",
        "edges",
        "negative_edges",
        "balanced",
        "unbalanced",
    ];
    run.code == Some(0) && keys.iter().all(is_same)
}

/// The flags of each remedy in the errors and warnings of `run`.
fn remedies(run: &Run) -> Vec<Vec<String>> {
    let parts = run.stderr.lines().flat_map(|line| line.trim().split("; "));
    let flags = |offer: &str| {
        let mut flags = Vec::new();
        let mut words = offer.split(' ').map(String::from);
        while let Some(flag) = words.next().filter(|word| word.starts_with("--")) {
            let is_switch = flag.starts_with("--no-") || flag == "--skip-bad-rows";
            flags.push(flag);
            flags.extend(words.by_ref().take(usize::from(!is_switch)));
        }
        flags
    };
    parts.map(flags).filter(|flags| !flags.is_empty()).collect()
}

fn check_cases(name: &str, expected: usize) {
    let cases = fs::read(repository().join(FOLDER).join(name)).unwrap();
    let cases: Vec<Value> = serde_json::from_slice(&cases).unwrap();
    assert_eq!(cases.len(), expected);
    for case in &cases {
        let first = count(case, &[]);
        if let Some(name) = case["refusal_names"].as_str() {
            first.assert_fails(1, &[name]);
        } else if case["settled_by"].is_null() {
            assert!(is_right(case, &first), "{case}: {first:?}");
        } else {
            let settled = count(case, &words(&case["settled_by"]));
            assert!(is_right(case, &settled), "{case}: {settled:?}");
            // An offer names the sides in the order of the file, and the case may name them otherwise.
            let mut turned = case.clone();
            (turned["left"], turned["right"]) = (case["right"].clone(), case["left"].clone());
            let helps = |flags: &Vec<String>| {
                let is_open = flags[1..]
                    .iter()
                    .any(|word| word == "NAME" || word.starts_with("LEFT"));
                let run = count(case, flags);
                is_right(case, &run)
                    || is_right(&turned, &run)
                    || (is_open && flags[0] == case["settled_by"][0])
            };
            assert!(
                is_right(case, &first) || remedies(&first).iter().any(helps),
                "{case}: {first:?}"
            );
        }
    }
}

#[test]
fn each_kind_is_read_rightly_or_names_a_remedy_that_reads_it_rightly() {
    check_cases("cases.json", 23);
    check_cases("cases-2.json", 37);
}

#[test]
fn a_question_lists_the_columns_and_then_the_flags() {
    let file = format!("{FOLDER}/flag-beside-action.csv");
    let run = run(&["count", &file, "--strict"]);
    let lines = Vec::from_iter(run.stderr.lines());
    assert_eq!((run.code, lines.len()), (Some(1), 7), "{run:?}");
    assert!(
        lines[5].ends_with("\"inhibitor\", \"activator\"")
            && lines[6].starts_with("  --columns 1,2,4 ")
    );
}
