//! Loading PTX, and finding what it defines.

use super::arguments::{Handle, Out, read_text};
use super::jit_options::JitOptions;
use super::resources::{Context, Function, Module};
use super::state::{self, config, new_handle, with_context};
use super::status::{Error, Status};
use crate::coverage::Coverage;
use crate::decode;
use crate::fault::{Fault, FaultKind};
use crate::limits;
use crate::ptx::{self, Invalid, Space};
use std::ffi::{c_char, c_void};
use std::sync::Arc;

impl Module {
    fn release(self, context: &mut Context) {
        for handle in self.functions.values() {
            context.functions.remove(handle);
        }
        for &address in self.globals.values() {
            context.heap.free(address);
        }
    }

    fn install(
        &mut self,
        context: &mut Context,
        source: &Arc<str>,
    ) -> Result<(), (Error, Invalid)> {
        let invalid = |why| (Error::InvalidPtx, why);
        let syntax = ptx::parse(source).map_err(invalid)?;
        check_compatibility(&syntax)?;
        let variables = || {
            syntax
                .variables
                .iter()
                .filter(|variable| variable.space != Space::Shared)
        };
        let mut constant_bytes = 0;
        for variable in variables() {
            let refuse = |error, why| {
                (
                    error,
                    Invalid::at(variable.line, format!("`{}` {why}", variable.name)),
                )
            };
            let is_constant = variable.space == Space::Constant;
            constant_bytes += if is_constant { variable.bytes } else { 0 };
            if constant_bytes > limits::CONSTANT_BYTES.into() {
                return Err(refuse(Error::InvalidPtx, "does not fit in constant memory"));
            }
            if self.globals.contains_key(variable.name) {
                return Err(refuse(Error::InvalidPtx, "is defined twice"));
            }
            let (address, region) = (context.allocate(variable.bytes, config().memory_bytes))
                .map_err(|error| refuse(error, "does not fit in device memory"))?;
            region.read_only = is_constant;
            self.globals.insert(variable.name.into(), address);
        }
        for variable in variables() {
            let initial =
                decode::initial_bytes(variable, &syntax, &self.globals).map_err(invalid)?;
            if let Some((region, _)) = context.heap.span(self.globals[variable.name], 0) {
                region.overwrite(0, region.len())[..initial.len()].copy_from_slice(&initial);
            }
        }
        let kernels = decode::kernels(source, &syntax, &self.globals).map_err(invalid)?;
        let mut blank_coverage = Coverage::default();
        for kernel in &kernels {
            blank_coverage.include(&kernel.coverage(|_| false));
        }
        let blank_coverage = Arc::new(blank_coverage);
        for kernel in kernels {
            let handle = new_handle();
            self.functions.insert(kernel.name.clone(), handle);
            let function = Function {
                max_dynamic_shared_bytes: limits::SHARED_BYTES_PER_BLOCK
                    - kernel.static_shared_bytes(),
                kernel,
                blank_coverage: Arc::clone(&blank_coverage),
                target: syntax.target.value,
                constant_bytes: constant_bytes as u32,
                carveout: -1,
            };
            context.functions.insert(handle, function);
        }
        Ok(())
    }
}

fn check_compatibility(syntax: &ptx::Module) -> Result<(), (Error, Invalid)> {
    let config = config();
    let ((major, minor), target) = (syntax.version.value, syntax.target.value);
    // PTX 7.0 came with CUDA 11.0, and so on; releases that brought no new PTX make this lenient.
    let release = (
        config.driver_version / 1000,
        config.driver_version % 1000 / 10,
    );
    let newest = match release {
        (10, minor) => (6, minor + 3),
        (major, minor) => (major.saturating_sub(4), minor),
    };
    if (major, minor) > newest {
        let message = format!(
            "PTX {major}.{minor} is too new for a CUDA {}.{} driver",
            release.0, release.1
        );
        return Err((
            Error::UnsupportedPtxVersion,
            Invalid::at(syntax.version.line, message),
        ));
    }
    let (major, minor) = config.compute_capability;
    if (target / 10, target % 10) > (major, minor) {
        let message =
            format!("PTX for sm_{target} does not run on compute capability {major}.{minor}");
        return Err((Error::InvalidPtx, Invalid::at(syntax.target.line, message)));
    }
    Ok(())
}

/// # Safety
/// `image` must be null or end with a zero byte.
pub unsafe fn load(module: Out<Handle>, image: *const c_void) -> Status {
    // SAFETY: no options are read, and the contract is otherwise the same.
    unsafe { load_with_options(module, image, 0, std::ptr::null(), std::ptr::null_mut()) }
}

/// # Safety
/// `image` must be null or end with a zero byte, and the options be as [`JitOptions::new`] asks.
pub unsafe fn load_with_options(
    module: Out<Handle>,
    image: *const c_void,
    count: u32,
    options: *const u32,
    values: *mut *mut c_void,
) -> Status {
    with_context(|context| {
        // SAFETY: the caller vouches for both.
        let (image, mut options) = unsafe {
            (
                read_text(image.cast())?,
                JitOptions::new(count, options, values)?,
            )
        };
        if image.to_bytes().starts_with(b"\x7fELF") {
            return Err(Error::NoBinaryForGpu);
        }
        let source = Arc::from(image.to_string_lossy());
        module.set_with(|| {
            let mut loaded = Module::default();
            if let Err((error, Invalid { line, message })) = loaded.install(context, &source) {
                loaded.release(context);
                let fault = Fault::new(FaultKind::InvalidPtx, message, None, &source, line);
                options.write_logs(&fault.to_string());
                state::report(fault);
                return Err(error);
            }
            options.write_logs("");
            let handle = new_handle();
            context.modules.insert(handle, loaded);
            Ok(handle)
        })
    })
}

pub fn unload(module: Handle) -> Status {
    with_context(|context| {
        context
            .modules
            .remove(&module)
            .ok_or(Error::InvalidHandle)?
            .release(context);
        Ok(())
    })
}

/// # Safety
/// `name` must be null or end with a zero byte.
pub unsafe fn function(function: Out<Handle>, module: Handle, name: *const c_char) -> Status {
    with_context(|context| {
        let module = context.modules.get(&module).ok_or(Error::InvalidHandle)?;
        // SAFETY: the caller vouches for the name.
        let name = unsafe { read_text(name) }?.to_string_lossy();
        function.set(*module.functions.get(&*name).ok_or(Error::NotFound)?)
    })
}

/// # Safety
/// `name` must be null or end with a zero byte.
pub unsafe fn global(
    address: Out<u64>,
    bytes: Out<usize>,
    module: Handle,
    name: *const c_char,
) -> Status {
    with_context(|context| {
        let module = context.modules.get(&module).ok_or(Error::InvalidHandle)?;
        // SAFETY: the caller vouches for the name.
        let name = unsafe { read_text(name) }?.to_string_lossy();
        let start = *module.globals.get(&*name).ok_or(Error::NotFound)?;
        address.offer(start);
        bytes.offer(context.heap.span(start, 0).ok_or(Error::NotFound)?.0.len());
        Ok(())
    })
}
