//! Executes a decoded kernel: a grid of blocks, a block of warps, a warp of diverging paths.

mod access;
mod barriers;
mod block;
mod collectives;
mod diagnosis;
mod execute;
mod grid;
mod launch;
mod paths;
mod target;
mod turn;
mod warp;
mod watchdog;

pub use grid::run;
pub use launch::Shape;
