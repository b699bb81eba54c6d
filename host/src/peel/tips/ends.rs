//! Two ways to take the butterflies of a leaving vertex from the supports of a group.
//!
//! ```text
//! count the vertex's wedges to each end in the group, with equal and with differing signs
//! support of the end -= the butterflies that those wedges make
//! ```

use crate::{
    Counts,
    count::{
        counts::choose_two,
        hybrid::tiles::{OwnRows, TileCounters},
    },
    graph::{
        Adjacency, Link, link_to,
        wedges::{ALL_ENDS, PairCounts},
    },
    peel::Butterflies,
    runtime::{
        Work,
        memory::prefetch,
        simd::{BitRow, Isa},
    },
};
use bytemuck::cast_slice;

/// Finding an end in a list by binary search takes about as long as walking this many entries.
const ENTRIES_PER_SEARCH: u64 = 8;
/// Up to this many bits in each count of wedges, a pair's butterflies are worked out in 16 bits.
const SMALL_HEIGHT: usize = 7;
/// A tile takes this many leaving vertices at once, so that such pairs add up within 32 bits.
pub(super) const MAX_BATCH: usize = 1 << 16;

/// Up to 512 ends, as rows of bits.
pub(super) struct Tile {
    rows: OwnRows,
    /// A scratch buffer for the wedges of equal and of differing signs to each end.
    wedges: Box<[[u32; BitRow::BITS]; 2]>,
}

impl Tile {
    /// `ends` has the edges of each end.
    pub(super) fn new(ends: &[&[Link]], centres: usize, work: &Work) -> Self {
        let mut rows = OwnRows::new(centres);
        rows.fill(ends, 0..centres, work);
        let wedges = Box::new([[0; _]; 2]);
        Self { rows, wedges }
    }

    /// The vertices of `batch` leave, and have their edges in `lists`.
    #[inline(always)]
    pub(super) fn subtract<I: Isa>(
        &mut self,
        isa: I,
        lists: &Adjacency,
        batch: &[u32],
        by: Butterflies,
        supports: &mut [u64],
    ) {
        debug_assert!(batch.len() <= MAX_BATCH);
        let Self { rows, wedges } = self;
        let mut counters = TileCounters::<I, 2>::new();
        let mut small_losses = [0; BitRow::BITS];
        for &vertex in batch {
            let edges = lists.list(vertex as usize);
            TileCounters::<I, 2>::prefetch(rows.view(), edges);
            counters.clear();
            counters.add(isa, rows.view(), edges);
            if counters.height() <= SMALL_HEIGHT {
                let (same, differing) = (counters.digits(isa, 0, 0), counters.digits(isa, 1, 0));
                add_small_pairs(
                    &mut small_losses,
                    cast_slice(&same),
                    cast_slice(&differing),
                    by,
                );
                continue;
            }
            counters.write_counts(isa, wedges);
            let pairs = supports.iter_mut().zip(wedges[0].iter().zip(&wedges[1]));
            match by {
                Butterflies::Balanced => {
                    for (support, (&same, &differing)) in pairs {
                        *support -= choose_two(same) + choose_two(differing);
                    }
                }
                Butterflies::All => {
                    for (support, (&same, &differing)) in pairs {
                        *support -= choose_two(same + differing);
                    }
                }
            }
        }
        for (support, &loss) in supports.iter_mut().zip(&small_losses) {
            *support -= u64::from(loss);
        }
    }
}

/// Adds the butterflies of each end to `losses`, in lanes so narrow that a vector holds many.
#[inline(always)]
fn add_small_pairs(
    losses: &mut [u32; BitRow::BITS],
    same: &[u8],
    differing: &[u8],
    by: Butterflies,
) {
    let left_out = u16::MAX * u16::from(by == Butterflies::Balanced);
    for (loss, (&same, &differing)) in losses.iter_mut().zip(same.iter().zip(differing)) {
        let (same, differing) = (u16::from(same), u16::from(differing));
        let common = same + differing;
        let all = common * common.wrapping_sub(1) / 2;
        *loss += u32::from(all - ((same * differing) & left_out));
    }
}

/// Any number of ends, as a list behind each centre.
pub(super) struct Lists {
    behind: Adjacency,
    pairs: PairCounts<2>,
}

impl Lists {
    pub(super) fn new(behind: Adjacency, ends: usize) -> Self {
        let pairs = PairCounts::new(ends);
        Self { behind, pairs }
    }

    /// Calls `lower(end, butterflies)` for each end that shares any with the vertex that has `edges`.
    #[inline]
    pub(super) fn subtract(
        &mut self,
        edges: &[Link],
        by: Butterflies,
        mut lower: impl FnMut(usize, u64),
    ) {
        let behind = &self.behind;
        let hub = dominant(edges, |centre| {
            prefetch(&behind.entries, behind.offsets[centre] as usize);
            behind.degree(centre)
        });
        let walked = edges.iter().copied().filter(|&edge| Some(edge) != hub);
        self.pairs.add(walked, behind, ALL_ENDS);
        self.pairs.drain(|end, mut wedges| {
            if let Some(hub) = hub
                && let Some(to_end) = link_to(behind.list(hub.index()), end)
            {
                wedges[PairCounts::<2>::kind(hub, to_end)] += 1;
            }
            if wedges[0] + wedges[1] > 1 {
                lower(
                    end as usize,
                    by.among(Counts::of_pair(wedges[0], wedges[1])),
                );
            }
        });
    }
}

/// The one of `edges` whose centre has a far longer list than all the others together, if any has.
///
/// That list need not be walked. A butterfly takes two wedges, so every end that has one is in
/// another list too, and can be looked up in the long one.
#[inline]
pub(super) fn dominant(edges: &[Link], list_len: impl Fn(usize) -> u32) -> Option<Link> {
    let mut all = 0;
    let lengths = edges
        .iter()
        .map(|&edge| (u64::from(list_len(edge.index())), edge));
    let (longest, edge) = lengths
        .inspect(|(len, _)| all += len)
        .max_by_key(|&(len, _)| len)?;
    (longest > ENTRIES_PER_SEARCH * (all - longest)).then_some(edge)
}
