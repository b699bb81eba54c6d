//! The most urgent edge, among edges whose urgency changes in bulk.
//!
//! A change only marks its block of edges. A search looks at the marked blocks again, and carries
//! their winners up a tournament.

/// The edges in a block.
const BLOCK: usize = 64;

pub(super) struct Queue {
    edge_count: usize,
    /// Node 1 is the root, and the children of node `i` are `2i` and `2i + 1`. The blocks are the
    /// second half.
    tournament: Vec<u32>,
    is_marked: Vec<bool>,
    marked: Vec<u32>,
}

impl Queue {
    pub(super) fn new(edge_count: usize) -> Self {
        let blocks = edge_count.div_ceil(BLOCK);
        Self {
            edge_count,
            tournament: vec![0; 2 * blocks.next_power_of_two()],
            is_marked: vec![true; blocks],
            marked: (0..blocks as u32).collect(),
        }
    }

    /// Notes that the urgency of `edge` may have changed.
    #[inline(always)]
    pub(super) fn mark(&mut self, edge: usize) {
        if !std::mem::replace(&mut self.is_marked[edge / BLOCK], true) {
            self.marked.push((edge / BLOCK) as u32);
        }
    }

    /// The last edge with the greatest urgency, unless that is zero. `urgencies` gives those of a
    /// range of edges.
    #[inline(always)]
    pub(super) fn most_urgent<U: DoubleEndedIterator<Item = u32> + ExactSizeIterator>(
        &mut self,
        urgencies: impl Fn(std::ops::Range<usize>) -> U,
    ) -> Option<usize> {
        let leaves = self.tournament.len() / 2;
        let edges = |block: usize| block * BLOCK..self.edge_count.min((block + 1) * BLOCK);
        for block in self.marked.drain(..).map(|block| block as usize) {
            self.is_marked[block] = false;
            let (mut node, mut winner) =
                (leaves + block, urgencies(edges(block)).fold(0, u32::max));
            while node > 0 && self.tournament[node] != winner {
                self.tournament[node] = winner;
                winner = winner.max(self.tournament[node ^ 1]);
                node /= 2;
            }
        }
        let (greatest, mut node) = (self.tournament[1], 1);
        if greatest == 0 {
            return None;
        }
        while node < leaves {
            node = 2 * node + usize::from(self.tournament[2 * node + 1] == greatest);
        }
        let edges = edges(node - leaves);
        let offset = urgencies(edges.clone()).rposition(|urgency| urgency == greatest);
        offset.map(|offset| edges.start + offset)
    }
}
