//! Holding the kernels' syntax to what cuda_builder's Rust accepts.
//!
//! Rust 1.58.1 is the last release before that nightly. It has no `core` for a GPU, so it reads the
//! source as if for the host, and gets as far as parsing it, checking its features and resolving
//! its names. Clippy holds the calls into `core` to the same age.

use super::folders::{KERNEL_SOURCE, scratch};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use xshell::{Shell, cmd};

const VERSION: &str = "1.58.1";

/// The names that the kernels take from `cuda_std`. `cfg_eval` leaves a function as it is.
const CUDA_STD: &str = "#![no_std]
#![feature(cfg_eval)]
pub use core::prelude::v1::cfg_eval as kernel;
pub mod thread {
    pub fn thread_idx_x() -> u32 { 0 }
    pub fn block_idx_x() -> u32 { 0 }
    pub fn block_dim_x() -> u32 { 0 }
    pub fn grid_dim_x() -> u32 { 0 }
    pub fn sync_threads() {}
}";

/// Errors that only say that the host is not a GPU, or sum up the others.
const EXPECTED_ERRORS: [&str; 2] = ["invalid register class", "aborting due to"];

pub fn lint(shell: &Shell) -> Result<()> {
    let rustc = find(shell)?;
    let folder = shell.create_dir(scratch(shell, "old-rust-lint"))?;
    let compile = || {
        cmd!(
            shell,
            "{rustc} --edition 2021 --crate-type rlib --emit metadata --out-dir {folder}"
        )
        .quiet()
        .env("RUSTC_BOOTSTRAP", "1")
    };
    (compile()
        .args(["--crate-name", "cuda_std", "-"])
        .stdin(CUDA_STD))
    .run()?;
    let output = compile()
        .args(["--cfg", r#"target_os="cuda""#, "--cfg", r#"feature="nvvm""#])
        .args(["-Zcrate-attr=feature(cfg_eval)", "--error-format=short"])
        .arg(format!(
            "--extern=cuda_std={}/libcuda_std.rmeta",
            folder.display()
        ))
        .arg(format!("{KERNEL_SOURCE}/lib.rs"))
        .ignore_status()
        .output()?;
    let messages = String::from_utf8_lossy(&output.stderr);
    let is_expected = |line: &str| EXPECTED_ERRORS.iter().any(|words| line.contains(words));
    let errors = (messages.lines()).filter(|line| line.contains("error") && !is_expected(line));
    let errors = Vec::from_iter(errors.filter(|line| !line.contains("rustc --explain")));
    ensure!(
        errors.is_empty(),
        "Rust {VERSION} rejects the kernels, and so would cuda_builder:\n  {}",
        errors.join("\n  ")
    );
    Ok(())
}

/// That compiler, from rustup or else from conda-forge, fetched on first use.
fn find(shell: &Shell) -> Result<PathBuf> {
    let unpacked = scratch(shell, "old-rust");
    let search = || {
        let from_rustup = cmd!(shell, "rustup which --toolchain {VERSION} rustc");
        let from_rustup = from_rustup.env("RUSTUP_AUTO_INSTALL", "0").ignore_stderr();
        let paths = from_rustup.read().map(PathBuf::from).into_iter();
        (paths.chain([unpacked.join("bin/rustc")])).find(|rustc| rustc.is_file())
    };
    let libraries = format!("rust-std-{}-unknown-linux-gnu", std::env::consts::ARCH);
    let installers = [
        cmd!(
            shell,
            "rustup toolchain install {VERSION} --profile minimal --no-self-update"
        ),
        cmd!(
            shell,
            "micromamba create --quiet --yes --no-deps --prefix {unpacked} --override-channels
                --channel conda-forge rust={VERSION} {libraries}={VERSION}"
        ),
    ];
    let install = |installer: xshell::Cmd| installer.run().ok().and_then(|()| search());
    let found = search().or_else(|| installers.into_iter().find_map(install));
    found.with_context(|| {
        format!(
            "this check needs Rust {VERSION}; run `rustup toolchain install {VERSION}`, or put \
             micromamba on the PATH so that it can come from conda-forge"
        )
    })
}
