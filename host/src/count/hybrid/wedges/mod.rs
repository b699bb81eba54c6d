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

use super::{pairs::WedgePairs, stretches::Stretches};
use crate::{
    Shard,
    count::plan::Ranked,
    runtime::{
        pace::{Pacer, Stage},
        simd::Isa,
        workers::Workers,
    },
};

use tally::WedgeTally;

/// The widest band whose lists take 16 bits an end.
pub(super) const NARROW_BAND: usize = <u16 as EndWord>::ENDS;

impl Band {
    /// The butterflies that the anchors of `shard` close with these wedges.
    pub(super) fn count<I: Isa, const CLASSES: usize>(
        &self,
        isa: I,
        ranked: &Ranked,
        shard: Shard,
        stage: Stage,
    ) -> WedgePairs<CLASSES> {
        if self.ends.len() <= NARROW_BAND {
            self.count_by::<I, u16, CLASSES>(isa, ranked, shard, stage)
        } else {
            self.count_by::<I, u32, CLASSES>(isa, ranked, shard, stage)
        }
    }

    fn count_by<I: Isa, W: EndWord, const CLASSES: usize>(
        &self,
        isa: I,
        ranked: &Ranked,
        shard: Shard,
        stage: Stage,
    ) -> WedgePairs<CLASSES> {
        let side = self.side;
        let lists = EndLists::<W>::new(isa, ranked, self, stage.meter);
        let (anchors, ranking) = (ranked.graph.adjacency(side), ranked.ranking(side));
        let anchor_ranks = lists.ranks.start + 1..ranking.len();
        let tallies = Workers::new(|| WedgeTally::<W, CLASSES>::new(&lists, &anchors.entries));
        Stretches::new(anchors).sum(stage, |stretch| {
            tallies.with(|tally| {
                isa.run(
                    #[inline(always)]
                    || {
                        let (mut pairs, mut pacer) =
                            (WedgePairs::default(), Pacer::new(stage.meter));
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
                        pairs
                    },
                )
            })
        })
    }
}
