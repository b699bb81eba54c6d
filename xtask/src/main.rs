//! Build tasks, run as `cargo xtask TASK`.

mod command;
mod dist;
mod licences;
mod mutate;
mod ptx;
mod trial;

use anyhow::{Context, Result};
use clap::Parser;
use std::path::{Path, PathBuf};
use xshell::Shell;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Build tasks of this repository")]
enum Task {
    /// Compile the edited kernels, verify them, and compare them with the committed ones
    TryKernels,
    /// Compile the GPU kernels to PTX
    Ptx {
        /// The compiler to use
        #[arg(long, value_enum, default_value = "llvm")]
        compiler: ptx::Compiler,
        /// Where to write the PTX [default: the committed file, which `bbc` embeds]
        #[arg(long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Check that PTX is current, and that ptxas accepts it without spills or low occupancy
    CheckPtx {
        /// The PTX to check [default: the committed file, which must also equal a fresh build]
        file: Option<PathBuf>,
    },
    /// Lint what the workspace never builds: the device code and the cuda_builder route
    LintKernels,
    /// Break barriers, atomics and comparisons in the PTX, and list what `bbc verify` misses
    MutatePtx(mutate::Args),
    /// Pack the binary, completions, manual pages and licences into an archive
    Dist,
}

fn main() -> Result<()> {
    let task = Task::parse();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent();
    let shell = Shell::new()?;
    shell.change_dir(root.context("xtask is not inside the repository")?);
    // The shell works from the repository's root, but arguments are relative to the caller.
    let absolute = |path: Option<PathBuf>| path.map(std::path::absolute).transpose();
    match task {
        Task::TryKernels => trial::run(&shell),
        Task::Ptx { compiler, output } => ptx::build(&shell, compiler, absolute(output)?),
        Task::CheckPtx { file } => ptx::check(&shell, absolute(file)?),
        Task::MutatePtx(args) => mutate::run(&shell, &args),
        Task::Dist => dist::build(&shell),
        Task::LintKernels => ptx::lint(&shell),
    }
}
