//! What a warp can reach during its turn.

use super::launch::Launch;
use super::warp::Warp;
use crate::memory::{Region, Time};

pub struct Turn<'t, 'a> {
    pub launch: &'t mut Launch<'a>,
    pub warp: &'t mut Warp,
    pub shared: &'t mut [Region],
    pub seat: u32,
    pub block_start: Time,
}
