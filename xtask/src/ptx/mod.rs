//! Compiling the kernels, and checking the result.

mod debian;
mod device_crate;
pub mod folders;
mod header;
mod llvm;
mod nvvm;
mod ptxas;
mod toolkit;

use anyhow::{Result, ensure};
use folders::{COMMITTED_PTX, KERNEL_SOURCE};
use header::Header;
use std::path::{Path, PathBuf};
use xshell::Shell;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Compiler {
    /// rustc's NVPTX backend: a rustup nightly with rust-src, or else Debian's packages
    Llvm,
    /// cuda_builder and libNVVM, which need nightly-2021-12-04, LLVM 7 and CUDA 11.2 to 11.8
    Nvvm,
}

pub fn build(shell: &Shell, compiler: Compiler, output: Option<PathBuf>) -> Result<()> {
    let source_hash = header::source_hash(shell)?;
    let (compiler, code) = match compiler {
        Compiler::Llvm => llvm::compile(shell)?,
        Compiler::Nvvm => nvvm::compile(shell)?,
    };
    let output = output.unwrap_or_else(|| COMMITTED_PTX.into());
    eprintln!("Writing {} from {compiler}", output.display());
    let header = Header {
        compiler,
        source_hash,
    };
    Ok(shell.write_file(output, format!("{header}{code}"))?)
}

pub fn check(shell: &Shell, rebuilt: Option<PathBuf>) -> Result<()> {
    let (committed_header, committed) = read_current(shell, Path::new(COMMITTED_PTX))?;
    ptxas::check(shell, Path::new(COMMITTED_PTX))?;
    let Some(path) = rebuilt else { return Ok(()) };
    let (header, rebuilt) = read_current(shell, &path)?;
    if rebuilt.lines().eq(committed.lines()) {
        println!("{} is identical.", path.display());
        return Ok(());
    }
    ensure!(
        header.compiler != committed_header.compiler,
        "{COMMITTED_PTX} is not what its compiler makes of the source; run `cargo xtask ptx`"
    );
    ptxas::check(shell, &path)
}

/// Reads PTX that must have been compiled from today's kernel source.
fn read_current(shell: &Shell, path: &Path) -> Result<(Header, String)> {
    let ptx = shell.read_file(path)?;
    let header = Header::of(&ptx)?;
    ensure!(
        header.source_hash == header::source_hash(shell)?,
        "{} is stale against {KERNEL_SOURCE}; run `cargo xtask ptx`",
        path.display()
    );
    Ok((header, ptx))
}

pub fn lint(shell: &Shell) -> Result<()> {
    llvm::lint(shell)?;
    nvvm::lint(shell)
}
