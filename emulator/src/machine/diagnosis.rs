//! Puts a failed memory access into words.

use super::launch::Stop;
use super::target::{Target, touch};
use super::turn::Turn;
use crate::fault::FaultKind;
use crate::memory::{Conflict, Problem, Touch};
use crate::program::{Access, Op, Pc};
use crate::ptx::Space;

/// One lane's part in an access.
pub struct Attempt<'a> {
    pub op: &'a Op,
    pub access: &'a Access,
    pub target: &'a Target,
    pub lane: usize,
    pub address: u64,
}

impl Turn<'_, '_> {
    #[cold]
    pub fn diagnose(&mut self, pc: Pc, attempt: &Attempt, problem: Problem) -> Box<Stop> {
        let (kind, reason) = match problem {
            Problem::OutOfBounds => (FaultKind::OutOfBounds, String::new()),
            Problem::ReadOnly => (FaultKind::OutOfBounds, ", which is read-only".into()),
            Problem::NotAtomic => (
                FaultKind::OutOfBounds,
                ", but atomics need global or shared memory".into(),
            ),
            Problem::Misaligned => (FaultKind::Misaligned, String::new()),
            Problem::Uninitialised => (
                FaultKind::UninitialisedRead,
                ", where nothing has been written".into(),
            ),
            Problem::Race(conflict) => (FaultKind::DataRace, self.describe_conflict(&conflict)),
            Problem::Stale => (
                FaultKind::DataRace,
                ", which this launch both writes and reads through the read-only cache".into(),
            ),
            Problem::Exhausted => (
                FaultKind::Exhausted,
                " leaves the host no memory to check for races".into(),
            ),
        };
        let (bytes, action) = (
            attempt.access.bytes(),
            noun(touch(attempt.op, attempt.access)),
        );
        let detail = format!(
            "{bytes}-byte {action} at {}{reason}",
            self.describe_place(attempt)
        );
        self.warp.stop(kind, pc, attempt.lane, detail)
    }

    fn describe_place(
        &mut self,
        &Attempt {
            target,
            lane,
            address,
            ..
        }: &Attempt,
    ) -> String {
        let object = match target.space {
            Space::Shared => match self.launch.kernel.shared.get(target.index) {
                Some(variable) => format!("shared array `{}`", variable.name),
                None => "shared array".into(),
            },
            Space::Local => "local variable".into(),
            Space::Parameter => "kernel parameter".into(),
            Space::Constant => "constant".into(),
            _ => "global allocation".into(),
        };
        match self.target_bytes(target) {
            Some(bytes) => format!(
                "offset {} of the {bytes}-byte {object}",
                target.offsets[lane]
            ),
            None => format!("address {address:#x}, which is in no live {object}"),
        }
    }

    fn describe_conflict(&self, conflict: &Conflict) -> String {
        let (action, thread) = (noun(conflict.touch), conflict.thread);
        let block = if conflict.same_block {
            "the same"
        } else {
            "another"
        };
        let line = conflict
            .site
            .and_then(|site| self.launch.kernel.site_lines.get(site));
        let place = line
            .map(|line| format!(" on line {line}"))
            .unwrap_or_default();
        format!(" is not ordered after the {action}{place} by thread {thread} of {block} block")
    }
}

fn noun(touch: Touch) -> &'static str {
    match touch {
        Touch::Read => "read",
        Touch::Write => "write",
        Touch::StrongRead => "atomic read",
        Touch::StrongWrite => "atomic write",
        Touch::BlockRead => "block-scoped atomic read",
        Touch::BlockWrite => "block-scoped atomic write",
    }
}
