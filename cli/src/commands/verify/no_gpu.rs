//! Stands in for `gpu.rs` in a build without the `cuda` feature, where no GPU can be opened.

use super::args::Args;
use anyhow::Result;
use bbc::{
    Algorithm, CountError, Counts, Device, Graph, Progress,
    verify::{Case, Effort},
};
use serde_json::Value;

pub enum Gpu {}

impl Gpu {
    pub fn open(_: Device, _: &Args) -> Result<Self> {
        Err(CountError::BuiltWithoutCuda.into())
    }

    pub fn device(&self) -> Device {
        match *self {}
    }

    pub fn is_stuck(&self) -> bool {
        match *self {}
    }

    pub fn count(
        &mut self,
        _: Algorithm,
        _: &Graph,
        _: Option<&Case>,
        _: Option<Effort>,
        _: Progress,
    ) -> Result<Counts> {
        match *self {}
    }

    pub fn take_recent_work(&mut self) -> Value {
        match *self {}
    }

    pub fn coverage(&self) -> Option<(String, Value)> {
        match *self {}
    }

    pub fn description(&self) -> (String, Value) {
        match *self {}
    }
}
