//! Where the rows go.

use crate::{
    block::Block,
    error::{Error, ErrorKind},
};

/// Takes the rows of a file, a block at a time.
pub trait Sink: Sync {
    /// What is left of a block once it is stored.
    type Receipt: Send;

    /// Stores `block`. Many threads call this, in any order. A block that was parsed on a wrong
    /// guess of where a row starts is stored too, so only those count whose receipts
    /// [`read`](crate::read) returns.
    ///
    /// # Errors
    /// If the sink can take no more. Reading then stops.
    fn store(&self, block: &Block) -> Result<Self::Receipt, Error>;

    /// What the sink asks of the file.
    fn needs(&self) -> Needs {
        Needs::default()
    }
}

/// What a [`Sink`] asks of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// Whether every row must have a time. Otherwise times are read only if they can change a sign
    /// or withdraw an edge.
    pub times: bool,
    /// The most rows that the file may have, or that its header may state.
    pub max_rows: u64,
    /// The most labels that its header may state for a side.
    pub max_labels: u64,
}

impl Default for Needs {
    fn default() -> Self {
        Self {
            times: false,
            max_rows: u64::MAX,
            max_labels: u64::MAX,
        }
    }
}

/// A stored block, and its place in the file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Placed<R> {
    /// What [`Sink::store`] returned.
    pub receipt: R,
    /// The lines of the file before the block.
    pub lines_before: u64,
}

/// A sink whose receipts are tickets, so that the parsers are compiled once for all sinks.
pub(crate) type Store<'a> = &'a (dyn Fn(&Block) -> Result<usize, Error> + Sync);

pub(crate) fn too_many_rows(needs: Needs) -> Error {
    let limit = needs.max_rows;
    ErrorKind::Limit.error(format!("the file is past the limit of {limit} edges"))
}
