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
    Graph, Progress, Side,
    analysis::class::Class,
    count::paper::Anchored,
    graph::Link,
    runtime::{memory::Buffer, progress::Meter, tasks, workers::Workers},
};
use rayon::prelude::*;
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
pub(super) fn expected_census(graph: &Graph, law: Law, progress: Progress) -> [f64; 7] {
    let mut by_class = [0.0; 7];
    for side in Side::BOTH {
        let half_of_the_work = |done| progress((f64::from(side as u8) + done) / 2.0);
        let pass = Pass {
            graph,
            side,
            layout: Anchored::new(graph, side, &half_of_the_work),
        };
        let (signings, halves_at) = match law {
            Law::Within(kept) => (pass.within(kept, &half_of_the_work), kept),
            Law::Independent(chances) => {
                (pass.independent(chances, &half_of_the_work), side.other())
            }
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
    fn within(&self, kept: Side, progress: Progress) -> Signings {
        let lists = self.graph.adjacency(kept);
        let half_at = |vertex| two_without_replacement(lists.list(vertex));
        if kept == self.side {
            let order = self.layout.order.par_iter();
            let halves: Vec<Half> = order.map(|&vertex| half_at(vertex as usize)).collect();
            let (halves, entries) = (&*halves, &*self.layout.centres.entries);
            self.sum(progress, |anchor, _, _| {
                let at_anchor = halves[anchor];
                move |position: usize| [at_anchor, halves[entries[position].index()]]
            })
        } else {
            let halves: Vec<Half> = (0..lists.vertex_count())
                .into_par_iter()
                .map(half_at)
                .collect();
            self.sum(progress, |_, centre, _| {
                let at_centre = halves[centre];
                move |_| [at_centre; 2]
            })
        }
    }

    /// A half is a wedge.
    fn independent(&self, chances: &Chances, progress: Progress) -> Signings {
        let Anchored { centres, order, .. } = &self.layout;
        let by_entry = (0..centres.vertex_count())
            .into_par_iter()
            .flat_map_iter(|centre| {
                centres.list(centre).iter().map(move |entry| {
                    chances.of(
                        self.side.other(),
                        centre,
                        entry.with_vertex(order[entry.index()]),
                    )
                })
            });
        let by_entry: &[f64] = &by_entry.collect::<Vec<_>>();
        self.sum(progress, |_, _, anchor_position| {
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
        progress: Progress,
        halves: impl Fn(usize, usize, usize) -> W + Sync,
    ) -> Signings {
        let (anchors, entries) = (self.layout.anchor_count(), &*self.layout.centres.entries);
        let meter = Meter::new(progress, self.wedge_count());
        let workers = Workers::new(|| (Buffer::<Half>::zeroed(anchors), Vec::new()));
        let of_run = |run: Range<usize>, (open, spans): &mut (Buffer<Half>, Vec<Range<usize>>)| {
            meter.check();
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
                    meter.advance(std::mem::take(&mut unreported) as u64);
                }
            }
            meter.advance(unreported as u64);
            total
        };
        let totals = tasks::map(self.runs(), |run| workers.with(|state| of_run(run, state)));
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

    /// The higher degree leads, and the left side wins a tie.
    #[inline]
    fn leads(&self, anchor: usize, centre: usize) -> bool {
        let centre_degree = self.graph.degree(self.side.other(), centre as u32);
        self.layout.edges(anchor).len() + usize::from(self.side == Side::Left) > centre_degree
    }

    fn wedge_count(&self) -> u64 {
        let centres = &self.layout.centres;
        let wedges = (0..centres.vertex_count()).into_par_iter().map(|centre| {
            let list = centres.list(centre);
            let leaders = list.partition_point(|entry| self.leads(entry.index(), centre)) as u64;
            leaders * list.len() as u64 - leaders * (leaders + 1) / 2
        });
        wedges.sum()
    }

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
