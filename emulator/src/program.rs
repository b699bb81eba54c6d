//! A kernel decoded for execution: calls inlined, names resolved to indices.

use crate::coverage::KernelCoverage;
use crate::lanes::{AtomicFn, CompareFn, LaneFn, Mask, Reg};
use crate::ptx::Space;
use std::ops::Range;
use std::sync::Arc;

/// An index into [`Kernel::steps`].
pub type Pc = u32;
/// The reconvergence point of paths that never meet again.
pub const NOWHERE: Pc = Pc::MAX;

#[derive(Default)]
pub struct Kernel {
    pub name: String,
    pub source: Arc<str>,
    pub steps: Vec<Step>,
    pub registers: u32,
    pub predicates: u32,
    /// Literals and special registers occupy registers, so that all operands are alike.
    pub constants: Vec<(Reg, u64)>,
    pub specials: Vec<(Reg, Special)>,
    /// Where each parameter lies in the parameter buffer.
    pub parameters: Vec<Range<usize>>,
    pub shared: Vec<SharedVariable>,
    /// Where each local variable and call argument lies in a thread's frame.
    pub locals: Vec<Range<usize>>,
    /// The line of each [`Access::site`].
    pub site_lines: Vec<u32>,
    pub max_threads: u32,
    pub required_threads: Option<[u32; 3]>,
}

impl Kernel {
    pub fn static_shared_bytes(&self) -> u32 {
        self.shared
            .iter()
            .filter_map(|variable| variable.bytes)
            .sum()
    }

    /// The coverage of this kernel, given which of its steps `ran`.
    pub fn coverage(&self, ran: impl Fn(usize) -> bool) -> KernelCoverage {
        let steps = self.steps.iter().enumerate();
        let instructions = steps.filter(|(_, step)| step.counted);
        KernelCoverage::new(
            &self.name,
            instructions.map(|(pc, step)| (step.line, ran(pc))),
        )
    }

    pub fn parameter_bytes(&self) -> usize {
        self.parameters.last().map_or(0, |last| last.end)
    }

    /// Rounded up, so that whatever follows is aligned for the widest access.
    pub fn frame_bytes(&self) -> usize {
        self.locals
            .last()
            .map_or(0, |last| last.end.next_multiple_of(16))
    }
}

pub struct SharedVariable {
    pub name: String,
    /// None for dynamic shared memory, whose size the launch gives.
    pub bytes: Option<u32>,
}

/// An instruction, or part of one.
pub struct Step {
    pub op: Op,
    pub guard: Condition,
    /// Set on one step of each instruction, so that the profile counts instructions.
    pub counted: bool,
    pub line: u32,
}

/// The index of a predicate register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pred(pub u32);

impl Pred {
    pub const TRUE: Self = Self(0);
    /// Takes results that nothing reads.
    pub const SINK: Self = Self(1);
    /// Carries a value between the steps of one instruction.
    pub const SCRATCH: Self = Self(2);
    pub const RESERVED: u32 = 3;
}

/// A predicate or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub pred: Pred,
    pub flip: Mask,
}

impl Condition {
    pub const ALWAYS: Self = Self::of(Pred::TRUE);

    pub const fn of(pred: Pred) -> Self {
        Self { pred, flip: 0 }
    }

    pub fn negated(self) -> Self {
        Self {
            flip: !self.flip,
            ..self
        }
    }
}

pub enum Op {
    Compute {
        function: LaneFn,
        dst: Reg,
        src: [Reg; 4],
    },
    Compare {
        function: CompareFn,
        dst: Pred,
        src: [Reg; 2],
    },
    Logic {
        op: BoolOp,
        dst: Pred,
        src: [Condition; 2],
    },
    Select {
        dst: Reg,
        src: [Reg; 2],
        first_if: Condition,
    },
    ActiveMask {
        dst: Reg,
    },
    /// Faults unless `address` is a generic one into `space`.
    RequireWindow {
        address: Reg,
        space: Space,
    },
    Load {
        access: Access,
        dst: [Reg; 4],
        signed: bool,
    },
    Store {
        access: Access,
        src: [Reg; 4],
    },
    Atomic {
        access: Access,
        /// These differ only in that global memory flushes subnormal floats.
        in_global: AtomicFn,
        in_shared: AtomicFn,
        dst: Reg,
        src: [Reg; 2],
    },
    /// Lanes that part here meet again at `join`.
    Branch {
        target: Pc,
        join: Pc,
    },
    Collective(Collective),
    Barrier(Barrier),
    Nothing,
    Exit,
    Trap,
    /// Faults with this explanation if a thread gets here.
    Unknown(Box<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoolOp {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub space: Space,
    pub base: Reg,
    pub offset: u64,
    /// The address is in a 32-bit register.
    pub narrow: bool,
    pub element_bytes: u8,
    pub elements: u8,
    pub strength: Strength,
    /// Numbers the instruction, so that a race can name the earlier access.
    pub site: u32,
}

impl Access {
    pub fn bytes(&self) -> usize {
        usize::from(self.element_bytes * self.elements)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    Plain,
    /// Atomic, volatile, relaxed, acquiring or releasing: it may meet others of its kind.
    Strong,
    /// As `Strong`, but only towards threads of the same block.
    StrongInBlock,
    /// Through the read-only cache, which does not see the launch's own writes.
    NonCoherent,
    /// A call's argument or result, which may be undefined until it is used.
    Argument,
}

/// An instruction for which the lanes of a member mask wait for each other.
#[derive(Clone, Copy)]
pub struct Collective {
    pub kind: CollectiveKind,
    pub members: Reg,
    pub dst: Reg,
    pub dst_pred: Pred,
    pub src: [Reg; 3],
    pub vote: Condition,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CollectiveKind {
    Sync,
    Shuffle(Shuffle),
    VoteAll,
    VoteAny,
    VoteUniform,
    Ballot,
    MatchAny { bytes: u8 },
    MatchAll { bytes: u8 },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shuffle {
    Up,
    Down,
    Butterfly,
    Index,
}

#[derive(Clone, Copy)]
pub struct Barrier {
    pub kind: BarrierKind,
    /// All threads must reach this same instruction.
    pub aligned: bool,
    pub id: Reg,
    /// None for the whole block.
    pub threads: Option<Reg>,
    pub vote: Condition,
    pub dst: Reg,
    pub dst_pred: Pred,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BarrierKind {
    Sync,
    Arrive,
    Count,
    All,
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Special {
    Thread(usize),
    BlockSize(usize),
    Block(usize),
    GridSize(usize),
    Lane,
    Warp,
    Multiprocessor,
    Multiprocessors,
    DynamicSharedBytes,
    LanesEqual,
    LanesBelow,
    LanesUpTo,
    LanesAbove,
    LanesFrom,
}
