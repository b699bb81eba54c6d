//! What a report says about the PTX that it checked.

/// The names of the kernels, as the PTX has them.
pub fn kernel_names() -> impl Iterator<Item = &'static str> {
    bbc_kernels::ENTRIES.iter().map(|entry| entry.name)
}

/// The compiler that made `ptx`, if `cargo xtask ptx` wrote it.
pub fn compiler_of(ptx: &str) -> Option<&str> {
    ptx.lines()
        .next()?
        .strip_prefix(bbc_kernels::COMPILER_PREFIX)
}
