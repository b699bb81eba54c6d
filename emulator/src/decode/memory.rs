//! Decodes loads, stores, atomics and fences.

use super::builder::{Builder, Symbol};
use super::modifiers::Modifiers;
use super::rejection::{Decoded, Rejection, exactly, known, malformed};
use crate::lanes::{Reg, atomic};
use crate::memory::address;
use crate::program::{Access, Op, Strength};
use crate::ptx::{Operand, Space, Type};

const ORDERINGS: [&str; 5] = ["volatile", "relaxed", "acquire", "release", "acq_rel"];
const SCOPES: [&str; 3] = ["cta", "gpu", "sys"];
const CACHE_OPERATORS: [&str; 7] = ["ca", "cg", "cs", "lu", "cv", "wb", "wt"];

impl<'a> Builder<'a> {
    pub fn load(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let (ty, elements, strength) = transfer(modifiers)?;
        let [values, address] = exactly(operands)?;
        let access = self.access(address, modifiers.space(), ty, elements, strength)?;
        let mut dst = [Reg::SINK; 4];
        for (reg, value) in dst.iter_mut().zip(vector(values, elements)?) {
            *reg = self.destination(value)?;
        }
        self.emit(Op::Load {
            access,
            dst,
            signed: ty.is_signed(),
        });
        Ok(())
    }

    pub fn store(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let (ty, elements, strength) = transfer(modifiers)?;
        let [address, values] = exactly(operands)?;
        let access = self.access(address, modifiers.space(), ty, elements, strength)?;
        let mut src = [Reg::ZERO; 4];
        for (reg, value) in src.iter_mut().zip(vector(values, elements)?) {
            *reg = self.source(value, ty)?;
        }
        self.emit(Op::Store { access, src });
        Ok(())
    }

    pub fn atomic(
        &mut self,
        returns: bool,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        let (ty, space, compares) = (modifiers.ty()?, modifiers.space(), modifiers.has("cas"));
        let (in_global, in_shared) =
            known(modifiers.take_with(|name| {
                atomic::named(name, ty, false).zip(atomic::named(name, ty, true))
            }))?;
        modifiers.take_any(&ORDERINGS);
        let strength = scope(modifiers);
        if !modifiers.is_empty() {
            return Err(Rejection::Unknown);
        }
        let (dst, address, b, c) = if compares {
            let [dst, address, b, c] = exactly(operands)?;
            (self.destination(dst)?, address, b, self.source(c, ty)?)
        } else if returns {
            let [dst, address, b] = exactly(operands)?;
            (self.destination(dst)?, address, b, Reg::ZERO)
        } else {
            let [address, b] = exactly(operands)?;
            (Reg::SINK, address, b, Reg::ZERO)
        };
        let access = self.access(address, space, ty, 1, strength)?;
        let src = [self.source(b, ty)?, c];
        self.emit(Op::Atomic {
            access,
            in_global,
            in_shared,
            dst,
            src,
        });
        Ok(())
    }

    /// Emulated memory is sequentially consistent, which leaves a fence nothing to do.
    pub fn fence(modifiers: &mut Modifiers, operands: &[Operand]) -> Decoded {
        modifiers.take_any(&["sc", "acq_rel", "acquire", "release"]);
        known(
            modifiers
                .take_any(&SCOPES)
                .or_else(|| modifiers.take_any(&["gl"])),
        )?;
        exactly::<0, _>(operands).map(drop)
    }

    fn access(
        &mut self,
        operand: &Operand<'a>,
        mut space: Space,
        ty: Type,
        elements: u8,
        mut strength: Strength,
    ) -> Decoded<Access> {
        let Operand::Address(name, mut offset) = *operand else {
            return malformed("expected an address in square brackets");
        };
        let symbol = name.map(|name| self.symbol(name)).transpose()?;
        // The parameters of functions, unlike those of kernels, live in each thread's frame.
        let in_frame = match symbol {
            Some(Symbol::Memory { space, .. }) => space == Space::Local,
            _ => !self.callers.is_empty(),
        };
        if space == Space::Parameter && in_frame {
            (space, strength) = (Space::Local, Strength::Argument);
        }
        let (base, narrow) = match symbol {
            None => (Reg::ZERO, false),
            Some(Symbol::Register { reg, bytes }) => (reg, bytes < 8),
            Some(Symbol::Memory {
                space: home,
                address,
            }) if space == home || space == Space::Generic => {
                let window = if space == home {
                    0
                } else {
                    address::window(home)
                };
                offset = offset.wrapping_add(window + address);
                (Reg::ZERO, false)
            }
            Some(_) => return malformed("the address is not in this instruction's state space"),
        };
        let site = self.kernel.site_lines.len() as u32;
        self.kernel.site_lines.push(self.line);
        Ok(Access {
            space,
            base,
            offset,
            narrow,
            element_bytes: ty.bytes,
            elements,
            strength,
            site,
        })
    }
}

/// What loads and stores have in common: the type, the vector's length and the strength.
fn transfer(modifiers: &mut Modifiers) -> Decoded<(Type, u8, Strength)> {
    let ty = modifiers.ty()?;
    let elements = modifiers.choose(&[("v2", 2), ("v4", 4)]).unwrap_or(1);
    let strength = if modifiers.take_any(&ORDERINGS).is_some() {
        scope(modifiers)
    } else if modifiers.take("nc") {
        Strength::NonCoherent
    } else {
        Strength::Plain
    };
    modifiers.take("weak");
    modifiers.take_any(&CACHE_OPERATORS);
    let is_hint = |word: &str| word.starts_with("L1::") || word.starts_with("L2::");
    while modifiers
        .take_with(|word| is_hint(word).then_some(()))
        .is_some()
    {}
    if ty.is_predicate() || ty.bytes * elements > 16 {
        return Err(Rejection::Unknown);
    }
    Ok((ty, elements, strength))
}

/// The strength of an atomic or otherwise ordered access.
fn scope(modifiers: &mut Modifiers) -> Strength {
    match modifiers.take_any(&SCOPES) {
        Some("cta") => Strength::StrongInBlock,
        _ => Strength::Strong,
    }
}

fn vector<'o, 'a>(operand: &'o Operand<'a>, elements: u8) -> Decoded<&'o [Operand<'a>]> {
    let values = match operand {
        Operand::Vector(values) => values,
        _ => std::slice::from_ref(operand),
    };
    if values.len() != elements.into() {
        return malformed(format!(
            "expected {elements} values, found {}",
            values.len()
        ));
    }
    Ok(values)
}
