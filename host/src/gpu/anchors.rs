//! Anchors as the kernels read them.

use super::{Error, array::Array, session::Session};
use crate::graph::Adjacency;
use bbc_kernels::{Anchor, Anchors};
use std::ops::Range;

/// The vertex of `rank` in `order`, whose list is in `lists`.
pub(super) fn anchor(lists: &Adjacency, order: &[u32], rank: usize) -> Anchor {
    let vertex = order[rank] as usize;
    Anchor {
        rank: rank as u32,
        first_edge: lists.offsets[vertex],
        degree: lists.degree(vertex),
        padding: 0,
    }
}

/// A list of anchors on the device, with their edges.
pub(super) struct DeviceAnchors {
    list: Array<Anchor>,
    edges: Array<u32>,
}

impl DeviceAnchors {
    pub(super) fn upload(gpu: &Session, list: &[Anchor], lists: &Adjacency) -> Result<Self, Error> {
        Ok(Self {
            list: gpu.upload(list)?,
            edges: gpu.upload(bytemuck::cast_slice(&lists.entries))?,
        })
    }

    /// The anchors at `positions` in the list.
    pub(super) fn parameter(&self, positions: Range<u32>) -> Anchors {
        Anchors {
            list: self.list.global().skip(positions.start),
            count: positions.end - positions.start,
            edges: self.edges.global(),
        }
    }
}
