//! A block's wedge counters in global memory, cleared through a list of those that it touched.

use super::{shared::Shared, warp};
use crate::{limits::shared_words::ENDS_TOUCHED, Global, Link, Workspace};
use cuda_std::thread;

pub struct GlobalCounters {
    counters: Global<u64>,
    touched: Global<u32>,
    /// The shared tally of touched ends at the last drain. Letting the tally run on, and wrap,
    /// saves the barrier that a reset would need.
    drained: u32,
}

impl GlobalCounters {
    /// This block's part of `workspace`.
    ///
    /// # Safety
    /// The whole block calls it once, and passes a barrier before using the result.
    #[inline(always)]
    pub unsafe fn new(workspace: Workspace) -> Self {
        if thread::thread_idx_x() == 0 {
            Shared::word(ENDS_TOUCHED).store(0);
        }
        let first = u64::from(thread::block_idx_x()) * u64::from(workspace.ends);
        Self {
            counters: workspace.counters.skip(first),
            touched: workspace.touched.skip(first),
            drained: 0,
        }
    }

    /// Counts the `wedge` of each lane that `has_wedge`.
    ///
    /// # Safety
    /// The whole warp calls it together, with ends that the workspace holds.
    #[inline(always)]
    pub unsafe fn add(&self, has_wedge: bool, wedge: Link) {
        let end = wedge.vertex();
        let one = 1 << (32 * wedge.negative_bit());
        let is_new = has_wedge && self.counters.add(end, one) == 0;
        let new_lanes = warp::ballot(is_new);
        if new_lanes == 0 {
            return;
        }
        // One atomic makes room for the whole warp, whose stores then coalesce.
        let mut first = 0;
        if warp::lane() == 0 {
            first = Shared::word(ENDS_TOUCHED).add(new_lanes.count_ones());
        }
        let first = warp::shuffle(first, 0).wrapping_sub(self.drained);
        if is_new {
            let earlier_lanes = new_lanes & ((1 << warp::lane()) - 1);
            self.touched.store(first + earlier_lanes.count_ones(), end);
        }
    }

    /// Calls `visit(end, same, differing)` on each counter in use and clears it, using the block's
    /// first `threads` threads.
    ///
    /// # Safety
    /// The whole block calls it, with barriers between it and any [`add`](Self::add).
    #[inline(always)]
    pub unsafe fn drain(&mut self, threads: u32, mut visit: impl FnMut(u32, u32, u32)) {
        let tally = Shared::word(ENDS_TOUCHED).load();
        let count = tally.wrapping_sub(self.drained);
        self.drained = tally;
        let mut position = thread::thread_idx_x();
        if position >= threads {
            return;
        }
        while position < count {
            let end = self.touched.load(position);
            let both = self.counters.take(end);
            visit(end, both as u32, (both >> 32) as u32);
            position += threads;
        }
    }
}
