//! The emulator's own controls, beside the driver API.

use super::{report::Profile, settings::Settings};
use bbc_emulator::{Activity, Config, Coverage};
use std::{cell::RefCell, time::Duration};

/// One count's emulated device. The emulator keeps its state per thread, and counts may nest on a
/// thread, so each keeps its own copy.
pub(super) struct Emulation {
    pub(super) config: Config,
    launch_time: Option<Duration>,
    activity: RefCell<Activity>,
}

impl Emulation {
    pub(super) fn new(settings: &Settings) -> Self {
        let usual = Config::default();
        Self {
            config: Config {
                schedule_seed: settings.schedule_seed,
                memory_bytes: settings.emulator_memory_bytes.unwrap_or(usual.memory_bytes),
                multiprocessors: settings
                    .emulator_multiprocessors
                    .unwrap_or(usual.multiprocessors),
                instruction_limit: settings.emulator_instruction_limit,
                ..usual
            },
            launch_time: settings.emulator_launch_time,
            activity: RefCell::default(),
        }
    }

    /// Makes this the calling thread's device, with its counters at zero.
    pub(super) fn enter(&self) {
        bbc_emulator::configure(self.config);
        bbc_emulator::limit_launch_time(self.launch_time);
        bbc_emulator::take_activity();
    }

    /// Adds what ran since [`enter`](Self::enter) to the profile and the coverage.
    pub(super) fn record(&self) {
        *self.activity.borrow_mut() += bbc_emulator::take_activity();
    }

    pub(super) fn profile(&self) -> Profile {
        let activity = self.activity.borrow();
        let counted = activity.profile;
        Profile {
            warp_instructions: counted.warp_instructions,
            active_lane_fraction: counted.active_lane_fraction(),
            global_sectors: counted.global_sectors,
            global_atomics: counted.global_atomics,
            shared_atomics: counted.shared_atomics,
            barriers: counted.barriers,
            longest_warp_instructions: activity.longest_warp_instructions,
        }
    }

    pub(super) fn coverage(&self) -> Coverage {
        self.activity.borrow().coverage.clone()
    }
}
