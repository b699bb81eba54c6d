//! The allocations of a context in global memory.

use super::address::{self, ALLOCATION_BITS};
use super::order::Clock;
use super::region::Region;

/// As on a GPU, an allocation takes up a whole number of these.
const ALLOCATION_UNIT: u64 = 512;

#[derive(Default)]
pub struct Heap {
    /// Slots are never used again, so that a stale pointer always faults.
    slots: Vec<Option<Box<Region>>>,
    used_bytes: u64,
    pub clock: Clock,
}

impl Heap {
    pub fn used_bytes(&self) -> u64 {
        self.used_bytes
    }

    /// None if the device, of `capacity` bytes, or the host lacks the room.
    pub fn allocate(&mut self, bytes: u64, capacity: u64) -> Option<(u64, &mut Region)> {
        if bytes >> ALLOCATION_BITS != 0 || self.slots.len() == address::MOST_ALLOCATIONS {
            return None;
        }
        let used_bytes = self.used_bytes + bytes.next_multiple_of(ALLOCATION_UNIT);
        if used_bytes > capacity {
            return None;
        }
        let region = Region::new(bytes.try_into().ok()?).ok()?;
        let address = address::of_allocation(self.slots.len());
        self.used_bytes = used_bytes;
        Some((address, self.slots.push_mut(None).insert(Box::new(region))))
    }

    /// False unless `address` is the start of a live allocation.
    pub fn free(&mut self, address: u64) -> bool {
        let (index, 0) = address::split(address, ALLOCATION_BITS) else {
            return false;
        };
        let Some(region) = self.slots.get_mut(index).and_then(Option::take) else {
            return false;
        };
        self.used_bytes -= (region.len() as u64).next_multiple_of(ALLOCATION_UNIT);
        true
    }

    pub fn region(&mut self, index: usize) -> Option<&mut Region> {
        self.slots.get_mut(index)?.as_deref_mut()
    }

    /// The allocation that holds all `bytes` from `address`, and the offset into it.
    pub fn span(&mut self, address: u64, bytes: usize) -> Option<(&mut Region, usize)> {
        let (index, offset) = address::split(address, ALLOCATION_BITS);
        let (region, offset) = (self.region(index)?, usize::try_from(offset).ok()?);
        (offset.checked_add(bytes)? <= region.len()).then_some((region, offset))
    }

    /// Between launches no history matters, so that is when a clock that is running out restarts.
    pub fn prepare_for_launch(&mut self) {
        if self.clock.is_half_spent() {
            self.clock = Clock::default();
            self.slots
                .iter_mut()
                .flatten()
                .for_each(|region| region.forget_accesses());
        }
    }
}
