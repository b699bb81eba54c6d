//! The paper's three algorithms for the CPU, and the layout that they share with its two kernels.

mod anchored;
pub(crate) mod bb2k;

pub(crate) mod m_bbc;
pub(crate) mod sbclist;

pub(crate) use anchored::{Anchored, Buckets, PairTally};
