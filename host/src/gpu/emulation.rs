//! The emulator's own controls, beside the driver API.

use super::{
    cycles::{Operations, START_CYCLES},
    report::Profile,
    settings::Settings,
};
use bbc_emulator::{Activity, Config, Coverage};
use std::{cell::RefCell, collections::BTreeMap, time::Duration};

/// One count's emulated device. The emulator keeps its state per thread, and counts may nest on a
/// thread, so each keeps its own copy.
pub(super) struct Emulation {
    pub(super) config: Config,
    launch_time: Option<Duration>,
    /// What each kernel did, and its modelled cycles.
    kernels: RefCell<BTreeMap<&'static str, (Activity, u64)>>,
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
            kernels: RefCell::default(),
        }
    }

    /// Makes this the calling thread's device, with its counters at zero.
    pub(super) fn enter(&self) {
        bbc_emulator::configure(self.config);
        bbc_emulator::limit_launch_time(self.launch_time);
        bbc_emulator::take_activity();
    }

    /// Records the one launch of `kernel` since [`enter`](Self::enter).
    pub(super) fn record(&self, kernel: &'static str) {
        let launch = bbc_emulator::take_activity();
        let operations = Operations {
            warp_instructions: launch.profile.warp_instructions as f64,
            longest_warp_instructions: launch.longest_warp_instructions as f64,
            global_sectors: launch.profile.global_sectors as f64,
        };
        let mut kernels = self.kernels.borrow_mut();
        let (activity, cycles) = kernels.entry(kernel).or_default();
        *activity += launch;
        *cycles += (START_CYCLES + operations.cycles(self.config.multiprocessors)).round() as u64;
    }

    /// The operations of the kernels whose name `is_wanted`.
    pub(super) fn profile(&self, is_wanted: impl Fn(&str) -> bool) -> Profile {
        let (activity, modelled_cycles) = self.sum(is_wanted);
        let counted = activity.profile;
        Profile {
            warp_instructions: counted.warp_instructions,
            active_lane_fraction: counted.active_lane_fraction(),
            global_sectors: counted.global_sectors,
            global_atomics: counted.global_atomics,
            shared_atomics: counted.shared_atomics,
            barriers: counted.barriers,
            longest_warp_instructions: activity.longest_warp_instructions,
            modelled_cycles,
        }
    }

    pub(super) fn coverage(&self) -> Coverage {
        self.sum(|_| true).0.coverage
    }

    fn sum(&self, is_wanted: impl Fn(&str) -> bool) -> (Activity, u64) {
        let mut sum = (Activity::default(), 0);
        for (name, (activity, cycles)) in &*self.kernels.borrow() {
            if is_wanted(name) {
                sum.0 += activity.clone();
                sum.1 += cycles;
            }
        }
        sum
    }
}
