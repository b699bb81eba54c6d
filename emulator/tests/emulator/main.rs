//! Tests of the emulator through its driver entry points.

#[macro_use]
mod gpu;

mod activity;
mod arithmetic;
mod barriers;
mod collectives;
mod compiled;
mod divergence;
mod driver;
mod loading;
mod memory;
mod nvrtc;
mod races;
mod schedule;
