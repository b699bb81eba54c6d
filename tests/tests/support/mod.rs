//! Running the command and reading what it printed.
#![allow(dead_code, reason = "each test binary uses a part of it")]

use serde_json::Value;
use std::{
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
};

/// What one run printed.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The command, or a script that starts it where it needs an emulator.
pub fn program() -> PathBuf {
    let script = std::env::var_os("BBC_TEST_PROGRAM");
    script.map_or(env!("CARGO_BIN_EXE_bbc-under-test").into(), PathBuf::from)
}

/// The command with `args`, set to run from the repository's root.
pub fn bbc(args: &[&str]) -> Command {
    let mut command = Command::new(program());
    command
        .args(args)
        .current_dir(repository())
        .env_remove("BBC_VECTORS");
    command
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The paper's sample, with 6 balanced and 2 unbalanced butterflies.
pub const EXAMPLE: &str = "examples/drug-target.csv";

pub fn run(args: &[&str]) -> Run {
    run_with_stdin(args, "")
}

pub fn run_with_stdin(args: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    finish(&mut bbc(args), stdin)
}

/// Runs `command` to its end, feeding it `stdin`.
pub fn finish(command: &mut Command, stdin: impl AsRef<[u8]>) -> Run {
    let command = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut pipe, stdin) = (child.stdin.take().unwrap(), stdin.as_ref());
    let output = thread::scope(|scope| {
        // A command that fails early closes the pipe, which is not what is being tested.
        scope.spawn(move || pipe.write_all(stdin).ok());
        child.wait_with_output().unwrap()
    });
    Run {
        code: output.status.code(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Run {
    /// The output of a run that succeeded.
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.code, Some(0), "{self:?}");
        &self.stdout
    }

    /// The JSON of a run that succeeded.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    /// Balanced and unbalanced, from the JSON of a run that succeeded.
    #[track_caller]
    pub fn counts(&self) -> (u64, u64) {
        let json = self.json();
        (
            json["balanced"].as_u64().unwrap(),
            json["unbalanced"].as_u64().unwrap(),
        )
    }

    /// Checks for exit status `code`, an empty stdout, and an error line that has all of `words`.
    #[track_caller]
    pub fn assert_fails(&self, code: i32, words: &[&str]) {
        assert_eq!(
            (self.code, self.stdout.as_str()),
            (Some(code), ""),
            "{self:?}"
        );
        let error = self.stderr.lines().find(|line| line.starts_with("error: "));
        let error = error.unwrap_or_else(|| panic!("no error line in {self:?}"));
        for word in words {
            assert!(error.contains(word), "no {word:?} in {self:?}");
        }
    }
}
