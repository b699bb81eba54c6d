//! The `console` blocks of the docs are run, and must print what they show.
//!
//! A line `...` stands for any lines. A page's commands share one scratch folder.
#![cfg(unix)]

mod support;

use std::{
    env, fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
    process::Command,
};
use support::*;

/// The public data sets that the worked examples read.
const DATA_SETS: [&str; 5] = [
    "Dh_sign.txt",
    "senate.txt",
    "house.txt",
    "bonanza.txt",
    "movietweetings.dat",
];

/// Each command with the output shown under it.
fn sessions(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut sessions: Vec<(_, Vec<_>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => sessions.push((command, Vec::new())),
                None => sessions
                    .last_mut()
                    .expect("a block starts with a command")
                    .1
                    .push(line),
            }
        }
    }
    sessions
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

/// Returns how many commands the page has.
fn check(page: &Path, inputs: &[PathBuf]) -> usize {
    let folder = tempfile::tempdir().unwrap();
    symlink(program(), folder.path().join("bbc")).unwrap();
    for input in inputs {
        symlink(input, folder.path().join(input.file_name().unwrap())).unwrap();
    }
    let path = format!("{}:{}", folder.path().display(), env::var("PATH").unwrap());
    let text = fs::read_to_string(page).unwrap();
    let sessions = sessions(&text);
    for (command, shown) in &sessions {
        let run = finish(
            Command::new("sh")
                .args(["-ec", command])
                .current_dir(&folder)
                .env("PATH", &path),
            "",
        );
        // Notes come before results, and a page may show them or not.
        let (both, results) = (run.stderr.clone() + run.text(), run.text());
        let is_shown = |printed: &str| matches(shown, &printed.lines().collect::<Vec<_>>());
        assert!(
            is_shown(results) || is_shown(&both),
            "{}: `{command}` printed\n{both}",
            page.display()
        );
    }
    sessions.len()
}

/// Checks the pages that read a public data set, or else the others.
fn check_pages(with_data_sets: bool, mut inputs: Vec<PathBuf>) {
    inputs.extend(["examples", "tests"].map(|folder| repository().join(folder)));
    let reads_data_set = |page: &Path| {
        let text = fs::read_to_string(page).unwrap();
        (sessions(&text).iter())
            .any(|(command, _)| DATA_SETS.iter().any(|name| command.contains(name)))
    };
    let commands: usize = fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|page| page.extension().is_some_and(|ending| ending == "md"))
        .filter(|page| reads_data_set(page) == with_data_sets)
        .map(|page| check(&page, &inputs))
        .sum();
    assert!(commands > 0);
}

#[test]
fn the_pages_show_real_output() {
    check_pages(false, Vec::new());
}

#[test]
#[ignore = "needs BBC_DATA"]
fn the_worked_examples_show_real_output() {
    let data = PathBuf::from(env::var_os("BBC_DATA").expect("BBC_DATA names the data folder"));
    check_pages(
        true,
        DATA_SETS.map(|name| data.join("real").join(name)).into(),
    );
}
