//! The devices to count on, and keeping a GPU open from one call to the next.

use crate::workers;
use bbc::{
    Device,
    gpu::{self, Gpu, Settings},
};
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use std::{
    process,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// Each open device, with the process that opened it. Starting a driver and compiling the kernels
/// can take longer than a count.
static OPEN: Mutex<Vec<(u32, Arc<Gpu>)>> = Mutex::new(Vec::new());

/// It takes the GIL's token, so that no thread holds the lock while another forks.
fn open_devices(_: Python) -> MutexGuard<'static, Vec<(u32, Arc<Gpu>)>> {
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The open `device`, or `None` for the CPU. A forked child cannot use or close those of its
/// parent, so it opens its own.
pub fn open(py: Python, device: Device) -> Option<Arc<Gpu>> {
    if device == Device::Cpu {
        return None;
    }
    let mut devices = open_devices(py);
    let known =
        (devices.iter()).find(|(owner, gpu)| *owner == process::id() && gpu.device() == device);
    let gpu = match known {
        Some((_, gpu)) => gpu,
        None => {
            let gpu = Arc::new(Gpu::open(device, Settings::default()));
            &devices.push_mut((process::id(), gpu)).1
        }
    };
    Some(Arc::clone(gpu))
}

/// The exception for a `device` that is missing or has failed. The next call opens it afresh.
pub fn failure(py: Python, device: Device, error: &gpu::Error) -> PyErr {
    open_devices(py).retain(|(owner, gpu)| *owner != process::id() || gpu.device() != device);
    PyRuntimeError::new_err(error.worded(&as_keyword))
}

fn as_keyword(device: Device) -> String {
    format!("device='{device}'")
}

/// A device's name, whether it can be used, what it is or else why not, and its algorithms.
type Listed = (String, bool, String, Vec<&'static str>);

#[pyfunction]
pub fn devices(py: Python) -> PyResult<Vec<Listed>> {
    let listed = |device: bbc::ListedDevice| {
        let description = device.description(&as_keyword);
        let algorithms = device.algorithms.iter().map(|algorithm| algorithm.name());
        (
            device.name,
            device.problem.is_none(),
            description,
            algorithms.collect(),
        )
    };
    workers::run(py, None, move |_| {
        bbc::devices().into_iter().map(listed).collect()
    })
}
