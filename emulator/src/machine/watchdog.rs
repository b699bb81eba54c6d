//! Decides when a launch has run for too long.

use std::time::{Duration, Instant};

/// Reading the clock costs about as much as one warp instruction, so it is done this seldom.
const INSTRUCTIONS_BETWEEN_CLOCK_READS: u64 = 1 << 14;

pub struct Watchdog {
    instruction_limit: Option<u64>,
    time_limit: Option<Duration>,
    began: Instant,
    next_clock_read: u64,
}

impl Watchdog {
    /// Starts the clock.
    pub fn new(instruction_limit: Option<u64>, time_limit: Option<Duration>) -> Self {
        Self {
            instruction_limit,
            time_limit,
            began: Instant::now(),
            next_clock_read: INSTRUCTIONS_BETWEEN_CLOCK_READS,
        }
    }

    /// Why a launch that has issued `instructions` must stop, if it must.
    pub fn objection(&mut self, instructions: u64) -> Option<String> {
        if let Some(limit) = self.instruction_limit.filter(|&limit| instructions > limit) {
            return Some(format!(
                "the launch ran past its limit of {limit} warp instructions"
            ));
        }
        let limit = self
            .time_limit
            .filter(|_| instructions >= self.next_clock_read)?;
        self.next_clock_read = instructions + INSTRUCTIONS_BETWEEN_CLOCK_READS;
        (self.began.elapsed() > limit)
            .then(|| format!("the launch was still running after {limit:?}"))
    }
}
