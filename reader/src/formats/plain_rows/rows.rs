//! Taking plain rows one at a time.

use super::{
    numerals,
    spans::{self, MAX_WIDTH},
    tails::Tails,
    window::{LONGEST_COPY, Span, Window, bytes_at},
};
use crate::{
    block::{Code, Effect, End},
    cells::{dates::TimeFormat, time::Time},
    collector::{Collector, SHORT_VALUE, gives_edge},
    formats::plan::Plan,
    packed::Packed,
    text::{lines::is_comment, waves::Wave},
};
use std::ops::Range;

/// How a format turns fields into vertices. What it does not take is left to the general path.
pub(crate) trait LabelRule {
    /// The code of a label that is a number.
    fn number(&self, end: End, number: u64, out: &mut Collector) -> Option<Code>;

    /// Whether `field` is a label like any other.
    fn takes_text(&self, _end: End, _field: &[u8]) -> bool {
        false
    }
}

/// Takes rows that start in `range`, and returns where it stopped. `tails` may be given if the
/// rule takes every number.
pub(crate) fn take(
    plan: &Plan,
    labels: &impl LabelRule,
    tails: Option<&mut Tails>,
    wave: &Wave,
    range: Range<usize>,
    out: &mut Collector,
) -> usize {
    if plan.width > MAX_WIDTH || plan.joins_columns() {
        return range.start;
    }
    // The lanes that convert the digits are laid out for little-endian words.
    let mut tails = tails.filter(|_| {
        cfg!(target_endian = "little")
            && plan.labels == [0, 1]
            && !plan.delimiter.doubled
            && plan.time.is_none()
            && !out.keeps_lines
    });
    let (text, mut at) = (wave.padded(), range.start);
    while at < range.end
        && let Some(window) = text[at..].first_chunk()
        && let Some(row) = take_row(plan, labels, window, out)
    {
        at += row.length;
        out.line += 1;
        if let Some(tails) = &mut tails
            && tails.is_worth_a_try()
            && let Some(effect) = row.effect.filter(|_| gives_edge(row.effect))
            && tails.learn(plan.delimiter, window, row.length, effect)
        {
            at = match row.has_short_numbers {
                true => tails.take_numbers(text, at..range.end, out),
                false => tails.take_labels(labels, plan.delimiter, text, at..range.end, out),
            };
        }
    }
    at
}

struct Taken {
    /// With its line end.
    length: usize,
    effect: Option<Effect>,
    has_short_numbers: bool,
}

#[inline(always)]
fn take_row(
    plan: &Plan,
    labels: &impl LabelRule,
    window: &Window,
    out: &mut Collector,
) -> Option<Taken> {
    let mut spans = [Span::default(); MAX_WIDTH];
    let length = spans::split(window, plan.delimiter, &mut spans[..plan.width])?;
    if is_comment(window) {
        return None;
    }
    let left = code_of(End::Left, spans[plan.labels[0]], labels, window, out)?;
    let right = code_of(End::Right, spans[plan.labels[1]], labels, window, out)?;
    let time = match plan.time {
        Some(column) => Some(time_of(spans[column.index], column.format, window)?),
        None => None,
    };
    let effect = match plan.value.map(|column| spans[column]) {
        Some(value) if value.len() <= SHORT_VALUE => {
            out.short_effect(value.word(window), value.len()).ok()?
        }
        Some(value) => out.effect(value.bytes(window)).ok()?,
        None => Some(Effect::Positive),
    };
    out.row([left, right], effect, time);
    let taken = |length| Taken {
        length,
        effect,
        has_short_numbers: left.get().max(right.get()) < numerals::LIMIT,
    };
    // A branch, unlike arithmetic on these bytes, lets the next row start before they are loaded.
    if window[length] == b'\n' {
        return Some(taken(length + 1));
    }
    std::hint::cold_path();
    Some(taken(length + 1 + usize::from(window[length + 1] == b'\n')))
}

#[inline(always)]
fn code_of(
    end: End,
    span: Span,
    labels: &impl LabelRule,
    window: &Window,
    out: &mut Collector,
) -> Option<Code> {
    if let Some(number) = span.number(window) {
        return labels.number(end, number, out);
    }
    let (field, start) = (span.bytes(window), usize::from(span.start));
    if span.is_plain_text(window) {
        if !labels.takes_text(end, field) {
            return None;
        }
        let block = &mut out.block;
        return Some(match span.len() {
            length @ ..=Packed::MAX_TEXT => {
                block.list(end, Packed::of_ascii(bytes_at(window, start), length))
            }
            length => block.long_code::<LONGEST_COPY>(end, &bytes_at(window, start), length),
        });
    }
    labels
        .takes_text(end, field.trim_ascii())
        .then(|| out.label(end, field).ok())?
}

#[inline(always)]
fn time_of(span: Span, format: TimeFormat, window: &Window) -> Option<Time> {
    if format == TimeFormat::Number
        && let Some(whole) = span.number(window)
    {
        return Some(Time::of_digits(whole));
    }
    format.time_of(str::from_utf8(span.bytes(window).trim_ascii()).ok()?)
}
