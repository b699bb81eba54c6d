//! CUDA kernels that count balanced butterflies in signed bipartite graphs.
//!
//! `cargo xtask ptx` compiles this crate for the GPU. Built for any other target it holds only
//! what a host needs to launch the kernels: their [`PTX`] and the layouts of their parameters.
//!
//! A wedge is a path from an *anchor* through a *centre* to an *end*. An anchor and an end that
//! share `s` wedges of equal signs and `d` of differing signs hold C(s,2) + C(d,2) balanced
//! butterflies and s·d unbalanced ones. Every kernel finds `s` and `d` in its own way.

#![no_std]
#![warn(missing_docs)]
#![cfg_attr(target_os = "cuda", feature(asm_experimental_arch))]
#![cfg_attr(feature = "llvm", feature(link_llvm_intrinsics))]
#![cfg_attr(feature = "llvm", allow(internal_features))]
#![cfg_attr(all(target_os = "cuda", not(feature = "nvvm")), feature(abi_ptx))]
#![cfg_attr(feature = "nvvm", feature(asm, register_attr))]
#![cfg_attr(feature = "nvvm", register_attr(nvvm_internal))]

#[cfg(target_os = "cuda")]
mod device;
#[cfg(not(target_os = "cuda"))]
mod header;
#[cfg(target_os = "cuda")]
mod kernels;
mod limits;
mod parameters;

#[cfg(not(target_os = "cuda"))]
pub use header::*;
pub use limits::*;
pub use parameters::*;
