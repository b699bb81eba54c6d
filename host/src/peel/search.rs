//! Listing the butterflies on one edge.
//!
//! ```text
//! let u be the end of the edge with more neighbours, and v the other
//! for each other neighbour w of v:
//!     walk the shorter list of u and w, and look its vertices up in the other's row of bits
//!     each x in both, other than v, closes the butterfly u v w x
//! ```
//!
//! Hubs keep their rows. Any other `u` gets one for the moment.

use super::{minima::ones, remnant::Remnant};
use crate::{
    Side,
    graph::{Adjacency, Link},
    runtime::memory::{Buffer, prefetch},
};

/// Below this degree, a row is written faster than it is fetched from memory.
const MIN_HUB_DEGREE: u32 = 16;
const LISTS_AHEAD: usize = 16;
const WORD_BITS: usize = u64::BITS as usize;

/// Some lists of one side, each as a bit for every vertex of the other side.
struct Rows {
    words: Buffer<u64>,
    /// For each word that is not zero, where the list has the first of its vertices.
    first_positions: Buffer<u32>,
    row_len: usize,
    count: usize,
}

impl Rows {
    fn empty(count: usize, row_len: usize) -> Self {
        Self {
            words: Buffer::zeroed(count * row_len),
            first_positions: Buffer::zeroed(count * row_len),
            row_len,
            count,
        }
    }

    /// Those of the leading vertices of `side`, by rank. They take at most a word for each edge.
    fn of_hubs(remnant: &Remnant, side: Side) -> Self {
        let lists = remnant.lists(side);
        let row_len = remnant.lists(side.other()).vertex_count() / WORD_BITS + 1;
        let affordable = remnant.edge_count() / row_len;
        let count = (0..lists.vertex_count().min(affordable))
            .take_while(|&rank| lists.degree(rank) >= MIN_HUB_DEGREE)
            .count();
        let mut rows = Self::empty(count, row_len);
        (0..count).for_each(|rank| rows.write(rank, lists, rank));
        rows
    }

    /// Writes the list of `vertex` into an empty row.
    fn write(&mut self, row: usize, lists: &Adjacency, vertex: usize) {
        for position in lists.span(vertex).rev() {
            let neighbour = lists.entries[position].index();
            let word = row * self.row_len + neighbour / WORD_BITS;
            self.words[word] |= 1 << (neighbour % WORD_BITS);
            self.first_positions[word] = position as u32;
        }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> HubBits<'_> {
        let words = row * self.row_len..(row + 1) * self.row_len;
        HubBits {
            words: &self.words[words.clone()],
            first_positions: &self.first_positions[words],
        }
    }
}

#[derive(Clone, Copy)]
struct HubBits<'a> {
    words: &'a [u64],
    first_positions: &'a [u32],
}

impl HubBits<'_> {
    /// A bit for each of up to 64 `links`, set if the row holds its vertex.
    #[inline(always)]
    fn holds(self, links: &[Link]) -> u64 {
        let bit =
            |link: &Link| self.words[link.index() / WORD_BITS] >> (link.index() % WORD_BITS) & 1;
        links
            .iter()
            .rev()
            .fold(0, |held, link| 2 * held + bit(link))
    }

    /// Where the list has the vertex of `link`, which the row must hold.
    #[inline(always)]
    fn position_of(self, link: Link) -> usize {
        let word = link.index() / WORD_BITS;
        let earlier = self.words[word] & !(u64::MAX << (link.index() % WORD_BITS));
        (self.first_positions[word] + earlier.count_ones()) as usize
    }
}

pub(super) struct Lister<'a> {
    remnant: &'a Remnant,
    hubs: [Rows; 2],
    /// Without negative edges, a butterfly's sign is not worth a cache miss.
    is_signed: bool,
}

/// What each thread needs for a search.
pub(super) struct Scratch {
    rows: Rows,
    /// The vertex that the only row describes.
    owner: Option<(Side, usize)>,
}

impl<'a> Lister<'a> {
    pub(super) fn new(remnant: &'a Remnant) -> Self {
        let hubs = |side| Rows::of_hubs(remnant, side);
        Self {
            remnant,
            hubs: rayon::join(|| hubs(Side::Left), || hubs(Side::Right)).into(),
            is_signed: (remnant.lists(Side::Left).entries.iter()).any(|link| link.is_negative()),
        }
    }

    pub(super) fn scratch(&self) -> Scratch {
        Scratch {
            rows: Rows::empty(1, self.hubs[0].row_len.max(self.hubs[1].row_len)),
            owner: None,
        }
    }

    /// Calls `visit(other edges, is balanced)` for each butterfly on `edge` whose other edges are
    /// all `present`. Unbalanced ones are passed over unless `UNBALANCED`. The search ends once it
    /// has found as many as the edge's `support`.
    #[inline(always)]
    pub(super) fn for_each_butterfly<const UNBALANCED: bool>(
        &self,
        scratch: &mut Scratch,
        edge: usize,
        mut support: u32,
        present: impl Fn(usize) -> bool,
        mut visit: impl FnMut([usize; 3], bool),
    ) {
        if support == 0 {
            return;
        }
        let remnant = self.remnant;
        let [left, right] = remnant.ends(edge);
        let degree = |side, end: Link| remnant.lists(side).degree(end.index());
        let (side, u, v) = if degree(Side::Left, left) >= degree(Side::Right, right) {
            (Side::Left, left.index(), right)
        } else {
            (Side::Right, right.index(), left)
        };
        let (lists, across) = (remnant.lists(side), remnant.lists(side.other()));
        let hubs = &self.hubs[side as usize];
        if u >= hubs.count {
            scratch.describe(remnant, side, u);
        }
        let row_of_u = if u < hubs.count {
            hubs.row(u)
        } else {
            scratch.rows.row(0)
        };

        // Each list lies somewhere else, so all are prefetched before the first is walked.
        for w in across.list(v.index()).iter().take(LISTS_AHEAD) {
            prefetch(&lists.entries, lists.offsets[w.index()] as usize);
        }
        for position in across.span(v.index()) {
            let (w, third) = (
                across.entries[position],
                remnant.edge_at(side.other(), position),
            );
            if third == edge || !present(third) {
                continue;
            }
            let (walked, row) = if w.index() < u.min(hubs.count) {
                (lists.span(u), hubs.row(w.index()))
            } else {
                (lists.span(w.index()), row_of_u)
            };
            for start in walked.clone().step_by(u64::BITS as usize) {
                let piece = &lists.entries[start..walked.end.min(start + u64::BITS as usize)];
                for offset in ones(row.holds(piece)) {
                    let x = piece[offset];
                    if x.has_vertex_of(v) {
                        continue;
                    }
                    let looked_up = row.position_of(x);
                    let is_unbalanced = self.is_signed
                        && (x.after(lists.entries[looked_up]).after(w).after(v)).is_negative();
                    if !UNBALANCED && is_unbalanced {
                        continue;
                    }
                    let first = remnant.edge_at(side, start + offset);
                    let second = remnant.edge_at(side, looked_up);
                    if present(first) & present(second) {
                        visit([first, second, third], !is_unbalanced);
                        support -= 1;
                    }
                }
            }
            if support == 0 {
                return;
            }
        }
        debug_assert_eq!(support, 0, "a support counts the butterflies");
    }
}

impl Scratch {
    fn describe(&mut self, remnant: &Remnant, side: Side, vertex: usize) {
        let former = self.owner.replace((side, vertex));
        if former == self.owner {
            return;
        }
        for link in former.map_or(&[][..], |(side, vertex)| remnant.lists(side).list(vertex)) {
            self.rows.words[link.index() / WORD_BITS] = 0;
        }
        self.rows.write(0, remnant.lists(side), vertex);
    }
}
