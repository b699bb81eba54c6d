//! The exact expected census under a null that depends on the vertices.
//!
//! A butterfly is two wedges from an anchor to an end, and its anchor is its vertex of highest
//! priority. Under each null it falls into two independent halves, each a pair of edges with four
//! possible signings. The chances of its 16 signings are the outer product of the halves' chances,
//! so a running sum at each end serves all the butterflies that a wedge closes:
//!
//! ```text
//! for each anchor, each centre that it outranks, and each end of that centre that it outranks:
//!     total    += open[end] ⊗ (the half that this wedge closes a butterfly with)
//!     open[end] += (the half that this wedge opens one with)
//! ```
//!
//! The time is proportional to those wedges. Nothing is subtracted, so a class that cannot occur
//! gets exactly zero, and the order of the sums does not depend on the threads.

use super::fit::Chances;
use crate::{
    Graph, Side,
    analysis::class::Class,
    count::paper::Anchored,
    graph::{Items, Link, wedges::degree_to_outrank},
    runtime::{ScratchPool, Work, memory::Buffer},
};
use std::ops::Range;
use wide::f64x4;

/// Anchors are taken in runs of about this many edges.
const EDGES_PER_TASK: usize = 1 << 10;
const WEDGES_PER_REPORT: usize = 1 << 20;

/// The chances that two edges are `++`, `+-`, `-+` and `--`.
type Half = f64x4;

/// The expected butterflies by the signing of one half, and then of the other.
type Signings = [Half; 4];

/// How signs are drawn.
#[derive(Clone, Copy)]
pub(super) enum Law<'a> {
    /// Permuted within each vertex of a side.
    Within(Side),
    /// Each on its own.
    Independent(&'a Chances),
}

/// The expected butterflies of each class, in the order of [`Class::ALL`].
pub(super) fn expected_census(graph: &Graph, law: Law, work: &Work) -> [f64; 7] {
    let mut by_class = [0.0; 7];
    for side in Side::BOTH {
        let work = work.part(0.5);
        let pass = Pass {
            graph,
            side,
            layout: Anchored::new(graph, side, &work),
        };
        let (signings, halves_at) = match law {
            Law::Within(kept) => (pass.within(kept, &work), kept),
            Law::Independent(chances) => (pass.independent(chances, &work), side.other()),
        };
        let negative = |signing: usize| [signing >= 2, signing % 2 == 1];
        for (first, row) in signings.iter().enumerate() {
            for (second, count) in row.to_array().into_iter().enumerate() {
                let class = Class::seen_from(halves_at, [negative(first), negative(second)]);
                by_class[class as usize] += count;
            }
        }
    }
    by_class
}

/// The butterflies whose anchor is on `side`. Anchors and ends go by their ranks.
struct Pass<'g> {
    graph: &'g Graph,
    side: Side,
    layout: Anchored<'g>,
}

impl Pass<'_> {
    /// A half is the two edges at a vertex of the `kept` side.
    fn within(&self, kept: Side, work: &Work) -> Signings {
        let lists = self.graph.adjacency(kept);
        let half_at = |vertex| two_without_replacement(lists.list(vertex));
        if kept == self.side {
            let order = &self.layout.order;
            let halves = work.tabulate(order.len(), |rank| half_at(order[rank] as usize));
            let (halves, entries) = (&*halves, &*self.layout.centres.entries);
            self.sum(work, |anchor, _, _| {
                let at_anchor = halves[anchor];
                move |position: usize| [at_anchor, halves[entries[position].index()]]
            })
        } else {
            let halves = work.tabulate(lists.vertex_count(), half_at);
            self.sum(work, |_, centre, _| {
                let at_centre = halves[centre];
                move |_| [at_centre; 2]
            })
        }
    }

    /// A half is a wedge.
    fn independent(&self, chances: &Chances, work: &Work) -> Signings {
        let Anchored { centres, order, .. } = &self.layout;
        let mut by_entry = vec![0.0; centres.entries.len()];
        centres.for_each_stretch(
            &work.part(0.0),
            Items::PerEdge(&mut by_entry),
            &|stretch, by_entry| {
                let entries = stretch.flat_map(|centre| {
                    centres
                        .list(centre)
                        .iter()
                        .map(move |entry| (centre, entry))
                });
                for (chance, (centre, entry)) in by_entry.iter_mut().zip(entries) {
                    *chance = chances.of(
                        self.side.other(),
                        centre,
                        entry.with_vertex(order[entry.index()]),
                    );
                }
            },
        );
        let by_entry = &by_entry[..];
        self.sum(work, |_, _, anchor_position| {
            let negative = by_entry[anchor_position];
            let first = Half::from_array([1.0 - negative, 1.0 - negative, negative, negative]);
            move |position: usize| {
                let negative = by_entry[position];
                [first * Half::from_array([1.0 - negative, negative, 1.0 - negative, negative]); 2]
            }
        })
    }

    /// `halves(anchor, centre, anchor's position)(end's position)` gives the half that a wedge
    /// opens with and the one that it closes with. A position is among the entries of the centres.
    fn sum<W: Fn(usize) -> [Half; 2]>(
        &self,
        work: &Work,
        halves: impl Fn(usize, usize, usize) -> W + Sync,
    ) -> Signings {
        let (anchors, entries) = (self.layout.anchor_count(), &*self.layout.centres.entries);
        let work = work.in_steps(self.wedge_count(work));
        let scratch = ScratchPool::new(|| (Buffer::<Half>::zeroed(anchors), Vec::new()));
        let of_run = |run: Range<usize>, (open, spans): &mut (Buffer<Half>, Vec<Range<usize>>)| {
            let (open, mut total, mut unreported) = (&mut **open, Signings::default(), 0);
            for anchor in run {
                let mut wedges = 0;
                for edge in self.layout.edges(anchor) {
                    let Some(ends) = self.ends(anchor, edge.index()) else {
                        continue;
                    };
                    let halves = halves(anchor, edge.index(), ends.start - 1);
                    for position in ends.clone() {
                        let [opening, closing] = halves(position);
                        let earlier = &mut open[entries[position].index()];
                        for (row, chance) in total.iter_mut().zip(earlier.to_array()) {
                            *row += closing * chance;
                        }
                        *earlier += opening;
                    }
                    wedges += ends.len();
                    spans.push(ends);
                }
                if wedges > anchors - anchor {
                    open[anchor..].fill(Half::ZERO);
                } else {
                    let ends = spans.iter().flat_map(|span| &entries[span.clone()]);
                    ends.for_each(|end| open[end.index()] = Half::ZERO);
                }
                spans.clear();
                unreported += wedges;
                if unreported >= WEDGES_PER_REPORT {
                    work.advance(std::mem::take(&mut unreported) as u64);
                }
            }
            work.advance(unreported as u64);
            total
        };
        let totals = work.map(self.runs(), |run| scratch.with(|state| of_run(run, state)));
        std::array::from_fn(|row| {
            totals
                .iter()
                .fold(Half::ZERO, |sum, total| sum + total[row])
        })
    }

    /// The positions of the ends that `anchor` outranks at `centre`, if it outranks the centre.
    #[inline]
    fn ends(&self, anchor: usize, centre: usize) -> Option<Range<usize>> {
        let centres = &self.layout.centres;
        self.leads(anchor, centre).then(|| {
            let span = centres.span(centre);
            let before = centres
                .list(centre)
                .partition_point(|entry| entry.index() <= anchor);
            span.start + before..span.end
        })
    }

    #[inline]
    fn leads(&self, anchor: usize, centre: usize) -> bool {
        let centre_degree = self.graph.degree(self.side.other(), centre as u32);
        self.layout.edges(anchor).len() >= degree_to_outrank(self.side, centre_degree)
    }

    fn wedge_count(&self, work: &Work) -> u64 {
        let centres = &self.layout.centres;
        let wedges = |centre| {
            let list = centres.list(centre);
            let leaders = list.partition_point(|entry| self.leads(entry.index(), centre)) as u64;
            leaders * list.len() as u64 - leaders * (leaders + 1) / 2
        };
        let parts = work.map_ranges(centres.vertex_count(), |part| part.map(wedges).sum::<u64>());
        parts.into_iter().sum()
    }

    /// The anchors of each task. They ignore the threads, and so does the order of the sums.
    fn runs(&self) -> Vec<Range<usize>> {
        let (mut runs, mut start, mut edges) = (Vec::new(), 0, 0);
        for anchor in 0..self.layout.anchor_count() {
            edges += self.layout.edges(anchor).len();
            if edges >= EDGES_PER_TASK || anchor + 1 == self.layout.anchor_count() {
                runs.push(start..anchor + 1);
                (start, edges) = (anchor + 1, 0);
            }
        }
        runs
    }
}

/// The signs that two of `links` get when all their signs are permuted.
fn two_without_replacement(links: &[Link]) -> Half {
    let negative = links.iter().filter(|link| link.is_negative()).count();
    let positive = links.len() - negative;
    let ordered_pairs = |count: usize| count as f64 * count.saturating_sub(1) as f64;
    let mixed = positive as f64 * negative as f64;
    Half::from_array([
        ordered_pairs(positive),
        mixed,
        mixed,
        ordered_pairs(negative),
    ]) / ordered_pairs(links.len()).max(1.0)
}
