//! Two ways to take the butterflies of a leaving vertex from the supports of a group.
//!
//! ```text
//! count the vertex's wedges to each end in the group, with equal and with differing signs
//! support of the end -= the butterflies that those wedges make
//! ```

use crate::{
    Vectors,
    count::{
        counts::choose_two,
        hybrid::tiles::{OwnRows, TileCounters},
    },
    graph::{Adjacency, Link},
    peel::{Butterflies, minima::Minima},
    runtime::{
        memory::prefetch,
        simd::{BitRow, Isa, Job, dispatch},
    },
};
use bytemuck::cast_slice;

/// How many edges ahead a list is requested from memory.
const LISTS_AHEAD: usize = 4;
/// Up to this many bits in each count of wedges, a pair's butterflies are worked out in 16 bits.
const SMALL_HEIGHT: usize = 7;
/// The butterflies of this many such pairs add up within 32 bits.
const SMALL_PAIRS_PER_SUM: usize = 1 << 16;

/// Up to 512 ends, as rows of bits.
pub(super) struct Tile {
    rows: OwnRows,
    /// Room for the wedges of equal and of differing signs to each end.
    wedges: Box<[[u32; BitRow::BITS]; 2]>,
}

impl Tile {
    /// `ends` has the edges of each end.
    pub(super) fn new(ends: &[&[Link]], centres: usize) -> Self {
        let mut rows = OwnRows::new(centres);
        rows.fill(ends, 0..centres);
        let wedges = Box::new([[0; _]; 2]);
        Self { rows, wedges }
    }

    /// The vertices of `batch` leave, and have their edges in `lists`.
    pub(super) fn subtract(
        &mut self,
        lists: &Adjacency,
        batch: &[u32],
        by: Butterflies,
        supports: &mut Minima<u64>,
    ) {
        for batch in batch.chunks(SMALL_PAIRS_PER_SUM) {
            let job = Subtraction {
                tile: self,
                lists,
                batch,
                by,
                supports,
            };
            dispatch(Vectors::best(), job).expect("the best vectors are supported");
        }
    }
}

struct Subtraction<'a> {
    tile: &'a mut Tile,
    lists: &'a Adjacency,
    batch: &'a [u32],
    by: Butterflies,
    supports: &'a mut Minima<u64>,
}

impl Job for Subtraction<'_> {
    type Output = ();

    fn run<I: Isa>(self, isa: I) {
        isa.run(
            #[inline(always)]
            || self.subtract(isa),
        );
    }
}

impl Subtraction<'_> {
    #[inline(always)]
    fn subtract<I: Isa>(self, isa: I) {
        let (Tile { rows, wedges }, supports) = (self.tile, self.supports.keys_mut());
        let mut counters = TileCounters::<I, 2>::new();
        let mut small_losses = [0; BitRow::BITS];
        for &vertex in self.batch {
            let edges = self.lists.list(vertex as usize);
            TileCounters::<I, 2>::prefetch(rows.view(), edges);
            counters.clear();
            counters.add(isa, rows.view(), edges);
            if counters.height() <= SMALL_HEIGHT {
                let (same, differing) = (counters.digits(isa, 0, 0), counters.digits(isa, 1, 0));
                add_small_pairs(
                    &mut small_losses,
                    cast_slice(&same),
                    cast_slice(&differing),
                    self.by,
                );
                continue;
            }
            counters.write_counts(isa, wedges);
            let pairs = supports.iter_mut().zip(wedges[0].iter().zip(&wedges[1]));
            match self.by {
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
        self.supports.refresh();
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
    /// The wedges of equal and of differing signs to each end. All zero between vertices.
    wedges: Vec<[u32; 2]>,
}

impl Lists {
    pub(super) fn new(behind: Adjacency, ends: usize) -> Self {
        let wedges = vec![[0; 2]; ends];
        Self { behind, wedges }
    }

    /// `edges` are those of one leaving vertex.
    pub(super) fn subtract(&mut self, edges: &[Link], by: Butterflies, supports: &mut Minima<u64>) {
        let behind = &self.behind;
        let wedges = self.wedges.as_flattened_mut();
        for (turn, &edge) in edges.iter().enumerate() {
            if let Some(later) = edges.get(turn + LISTS_AHEAD) {
                prefetch(&behind.entries, behind.offsets[later.index()] as usize);
            }
            for &end in behind.list(edge.index()) {
                let count = &mut wedges[by.signed(end.after(edge)).slot()];
                // The wedge makes a butterfly with each earlier one of its kind.
                if *count > 0 {
                    supports.lower(end.index(), |support| support - u64::from(*count));
                }
                *count += 1;
            }
        }
        for &edge in edges {
            for end in behind.list(edge.index()) {
                self.wedges[end.index()] = [0; 2];
            }
        }
    }
}
