//! Turns parsed PTX into kernels that the machine can run.
//!
//! Malformed code fails the load. A well-formed instruction that the emulator lacks faults only if
//! a thread reaches it, so that one in a panic handler does not keep a module from running.

mod arithmetic;
mod builder;
mod control;
mod conversion;
mod globals;
mod memory;
mod modifiers;
mod operands;
mod reconvergence;
mod recycling;
mod rejection;
mod synchronisation;
mod walk;

pub use globals::{Globals, initial_bytes};

use crate::program::Kernel;
use crate::ptx::{Invalid, Module};
use std::collections::HashSet;
use std::sync::Arc;

/// Decodes every kernel of `module`, which was parsed from `source`.
pub fn kernels(
    source: &Arc<str>,
    module: &Module,
    globals: &Globals,
) -> Result<Vec<Kernel>, Invalid> {
    let mut defined = HashSet::new();
    let mut kernels = Vec::new();
    for function in &module.functions {
        let Some(body) = &function.body else { continue };
        if !defined.insert(function.name) {
            return Err(Invalid::at(
                function.line,
                format!("`{}` is defined twice", function.name),
            ));
        }
        if function.is_kernel {
            let mut kernel = walk::build(module, globals, function, body)?;
            kernel.source = Arc::clone(source);
            reconvergence::place_joins(&mut kernel.steps);
            recycling::recycle_registers(&mut kernel);
            kernels.push(kernel);
        }
    }
    Ok(kernels)
}
