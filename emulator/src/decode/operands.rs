//! Resolves names and literals to registers, predicates and addresses.

use super::builder::{Builder, Symbol};
use super::globals::FUNCTION_ADDRESS;
use super::rejection::{Decoded, Rejection, malformed};
use crate::lanes::Reg;
use crate::limits;
use crate::memory::address;
use crate::program::{Condition, Pred, SharedVariable, Special};
use crate::ptx::{Literal, Operand, Space, Type, Variable};

impl<'a> Builder<'a> {
    pub fn source(&mut self, operand: &Operand<'a>, ty: Type) -> Decoded<Reg> {
        let (name, offset) = match *operand {
            Operand::Literal(literal) => return Ok(self.constant(literal.bits(ty))),
            Operand::Name("WARP_SZ") => return Ok(self.constant(limits::WARP_SIZE as u64)),
            Operand::Name(name) => (name, 0),
            Operand::Displaced(name, offset) => (name, offset),
            _ => return malformed("expected a register or a number"),
        };
        if let Some(special) = special(name)? {
            return Ok(self.special(special));
        }
        match self.symbol(name)? {
            Symbol::Register { reg, .. } if offset == 0 => Ok(reg),
            Symbol::Memory { address, .. } => Ok(self.constant(address.wrapping_add(offset))),
            _ => malformed(format!("`{name}` cannot be used as a value here")),
        }
    }

    pub fn sources(&mut self, operands: &[Operand<'a>], ty: Type) -> Decoded<Vec<Reg>> {
        operands
            .iter()
            .map(|operand| self.source(operand, ty))
            .collect()
    }

    pub fn destination(&mut self, operand: &Operand<'a>) -> Decoded<Reg> {
        Ok(self.sized_destination(operand)?.0)
    }

    /// A register to write, and its size in bytes.
    pub fn sized_destination(&mut self, operand: &Operand<'a>) -> Decoded<(Reg, u8)> {
        match *operand {
            Operand::Name("_") => Ok((Reg::SINK, 8)),
            Operand::Name(name) => match self.symbol(name)? {
                Symbol::Register { reg, bytes } => Ok((reg, bytes)),
                _ => malformed(format!("`{name}` is not a data register")),
            },
            _ => malformed("expected a register"),
        }
    }

    pub fn predicate(&mut self, operand: &Operand<'a>) -> Decoded<Pred> {
        match *operand {
            Operand::Name("_") => Ok(Pred::SINK),
            Operand::Name(name) => match self.symbol(name)? {
                Symbol::Predicate(pred) => Ok(pred),
                _ => malformed(format!("`{name}` is not a predicate")),
            },
            _ => malformed("expected a predicate"),
        }
    }

    pub fn condition(&mut self, operand: &Operand<'a>) -> Decoded<Condition> {
        Ok(match *operand {
            Operand::Literal(Literal::Integer(0)) => Condition::ALWAYS.negated(),
            Operand::Literal(Literal::Integer(_)) => Condition::ALWAYS,
            Operand::Not(name) => Condition::of(self.predicate(&Operand::Name(name))?).negated(),
            _ => Condition::of(self.predicate(operand)?),
        })
    }

    /// Splits `d|p` into `d` and the predicate, which may be left out.
    pub fn with_predicate<'o>(
        &mut self,
        operand: &'o Operand<'a>,
    ) -> Decoded<(&'o Operand<'a>, Pred)> {
        match operand {
            Operand::Pair(pair) => Ok((&pair[0], self.predicate(&pair[1])?)),
            _ => Ok((operand, Pred::SINK)),
        }
    }

    pub fn constant(&mut self, bits: u64) -> Reg {
        *self.constants.entry(bits).or_insert_with(|| {
            let reg = Reg(fresh(&mut self.kernel.registers));
            self.kernel.constants.push((reg, bits));
            reg
        })
    }

    fn special(&mut self, special: Special) -> Reg {
        *self.specials.entry(special).or_insert_with(|| {
            let reg = Reg(fresh(&mut self.kernel.registers));
            self.kernel.specials.push((reg, special));
            reg
        })
    }

    pub fn symbol(&mut self, name: &'a str) -> Decoded<Symbol> {
        let declared = |variables: &'a [Variable<'a>]| variables.iter().find(|v| v.declares(name));
        let (body, module) = (self.frame.body, self.module);
        for (index, scope) in body.enclosing(self.frame.scope) {
            if let Some(&symbol) = self.frame.variables.get(&(index, name)) {
                return Ok(symbol);
            }
            if let Some(variable) = declared(&scope.variables) {
                let symbol = self.place(variable)?;
                self.frame.variables.insert((index, name), symbol);
                return Ok(symbol);
            }
        }
        if let Some(&symbol) = self.frame.parameters.get(name) {
            Ok(symbol)
        } else if let Some(variable) = declared(&module.variables) {
            match self.globals.get(name) {
                Some(&address) => Ok(Symbol::Memory {
                    space: variable.space,
                    address,
                }),
                None => self.place(variable),
            }
        } else if module
            .functions
            .iter()
            .any(|function| function.name == name)
        {
            Ok(Symbol::Memory {
                space: Space::Global,
                address: FUNCTION_ADDRESS,
            })
        } else {
            malformed(format!("`{name}` is not declared"))
        }
    }

    /// Finds room for a variable.
    pub fn place(&mut self, variable: &'a Variable<'a>) -> Decoded<Symbol> {
        Ok(match variable.space {
            Space::Register if variable.ty.is_predicate() => {
                Symbol::Predicate(Pred(fresh(&mut self.kernel.predicates)))
            }
            Space::Register => {
                let reg = Reg(fresh(&mut self.kernel.registers));
                Symbol::Register {
                    reg,
                    bytes: variable.ty.bytes,
                }
            }
            Space::Local | Space::Parameter => Symbol::Memory {
                space: Space::Local,
                address: self.place_local(variable)?,
            },
            Space::Shared => Symbol::Memory {
                space: Space::Shared,
                address: self.place_shared(variable)?,
            },
            _ => {
                return Err(Rejection::Unsupported(
                    "global variables inside functions".into(),
                ));
            }
        })
    }

    fn place_local(&mut self, variable: &Variable) -> Decoded<u64> {
        let start = self.kernel.frame_bytes();
        if start as u64 + variable.bytes > limits::LOCAL_BYTES_PER_THREAD.into() {
            return malformed("the kernel uses more local memory than a thread has");
        }
        self.kernel
            .locals
            .push(start..start + variable.bytes as usize);
        Ok(address::of_variable(self.kernel.locals.len() - 1))
    }

    fn place_shared(&mut self, variable: &'a Variable<'a>) -> Decoded<u64> {
        // Arrays of no stated length all start where dynamic shared memory does.
        let is_dynamic = variable.bytes == 0;
        let key = if is_dynamic {
            (0, "")
        } else {
            (variable.line, variable.name)
        };
        if let Some(&address) = self.shared.get(&key) {
            return Ok(address);
        }
        let (total, limit) = (
            self.kernel.static_shared_bytes(),
            limits::SHARED_BYTES_PER_BLOCK,
        );
        if u64::from(total) + variable.bytes > limit.into() {
            return malformed(format!(
                "the kernel uses over {limit} bytes of static shared memory"
            ));
        }
        let address = address::of_variable(self.kernel.shared.len());
        let bytes = (!is_dynamic).then_some(variable.bytes as u32);
        self.kernel.shared.push(SharedVariable {
            name: variable.name.into(),
            bytes,
        });
        self.shared.insert(key, address);
        Ok(address)
    }
}

fn fresh(count: &mut u32) -> u32 {
    *count += 1;
    *count - 1
}

fn special(name: &str) -> Decoded<Option<Special>> {
    let (stem, axis) = name.split_once('.').unwrap_or((name, ""));
    let axis = ["x", "y", "z"].iter().position(|&known| known == axis);
    Ok(Some(match (stem, axis) {
        ("%tid", Some(axis)) => Special::Thread(axis),
        ("%ntid", Some(axis)) => Special::BlockSize(axis),
        ("%ctaid", Some(axis)) => Special::Block(axis),
        ("%nctaid", Some(axis)) => Special::GridSize(axis),
        ("%laneid", _) => Special::Lane,
        ("%warpid", _) => Special::Warp,
        ("%smid", _) => Special::Multiprocessor,
        ("%nsmid", _) => Special::Multiprocessors,
        ("%dynamic_smem_size", _) => Special::DynamicSharedBytes,
        ("%lanemask_eq", _) => Special::LanesEqual,
        ("%lanemask_lt", _) => Special::LanesBelow,
        ("%lanemask_le", _) => Special::LanesUpTo,
        ("%lanemask_gt", _) => Special::LanesAbove,
        ("%lanemask_ge", _) => Special::LanesFrom,
        (
            "%clock" | "%clock64" | "%globaltimer" | "%gridid" | "%nwarpid" | "%total_smem_size",
            _,
        ) => {
            return Err(Rejection::Unsupported(format!("`{name}`")));
        }
        _ => return Ok(None),
    }))
}
