//! Compiling the kernels, and checking the result.

mod device_crate;
mod finishing;
pub mod folders;
mod header;
mod llvm;
mod nvvm;
mod old_rust;
pub mod ptxas;
mod toolkit;

use anyhow::{Result, ensure};
use bbc_kernels::{COMPILER_PREFIX, header_field};
use folders::{COMMITTED_PTX, KERNEL_SOURCE};
use std::path::{Path, PathBuf};
use xshell::Shell;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Compiler {
    /// rustc's NVPTX backend, in the pinned toolchain with rust-src
    Llvm,
    /// cuda_builder and libNVVM, which need nightly-2021-12-04, LLVM 7 and CUDA 11.2 to 11.8
    Nvvm,
}

/// Writes the PTX to `output`, or else over the committed file.
pub fn build(shell: &Shell, compiler: Compiler, output: Option<PathBuf>) -> Result<()> {
    let source_hash = header::source_hash(shell)?;
    let output = output.unwrap_or_else(|| COMMITTED_PTX.into());
    // The committed file would otherwise change with every line that moves.
    let lines = if is_committed(shell, &output) {
        llvm::SourceLines::Omitted
    } else {
        llvm::SourceLines::Included
    };
    let (compiler, code) = match compiler {
        Compiler::Llvm => llvm::compile(shell, lines)?,
        Compiler::Nvvm => nvvm::compile(shell)?,
    };
    finishing::check_self_contained(&code)?;
    eprintln!("Writing {} from {compiler}", output.display());
    let ptx = header::text(&compiler, &source_hash) + &finishing::with_launch_bounds(&code);
    Ok(shell.write_file(output, ptx)?)
}

fn is_committed(shell: &Shell, path: &Path) -> bool {
    shell.current_dir().join(path) == shell.current_dir().join(COMMITTED_PTX)
}

/// Checks `file`, or else the committed PTX.
pub fn check(shell: &Shell, file: Option<PathBuf>) -> Result<()> {
    let path = file.unwrap_or_else(|| COMMITTED_PTX.into());
    let ptx = shell.read_file(&path)?;
    finishing::check_self_contained(&ptx)?;
    ptxas::check(shell, &path)?;
    ensure!(
        header::is_current(shell, &ptx)?,
        "{} is stale against {KERNEL_SOURCE}; rebuild it with `cargo xtask ptx`",
        path.display()
    );
    let compiler = header_field(&ptx, COMPILER_PREFIX).unwrap_or_default();
    if is_committed(shell, &path) && compiler.starts_with("rustc") {
        let (compiler, code) = llvm::compile(shell, llvm::SourceLines::Omitted)?;
        let header = header::text(&compiler, &header::source_hash(shell)?);
        ensure!(
            (header + &finishing::with_launch_bounds(&code))
                .lines()
                .eq(ptx.lines()),
            "{COMMITTED_PTX} is not what the compiler makes of the source; run `cargo xtask ptx`"
        );
        println!("A fresh build is identical.");
    }
    Ok(())
}

pub fn lint(shell: &Shell) -> Result<()> {
    llvm::lint(shell)?;
    old_rust::lint(shell)?;
    nvvm::lint(shell)
}
