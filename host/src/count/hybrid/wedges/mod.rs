//! Vertex-priority wedges (Wang et al., VLDB 2019): only wedges whose end outranks both their
//! anchor and their centre, so that a butterfly is found once, opposite its leading vertex.
//!
//! ```text
//! for each band of ranks:
//!     list each centre's ends in the band
//!     for each anchor that the band's first vertex outranks:
//!         tally the wedges to the listed ends that outrank the anchor
//! ```
//!
//! Most passes are one band. Where an anchor's every edge starts dozens of wedges, it pays to visit
//! the edges once for each 32,768 ranks: the lists then take 16 bits an end, and the counters stay
//! in the cache.

mod band;
mod end_lists;
mod sieve;
mod tally;

pub(super) use band::Band;
pub(super) use end_lists::{EndLists, EndWord};
pub(super) use tally::for_each_key;

use super::pairs::WedgePairs;
use crate::{
    Shard,
    count::plan::Ranked,
    runtime::{
        ScratchPool, Work,
        simd::{vectorised, with_isa},
    },
};
use std::ops::Add;

use tally::WedgeTally;

/// The widest band whose lists take 16 bits an end.
pub(super) const NARROW_BAND: usize = <u16 as EndWord>::ENDS;

impl Band {
    /// The butterflies that the anchors of `shard` close with these wedges.
    pub(super) fn count<const CLASSES: usize>(
        &self,
        ranked: &Ranked,
        shard: Shard,
        work: &Work,
    ) -> WedgePairs<CLASSES> {
        if self.ends.len() <= NARROW_BAND {
            self.count_by::<u16, CLASSES>(ranked, shard, work)
        } else {
            self.count_by::<u32, CLASSES>(ranked, shard, work)
        }
    }

    fn count_by<W: EndWord, const CLASSES: usize>(
        &self,
        ranked: &Ranked,
        shard: Shard,
        work: &Work,
    ) -> WedgePairs<CLASSES> {
        let lists = EndLists::<W>::new(ranked, self, work);
        let anchors = ranked.graph.adjacency(self.side);
        let ranking = ranked.ranking(self.side);
        let anchor_ranks = lists.ranks.start + 1..ranking.len();
        let tallies = ScratchPool::new(|| WedgeTally::<W, CLASSES>::new(&lists, &anchors.entries));
        let parts = anchors.map_stretches(work, &|stretch| {
            let mut pairs = WedgePairs::default();
            let mut pacer = work.pacer();
            tallies.with(|tally| {
                with_isa!(work.instructions, |isa| vectorised!(isa, || {
                    for anchor in stretch {
                        let rank = ranking.rank[anchor] as usize;
                        if anchor_ranks.contains(&rank) && shard.takes(rank) {
                            tally.add_anchor(
                                isa,
                                rank,
                                anchors.span(anchor),
                                &mut pairs,
                                &mut pacer,
                            );
                        }
                    }
                }));
            });
            pairs
        });
        parts.into_iter().fold(WedgePairs::default(), Add::add)
    }
}
