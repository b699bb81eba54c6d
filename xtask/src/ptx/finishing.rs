//! What the task does to either compiler's PTX before it writes it.

use anyhow::{Result, ensure};
use bbc_kernels::MAX_BLOCK_SIZE;

/// Promises ptxas the largest block for every kernel, which holds each to 64 registers a thread.
/// Unasked, ptxas 11.7 to 12.6 takes a few more, and a quarter of the warps no longer fit.
pub fn with_launch_bounds(ptx: &str) -> String {
    let mut parts = ptx.split(".entry ");
    let start = parts.next().unwrap_or_default().to_owned();
    let bound = format!(")\n.maxntid {MAX_BLOCK_SIZE}, 1, 1");
    parts.fold(start, |ptx, kernel| {
        ptx + ".entry " + &kernel.replacen(')', &bound, 1)
    })
}

/// Fails if the code needs a function from outside, since a driver would refuse the whole module.
pub fn check_self_contained(ptx: &str) -> Result<()> {
    let functions = ptx.lines().filter(|line| line.starts_with(".extern .func"));
    let missing = functions.filter_map(|line| line.trim_end_matches('(').split_whitespace().last());
    let problems = Vec::from_iter(missing.map(|symbol| {
        let callers = callers(ptx, symbol).join(", ");
        format!("{callers} calls {}", readable(symbol))
    }));
    ensure!(
        problems.is_empty(),
        "a GPU would refuse these kernels, because nothing is linked to them:\n  {}\n\
         Remove the bounds check, division or other path that can panic, or inline the function; \
         see the traps in docs/compilers.md",
        problems.join("\n  ")
    );
    Ok(())
}

/// The kernels and functions whose bodies name `symbol`.
fn callers(ptx: &str, symbol: &str) -> Vec<String> {
    let mut callers = Vec::new();
    let mut current = None;
    for line in ptx.lines() {
        if line.starts_with('.') && (line.contains(".entry ") || line.contains(".func ")) {
            let name = line.trim_end_matches(['(', ')']).split_whitespace().last();
            current = name.filter(|_| !line.starts_with(".extern"));
        } else if line.contains(symbol) {
            callers.extend(current.take().map(readable));
        }
    }
    callers
}

fn readable(symbol: &str) -> String {
    format!("{:#}", rustc_demangle::demangle(symbol))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PTX: &str = "\
.extern .func _ZN4core9panicking18panic_bounds_check17h0123456789abcdefE
(
\t.param .b64 _ZN4core9panicking18panic_bounds_check17h0123456789abcdefE_param_0
)
;
.visible .entry sound(
\t.param .b64 sound_param_0
)
{
\tret;
}
.visible .entry checked(
\t.param .b64 checked_param_0
)
{
\tcall.uni _ZN4core9panicking18panic_bounds_check17h0123456789abcdefE, (param0);
}
";

    #[test]
    fn a_bounds_check_is_named_with_its_kernel() {
        let error = check_self_contained(PTX).unwrap_err().to_string();
        let line = "\n  checked calls core::panicking::panic_bounds_check\n";
        assert!(error.contains(line), "{error}");
        check_self_contained(bbc_kernels::PTX).unwrap();
    }

    #[test]
    fn each_kernel_gets_its_bound_after_its_parameters() {
        let bounded = with_launch_bounds(PTX);
        assert_eq!(bounded.matches("\n)\n.maxntid 1024, 1, 1\n{").count(), 2);
        assert_eq!(bounded.replace("\n.maxntid 1024, 1, 1", ""), PTX);
    }
}
