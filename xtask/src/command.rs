//! Building the `bbc` command, and running its built-in cases on the emulator.

use anyhow::{Context, Result};
use serde_json::{Value, json};
use std::{
    env::consts::EXE_SUFFIX,
    path::{Path, PathBuf},
    process::Command,
};
use xshell::{Shell, cmd};

const PANIC_STATUS: i32 = 101;

/// Makes a release build, and returns its path.
pub fn build(shell: &Shell) -> Result<PathBuf> {
    cmd!(shell, "cargo build --release --bin bbc")
        .quiet()
        .run()?;
    let mut metadata = cargo_metadata::MetadataCommand::new();
    let metadata = metadata.current_dir(shell.current_dir()).no_deps().exec()?;
    Ok((metadata
        .target_directory
        .join(format!("release/bbc{EXE_SUFFIX}")))
    .into())
}

/// The report of `bbc verify` with `options`, on the kernels in `ptx`.
pub fn verify(bbc: &Path, ptx: &Path, options: &[&str]) -> Result<Value> {
    let output = Command::new(bbc)
        .args([
            "verify",
            "--device=emulator",
            "--json",
            "--threads=1",
            "--ptx",
        ])
        .arg(ptx)
        .args(options)
        .output()
        .with_context(|| format!("cannot run {}", bbc.display()))?;
    // A debug build may catch a faulty kernel's totals with an overflow check, before any verdict.
    if output.status.code() == Some(PANIC_STATUS) {
        return Ok(json!({"verdict": "failed"}));
    }
    serde_json::from_slice(&output.stdout).with_context(|| {
        let errors = String::from_utf8_lossy(&output.stderr);
        format!("`bbc verify` gave no report ({}): {errors}", output.status)
    })
}

/// The items of a JSON array. Any other value has none.
pub fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}
