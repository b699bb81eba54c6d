//! Stands in for `testbed.rs` in a build without the `cuda` feature, where no GPU can be opened.

use super::{args::Args, trial::Answer};
use anyhow::Result;
use bbc::{
    CountError, Device, Graph, Progress,
    verify::{Case, Effort, Job},
};
use serde_json::Value;

pub enum Testbed {}

impl Testbed {
    pub fn open(_: Device, _: &Args) -> Result<Self> {
        Err(CountError::BuiltWithoutCuda.into())
    }

    pub fn device(&self) -> Device {
        match *self {}
    }

    pub fn obstacle(&self) -> Option<&'static str> {
        match *self {}
    }

    pub fn perform(
        &mut self,
        _: Job,
        _: &Graph,
        _: Option<&Case>,
        _: Option<Effort>,
        _: Progress,
    ) -> Result<Answer> {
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
