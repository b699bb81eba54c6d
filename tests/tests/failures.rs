//! Running out of memory, being interrupted, and other ways to end badly.
#![cfg(target_os = "linux")]

mod support;

use std::{
    fs,
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    path::Path,
    process::{Command, Stdio},
    thread,
    time::Duration,
};
use support::*;

/// The command, started by a shell after `setup`.
fn after(setup: &str, args: &[&str]) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("{setup}; exec \"$@\""), "sh"])
        .arg(program())
        .args(args)
        .current_dir(repository());
    shell
}

fn within_megabytes(megabytes: u32, args: &[&str]) -> Run {
    finish(
        &mut after(&format!("ulimit -v {}", megabytes << 10), args),
        "",
    )
}

fn generate(path: &Path, edges: &str) -> String {
    let path = path.to_str().unwrap();
    let shape = ["--left", "2000", "--right", "500000", "--edges", edges];
    run(&[&["generate", "--output", path], &shape[..]].concat()).text();
    path.into()
}

fn files_in(folder: &Path) -> usize {
    folder.read_dir().unwrap().count()
}

#[test]
fn a_memory_limit_gives_one_line_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("graph.txt");
    let args = [
        "generate",
        "--like",
        "netflix",
        "-t",
        "2",
        "-o",
        output.to_str().unwrap(),
    ];
    let run = within_megabytes(150, &args);
    run.assert_fails(1, &["out of memory", "--threads", "bbc estimate"]);
    assert_eq!(
        (run.stderr.lines().count(), files_in(folder.path())),
        (1, 0)
    );
}

#[test]
fn any_memory_limit_gives_the_count_or_the_error() {
    let folder = tempfile::tempdir().unwrap();
    let graph = generate(&folder.path().join("graph.txt"), "400000");
    let expected = run(&["count", &graph, "--json"]).counts();
    for threads in ["1", "32"] {
        let args = ["count", &graph, "--json", "--quiet", "--threads", threads];
        for megabytes in (60..240).step_by(20) {
            match within_megabytes(megabytes, &args) {
                run if run.code == Some(0) => assert_eq!(run.counts(), expected),
                run => run.assert_fails(1, &["--threads"]),
            }
        }
        assert_eq!(within_megabytes(1000, &args).counts(), expected);
    }
}

#[test]
fn json_rows_keep_to_the_memory_limit_of_csv() {
    let folder = tempfile::tempdir().unwrap();
    let graph = generate(&folder.path().join("graph.txt"), "400000");
    let run = within_megabytes(
        250,
        &["local", &graph, "--per", "edge", "--json", "-t", "2"],
    );
    assert_eq!(run.text().matches("\"sign\"").count(), 400_000);
}

/// Sends `signal` while the command has its output open and waits for input, and then ends that.
fn signalled(setup: &str, signal: &str, output: &Path) -> std::process::ExitStatus {
    let folder = output.parent().unwrap();
    let before = files_in(folder);
    let args = [
        "local",
        "-",
        "--per",
        "edge",
        "--quiet",
        "-o",
        output.to_str().unwrap(),
    ];
    let mut child = after(setup, &args)
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while files_in(folder) == before {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(5));
    }
    let kill = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    child.wait().unwrap()
}

#[test]
fn a_signal_leaves_the_folder_as_it_was() {
    // A shell starts background jobs with these signals ignored, and the command respects that.
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let ignored = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))
        .unwrap();
    let ignored = u64::from_str_radix(ignored.trim(), 16).unwrap();
    for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("rows.csv");
        fs::write(&output, "earlier").unwrap();
        let expected = (ignored >> (number - 1) & 1 == 0).then_some(number);
        assert_eq!(signalled(":", name, &output).signal(), expected);
        assert_eq!(files_in(folder.path()), 1);
        assert_eq!(fs::read_to_string(&output).unwrap(), "earlier");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = tempfile::tempdir().unwrap();
    let status = signalled("trap '' HUP", "HUP", &folder.path().join("rows.csv"));
    // It lives to find its input empty.
    assert_eq!((status.code(), files_in(folder.path())), (Some(1), 0));
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("rows.csv");
    fs::write(&output, "precious").unwrap();
    fs::set_permissions(&output, fs::Permissions::from_mode(0o444)).unwrap();
    run(&[
        "local",
        EXAMPLE,
        "--per",
        "edge",
        "-o",
        output.to_str().unwrap(),
    ])
    .assert_fails(1, &["rows.csv", "read-only"]);
    assert_eq!(fs::read_to_string(&output).unwrap(), "precious");
    assert_eq!(files_in(folder.path()), 1);
}

#[test]
fn an_open_descriptor_is_written_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let rows = run(&["edges", EXAMPLE]);
    std::os::unix::fs::symlink("/dev/stdout", folder.path().join("link")).unwrap();
    for (name, redirection) in [
        ("/dev/stdout", ">>"),
        ("/dev/fd/3", ">"),
        ("/proc/self/fd/1", ">"),
        ("link", ">>"),
    ] {
        let script = format!(
            "rm -f log; {{ echo before; \"$0\" edges \"$1\" -o {name} 3>&1; echo later; }} {redirection} log; cat log"
        );
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &script])
            .args([program(), repository().join(EXAMPLE)]);
        assert_eq!(
            finish(shell.current_dir(&folder), "").text(),
            format!("before\n{}later\n", rows.text()),
            "{name}"
        );
    }
}

#[test]
fn a_link_stays_a_link_whether_or_not_its_target_exists() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link.csv");
    std::os::unix::fs::symlink("rows.csv", &link).unwrap();
    for _ in 0..2 {
        run(&["edges", EXAMPLE, "-o", link.to_str().unwrap()]).text();
        assert!(link.is_symlink());
        assert_eq!(
            fs::read_to_string(folder.path().join("rows.csv")).unwrap(),
            run(&["edges", EXAMPLE]).text()
        );
    }
}

#[test]
fn a_usage_error_echoes_no_control_character() {
    for option in ["--at", "--every", "--null", "--threads", "--bad\u{9b}"] {
        let refused = run(&["timeline", EXAMPLE, option, "\u{9b}31m\u{7}"]);
        refused.assert_fails(2, &["\\u{9b}"]);
        assert!(!refused.stderr.contains(['\u{9b}', '\u{7}']));
    }
    assert!(
        !run(&["count", EXAMPLE, "--device", "\u{9b}"])
            .stderr
            .contains('\u{9b}')
    );
}

#[test]
fn hopeless_bicliques_get_a_warning_first() {
    use std::io::{BufRead, BufReader};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.txt");
    let path = path.to_str().unwrap();
    run(&["generate", "--like", "ho", "--positive", "0.95", "-o", path]).text();
    assert!(
        !run(&["bicliques", path, "-p", "2", "-q", "3"])
            .stderr
            .contains("may take")
    );

    let mut child = bbc(&["bicliques", path, "-p", "12", "-q", "12"])
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The first line says how the file was read.
    let warning = BufReader::new(child.stderr.take().unwrap()).lines().nth(1);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        warning
            .unwrap()
            .unwrap()
            .starts_with("warning: this looks hopeless")
    );
}
