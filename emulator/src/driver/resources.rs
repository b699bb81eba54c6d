//! A context, and what it owns.

use super::arguments::Handle;
use super::status::{Error, Status};
use crate::coverage::Coverage;
use crate::decode::Globals;
use crate::memory::{Heap, Region};
use crate::program::Kernel;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

/// Null, `CU_STREAM_LEGACY` and `CU_STREAM_PER_THREAD`.
const DEFAULT_STREAMS: [Handle; 3] = [0, 1, 2];

#[derive(Default)]
pub struct Context {
    pub heap: Heap,
    pub modules: HashMap<Handle, Module>,
    pub functions: HashMap<Handle, Function>,
    pub streams: HashSet<Handle>,
    pub events: HashMap<Handle, Event>,
    /// A failed kernel makes every later call in its context fail in the same way.
    pub failure: Option<Error>,
}

impl Context {
    /// Allocates on a device that has `capacity` bytes in all.
    pub fn allocate(&mut self, bytes: u64, capacity: u64) -> Status<(u64, &mut Region)> {
        self.heap
            .allocate(bytes, capacity)
            .ok_or(Error::OutOfMemory)
    }

    pub fn check_stream(&self, stream: Handle) -> Status {
        let exists = DEFAULT_STREAMS.contains(&stream) || self.streams.contains(&stream);
        exists.then_some(()).ok_or(Error::InvalidHandle)
    }
}

#[derive(Default)]
pub struct Module {
    pub functions: HashMap<String, Handle>,
    pub globals: Globals,
}

impl Module {
    pub fn owns(&self, address: u64) -> bool {
        self.globals.values().any(|&start| start == address)
    }
}

pub struct Function {
    pub kernel: Kernel,
    /// All kernels of its module, with nothing run, so that those never launched are known too.
    pub blank_coverage: Arc<Coverage>,
    pub target: u32,
    pub constant_bytes: u32,
    pub max_dynamic_shared_bytes: u32,
    /// A percentage, or -1 for no preference.
    pub carveout: i32,
}

pub struct Event {
    pub is_timed: bool,
    pub recorded: Option<Instant>,
}
