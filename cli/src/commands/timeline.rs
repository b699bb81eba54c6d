//! `bbc timeline`.

use crate::context::Context;
use anyhow::{Result, bail};

/// Not built yet
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_: &Args, _: Context) -> Result<()> {
    bail!("`bbc timeline` is not built yet")
}
