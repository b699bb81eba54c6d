//! Where a warp's access goes, and how it touches memory.

use super::turn::Turn;
use crate::lanes::{self, Mask, Row};
use crate::memory::Touch;
use crate::memory::address::{self, ALLOCATION_BITS, VARIABLE_BITS};
use crate::program::{Access, Op, Strength};
use crate::ptx::Space;

/// The part of a warp's access that goes to one allocation or variable.
pub struct Target {
    pub space: Space,
    pub index: usize,
    pub lanes: Mask,
    pub offsets: Row,
}

impl Turn<'_, '_> {
    /// The size of the allocation or variable, if there is one.
    pub fn target_bytes(&mut self, target: &Target) -> Option<usize> {
        let kernel = self.launch.kernel;
        Some(match target.space {
            Space::Local => kernel.locals.get(target.index)?.len(),
            Space::Parameter => kernel.parameters.get(target.index)?.len(),
            Space::Shared => self.shared.get(target.index)?.len(),
            _ => self.launch.heap.region(target.index)?.len(),
        })
    }
}

pub fn touch(op: &Op, access: &Access) -> Touch {
    match (matches!(op, Op::Load { .. }), access.strength) {
        (true, Strength::Strong) => Touch::StrongRead,
        (true, Strength::StrongInBlock) => Touch::BlockRead,
        (true, _) => Touch::Read,
        (false, Strength::Strong) => Touch::StrongWrite,
        (false, Strength::StrongInBlock) => Touch::BlockWrite,
        (false, _) => Touch::Write,
    }
}

/// The target of the first of `among`, with all of them that share it.
#[inline(always)]
pub fn target(space: Space, addresses: &Row, among: Mask) -> Target {
    let leader = addresses[lanes::first(among)];
    let (space, within) = match (space, address::resolve(leader)) {
        (Space::Generic, resolved) | (Space::Global, resolved @ (Space::Parameter, _)) => resolved,
        _ => (space, leader),
    };
    let slot_bits = match space {
        Space::Global | Space::Constant => ALLOCATION_BITS,
        _ => VARIABLE_BITS,
    };
    Target {
        space,
        index: address::split(within, slot_bits).0,
        lanes: among & lanes::those(|lane| (addresses[lane] ^ leader) >> slot_bits == 0),
        offsets: std::array::from_fn(|lane| address::split(addresses[lane], slot_bits).1),
    }
}
