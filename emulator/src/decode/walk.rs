//! Walks a kernel and the functions it calls, and collects their steps.

use super::builder::{Builder, Frame, Symbol};
use super::globals::Globals;
use super::modifiers::Modifiers;
use super::rejection::{Decoded, Rejection};
use crate::lanes::Reg;
use crate::limits;
use crate::memory::address;
use crate::program::{Condition, Kernel, NOWHERE, Op, Pred};
use crate::ptx::{Body, Function, Instruction, Invalid, Module, Operand, Space};
use std::collections::HashMap;

/// Inlining can grow a small module without bound.
const MOST_STEPS: usize = 1 << 19;

pub fn build<'a>(
    module: &'a Module<'a>,
    globals: &'a Globals,
    function: &'a Function<'a>,
    body: &'a Body<'a>,
) -> Result<Kernel, Invalid> {
    let max_threads = (function.max_threads.or(function.required_threads))
        .map_or(u32::MAX, |extents| {
            extents.into_iter().fold(1, u32::saturating_mul)
        });
    let mut builder = Builder {
        module,
        globals,
        kernel: Kernel {
            name: function.name.into(),
            registers: Reg::RESERVED,
            predicates: Pred::RESERVED,
            constants: vec![(Reg::ZERO, 0)],
            max_threads: max_threads.min(limits::THREADS_PER_BLOCK),
            required_threads: function.required_threads,
            ..Kernel::default()
        },
        constants: HashMap::from([(0, Reg::ZERO)]),
        specials: HashMap::new(),
        shared: HashMap::new(),
        frame: Frame::new(function, body),
        callers: Vec::new(),
        guard: Condition::ALWAYS,
        line: function.line,
    };
    builder.lay_out_parameters()?;
    builder.decode_body()?;
    builder.emit(Op::Exit);
    Ok(builder.kernel)
}

impl<'a> Builder<'a> {
    fn lay_out_parameters(&mut self) -> Result<(), Invalid> {
        for parameter in &self.frame.function.parameters {
            let start = (self.kernel.parameter_bytes() as u64).next_multiple_of(parameter.align);
            let end = start + parameter.bytes;
            if parameter.space != Space::Parameter || end > limits::PARAMETER_BYTES.into() {
                let limit = limits::PARAMETER_BYTES;
                let message = format!("a kernel takes at most {limit} bytes, all as `.param`");
                return Err(Invalid::at(parameter.line, message));
            }
            let address = address::of_variable(self.kernel.parameters.len());
            self.kernel.parameters.push(start as usize..end as usize);
            let symbol = Symbol::Memory {
                space: Space::Parameter,
                address,
            };
            self.frame.parameters.insert(parameter.name, symbol);
        }
        Ok(())
    }

    /// Appends the current frame's function. Its returns go to the step that follows.
    pub fn decode_body(&mut self) -> Result<(), Invalid> {
        let body = self.frame.body;
        let mut starts = Vec::with_capacity(body.instructions.len() + 1);
        for instruction in &body.instructions {
            starts.push(self.next_pc());
            self.decode_counted(instruction)?;
        }
        starts.push(self.next_pc());
        for (step, instruction) in std::mem::take(&mut self.frame.branches) {
            self.kernel.steps[step].op = Op::Branch {
                target: starts[instruction],
                join: NOWHERE,
            };
        }
        (self.guard, self.line) = (Condition::ALWAYS, body.last_line);
        Ok(())
    }

    fn decode_counted(&mut self, instruction: &'a Instruction<'a>) -> Result<(), Invalid> {
        let (first, line) = (self.kernel.steps.len(), instruction.line);
        if first > MOST_STEPS {
            return Err(Invalid::at(
                line,
                "the kernel is too large once its calls are inlined",
            ));
        }
        let missing = match self.decode(instruction) {
            Ok(()) => None,
            Err(Rejection::Malformed(message)) => return Err(Invalid::at(line, message)),
            Err(Rejection::InCallee(invalid)) => return Err(invalid),
            Err(Rejection::Unknown) => Some(format!("`{}`", instruction.opcode)),
            Err(Rejection::Unsupported(feature)) => Some(feature),
        };
        if let Some(missing) = missing {
            self.kernel.steps.truncate(first);
            self.frame.branches.retain(|&(step, _)| step < first);
            self.emit(Op::Unknown(
                format!("the emulator does not implement {missing}").into(),
            ));
        }
        if self.kernel.steps.len() == first {
            self.emit(Op::Nothing);
        }
        self.kernel.steps[first].counted = true;
        Ok(())
    }

    fn decode(&mut self, instruction: &'a Instruction<'a>) -> Decoded {
        (self.frame.scope, self.line) = (instruction.scope, instruction.line);
        self.guard = match &instruction.guard {
            Some(guard) => self.condition(guard)?,
            None => Condition::ALWAYS,
        };
        let (name, mut modifiers) = Modifiers::split(instruction.opcode);
        self.dispatch(name, &mut modifiers, &instruction.operands)?;
        if modifiers.is_empty() {
            Ok(())
        } else {
            Err(Rejection::Unknown)
        }
    }

    fn dispatch(
        &mut self,
        name: &str,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        match name {
            "mov" => self.copy(modifiers, operands),
            "cvt" => self.convert(modifiers, operands),
            "cvta" => self.convert_address(modifiers, operands),
            "isspacep" => self.test_address(modifiers, operands),
            "setp" => self.set_predicate(modifiers, operands),
            "selp" => self.select(modifiers, operands),
            "ld" | "ldu" => self.load(modifiers, operands),
            "st" => self.store(modifiers, operands),
            "atom" | "red" => self.atomic(name == "atom", modifiers, operands),
            "membar" | "fence" => Self::fence(modifiers, operands),
            "bar" | "barrier" => self.barrier(name == "bar", modifiers, operands),
            "shfl" => self.shuffle(modifiers, operands),
            "vote" => self.vote(modifiers, operands),
            "match" => self.match_values(modifiers, operands),
            "activemask" => self.active_mask(modifiers, operands),
            "bra" | "brx" | "call" | "ret" | "exit" | "trap" | "nanosleep" => {
                self.control(name, modifiers, operands)
            }
            _ => self.arithmetic(name, modifiers, operands),
        }
    }
}
