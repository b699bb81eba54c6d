//! The compiled kernels, and the comment at the top of a PTX file that says what they came from.

/// The compiled kernels.
pub const PTX: &str = include_str!("../kernels.ptx");

/// Starts the line of a PTX file that names its compiler.
pub const COMPILER_PREFIX: &str = "// Compiler: ";
/// Starts the line that has the [`LAYOUT_HASH`] of its source.
pub const LAYOUT_PREFIX: &str = "// Layout: ";

/// A hash of `parameters/` and `limits.rs`. Kernels that were compiled from other versions of those
/// files would misread what the host passes them.
pub const LAYOUT_HASH: &str = env!("LAYOUT_HASH");

/// What follows `prefix` in the comment at the top of `ptx`.
pub fn header_field<'p>(ptx: &'p str, prefix: &str) -> Option<&'p str> {
    let mut header = ptx.lines().take_while(|line| line.starts_with("//"));
    header.find_map(|line| line.strip_prefix(prefix))
}
