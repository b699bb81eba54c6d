//! A crate under `target/` that builds the kernel source for the GPU.
//!
//! It stands outside the workspace, whose manifest cuda_builder's cargo cannot read.

use super::folders::KERNEL_SOURCE;
use anyhow::{Context, Result, ensure};
use std::path::Path;
use xshell::{Shell, cmd};

/// Writes the crate's manifest into `folder`, with `extra` at its end.
pub fn write_manifest(shell: &Shell, folder: &Path, extra: &str) -> Result<()> {
    let library = shell.current_dir().join(KERNEL_SOURCE).join("lib.rs");
    let manifest = format!(
        r#"[package]
name = "bbc-kernels"
version = "0.0.0"
edition = "2021"
rust-version = "1.59"

[lib]
path = {library:?}
crate-type = ["cdylib", "rlib"]

[features]
llvm = []
nvvm = []

[dependencies]
cuda_std = "=0.2.2"

[profile.release]
codegen-units = 1
panic = "abort"

[workspace]
exclude = ["vendor"]
{extra}"#
    );
    Ok(shell.write_file(folder.join("Cargo.toml"), manifest)?)
}

/// Writes the crate for a current rustc, with copies of cuda_std and its macros edited to suit.
pub fn write_with_edited_cuda_std(shell: &Shell, folder: &Path) -> Result<()> {
    let edits = edits();
    let (stamp, applied) = (folder.join("edits-applied"), format!("{edits:?}"));
    if shell.read_file(&stamp).ok().as_ref() != Some(&applied) {
        shell.remove_path(folder)?;
        write_manifest(shell, folder, "")?;
        // The workspace's lock file pins cuda_std's dependencies.
        shell.copy_file("Cargo.lock", folder)?;
        let _inside = shell.push_dir(folder);
        cmd!(shell, "cargo vendor --quiet --respect-source-config")
            .quiet()
            .ignore_stdout()
            .run()?;
        for (file, old, new) in &edits {
            let path = Path::new("vendor").join(file);
            let text = shell.read_file(&path)?.replace('\r', "");
            ensure!(text.contains(old), "{file} no longer has `{old}`");
            shell.write_file(path, text.replacen(old, new, 1))?;
        }
        shell.write_file(stamp, applied)?;
    }
    let patch = r#"
[patch.crates-io]
cuda_std = { path = "vendor/cuda_std" }
cuda_std_macros = { path = "vendor/cuda_std_macros" }
"#;
    write_manifest(shell, folder, patch).context("cannot write the device crate")
}

/// `(file, old, new)`: what rustc_codegen_nvvm and the Rust of 2021 gave cuda_std, and rustc's
/// own backend does not.
fn edits() -> Vec<(&'static str, String, String)> {
    const ROOT: &str = "cuda_std/src/lib.rs";
    const MACROS: &str = "cuda_std_macros/src/lib.rs";
    let plain = [
        // `register_attr` is gone, and `asm!` has left the prelude.
        (ROOT, "#![cfg_attr(", "#![allow(warnings)]\n#![cfg_attr("),
        (ROOT, "        register_attr,\n", ""),
        (ROOT, "    register_attr(nvvm_internal)\n", ""),
        (
            ROOT,
            "extern crate alloc;",
            "extern crate alloc;\nmacro_rules! asm { ($($t:tt)*) => { core::arch::asm!($($t)*) } }",
        ),
        (
            "cuda_std/src/shared.rs",
            "#[nvvm_internal(addrspace(3))]",
            "",
        ),
        // An ABI marks a kernel, in place of an attribute.
        (
            MACROS,
            "use proc_macro::",
            "#![allow(warnings)]\nuse proc_macro::",
        ),
        (
            MACROS,
            "item.attrs.push(internal);",
            "let _: syn::Attribute = internal;",
        ),
        (
            MACROS,
            r#"parse_quote!(extern "C")"#,
            r#"parse_quote!(extern "ptx-kernel")"#,
        ),
    ];
    // These functions come from a library of rustc_codegen_nvvm; LLVM has them as intrinsics.
    let intrinsics = [
        ("thread_idx_x", "read.ptx.sreg.tid.x"),
        ("block_dim_x", "read.ptx.sreg.ntid.x"),
        ("block_idx_x", "read.ptx.sreg.ctaid.x"),
        ("grid_dim_x", "read.ptx.sreg.nctaid.x"),
        ("block_barrier", "barrier0"),
    ];
    let linked = intrinsics.map(|(function, intrinsic)| {
        let old = format!("fn __nvvm_{function}(");
        let new = format!("#[link_name = \"llvm.nvvm.{intrinsic}\"] {old}");
        ("cuda_std/src/thread.rs", old, new)
    });
    let plain = plain.map(|(file, old, new)| (file, old.into(), new.into()));
    plain.into_iter().chain(linked).collect()
}
