//! Where the kernels' source, their PTX and intermediate files are.

use std::path::PathBuf;
use xshell::Shell;

pub const KERNEL_SOURCE: &str = "kernels-gpu/src";
pub const COMMITTED_PTX: &str = "kernels-gpu/kernels.ptx";

/// A folder for downloads and intermediate files.
pub fn scratch(shell: &Shell, name: &str) -> PathBuf {
    shell.current_dir().join("target/ptx").join(name)
}
