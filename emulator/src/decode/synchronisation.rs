//! Decodes barriers and the instructions in which a warp's lanes exchange values.

use super::builder::Builder;
use super::modifiers::Modifiers;
use super::rejection::{Decoded, exactly, known, malformed};
use crate::lanes::Reg;
use crate::program::{
    Barrier, BarrierKind, Collective, CollectiveKind, Condition, Op, Pred, Shuffle,
};
use crate::ptx::{Operand, Type};

impl<'a> Builder<'a> {
    pub fn barrier(
        &mut self,
        always_aligned: bool,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded {
        if modifiers.take("warp") {
            let collective =
                self.collective(CollectiveKind::Sync, modifiers, exactly::<1, _>(operands)?)?;
            self.emit(Op::Collective(collective));
            return Ok(());
        }
        modifiers.take("cta");
        let reduces = modifiers.take("red");
        let kind = known(if reduces {
            modifiers.ty()?;
            modifiers.choose(&[
                ("popc", BarrierKind::Count),
                ("and", BarrierKind::All),
                ("or", BarrierKind::Any),
            ])
        } else {
            modifiers.choose(&[("sync", BarrierKind::Sync), ("arrive", BarrierKind::Arrive)])
        })?;
        let (mut dst, mut dst_pred, mut vote) = (Reg::SINK, Pred::SINK, Condition::ALWAYS);
        let mut operands = operands;
        if let (true, [result, middle @ .., last]) = (reduces, operands) {
            match kind {
                BarrierKind::Count => dst = self.destination(result)?,
                _ => dst_pred = self.predicate(result)?,
            }
            (vote, operands) = (self.condition(last)?, middle);
        }
        let (id, threads) = match self.sources(operands, Type::B32)?[..] {
            [id] if kind != BarrierKind::Arrive => (id, None),
            [id, threads] => (id, Some(threads)),
            _ => return malformed("expected a barrier's number and thread count"),
        };
        let aligned = always_aligned || modifiers.take("aligned");
        self.emit(Op::Barrier(Barrier {
            kind,
            aligned,
            id,
            threads,
            vote,
            dst,
            dst_pred,
        }));
        Ok(())
    }

    pub fn shuffle(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let modes = [
            ("up", Shuffle::Up),
            ("down", Shuffle::Down),
            ("bfly", Shuffle::Butterfly),
            ("idx", Shuffle::Index),
        ];
        let kind = CollectiveKind::Shuffle(known(modifiers.choose(&modes))?);
        known(modifiers.take_any(&["b32"]))?;
        let mut collective = self.collective(kind, modifiers, operands)?;
        let [dst, value, lane, bounds, _] = exactly(operands)?;
        for (reg, operand) in collective.src.iter_mut().zip([value, lane, bounds]) {
            *reg = self.source(operand, Type::B32)?;
        }
        self.emit_with_results(collective, dst)
    }

    pub fn vote(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let kind = known(modifiers.choose(&[
            ("all", CollectiveKind::VoteAll),
            ("any", CollectiveKind::VoteAny),
            ("uni", CollectiveKind::VoteUniform),
            ("ballot", CollectiveKind::Ballot),
        ]))?;
        modifiers.ty()?;
        let mut collective = self.collective(kind, modifiers, operands)?;
        let [dst, vote, _] = exactly(operands)?;
        collective.vote = self.condition(vote)?;
        match kind {
            CollectiveKind::Ballot => collective.dst = self.destination(dst)?,
            _ => collective.dst_pred = self.predicate(dst)?,
        }
        self.emit(Op::Collective(collective));
        Ok(())
    }

    pub fn match_values(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        let ty @ Type { bytes, .. } = modifiers.ty()?;
        let kinds = [
            ("any", CollectiveKind::MatchAny { bytes }),
            ("all", CollectiveKind::MatchAll { bytes }),
        ];
        let mut collective =
            self.collective(known(modifiers.choose(&kinds))?, modifiers, operands)?;
        let [dst, value, _] = exactly(operands)?;
        collective.src[0] = self.source(value, ty)?;
        self.emit_with_results(collective, dst)
    }

    pub fn active_mask(&mut self, modifiers: &mut Modifiers, operands: &[Operand<'a>]) -> Decoded {
        modifiers.ty()?;
        let [dst] = exactly(operands)?;
        let dst = self.destination(dst)?;
        self.emit(Op::ActiveMask { dst });
        Ok(())
    }

    /// Starts on an instruction whose last operand is its member mask.
    fn collective(
        &mut self,
        kind: CollectiveKind,
        modifiers: &mut Modifiers,
        operands: &[Operand<'a>],
    ) -> Decoded<Collective> {
        known(modifiers.take_any(&["sync"]))?;
        let Some(members) = operands.last() else {
            return malformed("expected a member mask");
        };
        Ok(Collective {
            kind,
            members: self.source(members, Type::B32)?,
            dst: Reg::SINK,
            dst_pred: Pred::SINK,
            src: [Reg::ZERO; 3],
            vote: Condition::ALWAYS,
        })
    }

    fn emit_with_results(&mut self, collective: Collective, results: &Operand<'a>) -> Decoded {
        let (dst, dst_pred) = self.with_predicate(results)?;
        let dst = self.destination(dst)?;
        self.emit(Op::Collective(Collective {
            dst,
            dst_pred,
            ..collective
        }));
        Ok(())
    }
}
