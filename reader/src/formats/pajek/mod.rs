//! Pajek networks. `*Vertices N M` makes one two-mode: vertices 1 to M are the left side.

mod network;
mod relations;
mod vertices;

pub(crate) use network::{Network, starts_network};
