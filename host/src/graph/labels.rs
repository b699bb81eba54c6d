//! The names of one side's vertices.

use super::{batch::is_numeral, dictionary::Texts};
use crate::memory::Buffer;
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

    pub(super) fn find(&self, label: &str) -> Option<u32> {
        let (mut low, mut high) = (0, self.codes.len());
        while low < high {
            let middle = low.midpoint(high);
            match order_of(&self.get(middle)).cmp(&order_of(label)) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(middle as u32),
                Ordering::Greater => high = middle,
            }
        }
        None
    }

    pub(super) fn get(&self, vertex: usize) -> Cow<'_, str> {
        if vertex < self.first_text {
            self.codes[vertex].to_string().into()
        } else {
            self.texts.get(self.codes[vertex]).into()
        }
    }

    fn iter(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.codes.len()).map(|vertex| self.get(vertex))
    }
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
