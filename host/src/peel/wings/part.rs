//! One thread's share of the table of pairs. With n parts, each has every nth row and its edges.
//!
//! A part writes nothing that another reads. It hears of each edge that leaves, and keeps its own
//! copy of the columns.

use super::rounds::Share;
use crate::{
    Side,
    graph::{
        Link,
        wedges::{ALL_ENDS, for_each_wedge},
    },
    peel::{
        minima::{BLOCK, Minima},
        remnant::Remnant,
    },
    runtime::{Pacer, Work, memory::Buffer, simd::vectorised},
};
use bytemuck::Pod;
use std::ops::{AddAssign, Range, SubAssign};

/// The key of an edge that has left. A support and a clock together are at most a row's wedges,
/// which are fewer than the edges.
const GONE: u32 = u32::MAX;

/// An entry of the table.
pub(super) trait Wedges: Pod + Send + From<u8> + Into<u32> + AddAssign + SubAssign {}

impl Wedges for u16 {}
impl Wedges for u32 {}

/// An ascending list for each column, from which entries are removed.
struct Columns<T> {
    spans: Vec<Range<u32>>,
    entries: Vec<T>,
}

impl<T: Copy + Ord> Columns<T> {
    fn new<L: Iterator<Item = T>>(lists: impl Iterator<Item = L>) -> Self {
        let mut entries = Vec::new();
        let spans = lists.map(|list| {
            let start = entries.len() as u32;
            entries.extend(list);
            start..entries.len() as u32
        });
        Self {
            spans: spans.collect(),
            entries,
        }
    }

    #[inline(always)]
    fn list(&self, column: usize) -> &[T] {
        let span = &self.spans[column];
        &self.entries[span.start as usize..span.end as usize]
    }

    /// Removes the first entry that is not below `entry`.
    #[inline(always)]
    fn remove(&mut self, column: usize, entry: T) {
        let span = &mut self.spans[column];
        let list = &mut self.entries[span.start as usize..span.end as usize];
        let offset = list.partition_point(|&other| other < entry);
        list.copy_within(offset + 1.., offset);
        span.end -= 1;
    }
}

/// The part's own rows are numbered from 0, and their edges have consecutive places.
pub(super) struct Part<'a, W> {
    remnant: &'a Remnant,
    side: Side,
    /// The part owns the rows whose number is `index` modulo `part_count`.
    index: usize,
    part_count: usize,
    /// For each own row, its wedges of equal and of differing signs to each row of the graph.
    wedges: Buffer<W>,
    row_len: usize,
    /// The rows that each column still has, whichever part owns them.
    columns: Columns<Link>,
    /// The own rows of each column, and the places of those edges.
    own_columns: Columns<(Link, u32)>,
    /// For each own edge, its support when last summed plus its row's clock at that time. The key
    /// less today's clock is never above the true support.
    keys: Minima<u32>,
    /// Where the blocks of each own row start among the keys, and where the last ones end.
    first_blocks: Vec<usize>,
    /// For each own row, how many wedges it has lost so far.
    clocks: Vec<u32>,
    /// For each own row, the least key among its edges, or [`GONE`] if it has none left.
    least_keys: Vec<u32>,
    work: &'a Work<'a>,
    /// Before a round the edges to remove, and after it the own edges that fell to the level.
    edges: Vec<u32>,
    level: u32,
    /// No own edge that stays has less support than this.
    least_support: u32,
}

impl<W: Wedges> Share for Part<'_, W> {
    fn work(&mut self) {
        self.remove_edges();
        self.find();
    }
}

impl<'a, W: Wedges> Part<'a, W> {
    pub(super) fn new(
        remnant: &'a Remnant,
        side: Side,
        index: usize,
        part_count: usize,
        supports: &[u32],
        work: &'a Work<'a>,
    ) -> Self {
        let (rows, columns) = (remnant.lists(side), remnant.lists(side.other()));
        let own_rows = (index..rows.vertex_count()).step_by(part_count);
        let row_len = 2 * rows.vertex_count();
        let mut wedges = Buffer::<W>::zeroed(own_rows.len() * row_len);
        let (mut keys, mut first_blocks) = (Vec::new(), vec![0]);
        for (row, wedges) in own_rows.zip(wedges.chunks_mut(row_len.max(1))) {
            work.check();
            for_each_wedge(
                rows.list(row).iter().copied(),
                columns,
                ALL_ENDS,
                |edge, end| {
                    wedges[end.after(edge).slot()] += 1.into();
                },
            );
            // The row meets itself in each of its columns, and this makes that term zero.
            wedges[Link::first_to(row as u32).slot()] = 1.into();
            keys.extend(
                rows.span(row)
                    .map(|position| supports[remnant.edge_at(side, position)]),
            );
            keys.resize(keys.len().next_multiple_of(BLOCK), GONE);
            first_blocks.push(keys.len() / BLOCK);
        }

        let lists = || (0..columns.vertex_count()).map(|column| columns.list(column).iter());
        let next_places: Vec<_> = (first_blocks.iter())
            .map(|block| std::cell::Cell::new((block * BLOCK) as u32))
            .collect();
        let own_columns = Columns::new(lists().map(|list| {
            list.filter(|end| end.index() % part_count == index)
                .map(|end| {
                    let own = end.index() / part_count;
                    let place = next_places[own].replace(next_places[own].get() + 1);
                    (end.with_vertex(own as u32), place)
                })
        }));
        let keys = Minima::new(keys, GONE);
        let least = |&[start, end]: &[usize; 2]| keys.least(start..end).unwrap_or(GONE);
        Self {
            remnant,
            side,
            index,
            part_count,
            wedges,
            row_len,
            columns: Columns::new(lists().map(Iterator::copied)),
            own_columns,
            least_keys: first_blocks.array_windows().map(least).collect(),
            clocks: vec![0; first_blocks.len() - 1],
            keys,
            first_blocks,
            work,
            edges: Vec::new(),
            level: 0,
            least_support: 0,
        }
    }

    /// Sets the next round to remove `batch`, and then to find the edges at `level` or below.
    pub(super) fn assign(&mut self, batch: &[u32], level: u32) {
        self.edges.clear();
        self.edges.extend_from_slice(batch);
        self.level = level;
    }

    /// Adds the edges that were found to `leaving`. Returns a bound below the other supports.
    pub(super) fn report(&self, leaving: &mut Vec<u32>) -> u32 {
        leaving.extend_from_slice(&self.edges);
        self.least_support
    }

    /// Takes the wedges of the batch out of the table.
    fn remove_edges(&mut self) {
        for edge in self.edges.drain(..) {
            let ends = self.remnant.ends(edge as usize);
            let (row, column) = (
                ends[self.side as usize],
                ends[self.side.other() as usize].index(),
            );
            self.columns.remove(column, row);
            if row.index() % self.part_count == self.index {
                let own = row.index() / self.part_count;
                self.own_columns
                    .remove(column, (row.with_vertex(own as u32), 0));
                let (wedges, ends) = (
                    &mut self.wedges[own * self.row_len..],
                    self.columns.list(column),
                );
                for end in ends {
                    wedges[end.after(row).slot()] -= 1.into();
                }
                self.clocks[own] += ends.len() as u32;
            }
            for &(end, place) in self.own_columns.list(column) {
                let own = end.index();
                let wedges = &mut self.wedges[own * self.row_len + row.after(end).slot()];
                *wedges -= 1.into();
                self.clocks[own] += 1;
                // The wedge's other edge loses a whole term, which no clock accounts for.
                let lost: u32 = (*wedges).into();
                let key =
                    self.keys.lower(
                        place as usize,
                        |key| if key == GONE { key } else { key - lost },
                    );
                self.least_keys[own] = self.least_keys[own].min(key);
            }
        }
    }

    /// Finds the own edges whose support is at most the level, each only once.
    fn find(&mut self) {
        vectorised!(self.work.instructions, || {
            let mut pacer = self.work.pacer();
            for own in 0..self.clocks.len() {
                if self.least_keys[own].saturating_sub(self.clocks[own]) <= self.level {
                    self.find_in_row(own, &mut pacer);
                }
            }
            let rows = self.least_keys.iter().zip(&self.clocks);
            let bounds = rows.map(|(&key, &clock)| if key == GONE { key } else { key - clock });
            self.least_support = bounds.fold(u32::MAX, u32::min);
        });
    }

    #[inline(always)]
    fn find_in_row(&mut self, own: usize, pacer: &mut Pacer) {
        let (rows, level) = (self.remnant.lists(self.side), self.level);
        let first_position = rows.span(own * self.part_count + self.index).start;
        let blocks = self.first_blocks[own]..self.first_blocks[own + 1];
        let (wedges, clock) = (
            &self.wedges[own * self.row_len..][..self.row_len],
            self.clocks[own],
        );
        self.keys.replace_up_to(
            blocks.clone(),
            level.saturating_add(clock).min(GONE - 1),
            #[inline(always)]
            |place| {
                let position = first_position + place - blocks.start * BLOCK;
                let edge = rows.entries[position];
                let ends = self.columns.list(edge.index());
                pacer.visited(ends.len());
                let support = sum_terms(wedges, ends, edge);
                if support > level {
                    return support + clock;
                }
                self.edges
                    .push(self.remnant.edge_at(self.side, position) as u32);
                GONE
            },
        );
        self.least_keys[own] = self.keys.least(blocks).unwrap_or(GONE);
    }
}

/// The support of `edge`, from its row's `wedges` and the `ends` in its column.
#[inline(always)]
fn sum_terms<W: Wedges>(wedges: &[W], ends: &[Link], edge: Link) -> u32 {
    let term = |end: &Link| -> u32 { wedges[end.after(edge).slot()].into() };
    // Unrolled, because the loop's own instructions would outnumber the work.
    let (fours, rest) = ends.as_chunks::<4>();
    let mut sum: u32 = rest.iter().map(term).sum();
    for [a, b, c, d] in fours {
        sum += (term(a) + term(b)) + (term(c) + term(d));
    }
    sum - ends.len() as u32
}
