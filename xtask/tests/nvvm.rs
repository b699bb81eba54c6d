//! `cargo xtask ptx --compiler nvvm`, with scripts in place of a toolchain that CI cannot have.
//! These tests show what the task checks and how it calls the builder, not that the builder works.
#![cfg(unix)]

use std::{fs, os::unix::fs::PermissionsExt, path::Path, process::Command};

/// Lists the components, or stands for the builder: it writes down how it was called, as its PTX.
const RUSTUP: &str = r#"#!/bin/sh
[ "$1" = component ] && echo rust-src rustc-dev llvm-tools && exit
for output; do :; done
echo "$* with $LD_LIBRARY_PATH" > "$output"
"#;

/// The PTX or the error, given a toolkit whose `CUDA_VERSION` is `version`.
fn compile(version: u32) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    fs::create_dir_all(root.join("nvvm/lib64")).unwrap();
    fs::create_dir(root.join("include")).unwrap();
    let header = format!("/* CUDA_VERSION 1 */\n#define CUDA_VERSION {version}\n");
    fs::write(root.join("include/cuda.h"), header).unwrap();
    for (name, script) in [("rustup", RUSTUP), ("llvm-config", "#!/bin/sh\necho 7.1.0")] {
        fs::write(root.join(name), script).unwrap();
        fs::set_permissions(root.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let run = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .args(["ptx", "--compiler", "nvvm", "--output", "out.ptx"])
        .current_dir(root)
        .env_clear()
        .envs([("PATH", root), ("CUDA_PATH", root)])
        .env("LD_LIBRARY_PATH", "/inherited")
        .output()
        .unwrap();
    let ptx = fs::read_to_string(root.join("out.ptx"));
    assert_eq!(run.status.success(), ptx.is_ok());
    ptx.map(|ptx| ptx.replace(root.to_str().unwrap(), "TOOLKIT"))
        .map_err(|_| String::from_utf8(run.stderr).unwrap())
}

// One test, because every run writes to the same folders under `target/`.
#[test]
fn only_cuda_11_2_to_11_8_reaches_the_builder_which_is_locked_and_finds_libnvvm() {
    for (version, name) in [(11_010, "11.1"), (12_000, "12.0"), (13_010, "13.1")] {
        let error = compile(version).unwrap_err();
        assert!(error.contains(&format!("is CUDA {name};")), "{error}");
        assert!(error.contains("from 11.2 to 11.8"), "{error}");
    }
    for version in [11_020, 11_080] {
        let call = compile(version).unwrap();
        assert!(call.contains("cargo run --locked"), "{call}");
        assert!(
            call.contains("with TOOLKIT/nvvm/lib64:/inherited\n"),
            "{call}"
        );
    }
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (committed, folder) in [("Cargo.lock", "nvvm-builder"), ("kernels.lock", "nvvm")] {
        let lock = fs::read_to_string(xtask.join("nvvm").join(committed)).unwrap();
        let used = xtask.join("../target/ptx").join(folder).join("Cargo.lock");
        assert_eq!(fs::read_to_string(used).unwrap(), lock);
        assert!(
            lock.contains("\nversion = 3\n"),
            "the old cargo reads no later format"
        );
    }
}
