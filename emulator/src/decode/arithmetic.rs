//! Decodes arithmetic, logic and comparisons.

use super::builder::Builder;
use super::modifiers::Modifiers;
use super::rejection::{Decoded, Rejection, exactly, known, wrong_count};
use crate::lanes::integer::{self, Product};
use crate::lanes::{LaneFn, Reg, bits, compare, float};
use crate::program::{BoolOp, Condition, Op, Pred};
use crate::ptx::{Operand, Type};

const BOOL_OPS: [(&str, BoolOp); 3] = [
    ("and", BoolOp::And),
    ("or", BoolOp::Or),
    ("xor", BoolOp::Xor),
];

impl<'a> Builder<'a> {
    pub fn arithmetic(
        &mut self,
        name: &str,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        let ty = modifiers.ty()?;
        if ty.is_predicate() {
            return self.logic(name, operands);
        }
        if ty.is_float() {
            return self.floating(name, ty, modifiers, operands);
        }
        let (function, arity) = match name {
            "add" | "addc" | "sub" | "subc" => return self.sum(name, ty, modifiers, operands),
            "mul" | "mad" | "madc" | "mul24" | "mad24" => {
                return self.product(name, ty, modifiers, operands);
            }
            "bfind" => (
                known(bits::find_highest(modifiers.take("shiftamt"), ty))?,
                1,
            ),
            "shf" if ty == Type::B32 => {
                let left = known(modifiers.choose(&[("l", true), ("r", false)]))?;
                let clamp = known(modifiers.choose(&[("clamp", true), ("wrap", false)]))?;
                (bits::funnel_shift(left, clamp), 3)
            }
            _ => known(integer::plain(name, ty).or_else(|| bits::plain(name, ty)))?,
        };
        let (dst, src) = self.formula(operands, arity, ty)?;
        self.compute(function, dst, &src);
        Ok(())
    }

    /// A destination followed by `arity` sources.
    fn formula(
        &mut self,
        operands: &[Operand<'a>],
        arity: usize,
        ty: Type,
    ) -> Decoded<(Reg, Vec<Reg>)> {
        if operands.len() != arity + 1 {
            return wrong_count(arity + 1, operands.len());
        }
        Ok((
            self.destination(&operands[0])?,
            self.sources(&operands[1..], ty)?,
        ))
    }

    fn sum(
        &mut self,
        name: &str,
        ty: Type,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        let (subtract, carry_in) = (name.starts_with("sub"), name.ends_with('c'));
        let (dst, src) = self.formula(operands, 2, ty)?;
        if carry_in || modifiers.has("cc") {
            return self.carried_sum(
                subtract,
                carry_in,
                modifiers.take("cc"),
                ty,
                [dst, src[0], src[1]],
            );
        }
        let function = match (modifiers.take("sat"), subtract) {
            (true, _) => known(integer::saturating(subtract, ty))?,
            (false, true) => integer::SUBTRACT,
            (false, false) => integer::ADD,
        };
        self.compute(function, dst, &src);
        Ok(())
    }

    fn carried_sum(
        &mut self,
        subtract: bool,
        carry_in: bool,
        carry_out: bool,
        ty: Type,
        [dst, a, b]: [Reg; 3],
    ) -> Decoded {
        let src = [a, b, if carry_in { Reg::CARRY } else { Reg::ZERO }];
        let sum = if subtract {
            integer::SUBTRACT_WITH_BORROW
        } else {
            integer::ADD_WITH_CARRY
        };
        // The destination may be a source of the carry too, so it is written last.
        self.compute(sum, Reg::SCRATCH[1], &src);
        if carry_out {
            self.compute(known(integer::carry_out(subtract, ty))?, Reg::CARRY, &src);
        }
        self.compute(integer::COPY, dst, &[Reg::SCRATCH[1]]);
        Ok(())
    }

    fn product(
        &mut self,
        name: &str,
        ty: Type,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        let parts = [
            ("lo", Product::Low),
            ("hi", Product::High),
            ("wide", Product::Wide),
        ];
        let part = known(modifiers.choose(&parts))?;
        let multiply = if name.ends_with("24") {
            integer::multiply_add_24
        } else {
            integer::multiply_add
        };
        let function = known(multiply(part, ty))?;
        let (dst, src) = self.formula(operands, if name.starts_with("mad") { 3 } else { 2 }, ty)?;
        match (name, &src[..]) {
            ("mad" | "madc", &[a, b, c]) if name == "madc" || modifiers.has("cc") => {
                self.compute(function, Reg::SCRATCH[0], &[a, b]);
                self.carried_sum(
                    false,
                    name == "madc",
                    modifiers.take("cc"),
                    ty,
                    [dst, Reg::SCRATCH[0], c],
                )?;
            }
            _ => self.compute(function, dst, &src),
        }
        Ok(())
    }

    fn floating(
        &mut self,
        name: &str,
        ty: Type,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        let (function, arity) = known(float::named(name, ty))?;
        modifiers.take_any(&["rn", "approx", "full"]);
        let (dst, mut src) = self.formula(operands, arity, ty)?;
        let flush = ty == Type::F32 && modifiers.take("ftz");
        if flush {
            self.flush_sources(&mut src);
        }
        let mut chain = vec![function];
        chain.extend(flush.then_some(float::FLUSH_SUBNORMAL));
        if modifiers.take("sat") {
            chain.push(known(float::saturate(ty))?);
        }
        self.compute_chain(&chain, dst, &mut src);
        Ok(())
    }

    fn flush_sources(&mut self, sources: &mut [Reg]) {
        for (source, scratch) in sources.iter_mut().zip(Reg::SCRATCH) {
            self.compute(float::FLUSH_SUBNORMAL, scratch, &[*source]);
            *source = scratch;
        }
    }

    /// Applies functions in turn, each result replacing the first of the sources.
    pub fn compute_chain(&mut self, chain: &[LaneFn], dst: Reg, sources: &mut [Reg]) {
        for (index, &function) in chain.iter().enumerate() {
            let into = if index + 1 == chain.len() {
                dst
            } else {
                Reg::SCRATCH[0]
            };
            self.compute(function, into, sources);
            sources[0] = into;
        }
    }

    pub fn logic(&mut self, name: &str, operands: &[Operand<'a>]) -> Decoded {
        let (op, dst, src) = if let Some(&(_, op)) = BOOL_OPS.iter().find(|op| op.0 == name) {
            let [dst, a, b] = exactly(operands)?;
            (op, dst, [self.condition(a)?, self.condition(b)?])
        } else {
            let op = match name {
                "mov" => BoolOp::And,
                "not" => BoolOp::Xor,
                _ => return Err(Rejection::Unknown),
            };
            let [dst, a] = exactly(operands)?;
            (op, dst, [self.condition(a)?, Condition::ALWAYS])
        };
        let dst = self.predicate(dst)?;
        self.emit(Op::Logic { op, dst, src });
        Ok(())
    }

    pub fn set_predicate(
        &mut self,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        let ty = modifiers.ty()?;
        let function = known(modifiers.take_with(|name| compare::named(name, ty)))?;
        let (op, [dst, a, b], other) = match modifiers.choose(&BOOL_OPS) {
            Some(op) => {
                let [dst, a, b, other] = exactly(operands)?;
                (op, [dst, a, b], self.condition(other)?)
            }
            None => (
                BoolOp::And,
                exactly(operands)?.each_ref(),
                Condition::ALWAYS,
            ),
        };
        let (dst, opposite) = self.with_predicate(dst)?;
        let dst = self.predicate(dst)?;
        let mut src = [self.source(a, ty)?, self.source(b, ty)?];
        if ty == Type::F32 && modifiers.take("ftz") {
            self.flush_sources(&mut src);
        }
        if (op, other, opposite) == (BoolOp::And, Condition::ALWAYS, Pred::SINK) {
            self.emit(Op::Compare { function, dst, src });
            return Ok(());
        }
        // Either destination may also be the guard or the third source, so those are saved first.
        let [guard, saved] = [self.guard, other].map(|condition| self.snapshot(condition));
        self.guard = guard;
        self.emit(Op::Compare {
            function,
            dst: Pred::SCRATCH,
            src,
        });
        let result = Condition::of(Pred::SCRATCH);
        self.emit(Op::Logic {
            op,
            dst,
            src: [result, saved],
        });
        self.emit(Op::Logic {
            op,
            dst: opposite,
            src: [result.negated(), saved],
        });
        Ok(())
    }

    /// Copies a condition, in every lane of the path, to a predicate of its own.
    fn snapshot(&mut self, condition: Condition) -> Condition {
        let dst = Pred(self.kernel.predicates);
        self.kernel.predicates += 1;
        let guard = std::mem::replace(&mut self.guard, Condition::ALWAYS);
        self.emit(Op::Logic {
            op: BoolOp::And,
            dst,
            src: [condition, Condition::ALWAYS],
        });
        self.guard = guard;
        Condition::of(dst)
    }

    pub fn select(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let ty = modifiers.ty()?;
        let [dst, a, b, first_if] = exactly(operands)?;
        let op = Op::Select {
            dst: self.destination(dst)?,
            src: [self.source(a, ty)?, self.source(b, ty)?],
            first_if: self.condition(first_if)?,
        };
        self.emit(op);
        Ok(())
    }
}
