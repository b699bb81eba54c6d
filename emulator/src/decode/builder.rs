//! A kernel under construction, and the names in scope.

use super::globals::Globals;
use crate::lanes::{LaneFn, Reg};
use crate::program::{Condition, Kernel, Op, Pc, Pred, Special, Step};
use crate::ptx::{Body, Function, Module, Space};
use std::collections::HashMap;

pub struct Builder<'a> {
    pub module: &'a Module<'a>,
    pub globals: &'a Globals,
    pub kernel: Kernel,
    pub constants: HashMap<u64, Reg>,
    pub specials: HashMap<Special, Reg>,
    /// The address of each shared variable, by its line and name.
    pub shared: HashMap<(u32, &'a str), u64>,
    /// The function being decoded.
    pub frame: Frame<'a>,
    pub callers: Vec<Frame<'a>>,
    /// These go on each step of the instruction being decoded.
    pub guard: Condition,
    pub line: u32,
}

/// One inlined copy of a function.
pub struct Frame<'a> {
    pub function: &'a Function<'a>,
    pub body: &'a Body<'a>,
    pub scope: usize,
    pub parameters: HashMap<&'a str, Symbol>,
    /// Variables get their place on first use. The key is the declaring scope and the name.
    pub variables: HashMap<(usize, &'a str), Symbol>,
    /// Branch steps, and the instructions at which they aim.
    pub branches: Vec<(usize, usize)>,
}

impl<'a> Frame<'a> {
    pub fn new(function: &'a Function<'a>, body: &'a Body<'a>) -> Self {
        let (parameters, variables, branches) = Default::default();
        Self {
            function,
            body,
            scope: 0,
            parameters,
            variables,
            branches,
        }
    }
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub enum Symbol {
    Register { reg: Reg, bytes: u8 },
    Predicate(Pred),
    Memory { space: Space, address: u64 },
}

impl Builder<'_> {
    pub fn next_pc(&self) -> Pc {
        self.kernel.steps.len() as Pc
    }

    pub fn emit(&mut self, op: Op) {
        self.kernel.steps.push(Step {
            op,
            guard: self.guard,
            counted: false,
            line: self.line,
        });
    }

    pub fn compute(&mut self, function: LaneFn, dst: Reg, sources: &[Reg]) {
        let src = std::array::from_fn(|index| sources.get(index).copied().unwrap_or(Reg::ZERO));
        self.emit(Op::Compute { function, dst, src });
    }
}
