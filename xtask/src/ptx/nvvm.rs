//! Compiling with cuda_builder, which drives rustc_codegen_nvvm and NVIDIA's libNVVM.

use super::{device_crate, folders::scratch, toolkit::Toolkit};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use xshell::{Shell, cmd};

/// rustc_codegen_nvvm 0.3 links against the internals of exactly this compiler.
const TOOLCHAIN: &str = "nightly-2021-12-04";
const COMPONENTS: [&str; 3] = ["rust-src", "rustc-dev", "llvm-tools"];
/// Its lock files hold every crate to a version of February 2022, which that compiler accepts.
const BUILDER: &str = "xtask/nvvm";

/// The compiler's description and the PTX.
pub fn compile(shell: &Shell) -> Result<(String, String)> {
    let toolkit = Toolkit::find(shell);
    let mut missing = Vec::from_iter(toolkit.as_ref().err().map(ToString::to_string));
    missing.extend(missing_compilers(shell));
    ensure!(
        missing.is_empty(),
        "--compiler nvvm needs what this machine lacks:\n  {}\n--compiler llvm needs none of it",
        missing.join("\n  ")
    );
    let toolkit = toolkit?;
    let kernels = write_kernel_crate(shell)?;
    let builder = copy_builder(shell, "nvvm-builder")?;
    let output = kernels.join("kernels.ptx");
    let (variable, library_path) = toolkit.library_path(shell)?;
    // `cargo run` adds the code generator to the library path, where cuda_builder looks for it.
    cmd!(
        shell,
        "rustup run {TOOLCHAIN} cargo run --locked --release --manifest-path {builder}/Cargo.toml
            -- {kernels} {output}"
    )
    .env(variable, library_path)
    .run()?;
    let (major, minor) = toolkit.release;
    let description =
        format!("cuda_builder 0.3.0 and libNVVM of CUDA {major}.{minor} on {TOOLCHAIN}");
    Ok((description, shell.read_file(output)?))
}

/// Type-checks the call of cuda_builder, with stand-ins for the code generator and the toolkit.
pub fn lint(shell: &Shell) -> Result<()> {
    cmd!(
        shell,
        "cargo fmt --check --manifest-path {BUILDER}/Cargo.toml"
    )
    .quiet()
    .run()?;
    let builder = copy_builder(shell, "nvvm-lint")?;
    for folder in [&builder, &write_kernel_crate(shell)?] {
        // This fails if a lock file does not fit its manifest.
        cmd!(
            shell,
            "cargo tree --quiet --locked --manifest-path {folder}/Cargo.toml"
        )
        .quiet()
        .ignore_stdout()
        .run()?;
    }
    let empty = builder.join("empty");
    shell.write_file(empty.join("src/lib.rs"), "")?;
    shell.write_file(
        empty.join("Cargo.toml"),
        "[package]\nname = 'rustc_codegen_nvvm'\nversion = '0.3.0'\nedition = '2021'\n",
    )?;
    // The `nvvm` crate takes a folder with this file for a toolkit.
    shell.write_file(empty.join("include/cuda.h"), "")?;
    let patch = format!("patch.crates-io.rustc_codegen_nvvm.path={empty:?}");
    cmd!(
        shell,
        "cargo clippy --quiet --manifest-path {builder}/Cargo.toml --config {patch} -- -Dwarnings"
    )
    .quiet()
    .env("CUDA_PATH", &empty)
    .run()?;
    Ok(())
}

fn write_kernel_crate(shell: &Shell) -> Result<PathBuf> {
    let folder = scratch(shell, "nvvm");
    device_crate::write_manifest(shell, &folder, "")?;
    shell.copy_file(
        Path::new(BUILDER).join("kernels.lock"),
        folder.join("Cargo.lock"),
    )?;
    Ok(folder)
}

/// Copies the builder under `target/`, so that nothing is built or changed in the source tree.
fn copy_builder(shell: &Shell, name: &str) -> Result<PathBuf> {
    let folder = scratch(shell, name);
    for file in ["Cargo.toml", "Cargo.lock", "src/main.rs"] {
        let text = shell.read_file(Path::new(BUILDER).join(file))?;
        shell.write_file(folder.join(file), text)?;
    }
    Ok(folder)
}

fn missing_compilers(shell: &Shell) -> Vec<String> {
    let mut missing = Vec::new();

    let list = cmd!(
        shell,
        "rustup component list --installed --toolchain {TOOLCHAIN}"
    );
    let installed = list
        .env("RUSTUP_AUTO_INSTALL", "0")
        .ignore_stderr()
        .read()
        .unwrap_or_default();
    if !COMPONENTS.iter().all(|name| installed.contains(name)) {
        missing.push(format!(
            "Rust {TOOLCHAIN}: `rustup toolchain install {TOOLCHAIN} --component {}-preview`",
            COMPONENTS.join(",")
        ));
    }

    // On Windows the code generator fetches an LLVM of its own.
    let llvm_config = shell.var_os("LLVM_CONFIG").unwrap_or("llvm-config".into());
    let version = cmd!(shell, "{llvm_config} --version")
        .ignore_stderr()
        .read();
    if !cfg!(windows) && !version.is_ok_and(|version| version.starts_with("7.")) {
        missing.push("LLVM 7: set LLVM_CONFIG to its llvm-config".into());
    }
    missing
}
