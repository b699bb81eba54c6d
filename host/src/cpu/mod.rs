//! The CPU algorithms.

pub(crate) mod bb2k;
pub(crate) mod buckets;
pub(crate) mod hybrid;
pub(crate) mod m_bbc;
pub(crate) mod pace;
pub(crate) mod sbclist;
pub(crate) mod simd;
pub(crate) mod tile;
pub(crate) mod workers;
