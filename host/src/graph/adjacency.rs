//! Adjacency lists in compressed sparse rows.

use super::{
    link::Link,
    sort::{
        grouping::{cut, group},
        keyed::tally,
        pairs::{Pair, Pairs, Stage},
    },
    terms::{Edge, Sign},
};
use crate::runtime::{
    Work,
    memory::{Buffer, prefetch},
};
use std::ops::Range;

/// How many vertices one task takes in a pass that does little for each.
const VERTICES_PER_TASK: usize = 1 << 14;
/// A transposition notes the edges before every this many lists, to start anywhere among them.
const LISTS_PER_MARK: usize = 256;
/// How many lists ahead to fetch when they are visited out of order.
const LISTS_AHEAD: usize = 8;

/// A list for each vertex of one side.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Adjacency {
    /// Where each list starts in `entries`, and where the last one ends.
    pub(crate) offsets: Buffer<u32>,
    pub(crate) entries: Buffer<Link>,
}

impl Adjacency {
    #[inline]
    pub(crate) fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub(crate) fn degree(&self, vertex: usize) -> u32 {
        self.offsets[vertex + 1] - self.offsets[vertex]
    }

    /// Where the list of `vertex` lies in `entries`.
    #[inline(always)]
    pub(crate) fn span(&self, vertex: usize) -> Range<usize> {
        self.offsets[vertex] as usize..self.offsets[vertex + 1] as usize
    }

    #[inline]
    pub(crate) fn list(&self, vertex: usize) -> &[Link] {
        &self.entries[self.span(vertex)]
    }

    /// Every edge in turn, if these are the left side's lists.
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        (0..self.vertex_count()).flat_map(move |left| {
            self.list(left).iter().map(move |link| Edge {
                left: left as u32,
                right: link.vertex(),
                sign: link.sign(),
            })
        })
    }

    /// Whether every list ascends and has no neighbour twice.
    pub(super) fn ascends_strictly(&self) -> bool {
        let ascends = |vertex| {
            // With no early exit, the comparisons vectorise.
            let pairs = self.list(vertex).array_windows();
            pairs.fold(true, |rises, [a, b]| rises & (a.vertex() < b.vertex()))
        };
        let parts = Work::silent().map_ranges(self.vertex_count(), |mut part| part.all(ascends));
        !parts.contains(&false)
    }

    /// The vertex whose list has the entry at `position`.
    pub(crate) fn vertex_holding(&self, position: usize) -> usize {
        vertex_holding(&self.offsets, position)
    }

    /// The lists of the `neighbours` vertices of the other side, each ascending.
    pub(crate) fn transposed(&self, neighbours: usize) -> Self {
        let buffer = Buffer::zeroed(self.entries.len());
        Self::of_pairs(
            self,
            [neighbours, self.vertex_count()],
            buffer,
            &Work::silent(),
        )
    }

    /// As [`transposed`](Self::transposed), over the vertices in `order`, each renamed to its
    /// position there. It adds no progress to `work`.
    pub(crate) fn transposed_in_order(
        &self,
        order: &[u32],
        neighbours: usize,
        work: &Work,
    ) -> Self {
        let pairs = Reordered::new(self, order, work);
        Self::of_pairs(
            &pairs,
            [neighbours, order.len()],
            Buffer::zeroed(pairs.len()),
            work,
        )
    }

    /// Groups `pairs` by owner, overwriting the start of `buffer`. `shape` bounds the owners and the
    /// vertices that they lead to.
    pub(super) fn of_pairs(
        pairs: &impl Pairs,
        shape: [usize; 2],
        mut buffer: Buffer<Link>,
        work: &Work,
    ) -> Self {
        buffer.truncate(pairs.len());
        Self {
            offsets: group(pairs, shape, &mut buffer, work),
            entries: buffer,
        }
    }

    /// Removes the empty lists. Returns the former index of each list that stays.
    pub(super) fn drop_empty_lists(&mut self) -> Buffer<u32> {
        let (starts, ends) = (&self.offsets[..self.vertex_count()], &self.offsets[1..]);
        let parts = starts
            .chunks(VERTICES_PER_TASK)
            .zip(ends.chunks(VERTICES_PER_TASK));
        let work = Work::silent();
        let counts = work.map(parts.clone(), |(starts, ends)| {
            starts.iter().zip(ends).filter(|(a, b)| a != b).count()
        });
        let mut kept = Buffer::zeroed(counts.iter().sum());
        let mut offsets = Buffer::zeroed(kept.len() + 1);
        let parts = parts
            .zip(cut(&mut kept, counts.iter().copied()))
            .zip(cut(&mut offsets[1..], counts.iter().copied()))
            .enumerate();
        work.for_each(parts, |(task, (((starts, ends), kept), new_ends))| {
            let (first, mut next) = (task * VERTICES_PER_TASK, 0);
            for (index, (&start, &end)) in (first as u32..).zip(starts.iter().zip(ends)) {
                // An empty list is written too and then overwritten, which needs no branch.
                if next < kept.len() {
                    (kept[next], new_ends[next]) = (index, end);
                }
                next += usize::from(start != end);
            }
        });
        self.offsets = offsets;
        kept
    }

    /// Undoes [`drop_empty_lists`](Self::drop_empty_lists): moves the lists to the ascending
    /// `indices` among `count`.
    pub(super) fn spread(&mut self, indices: &[u32], count: usize) {
        let mut offsets = Buffer::zeroed(count + 1);
        let mut filled = 0;
        for (&index, &start) in indices.iter().chain(&[count as u32]).zip(&*self.offsets) {
            offsets[filled..=index as usize].fill(start);
            filled = index as usize + 1;
        }
        self.offsets = offsets;
    }

    /// Calls each neighbour by its entry in `names`.
    pub(super) fn rename_neighbours(&mut self, names: &[u32]) {
        Work::silent().update(&mut self.entries, |_, entry| {
            *entry = entry.with_vertex(names[entry.index()])
        });
    }

    /// Sets each edge's sign to `sign(vertex, neighbour)`.
    pub(super) fn set_signs(&mut self, sign: impl Fn(usize, usize) -> Sign + Sync) {
        let offsets = &self.offsets;
        Work::silent().for_each_chunk(&mut self.entries, &|first, entries| {
            let mut vertex = vertex_holding(offsets, first);
            for (position, entry) in (first..).zip(entries) {
                while offsets[vertex + 1] as usize <= position {
                    vertex += 1;
                }
                *entry = entry.with_sign(sign(vertex, entry.index()));
            }
        });
    }
}

fn vertex_holding(offsets: &[u32], position: usize) -> usize {
    offsets.partition_point(|&offset| offset as usize <= position) - 1
}

/// Every edge as seen from its other end.
impl Pairs for Adjacency {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn for_each_block(&self, range: Range<usize>, visit: impl FnMut(&[Pair])) {
        let (offsets, entries) = (&*self.offsets, &*self.entries);
        let mut stage = Stage::new(visit);
        let (mut vertex, mut start) = (vertex_holding(offsets, range.start), range.start);
        while start < range.end {
            let end = range.end.min(offsets[vertex + 1] as usize);
            stage.extend(entries, start..end, |link| {
                Pair::reversed(vertex as u32, link)
            });
            (vertex, start) = (vertex + 1, end);
        }
        stage.flush();
    }

    fn count(&self, range: Range<usize>, shift: u32, counts: &mut [u32]) {
        tally(
            &self.entries[range],
            move |link| link.vertex() >> shift,
            counts,
        );
    }
}

/// Chosen lists in a chosen order, with every edge as seen from its other end.
struct Reordered<'a> {
    lists: &'a Adjacency,
    order: &'a [u32],
    /// The edges before every [`LISTS_PER_MARK`] lists, and then their total.
    marks: Vec<u32>,
}

impl<'a> Reordered<'a> {
    fn new(lists: &'a Adjacency, order: &'a [u32], work: &Work) -> Self {
        let mut marks = vec![0; order.len().div_ceil(LISTS_PER_MARK) + 1];
        let parts = marks[1..].chunks_mut(VERTICES_PER_TASK / LISTS_PER_MARK);
        work.for_each(
            parts.zip(order.chunks(VERTICES_PER_TASK)),
            |(marks, order)| {
                for (mark, vertices) in marks.iter_mut().zip(order.chunks(LISTS_PER_MARK)) {
                    *mark = vertices
                        .iter()
                        .map(|&vertex| lists.degree(vertex as usize))
                        .sum();
                }
            },
        );
        for mark in 1..marks.len() {
            marks[mark] += marks[mark - 1];
        }
        Self {
            lists,
            order,
            marks,
        }
    }
}

impl Pairs for Reordered<'_> {
    fn len(&self) -> usize {
        self.marks[self.marks.len() - 1] as usize
    }

    fn for_each_block(&self, range: Range<usize>, visit: impl FnMut(&[Pair])) {
        let mut stage = Stage::new(visit);
        let lists = self.lists;
        let vertex_at = |position: usize| self.order[position] as usize;
        let mark = vertex_holding(&self.marks, range.start);
        let (mut position, mut passed) = (mark * LISTS_PER_MARK, self.marks[mark] as usize);
        while passed < range.end {
            if position + 2 * LISTS_AHEAD < self.order.len() {
                prefetch(&lists.offsets, vertex_at(position + 2 * LISTS_AHEAD));
                let start = lists.offsets[vertex_at(position + LISTS_AHEAD)];
                prefetch(&lists.entries, start as usize);
            }
            let span = lists.span(vertex_at(position));
            let wanted = span.start + range.start.saturating_sub(passed)
                ..span.end.min(span.start + (range.end - passed));
            stage.extend(&lists.entries, wanted, |link| {
                Pair::reversed(position as u32, link)
            });
            (position, passed) = (position + 1, passed + span.len());
        }
        stage.flush();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, seq::SliceRandom};
    use rand_xoshiro::Xoshiro256PlusPlus;

    fn from_lists(lists: &[Vec<Link>]) -> Adjacency {
        let mut offsets = vec![0];
        for list in lists {
            offsets.push(offsets[offsets.len() - 1] + list.len() as u32);
        }
        Adjacency {
            offsets: offsets.into(),
            entries: lists.concat().into(),
        }
    }

    #[test]
    fn transposing_agrees_with_appending_to_vectors() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        // Empty, small, few neighbours, many neighbours, one list that several threads share, and
        // more vertices than leave room to pack an owner with its link.
        let shapes = [
            (0, 0, 0),
            (300, 7, 9),
            (9_000, 100, 30),
            (90_000, 70_000, 4),
            (2, 900_000, 200_000),
            (1 << 21, 1 << 22, 1),
        ];
        for (vertices, neighbours, degree) in shapes {
            let mut lists = vec![Vec::new(); vertices];
            for list in &mut lists {
                // Neighbour 3 is a hub, so that its bucket is split.
                for _ in 0..random.random_range(0..=degree) {
                    let hub = random.random_bool(0.5);
                    list.push(Link::from_slot(if hub {
                        7
                    } else {
                        random.random_range(0..2 * neighbours)
                    }));
                }
            }
            let expected = |order: &[usize]| {
                let mut transposed = vec![Vec::new(); neighbours];
                for (position, &vertex) in (0..).zip(order) {
                    for entry in &lists[vertex] {
                        transposed[entry.index()].push(entry.with_vertex(position));
                    }
                }
                from_lists(&transposed)
            };
            let all: Vec<usize> = (0..vertices).collect();
            let mut some = all.clone();
            some.shuffle(&mut random);
            some.truncate(vertices - vertices / 3);
            let lists = from_lists(&lists);
            for threads in [1, 2, 7] {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
                pool.build().unwrap().install(|| {
                    assert!(lists.transposed(neighbours) == expected(&all));
                    let order = Vec::from_iter(some.iter().map(|&vertex| vertex as u32));
                    let chosen = lists.transposed_in_order(&order, neighbours, &Work::silent());
                    assert!(chosen == expected(&some));
                });
            }
        }
    }
}
