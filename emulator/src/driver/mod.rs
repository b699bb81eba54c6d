//! The CUDA driver API over the machine. Work is done before its call returns, whatever its stream.

pub mod abi;
mod arguments;
mod context;
mod device;
mod function;
mod jit_options;
mod memory;
mod module;
mod resources;
mod state;
mod status;
mod stream;

pub use abi::symbol;
pub use state::{configure, limit_launch_time, take_activity, take_fault, take_profile};
