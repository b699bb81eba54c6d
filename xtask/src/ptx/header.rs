//! The comment at the top of a PTX file that says what it was made from.

use super::folders::KERNEL_SOURCE;
use anyhow::Result;
use bbc_kernels::{COMPILER_PREFIX, LAYOUT_HASH, LAYOUT_PREFIX, header_field};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;
use xshell::Shell;

const SOURCE_PREFIX: &str = "// Source: sha256 ";

/// The header for what `compiler` makes of the source that has `source_hash`.
pub fn text(compiler: &str, source_hash: &str) -> String {
    format!(
        "{COMPILER_PREFIX}{compiler}\n{SOURCE_PREFIX}{source_hash}\n{LAYOUT_PREFIX}{LAYOUT_HASH}\n\
         // Written by `cargo xtask ptx`. Do not edit.\n"
    )
}

/// Whether `ptx` was compiled from the kernels' source as it is now.
pub fn is_current(shell: &Shell, ptx: &str) -> Result<bool> {
    Ok(header_field(ptx, SOURCE_PREFIX) == Some(&source_hash(shell)?))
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
