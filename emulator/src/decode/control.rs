//! Decodes branches, and inlines calls.

use super::builder::{Builder, Frame, Symbol};
use super::modifiers::Modifiers;
use super::rejection::{Decoded, Rejection, exactly, known, malformed};
use crate::lanes::{compare, integer};
use crate::program::{Condition, NOWHERE, Op, Pred};
use crate::ptx::{Operand, Space, Type, Variable};

/// Bounds the decoder's own recursion.
const DEEPEST_CALL: usize = 64;

impl<'a> Builder<'a> {
    pub fn control(
        &mut self,
        name: &str,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        modifiers.take("uni");
        match (name, operands) {
            ("bra", [Operand::Name(label)]) => self.branch_to_label(label)?,
            ("brx", [index, Operand::Name(table)]) if modifiers.take("idx") => {
                self.unless_skipped(|builder| builder.branch_by_table(index, table))?;
            }
            ("call", _) => self.unless_skipped(|builder| builder.call(operands))?,
            ("ret", []) if !self.callers.is_empty() => {
                self.branch(self.frame.body.instructions.len())
            }
            ("ret" | "exit", []) => self.emit(Op::Exit),
            ("trap", []) => self.emit(Op::Trap),
            ("nanosleep", _) => {
                let [duration] = exactly(operands)?;
                self.source(duration, modifiers.ty()?)?;
            }
            _ => return malformed(format!("these are not the operands of `{name}`")),
        }
        Ok(())
    }

    /// The target is filled in when the whole function has been decoded.
    fn branch(&mut self, instruction: usize) {
        self.frame
            .branches
            .push((self.kernel.steps.len(), instruction));
        self.emit(Op::Nothing);
    }

    fn branch_to_label(&mut self, label: &str) -> Decoded {
        let mut scopes = self.frame.body.enclosing(self.frame.scope);
        let Some(&instruction) = scopes.find_map(|(_, scope)| scope.labels.get(label)) else {
            return malformed(format!("there is no label `{label}`"));
        };
        self.branch(instruction);
        Ok(())
    }

    /// Turns the guard into a branch around steps that have guards of their own.
    fn unless_skipped(&mut self, decode: impl FnOnce(&mut Self) -> Decoded) -> Decoded {
        let (skip, guard) = (self.kernel.steps.len(), self.guard);
        self.guard = guard.negated();
        self.emit(Op::Nothing);
        self.guard = Condition::ALWAYS;
        let decoded = decode(self);
        if guard != Condition::ALWAYS {
            self.kernel.steps[skip].op = Op::Branch {
                target: self.next_pc(),
                join: NOWHERE,
            };
        }
        self.guard = guard;
        decoded
    }

    fn branch_by_table(&mut self, index: &Operand<'a>, table: &str) -> Decoded {
        let index = self.source(index, Type::B32)?;
        let mut scopes = self.frame.body.enclosing(self.frame.scope);
        let Some(labels) = scopes.find_map(|(_, scope)| scope.branch_tables.get(table)) else {
            return malformed(format!("there is no list of branch targets `{table}`"));
        };
        for (position, label) in (0..).zip(labels) {
            let src = [index, self.constant(position)];
            self.emit(Op::Compare {
                function: compare::EQUAL_32,
                dst: Pred::SCRATCH,
                src,
            });
            self.guard = Condition::of(Pred::SCRATCH);
            self.branch_to_label(label)?;
            self.guard = Condition::ALWAYS;
        }
        self.emit(Op::Trap);
        Ok(())
    }

    fn call(&mut self, operands: &[Operand<'a>]) -> Decoded {
        let (results, rest) = match operands {
            [Operand::List(results), rest @ ..] => (&results[..], rest),
            _ => (&[][..], operands),
        };
        let (name, arguments) = match rest {
            [Operand::Name(name)] => (*name, &[][..]),
            [Operand::Name(name), Operand::List(arguments)] => (*name, &arguments[..]),
            [Operand::Name(_), .., Operand::Name(_)] => {
                return Err(Rejection::Unsupported("indirect calls".into()));
            }
            _ => return malformed("these are not the operands of `call`"),
        };
        let mut callee = self.callee(name)?;
        let function = callee.function;
        if (results.len(), arguments.len()) != (function.results.len(), function.parameters.len()) {
            return malformed(format!("the call does not match the signature of `{name}`"));
        }
        let mut returned = Vec::new();
        for (formal, actual) in function.parameters.iter().zip(arguments) {
            let symbol = self.bind(formal, actual)?;
            if let Symbol::Register { reg, .. } = symbol {
                let value = self.source(actual, formal.ty)?;
                self.compute(integer::COPY, reg, &[value]);
            }
            callee.parameters.insert(formal.name, symbol);
        }
        for (formal, actual) in function.results.iter().zip(results) {
            let symbol = self.bind(formal, actual)?;
            if let Symbol::Register { reg, .. } = symbol {
                returned.push((self.destination(actual)?, reg));
            }
            callee.parameters.insert(formal.name, symbol);
        }
        self.inline(callee)?;
        for (dst, value) in returned {
            self.compute(integer::COPY, dst, &[value]);
        }
        Ok(())
    }

    fn callee(&self, name: &str) -> Decoded<Frame<'a>> {
        let module = self.module;
        let declarations = || {
            module
                .functions
                .iter()
                .filter(|f| f.name == name && !f.is_kernel)
        };
        if declarations().next().is_none() {
            return malformed(format!("there is no function `{name}`"));
        }
        let frame = declarations()
            .find_map(|function| Some(Frame::new(function, function.body.as_ref()?)))
            .ok_or_else(|| Rejection::Unsupported(format!("the external function `{name}`")))?;
        if self
            .callers
            .iter()
            .chain([&self.frame])
            .any(|frame| frame.function.name == name)
        {
            return Err(Rejection::Unsupported("recursion".into()));
        }
        if self.callers.len() == DEEPEST_CALL {
            return Err(Rejection::Unsupported(format!(
                "calls over {DEEPEST_CALL} deep"
            )));
        }
        Ok(frame)
    }

    /// A `.param` becomes another name for the caller's variable; a `.reg` gets its own register.
    fn bind(&mut self, formal: &'a Variable<'a>, actual: &Operand<'a>) -> Decoded<Symbol> {
        let symbol = match (formal.space, actual) {
            (Space::Register, _) if !formal.ty.is_predicate() => Some(self.place(formal)?),
            (Space::Parameter, Operand::Name(name)) => Some(self.symbol(name)?).filter(|symbol| {
                matches!(
                    symbol,
                    Symbol::Memory {
                        space: Space::Local,
                        ..
                    }
                )
            }),
            _ => None,
        };
        known(symbol)
    }

    fn inline(&mut self, callee: Frame<'a>) -> Decoded {
        let line = self.line;
        self.callers
            .push(std::mem::replace(&mut self.frame, callee));
        self.decode_body().map_err(Rejection::InCallee)?;
        if let Some(caller) = self.callers.pop() {
            (self.frame, self.line) = (caller, line);
        }
        Ok(())
    }
}
