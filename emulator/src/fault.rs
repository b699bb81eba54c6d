//! Why a module did not load or a kernel was stopped.

use crate::origin;
use std::fmt;

/// The check that a [`Fault`] failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The module is malformed, or is not for this device or driver.
    InvalidPtx,
    /// A thread reached an instruction that the emulator does not implement.
    UnknownInstruction,
    /// An access lay outside every live allocation or variable, or wrote to a constant one.
    OutOfBounds,
    /// An address was not a multiple of the size of its access.
    Misaligned,
    /// A thread read memory that nothing had written.
    UninitialisedRead,
    /// Two accesses conflicted and nothing ordered them.
    DataRace,
    /// Threads that must meet at a barrier or a warp-wide instruction did not.
    DivergentBarrier,
    /// A thread executed `trap`, as a panic or a failed assertion does.
    Trap,
    /// The launch ran past [`Config::instruction_limit`](crate::Config::instruction_limit), or the
    /// time given to [`limit_launch_time`](crate::limit_launch_time).
    Timeout,
    /// The emulator itself ran out of memory.
    Exhausted,
    /// `cvta.to` was given something other than a generic address into its state space.
    WrongAddressSpace,
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::InvalidPtx => "invalid PTX",
            Self::UnknownInstruction => "unknown instruction",
            Self::OutOfBounds => "out-of-bounds access",
            Self::Misaligned => "misaligned access",
            Self::UninitialisedRead => "uninitialised read",
            Self::DataRace => "data race",
            Self::DivergentBarrier => "divergent barrier",
            Self::Trap => "trap",
            Self::Timeout => "timeout",
            Self::Exhausted => "emulator limit",
            Self::WrongAddressSpace => "wrong address space",
        })
    }
}

/// A mistake in a module or a kernel. It displays the cause, the thread and the PTX line, and
/// the line of source too if the PTX has line information.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    kind: FaultKind,
    detail: String,
    thread: Option<Box<Thread>>,
    line: u32,
    text: String,
    origin: Option<Box<str>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Thread {
    pub kernel: String,
    pub block: [u32; 3],
    pub index: [u32; 3],
}

impl Fault {
    pub(crate) fn new(
        kind: FaultKind,
        detail: String,
        thread: Option<Thread>,
        source: &str,
        line: u32,
    ) -> Self {
        const LONGEST_QUOTE: usize = 160;
        let text = source.lines().nth(line.saturating_sub(1) as usize);
        let words: Vec<_> = text.unwrap_or_default().split_whitespace().collect();
        let text = words.join(" ").chars().take(LONGEST_QUOTE).collect();
        Self {
            kind,
            detail,
            thread: thread.map(Box::new),
            line,
            text,
            origin: origin::describe(source, line).map(Into::into),
        }
    }

    /// The check that failed.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }

    /// The kernel that was stopped. `None` if the module did not load.
    pub fn kernel(&self) -> Option<&str> {
        self.thread.as_deref().map(|thread| &*thread.kernel)
    }

    /// The line of the PTX, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}\n  ", self.kind, self.detail)?;
        if let Some(Thread {
            kernel,
            block,
            index,
        }) = self.thread.as_deref()
        {
            let [block, index] = [block, index].map(|[x, y, z]| format!("({x}, {y}, {z})"));
            write!(f, "in kernel {kernel}, block {block}, thread {index}\n  ")?;
        }
        if let Some(origin) = &self.origin {
            write!(f, "at {origin}\n  ")?;
        }
        write!(f, "at PTX line {}: {}", self.line, self.text)
    }
}

impl std::error::Error for Fault {}
