//! The comment at the top of a PTX file that says what it was made from.

use super::folders::KERNEL_SOURCE;
use anyhow::{Context, Result};
use bbc_kernels::COMPILER_PREFIX;
use sha2::{Digest, Sha256};
use std::fmt;
use walkdir::WalkDir;
use xshell::Shell;

const SOURCE_PREFIX: &str = "// Source: sha256 ";

#[derive(Debug, PartialEq)]
pub struct Header {
    pub compiler: String,
    pub source_hash: String,
}

impl Header {
    pub fn of(ptx: &str) -> Result<Self> {
        let field = |prefix| {
            let value = ptx.lines().find_map(|line| line.strip_prefix(prefix));
            value
                .map(String::from)
                .with_context(|| format!("the PTX has no `{prefix}` line; run `cargo xtask ptx`"))
        };
        Ok(Self {
            compiler: field(COMPILER_PREFIX)?,
            source_hash: field(SOURCE_PREFIX)?,
        })
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{COMPILER_PREFIX}{}", self.compiler)?;
        writeln!(f, "{SOURCE_PREFIX}{}", self.source_hash)?;
        writeln!(f, "// Written by `cargo xtask ptx`. Do not edit.")
    }
}

/// A digest of the kernels' Rust files that ignores the checkout's place and line endings.
pub fn source_hash(shell: &Shell) -> Result<String> {
    let mut hash = Sha256::new();
    for entry in WalkDir::new(shell.current_dir().join(KERNEL_SOURCE)).sort_by_file_name() {
        let entry = entry?;
        if entry
            .path()
            .extension()
            .is_some_and(|ending| ending == "rs")
        {
            hash.update(entry.file_name().as_encoded_bytes());
            hash.update(shell.read_file(entry.path())?.replace('\r', ""));
        }
    }
    let bytes = hash.finalize().into_iter();
    Ok(bytes.map(|byte| format!("{byte:02x}")).collect())
}
