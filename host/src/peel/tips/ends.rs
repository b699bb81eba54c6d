//! Two ways to take the butterflies of a leaving vertex from the supports of a group.
//!
//! ```text
//! count the vertex's wedges to each end in the group, with equal and with differing signs
//! support of the end -= the butterflies that those wedges make
//! ```

use crate::{
    Counts, Vectors,
    cpu::{
        simd::{BitRow, Isa, Job, dispatch},
        tile::{OwnRows, TileCounters},
    },
    graph::{Adjacency, Link},
    memory::prefetch,
    peel::{Butterflies, minima::Minima},
};

/// How many edges ahead a list is requested from memory.
const LISTS_AHEAD: usize = 4;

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

    /// `batch` gives the edges of each leaving vertex.
    pub(super) fn subtract<'a>(
        &mut self,
        batch: impl Iterator<Item = &'a [Link]>,
        by: Butterflies,
        supports: &mut Minima<u64>,
    ) {
        let job = Subtraction {
            tile: self,
            batch,
            by,
            supports,
        };
        dispatch(Vectors::best(), job).expect("the best vectors are supported");
    }
}

struct Subtraction<'a, B> {
    tile: &'a mut Tile,
    batch: B,
    by: Butterflies,
    supports: &'a mut Minima<u64>,
}

impl<'a, B: Iterator<Item = &'a [Link]>> Job for Subtraction<'_, B> {
    type Output = ();

    fn run<I: Isa>(self, isa: I) {
        isa.run(
            #[inline(always)]
            || {
                let mut counters = TileCounters::<I, 2>::new();
                let Tile { rows, wedges } = self.tile;
                for edges in self.batch {
                    TileCounters::<I, 2>::prefetch(rows.view(), edges);
                    counters.clear();
                    counters.add(isa, rows.view(), edges);
                    counters.write_counts(isa, wedges);
                    let pairs = wedges[0].iter().zip(&wedges[1]);
                    let ends = self.supports.keys_mut().iter_mut().zip(pairs);
                    if edges.len() > u16::MAX.into() {
                        for (support, (&same, &differing)) in ends {
                            *support -= self.by.among(Counts::of_pair(same, differing));
                        }
                        continue;
                    }
                    // The products fit 32 bits, so a vector holds twice as many.
                    let left_out = u32::MAX * u32::from(self.by == Butterflies::Balanced);
                    for (support, (&same, &differing)) in ends {
                        let common = same + differing;
                        let all = common * common.wrapping_sub(1) / 2;
                        *support -= u64::from(all - ((same * differing) & left_out));
                    }
                }
                self.supports.refresh();
            },
        );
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
