//! Shuffles, votes, matches and `bar.warp.sync`.
//!
//! A lane waits until every live lane of its member mask has reached an instruction of the same
//! kind with the same mask. From sm_70 on, that need not be the same instruction.

use super::launch::Checked;
use super::turn::Turn;
use super::warp::Warp;
use crate::fault::FaultKind;
use crate::lanes::{self, Mask, Row};
use crate::limits::WARP_SIZE;
use crate::memory::POISON;
use crate::program::{Collective, CollectiveKind, Op, Pc, Shuffle};

/// Lanes of a group that execute the same instruction.
type Party<'a> = (&'a Collective, Mask);

impl<'a> Turn<'_, 'a> {
    /// Executes the instruction if no lane has to wait for one that is elsewhere.
    #[inline(always)]
    pub fn try_collective(
        &mut self,
        collective: &Collective,
        pc: Pc,
        active: Mask,
    ) -> Checked<bool> {
        let masks = self.warp.row(collective.members);
        let mut groups = [0; WARP_SIZE];
        let (mut count, mut rest, mut complete) = (0, active, true);
        while rest != 0 {
            let members = masks[lanes::first(rest)] as Mask;
            let group = rest & lanes::those(|lane| masks[lane] as Mask == members);
            if group & !members != 0 {
                let detail = format!("the thread is not in its own member mask, {members:#010x}");
                return Err(self.warp.stop(
                    FaultKind::DivergentBarrier,
                    pc,
                    lanes::first(group & !members),
                    detail,
                ));
            }
            complete &= members & self.warp.paths.live == group;
            (groups[count], count, rest) = (group, count + 1, rest & !group);
        }
        if complete {
            for &group in &groups[..count] {
                self.exchange(&[(collective, group)]);
            }
        }
        Ok(complete)
    }

    fn parked_parties(&self) -> impl Iterator<Item = (Pc, Party<'a>)> {
        let steps = &self.launch.kernel.steps;
        self.warp
            .paths
            .parked
            .iter()
            .filter_map(move |path| match &steps[path.pc as usize].op {
                Op::Collective(collective) => Some((path.pc, (collective, path.lanes))),
                _ => None,
            })
    }

    /// Executes the parked collectives whose members have all come. False if there are none.
    pub fn complete_collectives(&mut self) -> bool {
        let parked: Vec<_> = self.parked_parties().map(|(_, party)| party).collect();
        let (mut seen, mut done) = (0, 0);
        for &(collective, waiting) in &parked {
            while waiting & !seen != 0 {
                let members =
                    self.warp.row(collective.members)[lanes::first(waiting & !seen)] as Mask;
                let alike = parked
                    .iter()
                    .filter(|(other, _)| other.kind == collective.kind);
                let parties: Vec<Party> = alike
                    .map(|&(other, waiting)| {
                        let masks = self.warp.row(other.members);
                        (
                            other,
                            waiting & !seen & lanes::those(|lane| masks[lane] as Mask == members),
                        )
                    })
                    .collect();
                let group = union(&parties);
                seen |= group;
                if members & self.warp.paths.live == group {
                    self.exchange(&parties);
                    done |= group;
                }
            }
        }
        self.warp.paths.wake(done);
        done != 0
    }

    /// The lanes for which parked ones are waiting.
    pub fn awaited_lanes(&self) -> Mask {
        let (mut awaited, mut at_barriers) = (0, self.warp.paths.parked_lanes());
        for (_, (collective, waiting)) in self.parked_parties() {
            let masks = self.warp.row(collective.members);
            awaited |= lanes::each(waiting).fold(0, |all, lane| all | masks[lane] as Mask);
            at_barriers &= !waiting;
        }
        if at_barriers == 0 { awaited } else { Mask::MAX }
    }

    /// For a warp that cannot move: a collective still parked then will never complete.
    pub fn check_for_stranded_collective(&self) -> Checked {
        let Some((pc, (collective, waiting))) = self.parked_parties().next() else {
            return Ok(());
        };
        let lane = lanes::first(waiting);
        let members = self.warp.row(collective.members)[lane] as Mask;
        let detail = format!(
            "some lanes of the member mask {members:#010x} wait at another kind of instruction, or with another mask"
        );
        Err(self
            .warp
            .stop(FaultKind::DivergentBarrier, pc, lane, detail))
    }

    /// Executes a collective for one complete group.
    #[inline(always)]
    fn exchange(&mut self, parties: &[Party]) {
        let (warp, group) = (&mut *self.warp, union(parties));
        if parties[0].0.kind == CollectiveKind::Sync {
            let now = self.launch.heap.clock.tick();
            if group == warp.occupied {
                warp.knowledge.warps[warp.index] = now;
            } else {
                warp.knowledge.synchronise_lanes(group, now);
            }
            return;
        }
        // What a shuffle reads from a lane outside its group is undefined.
        let (mut values, mut votes) = ([POISON; WARP_SIZE], 0);
        for &(collective, lanes) in parties {
            lanes::blend(&mut values, warp.row(collective.src[0]), lanes);
            votes |= warp.test(collective.vote) & lanes;
        }
        for &(collective, lanes) in parties {
            let (result, verdict) = outcome(warp, collective, group, &values, votes);
            lanes::blend(warp.row_mut(collective.dst), &result, lanes);
            warp.set_predicate(collective.dst_pred, verdict, lanes);
        }
    }
}

fn union(parties: &[Party]) -> Mask {
    parties.iter().fold(0, |all, party| all | party.1)
}

/// The value and the predicate that each lane gets.
#[inline(always)]
fn outcome(
    warp: &Warp,
    collective: &Collective,
    group: Mask,
    values: &Row,
    votes: Mask,
) -> (Row, Mask) {
    let uniform = |value: Mask, verdict: bool| {
        (
            [value.into(); WARP_SIZE],
            if verdict { Mask::MAX } else { 0 },
        )
    };
    let matching = |lane: usize, bytes: u8| {
        group & lanes::those(|other| (values[other] ^ values[lane]) << (64 - 8 * bytes) == 0)
    };
    match collective.kind {
        CollectiveKind::Sync | CollectiveKind::Ballot | CollectiveKind::VoteAny => {
            uniform(votes, votes != 0)
        }
        CollectiveKind::VoteAll => uniform(votes, votes == group),
        CollectiveKind::VoteUniform => uniform(votes, votes == group || votes == 0),
        CollectiveKind::MatchAny { bytes } => {
            (std::array::from_fn(|lane| matching(lane, bytes).into()), 0)
        }
        CollectiveKind::MatchAll { bytes } => {
            let all = matching(lanes::first(group), bytes) == group;
            uniform(if all { group } else { 0 }, all)
        }
        CollectiveKind::Shuffle(mode) => {
            let (offsets, bounds) = (warp.row(collective.src[1]), warp.row(collective.src[2]));
            let (mut sources, mut in_range) = ([0; WARP_SIZE], [false; WARP_SIZE]);
            for lane in 0..WARP_SIZE {
                (sources[lane], in_range[lane]) =
                    shuffle_source(mode, lane as i32, offsets[lane] as i32, bounds[lane] as i32);
            }
            let result = std::array::from_fn(|lane| values[sources[lane] as usize % WARP_SIZE]);
            (result, lanes::those(|lane| in_range[lane]))
        }
    }
}

/// The lane to read, and whether that is the one asked for.
#[inline(always)]
fn shuffle_source(mode: Shuffle, lane: i32, offset: i32, bounds: i32) -> (i32, bool) {
    let (offset, clamp, segment) = (offset & 31, bounds & 31, bounds >> 8 & 31);
    let limit = lane & segment | clamp & !segment;
    let source = match mode {
        Shuffle::Up => lane - offset,
        Shuffle::Down => lane + offset,
        Shuffle::Butterfly => lane ^ offset,
        Shuffle::Index => lane & segment | offset & !segment,
    };
    let in_range = if mode == Shuffle::Up {
        source >= limit
    } else {
        source <= limit
    };
    (if in_range { source } else { lane }, in_range)
}
