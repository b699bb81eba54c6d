//! Turning one chunk's fields into the rows of a block.

use crate::{
    block::{Block, Code, Effect, End},
    cells::{number, text, time::Time},
    error::{Error, Fault},
    options::{Duplicates, Options},
    signs::SignRule,
    tally::Tally,
    wording::shown,
};
use std::borrow::Cow;

/// Most files spell their values in a few ways, which a table this long remembers.
const REMEMBERED: usize = 256;
/// The longest value that fits in a word beside its length.
pub(crate) const SHORT_VALUE: usize = 7;

pub(crate) struct Collector<'a> {
    pub(crate) block: Block,
    pub(crate) tally: Tally,
    /// The line of the row at hand, from 1 at the chunk's start.
    pub(crate) line: u64,
    /// The lines before the chunk, which only a scan in order knows.
    pub(crate) lines_before: u64,
    pub(crate) rule: &'a SignRule,
    /// Lines are needed only to name both rows of a repeated edge.
    pub(crate) keeps_lines: bool,
    /// The labels whose rows are left out.
    unwanted: Vec<Cow<'a, str>>,
    /// Packed values that were judged and noted already.
    remembered: [(u64, Option<Effect>); REMEMBERED],
}

impl<'a> Collector<'a> {
    pub(crate) fn new(block: Block, rule: &'a SignRule, options: &'a Options) -> Self {
        Self {
            block,
            tally: Tally::default(),
            line: 1,
            lines_before: 0,
            rule,
            keeps_lines: options.duplicates == Duplicates::Error,
            unwanted: Vec::from_iter(options.dropped_labels()),
            remembered: [(0, None); REMEMBERED],
        }
    }

    pub(crate) fn label(&mut self, end: End, field: &[u8]) -> Result<Code, Fault> {
        if let ([b'1'..=b'9', ..], ..=19) = (field, field.len())
            && let Some(number) = number::digits(field)
        {
            return Ok(self.block.number_code(end, number));
        }
        let (label, legacy) = text::decode(field);
        if legacy {
            self.tally.note_legacy_text(self.line, &label);
        }
        check_label(end, &label)?;
        Ok(self.block.code(end, (*label).into()))
    }

    /// Whether one of a row's `labels` is to be dropped. If so, the row is tallied.
    #[inline]
    pub(crate) fn drops_row(&mut self, labels: &[&[u8]]) -> bool {
        let is_unwanted = |label: &&[u8]| self.unwanted.contains(&text::decode(label).0);
        let drops = !self.unwanted.is_empty() && labels.iter().any(is_unwanted);
        self.tally.rows += u64::from(drops);
        self.tally.unwanted_rows += u64::from(drops);
        drops
    }

    /// What the value in `field` does to its edge, or none if it is missing.
    #[inline]
    pub(crate) fn effect(&mut self, field: &[u8]) -> Result<Option<Effect>, Fault> {
        if field.len() > SHORT_VALUE {
            return self.judge(field);
        }
        let word = (field.iter().rev()).fold(0, |word, &byte| word << 8 | u64::from(byte));
        self.short_effect(word, field.len())
    }

    /// As [`effect`](Self::effect), for the first `length` bytes of the little-endian `word`.
    #[inline(always)]
    pub(crate) fn short_effect(
        &mut self,
        word: u64,
        length: usize,
    ) -> Result<Option<Effect>, Fault> {
        let end_mark = 1 << (8 * length);
        let packed = word & (end_mark - 1) | end_mark;
        let place = (packed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % REMEMBERED;
        if self.remembered[place].0 != packed {
            self.remembered[place] = (packed, self.judge(&word.to_le_bytes()[..length])?);
        }
        Ok(self.remembered[place].1)
    }

    #[inline(never)]
    fn judge(&mut self, field: &[u8]) -> Result<Option<Effect>, Fault> {
        let value = self.rule.value_of(field)?;
        let effect = (self.rule).effect_of(&value, self.line, &mut self.tally.values);
        if !gives_edge(effect) {
            (self.tally).note_dropped(self.line, || shown(field.trim_ascii()));
        }
        Ok(effect)
    }

    /// Counts a row of a list, and keeps it if it gives an edge or withdraws one.
    #[inline(always)]
    pub(crate) fn row(&mut self, ends: [Code; 2], effect: Option<Effect>, time: Option<Time>) {
        self.tally.rows += 1;
        self.tally.dropped_rows += u64::from(!gives_edge(effect));
        match (effect, time) {
            (Some(effect), Some(time)) => {
                self.push(ends, effect);
                self.block.times.push(time);
            }
            _ => self.cell(ends, effect),
        }
    }

    /// Keeps a cell of a matrix if it gives an edge.
    #[inline(always)]
    pub(crate) fn cell(&mut self, ends: [Code; 2], effect: Option<Effect>) {
        if let Some(effect @ (Effect::Positive | Effect::Negative)) = effect {
            self.push(ends, effect);
        }
    }

    #[inline(always)]
    fn push(&mut self, ends: [Code; 2], effect: Effect) {
        self.block.codes.push(ends);
        self.block.effects.push(effect);
        if self.keeps_lines {
            self.block.lines.push(self.line as u32);
        }
    }

    /// Tallies the malformed `row` if the options allow that, and fails otherwise.
    pub(crate) fn bad_row(
        &mut self,
        fault: Fault,
        row: &[u8],
        options: &Options,
    ) -> Result<(), Error> {
        if !options.skip_bad_rows || !fault.is_skippable() {
            return Err(fault.into_error(self.line, row));
        }
        self.tally.bad_rows.note(self.line, || fault.describe(row));
        Ok(())
    }

    pub(crate) fn finish(mut self) -> (Tally, Block) {
        if !self.unwanted.is_empty() {
            let unwanted = Vec::from_iter(self.unwanted.iter().map(|label| (**label).into()));
            self.tally.unwanted_rows += self.block.remove_labels(&unwanted);
        }
        let effects = &self.block.effects;
        let withdrawals = match self.block.times.is_empty() {
            true => 0,
            false => effects
                .iter()
                .filter(|&&effect| effect == Effect::Withdrawal)
                .count(),
        };
        self.tally.edges = (effects.len() - withdrawals) as u64;
        (self.tally, self.block)
    }

    /// Runs `take` on a row of many edges, and undoes all of them if it fails.
    pub(crate) fn all_or_none(
        &mut self,
        take: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (edges, values) = (self.block.codes.len(), self.tally.values);
        let rows = (self.tally.rows, self.tally.dropped_rows);
        take(self).inspect_err(|_| {
            self.block.truncate(edges);
            self.tally.values = values;
            (self.tally.rows, self.tally.dropped_rows) = rows;
            (self.tally.first_dropped).take_if(|(line, _)| *line == self.line);
            self.remembered.fill((0, None));
        })
    }
}

#[inline(always)]
pub(crate) fn gives_edge(effect: Option<Effect>) -> bool {
    matches!(effect, Some(Effect::Positive | Effect::Negative))
}

#[inline]
pub(crate) fn check_label(end: End, label: &str) -> Result<(), Fault> {
    let problem = match label {
        "" => "is empty",
        _ if label.bytes().any(|byte| byte == 0) => "holds a NUL byte, as binary data does,",
        _ => return Ok(()),
    };
    Err(Fault::new(format!("the {} label {problem}", end.name())))
}
