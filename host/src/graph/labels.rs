//! The names of one side's vertices.

use super::build::dictionary::Texts;
use crate::runtime::memory::Buffer;
use bbc_reader::Label;
use std::{borrow::Cow, cmp::Ordering, fmt, sync::Arc};

pub(super) struct Labels {
    /// For each vertex the number that is its label or, from `first_text` on, the id of its text.
    pub(super) codes: Buffer<u32>,
    pub(super) first_text: usize,
    pub(super) texts: Arc<Texts>,
}

impl Labels {
    /// The numbers below `count`.
    pub(super) fn indices(count: usize) -> Self {
        Self {
            codes: Vec::from_iter(0..count as u32).into(),
            first_text: count,
            texts: Arc::default(),
        }
    }

    /// The labels of the ascending `vertices`.
    pub(super) fn only(&self, vertices: &[u32]) -> Self {
        let codes = vertices.iter().map(|&vertex| self.codes[vertex as usize]);
        Self {
            codes: Vec::from_iter(codes).into(),
            first_text: vertices.partition_point(|&vertex| (vertex as usize) < self.first_text),
            texts: Arc::clone(&self.texts),
        }
    }

    /// Each label as a number. All must be numbers that fit.
    pub(super) fn small_numbers(&self) -> Vec<u32> {
        let (numbers, texts) = self.codes.split_at(self.first_text);
        let spelled = texts
            .iter()
            .map(|&id| self.texts.get(id).parse().expect("a small number"));
        numbers.iter().copied().chain(spelled).collect()
    }

    /// The vertex with `label`, or else the first after it. Those before `from` must come earlier.
    /// The steps double from there, so that a walk through ascending labels is quick.
    pub(super) fn seek(&self, label: &str, from: u32) -> Result<u32, u32> {
        let (mut low, mut high, mut stride) = (from, self.codes.len() as u32, 1);
        let (number, order) = (Label::from(label), order_of(label));
        while low < high {
            let probe = (low + stride - 1).min(low.midpoint(high));
            let code = self.codes[probe as usize];
            let found = match number {
                _ if probe as usize >= self.first_text => {
                    order_of(self.texts.get(code)).cmp(&order)
                }
                Label::Number(number) => u64::from(code).cmp(&number),
                Label::Text(_) => Ordering::Less,
            };
            match found {
                Ordering::Less => (low, stride) = (probe + 1, (2 * stride).min(high)),
                Ordering::Equal => return Ok(probe),
                Ordering::Greater => high = probe,
            }
        }
        Err(low)
    }

    #[inline]
    pub(super) fn raw(&self, vertex: usize) -> Label<'_> {
        match vertex < self.first_text {
            true => Label::Number(self.codes[vertex].into()),
            false => Label::Text(self.texts.get(self.codes[vertex])),
        }
    }

    pub(super) fn get(&self, vertex: usize) -> Cow<'_, str> {
        match self.raw(vertex) {
            Label::Number(number) => number.to_string().into(),
            Label::Text(text) => text.into(),
        }
    }

    fn iter(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.codes.len()).map(|vertex| self.get(vertex))
    }
}

/// Whether `label` is the one way to write some whole number: digits with no leading zero.
fn is_numeral(label: &str) -> bool {
    matches!(label.as_bytes(), [b'0'] | [b'1'..=b'9', ..])
        && label.bytes().all(|byte| byte.is_ascii_digit())
}

/// Sorts numerals by value, and then the other labels by their bytes.
pub(super) fn order_of(label: &str) -> (u16, &str) {
    let digits = u16::try_from(label.len())
        .ok()
        .filter(|_| is_numeral(label));
    (digits.unwrap_or(u16::MAX), label)
}

impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Labels {}

impl fmt::Debug for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
