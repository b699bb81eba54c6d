//! The CUDA toolkit that cuda_builder will use.

use anyhow::{Context, Result, ensure};
use std::{ffi::OsString, ops::RangeInclusive, path::PathBuf};
use xshell::Shell;

/// Only the libNVVM of these releases takes what rustc_codegen_nvvm 0.3 writes.
const RELEASES: RangeInclusive<(u32, u32)> = (11, 2)..=(11, 8);
const WANTED: &str = "a CUDA toolkit from 11.2 to 11.8";

/// The variable that lists where shared libraries are found, and libNVVM's folder in a toolkit.
const LIBRARIES: (&str, &str) = if cfg!(windows) {
    ("PATH", "nvvm/bin")
} else {
    ("LD_LIBRARY_PATH", "nvvm/lib64")
};

#[derive(Debug)]
pub struct Toolkit {
    root: PathBuf,
    pub release: (u32, u32),
}

impl Toolkit {
    /// Looks where cuda_builder does, and like it takes the first folder that has `cuda.h`.
    pub fn find(shell: &Shell) -> Result<Self> {
        let named =
            ["CUDA_PATH", "CUDA_ROOT", "CUDA_TOOLKIT_ROOT_DIR"].map(|name| shell.var_os(name));
        let usual = ["/usr/local/cuda", "/opt/cuda"].map(PathBuf::from);
        let mut roots = named.into_iter().flatten().map(PathBuf::from).chain(usual);
        let (header, root) = roots
            .find_map(|root| Some((shell.read_file(root.join("include/cuda.h")).ok()?, root)))
            .with_context(|| format!("{WANTED}: set CUDA_PATH to it"))?;
        let unfit = |fault: &str| {
            format!(
                "{WANTED}: {} {fault}; set CUDA_PATH to another",
                root.display()
            )
        };
        let release @ (major, minor) =
            release(&header).with_context(|| unfit("has no CUDA_VERSION in include/cuda.h"))?;
        ensure!(
            RELEASES.contains(&release),
            unfit(&format!("is CUDA {major}.{minor}"))
        );
        let has_libnvvm = shell.path_exists(root.join(LIBRARIES.1));
        ensure!(has_libnvvm, unfit(&format!("has no {}", LIBRARIES.1)));
        Ok(Self { root, release })
    }

    /// A variable and its value, without which the builder cannot load libNVVM and exits 127.
    pub fn library_path(&self, shell: &Shell) -> Result<(&'static str, OsString)> {
        let (variable, folder) = LIBRARIES;
        let inherited = shell.var_os(variable).filter(|path| !path.is_empty());
        let inherited = inherited.iter().flat_map(std::env::split_paths);
        let folders = std::iter::once(self.root.join(folder)).chain(inherited);
        Ok((variable, std::env::join_paths(folders)?))
    }
}

/// Reads `#define CUDA_VERSION 11080` as 11.8.
fn release(header: &str) -> Option<(u32, u32)> {
    header.lines().find_map(|line| {
        let ["#define", "CUDA_VERSION", number, ..] =
            line.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let number: u32 = number.parse().ok()?;
        Some((number / 1000, number % 1000 / 10))
    })
}
