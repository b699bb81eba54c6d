//! Finding a task by its number, and the edges in it.

use super::warp;
use crate::{bin_width, Tasks, BINS, WARP_SIZE};

/// The bins of some [`Tasks`], one in each lane's registers.
pub struct TaskTable {
    tasks: Tasks,
    first_turn: u32,
    first_task: u32,
    /// How many tasks all bins have.
    pub count: u32,
}

/// A bundle of vertices, one vertex, or a piece of one.
#[derive(Clone, Copy)]
pub struct GridTask {
    first_turn: u32,
    /// How many vertices it has: its *members*.
    pub members: u32,
    /// No member has more than 2 to this power of edges.
    pub width: u32,
    cut_bits: u32,
    piece: u32,
}

/// The edges that one vertex has in a task.
#[derive(Clone, Copy, Default)]
pub struct TaskMember {
    pub rank: u32,
    pub vertex: u32,
    pub degree: u32,
    /// Where they start among the entries.
    pub first_edge: u32,
    /// How many there are.
    pub edges: u32,
}

impl GridTask {
    #[inline(always)]
    pub fn is_piece(self) -> bool {
        self.cut_bits > 0
    }
}

impl TaskTable {
    /// # Safety
    /// The whole warp calls it together.
    #[inline(always)]
    pub unsafe fn new(tasks: Tasks) -> Self {
        let (lists, bin) = (tasks.lists, warp::lane());
        let first_rank = lists.bins.read(bin).max(lists.first_rank);
        let first_turn = tasks.seat.turns_before(first_rank.min(lists.stop_rank));
        let stop_turn = warp::shuffle(first_turn, (bin + 1).min(BINS - 1));
        let in_bin = tasks.grain.tasks(bin, stop_turn - first_turn);
        let stop_task = warp::running_sum(in_bin);
        Self {
            tasks,
            first_turn,
            first_task: stop_task - in_bin,
            count: warp::shuffle(stop_task, BINS - 1),
        }
    }

    /// # Safety
    /// The whole warp calls it together, with one `index` below the count.
    #[inline(always)]
    pub unsafe fn task(&self, index: u32) -> GridTask {
        let (bin, grain) = (warp::votes(self.first_task <= index) - 1, self.tasks.grain);
        let (vertex_bits, cut_bits) = (grain.vertex_bits(bin), grain.cut_bits(bin));
        let in_bin = index - warp::shuffle(self.first_task, bin);
        let first_turn = warp::shuffle(self.first_turn, bin) + (in_bin >> cut_bits << vertex_bits);
        GridTask {
            first_turn,
            members: (warp::shuffle(self.first_turn, bin + 1) - first_turn).min(1 << vertex_bits),
            width: bin_width(bin),
            cut_bits,
            piece: in_bin & ((1 << cut_bits) - 1),
        }
    }

    /// The rank of member number `member`.
    #[inline(always)]
    pub fn rank(&self, task: GridTask, member: u32) -> u32 {
        self.tasks.seat.rank(task.first_turn + member)
    }

    /// How many vertices come before the first of `task`.
    ///
    /// # Safety
    /// The whole warp calls it together.
    #[inline(always)]
    pub unsafe fn vertices_before(&self, task: GridTask) -> u32 {
        task.first_turn - warp::shuffle(self.first_turn, 0)
    }

    /// Member number `member`, which has no edges if `task` has fewer members.
    ///
    /// # Safety
    /// `task` comes from this table.
    #[inline(always)]
    pub unsafe fn member(&self, task: GridTask, member: u32) -> TaskMember {
        if member >= task.members {
            return TaskMember::default();
        }
        let (lists, rank) = (self.tasks.lists, self.rank(task, member));
        let vertex = lists.order.read(rank - lists.first_rank);
        let bounds = lists.offsets.skip(vertex);
        let (start, degree) = (bounds.read(0), bounds.read(1) - bounds.read(0));
        let piece_len = ((degree - 1) >> task.cut_bits) + 1;
        let skipped = degree.min(task.piece * piece_len);
        TaskMember {
            rank,
            vertex,
            degree,
            first_edge: start + skipped,
            edges: piece_len.min(degree - skipped),
        }
    }
}

/// Calls `visit(member, index)` once in the grid for the index of each entry of `tasks`.
///
/// Warps take tasks in a grid stride. The members of a bundle share a warp's lanes equally.
///
/// # Safety
/// The whole grid calls it, with bundles of 32 edges.
#[inline(always)]
pub unsafe fn for_each_edge(tasks: Tasks, mut visit: impl FnMut(TaskMember, u32)) {
    let table = TaskTable::new(tasks);
    let mut index = warp::index_in_grid();
    while index < table.count {
        let task = table.task(index);
        let lane_bits = task.width.min(WARP_SIZE.trailing_zeros());
        let member = table.member(task, warp::lane() >> lane_bits);
        let mut position = warp::lane() & ((1 << lane_bits) - 1);
        while position < member.edges {
            visit(member, member.first_edge + position);
            position += 1 << lane_bits;
        }
        index += warp::count_in_grid();
    }
}
