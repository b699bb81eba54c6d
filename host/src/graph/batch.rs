//! A run of edges on its way to the builder, filled by one thread.

use super::{
    Link, Side, Sign,
    dictionary::{Dictionary, MAX_IDS},
};
use bytemuck::{Pod, Zeroable};
use hashbrown::DefaultHashBuilder;
use std::hash::BuildHasher;

/// A label in 31 bits: a number below 10⁹ as itself, or an index among the batch's texts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(u32);

impl Key {
    /// Keys from here on stand for text.
    pub(super) const FIRST_TEXT: u32 = MAX_IDS as u32;
    const NUMBER_DIGITS: usize = 9;

    /// The key of the label that spells `number`, if that needs no text.
    #[inline]
    pub(crate) fn of_number(number: u64) -> Option<Self> {
        (number < 10u64.pow(Self::NUMBER_DIGITS as u32)).then_some(Self(number as u32))
    }

    /// The key of a number below 10⁹.
    #[inline]
    pub(crate) fn of_small(number: u32) -> Self {
        debug_assert!(Self::of_number(number.into()).is_some());
        Self(number)
    }
}

/// Whether `label` is the one way to write some whole number: digits with no leading zero.
#[inline]
pub(super) fn is_numeral(label: &str) -> bool {
    matches!(label.as_bytes(), [b'0'] | [b'1'..=b'9', ..])
        && label.bytes().all(|byte| byte.is_ascii_digit())
}

/// An edge between two keys.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct KeyedEdge {
    pub(super) left: u32,
    pub(super) right: Link,
}

impl KeyedEdge {
    #[inline]
    fn new([left, right]: [Key; 2], sign: Sign) -> Self {
        Self {
            left: left.0,
            right: Link::new(right.0, sign),
        }
    }

    #[inline]
    pub(super) fn key(self, side: Side) -> u32 {
        match side {
            Side::Left => self.left,
            Side::Right => self.right.vertex(),
        }
    }

    #[inline]
    pub(super) fn set_key(&mut self, side: Side, key: u32) {
        match side {
            Side::Left => self.left = key,
            Side::Right => self.right = self.right.with_vertex(key),
        }
    }
}

pub(crate) struct Batch {
    pub(super) rows: Vec<KeyedEdge>,
    /// Empty, or one for each row.
    pub(super) times: Vec<i64>,
    pub(super) texts: [Dictionary; 2],
    hasher: DefaultHashBuilder,
}

impl Batch {
    pub(super) fn new(hasher: DefaultHashBuilder) -> Self {
        Self {
            rows: Vec::new(),
            times: Vec::new(),
            texts: Default::default(),
            hasher,
        }
    }

    /// The key of `label`, valid within this batch.
    #[inline]
    pub(crate) fn key(&mut self, side: Side, label: &str) -> Key {
        if label.len() <= Key::NUMBER_DIGITS && is_numeral(label) {
            return Key(label
                .bytes()
                .fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')));
        }
        let hash = self.hasher.hash_one(label);
        Key(Key::FIRST_TEXT + self.texts[side as usize].index_of(hash, label))
    }

    /// The key of the label that spells `number`.
    #[inline]
    pub(crate) fn number_key(&mut self, side: Side, number: u64) -> Key {
        Key::of_number(number).unwrap_or_else(|| self.key(side, &number.to_string()))
    }

    #[inline]
    pub(crate) fn push(&mut self, left: Key, right: Key, sign: Sign) {
        self.rows.push(KeyedEdge::new([left, right], sign));
    }

    #[inline]
    pub(crate) fn extend(&mut self, edges: impl Iterator<Item = ([Key; 2], Sign)>) {
        self.rows
            .extend(edges.map(|(ends, sign)| KeyedEdge::new(ends, sign)));
    }

    /// Dates the edges pushed last. Either every edge of a graph has a time, or none has.
    #[inline]
    pub(crate) fn push_times(&mut self, times: &[i64]) {
        self.times.extend_from_slice(times);
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn clear(&mut self) {
        self.rows.clear();
        self.times.clear();
        self.texts.iter_mut().for_each(Dictionary::clear);
    }
}
