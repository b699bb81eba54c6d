//! Decodes moves, and conversions of values and addresses.

use super::builder::Builder;
use super::modifiers::Modifiers;
use super::rejection::{Decoded, Rejection, exactly, known, malformed};
use crate::lanes::{LaneFn, Reg, bits, compare, convert, float, integer};
use crate::memory::address;
use crate::program::Op;
use crate::ptx::{Operand, Space, Type};

impl<'a> Builder<'a> {
    pub fn copy(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let ty = modifiers.ty()?;
        if ty.is_predicate() {
            return self.logic("mov", operands);
        }
        match exactly(operands)? {
            [Operand::Vector(parts), whole] => {
                let (bits, whole) = (8 * part_bytes(ty, parts)?, self.source(whole, ty)?);
                for (index, part) in (0..).zip(parts) {
                    let (dst, shift) = (
                        self.destination(part)?,
                        self.constant(index * u64::from(bits)),
                    );
                    self.compute(bits::SHIFT_DOWN, dst, &[whole, shift]);
                }
            }
            [whole, Operand::Vector(parts)] => {
                let function = known(bits::pack(part_bytes(ty, parts)?))?;
                let (dst, parts) = (self.destination(whole)?, self.sources(parts, ty)?);
                self.compute(function, dst, &parts);
            }
            [dst, src] => {
                let (dst, src) = (self.destination(dst)?, self.source(src, ty)?);
                self.compute(integer::COPY, dst, &[src]);
            }
        }
        Ok(())
    }

    pub fn convert(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let (to, from) = (modifiers.ty()?, modifiers.ty()?);
        if modifiers.has("pack") || [to, from].iter().any(|ty| ty.is_float() && ty.bytes < 4) {
            return Err(Rejection::Unknown);
        }
        let [dst, src] = exactly(operands)?;
        let (dst, register_bytes) = self.sized_destination(dst)?;
        let chain = if from.is_float() || to.is_float() {
            float_conversion(to, from, modifiers)
        } else {
            integer_conversion(to, from, modifiers.take("sat"), register_bytes)
        };
        let mut sources = [
            self.source(src, from)?,
            self.constant(nan_as_integer(to, from)),
        ];
        self.compute_chain(&known(chain)?, dst, &mut sources);
        Ok(())
    }

    pub fn convert_address(
        &mut self,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        let (space, ty) = (modifiers.space(), modifiers.ty()?);
        if space == Space::Generic || ty.bytes != 8 {
            return Err(Rejection::Unknown);
        }
        let from_generic = modifiers.take("to");
        let [dst, src] = exactly(operands)?;
        let (dst, src) = (self.destination(dst)?, self.source(src, ty)?);
        // Compilers convert every pointer parameter to a global address, even one that is never
        // used. A wrong one of those faults when it is used.
        if from_generic && space != Space::Global {
            self.emit(Op::RequireWindow {
                address: src,
                space,
            });
        }
        let function = if from_generic {
            integer::SUBTRACT
        } else {
            integer::ADD
        };
        let window = self.constant(address::window(space));
        self.compute(function, dst, &[src, window]);
        Ok(())
    }

    pub fn test_address(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let [dst, src] = exactly(operands)?;
        let window = self.constant(address::window(modifiers.space()));
        let (dst, src) = (self.predicate(dst)?, self.source(src, Type::B64)?);
        let src: [Reg; 2] = [src, window];
        self.emit(Op::Compare {
            function: compare::IN_WINDOW,
            dst,
            src,
        });
        Ok(())
    }
}

fn part_bytes(whole: Type, parts: &[Operand]) -> Decoded<u8> {
    match parts.len() {
        count @ (2 | 4) if count <= whole.bytes.into() => Ok(whole.bytes / count as u8),
        count => malformed(format!("this type does not divide into {count} parts")),
    }
}

fn integer_conversion(
    to: Type,
    from: Type,
    saturate: bool,
    register_bytes: u8,
) -> Option<Vec<LaneFn>> {
    Some(if saturate {
        vec![
            convert::extend(from)?,
            convert::clamp(from.is_signed(), to)?,
        ]
    } else if to.bytes <= from.bytes {
        vec![convert::extend(to)?]
    } else if register_bytes > to.bytes {
        vec![convert::extend(from)?, convert::extend(to)?]
    } else {
        vec![convert::extend(from)?]
    })
}

fn float_conversion(to: Type, from: Type, modifiers: &mut Modifiers) -> Option<Vec<LaneFn>> {
    let (flush, saturate) = (modifiers.take("ftz"), modifiers.take("sat"));
    modifiers.take("rn");
    let mut chain = Vec::new();
    if from.is_float() {
        chain.extend((flush && from == Type::F32).then_some(float::FLUSH_SUBNORMAL));
        chain.extend(modifiers.take_with(|mode| float::round(mode, from)));
        chain.push(match (from, to) {
            _ if from == to => integer::COPY,
            (Type::F32, _) => convert::TO_DOUBLE,
            (_, Type::F32) => convert::TO_SINGLE,
            _ => integer::COPY,
        });
    } else {
        chain.extend([
            convert::extend(from)?,
            convert::to_float(from.is_signed(), to)?,
        ]);
    }
    if !to.is_float() {
        chain.push(convert::to_integer(to)?);
    } else if saturate {
        chain.push(float::saturate(to)?);
    }
    chain.extend((flush && to == Type::F32).then_some(float::FLUSH_SUBNORMAL));
    Some(chain)
}

/// NaN converts to zero, unless a 64-bit type is involved: then only the top bit is set.
fn nan_as_integer(to: Type, from: Type) -> u64 {
    let top_bit = 1u64 << (8 * to.bytes - 1);
    match from.is_float() && (from.bytes == 8 || to.bytes == 8) {
        true if to.is_signed() => top_bit.wrapping_neg(),
        true => top_bit,
        false => 0,
    }
}
