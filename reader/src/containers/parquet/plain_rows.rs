//! Adding the rows of an edge list to a block without writing them as text.
//!
//! Integers are their own labels. Each entry of a dictionary, and each value, is judged once in a
//! block. A row that is in any way unusual is left to the grammar.

use super::{
    batch::{Batch, Form},
    meaning::{Meaning, spark_time},
    part::Column,
};
use crate::{
    block::{Code, Effect, End},
    cells::{dates::TimeFormat, time::Time},
    collector::Collector,
    containers::sample::MAX_CELL,
    formats::{Grammar, plan::Plan},
    label::Label,
    options::Options,
    packed::Packed,
    records::{RecordValue, effect_of},
};
use std::ops::Range;

/// Most files have few values, which a table this long remembers.
const REMEMBERED: usize = 256;
/// Most entries of a larger dictionary occur too seldom in a block to be worth remembering.
const SMALL_DICTIONARY: usize = 1 << 13;
/// The nanoseconds from 1970 to the years 1 and 10000.
const DATES: Range<i128> = -62_135_596_800_000_000_000..253_402_300_800_000_000_000;

/// It serves one row group.
pub(super) struct PlainRows<'a> {
    plan: Plan,
    options: &'a Options,
    /// The names of the label columns. A row that repeats them is for the grammar to refuse.
    names: [Option<Packed>; 2],
    /// The block at hand, from 1.
    block: u32,
    /// For each entry of each end's dictionary, its code and the block in which that holds.
    codes: [Vec<(u32, Code)>; 2],
    effects: [Option<(i64, Option<Effect>)>; REMEMBERED],
    buffer: Vec<u8>,
}

impl<'a> PlainRows<'a> {
    pub(super) fn new(plan: Plan, columns: &[Column], options: &'a Options) -> Self {
        Self {
            plan,
            options,
            names: plan
                .labels
                .map(|at| Packed::new(Label::Text(&columns[at].name)).ok()),
            block: 0,
            codes: Default::default(),
            effects: [None; REMEMBERED],
            buffer: Vec::new(),
        }
    }

    pub(super) fn start_block(&mut self) {
        self.block += 1;
        self.effects.fill(None);
    }

    /// Takes `rows` for as long as they are plain, and returns where it stopped.
    pub(super) fn take<'b>(
        &mut self,
        batch_of: impl Fn(usize) -> &'b Batch,
        mut rows: Range<usize>,
        grammar: &dyn Grammar,
        out: &mut Collector,
    ) -> usize {
        let labels = self.plan.labels.map(&batch_of);
        let values = self.plan.value.map(&batch_of);
        let times = (self.plan.time).map(|column| (batch_of(column.index), column.format));
        for (codes, batch) in self.codes.iter_mut().zip(labels) {
            codes.resize(batch.dictionary.spans.len(), (0, Code::of_small(0)));
        }
        if rows.start == 0 && times.is_none() && !out.keeps_lines {
            rows.start = self.take_small_numbers(labels, values, out);
        }
        let mut take = |row| {
            let left = self.code(End::Left, labels[0], row, grammar, out)?;
            let right = self.code(End::Right, labels[1], row, grammar, out)?;
            let time = match times {
                Some((batch, format)) => Some(self.time(batch, row, format)?),
                None => None,
            };
            let effect = match values {
                Some(batch) => self.effect(batch, row, out)?,
                None => Some(Effect::Positive),
            };
            out.row([left, right], effect, time);
            out.line += 1;
            Some(())
        };
        (rows.clone().find(|&row| take(row).is_none())).unwrap_or(rows.end)
    }

    /// Takes the first rows of a batch a column at a time, if all its labels are their own codes. It
    /// stops at a value that has not been seen to give an edge, and returns how many rows it took.
    fn take_small_numbers(
        &self,
        labels: [&Batch; 2],
        values: Option<&Batch>,
        out: &mut Collector,
    ) -> usize {
        let are_small = |batch: &Batch| {
            // Both terms are negative only for a number from 0 up to the limit.
            let signs =
                |all: i64, &word: &i64| all & !word & word.wrapping_sub(Code::NUMBERS.into());
            matches!(batch.meaning, Meaning::Signed | Meaning::Unsigned)
                && batch.nulls.is_empty()
                && batch.words.iter().fold(-1, signs) < 0
        };
        if !labels.into_iter().all(are_small) {
            return 0;
        }
        let effects = &mut out.block.effects;
        let before = effects.len();
        let mut count = labels[0].words.len();
        effects.resize(before + count, Effect::Positive);
        if let Some(batch) = values {
            let is_remembered = batch.nulls.is_empty() && batch.form != Form::Strings;
            let mut rows = batch.words.iter().zip(&mut effects[before..]);
            let first_other = rows.position(|(&word, effect)| match self.effects[place_of(word)] {
                Some((known, Some(sign))) if known == word && sign != Effect::Withdrawal => {
                    *effect = sign;
                    !is_remembered
                }
                _ => true,
            });
            count = first_other.unwrap_or(count);
            effects.truncate(before + count);
        }
        let ends = labels[0].words[..count].iter().zip(&labels[1].words);
        let codes =
            ends.map(|(&left, &right)| [left, right].map(|word| Code::of_small(word as u32)));
        out.block.codes.extend(codes);
        out.tally.rows += count as u64;
        out.line += count as u64;
        count
    }

    #[inline(always)]
    fn code(
        &mut self,
        end: End,
        batch: &Batch,
        row: usize,
        grammar: &dyn Grammar,
        out: &mut Collector,
    ) -> Option<Code> {
        let word = batch.word(row)?;
        let mut from_text = || {
            let text = batch.text(row, &mut self.buffer);
            (text.len() <= MAX_CELL).then(|| grammar.plain_label(end, text, out))?
        };
        match (batch.form, batch.meaning) {
            (Form::Numbers, Meaning::Signed | Meaning::Unsigned) if word >= 0 => {
                Some(out.block.number_code(end, word as u64))
            }
            (form, Meaning::Text)
                if (form == Form::Strings || batch.dictionary.spans.len() > SMALL_DICTIONARY)
                    && let Some(label) = batch.string(row).and_then(short_word)
                    && Some(label) != self.names[end as usize] =>
            {
                Some(out.block.list(end, label))
            }
            (Form::Codes, _) => {
                let known = &mut self.codes[end as usize][word as usize];
                if known.0 != self.block {
                    *known = (self.block, from_text()?);
                }
                Some(known.1)
            }
            _ => from_text(),
        }
    }

    #[inline(always)]
    fn time(&mut self, batch: &Batch, row: usize, format: TimeFormat) -> Option<Time> {
        match (format, batch.meaning) {
            (TimeFormat::Number, Meaning::Signed) if let word @ 0.. = batch.word(row)? => {
                Some(Time::of_whole(word))
            }
            (TimeFormat::Iso, Meaning::Instant(unit)) => {
                let nanoseconds = match batch.bytes(row) {
                    Some(bytes) => spark_time(bytes)?,
                    None => i128::from(batch.word(row)?) * i128::from(unit),
                };
                (DATES.contains(&nanoseconds)).then(|| Time::of_nanoseconds(nanoseconds))
            }
            _ => format.time_of(str::from_utf8(batch.text(row, &mut self.buffer)).ok()?),
        }
    }

    #[inline(always)]
    fn effect(&mut self, batch: &Batch, row: usize, out: &mut Collector) -> Option<Option<Effect>> {
        let word = batch.word(row)?;
        if !matches!(batch.form, Form::Numbers | Form::Codes) {
            return self.judge(batch, row, out);
        }
        let place = place_of(word);
        match self.effects[place] {
            Some((known, effect)) if known == word => Some(effect),
            _ => {
                let effect = self.judge(batch, row, out)?;
                self.effects[place] = Some((word, effect));
                Some(effect)
            }
        }
    }

    #[inline(never)]
    fn judge(&mut self, batch: &Batch, row: usize, out: &mut Collector) -> Option<Option<Effect>> {
        if batch.meaning == Meaning::Double {
            let number = f64::from_bits(batch.word(row)? as u64);
            return effect_of(RecordValue::Number(number), self.options, out).ok();
        }
        let text = batch.text(row, &mut self.buffer);
        (text.len() <= MAX_CELL).then(|| out.effect(text).ok())?
    }
}

/// Where the effect of the value `word` is remembered.
#[inline(always)]
fn place_of(word: i64) -> usize {
    ((word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % REMEMBERED
}

/// The first `length` of `bytes` as a label, if they are visible ASCII, no number, and short.
#[inline(always)]
fn short_word((length, bytes): (usize, &[u8])) -> Option<Packed> {
    const EACH_BYTE: u128 = u128::MAX / 0xff;
    let window = *bytes
        .first_chunk()
        .filter(|_| (1..=Packed::MAX_TEXT).contains(&length))?;
    let word = u128::from_le_bytes(window);
    // A byte from 0x21 to 0x7f gains its top bit by the addition.
    let unusual = (word | !word.wrapping_add(0x5f * EACH_BYTE)) & (0x80 * EACH_BYTE);
    let is_plain = unusual.trailing_zeros() as usize >= 8 * length && !window[0].is_ascii_digit();
    is_plain.then(|| Packed::of_ascii(window, length))
}
