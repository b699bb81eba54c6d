//! A run of edges on its way to the builder, filled by one thread.

use super::dictionary::{MAX_IDS, Mentions};
use crate::graph::{Link, Side, Sign};
use bbc_reader::{Code, Label, LabelTable, Packed};
use bytemuck::{Pod, Zeroable};

/// A label in 31 bits: a number below 10⁹ as itself, or a place among the batch's mentions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(u32);

impl Key {
    /// Keys from here on stand for text or a larger number.
    pub(super) const FIRST_TEXT: u32 = MAX_IDS as u32;
}

/// An edge between two keys. It has the layout of a `Pair` that its left key owns.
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

    /// Replaces each key of `side` in `rows` by what `rename` gives for it.
    #[inline(always)]
    pub(super) fn rename(rows: &mut [Self], side: Side, mut rename: impl FnMut(u32) -> u32) {
        match side {
            Side::Left => rows.iter_mut().for_each(|row| row.left = rename(row.left)),
            Side::Right => (rows.iter_mut())
                .for_each(|row| row.right = row.right.with_vertex(rename(row.right.vertex()))),
        }
    }
}

pub(crate) struct Batch {
    pub(super) rows: Vec<KeyedEdge>,
    /// Empty, or one for each row.
    pub(super) times: Vec<i64>,
    pub(super) mentions: [Mentions; 2],
}

impl Batch {
    pub(super) fn new(mentions: [Mentions; 2]) -> Self {
        Self {
            rows: Vec::new(),
            times: Vec::new(),
            mentions,
        }
    }

    /// The key of `label`, valid within this batch.
    #[inline(always)]
    pub(crate) fn key(&mut self, side: Side, label: Label) -> Key {
        match label {
            Label::Number(number) if number < Code::NUMBERS.into() => Key(number as u32),
            _ => {
                let turn = self.mentions[side as usize].note([Packed::new(label)].into_iter());
                Key(Key::FIRST_TEXT + turn)
            }
        }
    }

    /// Notes all the labels of `table`, and returns the way from its codes to their keys.
    #[inline]
    pub(crate) fn keys(&mut self, side: Side, table: LabelTable) -> impl Fn(Code) -> Key + use<> {
        let first = Key::FIRST_TEXT + self.mentions[side as usize].note(table.packed());
        // Codes fit in an i32, whose comparison vectorises on every processor.
        let is_listed = |code: Code| code.get() as i32 >= Code::NUMBERS as i32;
        move |code| {
            Key(code.get()
                + if is_listed(code) {
                    first - Code::NUMBERS
                } else {
                    0
                })
        }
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
        self.mentions.iter_mut().for_each(Mentions::clear);
    }
}
