//! The entry points, one to a file.
//!
//! Each must be launched in one dimension, with whole warps and with the shared memory that its
//! [`Entry`](crate::Entry) asks for.

mod g_bbc;
mod g_bbc_plus_plus;
mod g_hybrid_centres;
mod g_hybrid_ends;
mod g_hybrid_rows;
mod g_hybrid_signs;
mod g_hybrid_tile;
mod g_hybrid_wedges;
