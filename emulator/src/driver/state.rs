//! What the driver remembers: a device for each thread, and a context on each device.

use super::arguments::Handle;
use super::resources::Context;
use super::status::{Error, Status};
use crate::config::Config;
use crate::coverage::Coverage;
use crate::fault::Fault;
use crate::limits;
use crate::profile::{Activity, Profile};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

pub struct Device {
    /// The handle of its primary context.
    pub handle: Handle,
    pub primary: Mutex<Primary>,
}

#[derive(Default)]
pub struct Primary {
    pub retained: u32,
    /// None until it is retained, and after its last release or a reset.
    pub context: Option<Context>,
}

static INITIALISED: AtomicBool = AtomicBool::new(false);
/// Lets a thread make another's context current.
static DEVICES: Mutex<BTreeMap<Handle, Weak<Device>>> = Mutex::new(BTreeMap::new());

thread_local! {
    static CONFIG: Cell<Config> = Cell::default();
    static LAUNCH_TIME_LIMIT: Cell<Option<Duration>> = Cell::default();
    static ACTIVITY: RefCell<Activity> = RefCell::default();
    static FAULT: Cell<Option<Fault>> = Cell::default();
    static OWN_DEVICE: Arc<Device> = new_device();
    /// The last is current.
    static CONTEXT_STACK: RefCell<Vec<Arc<Device>>> = RefCell::default();
}

/// Sets the device that the calling thread's later driver calls see. Other threads keep theirs.
pub fn configure(mut config: Config) {
    config.multiprocessors = config.multiprocessors.clamp(1, limits::MULTIPROCESSORS);
    CONFIG.set(config);
}

/// Stops each later launch of the calling thread that takes the host longer than `limit`, with a
/// fault that names the kernel and the line. Unlike an instruction limit, this does not repeat
/// exactly.
pub fn limit_launch_time(limit: Option<Duration>) {
    LAUNCH_TIME_LIMIT.set(limit);
}

/// What the calling thread's launches did since it last called this or [`take_profile`].
pub fn take_activity() -> Activity {
    ACTIVITY.try_with(RefCell::take).unwrap_or_default()
}

/// As [`take_activity`], but gives only the counters.
pub fn take_profile() -> Profile {
    take_activity().profile
}

/// Why the calling thread's latest failed launch or module load failed, unless already taken.
pub fn take_fault() -> Option<Fault> {
    FAULT.try_with(Cell::take).ok().flatten()
}

pub fn config() -> Config {
    CONFIG.get()
}

pub fn report(fault: Fault) {
    _ = FAULT.try_with(|latest| latest.set(Some(fault)));
}

pub fn launch_time_limit() -> Option<Duration> {
    LAUNCH_TIME_LIMIT.get()
}

/// Adds a launch from the module whose kernels `blank_coverage` lists.
pub fn record(blank_coverage: &Coverage, launch: Activity) {
    _ = ACTIVITY.try_with(|activity| {
        let mut activity = activity.borrow_mut();
        activity.coverage += blank_coverage;
        *activity += launch;
    });
}

pub fn new_handle() -> Handle {
    // Small numbers name the default streams.
    static NEXT: AtomicUsize = AtomicUsize::new(16);
    NEXT.fetch_add(1, Relaxed)
}

pub fn initialise() {
    INITIALISED.store(true, Relaxed);
}

pub fn check_initialised() -> Status {
    if INITIALISED.load(Relaxed) {
        Ok(())
    } else {
        Err(Error::NotInitialized)
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn new_device() -> Arc<Device> {
    let device = Arc::new(Device {
        handle: new_handle(),
        primary: Mutex::default(),
    });
    let mut devices = lock(&DEVICES);
    devices.retain(|_, device| device.strong_count() != 0);
    devices.insert(device.handle, Arc::downgrade(&device));
    device
}

/// The calling thread's device, which is the only one it sees.
pub fn device(ordinal: i32) -> Status<Arc<Device>> {
    check_initialised()?;
    if ordinal != 0 {
        return Err(Error::InvalidDevice);
    }
    OWN_DEVICE
        .try_with(Arc::clone)
        .map_err(|_| Error::Deinitialized)
}

pub fn device_of_context(handle: Handle) -> Status<Arc<Device>> {
    lock(&DEVICES)
        .get(&handle)
        .and_then(Weak::upgrade)
        .ok_or(Error::InvalidContext)
}

pub fn with_context_stack<T>(act: impl FnOnce(&mut Vec<Arc<Device>>) -> Status<T>) -> Status<T> {
    check_initialised()?;
    // A host's own thread-local destructors may call in after ours have run.
    CONTEXT_STACK
        .try_with(|stack| act(&mut stack.borrow_mut()))
        .unwrap_or(Err(Error::Deinitialized))
}

/// Acts on the current context, unless a kernel has failed in it.
pub fn with_context<T>(act: impl FnOnce(&mut Context) -> Status<T>) -> Status<T> {
    let device = with_context_stack(|stack| stack.last().cloned().ok_or(Error::InvalidContext))?;
    let mut primary = lock(&device.primary);
    let context = primary.context.as_mut().ok_or(Error::ContextIsDestroyed)?;
    context.failure.map_or_else(|| act(context), Err)
}
