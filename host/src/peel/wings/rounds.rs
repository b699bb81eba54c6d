//! Very short rounds of work on parts that each stay with one thread.
//!
//! A round takes some microseconds. A rayon task for each would find its thread asleep, and its
//! part in another core's cache. So a helper stays with its part and polls for the next round. The
//! leader does any part that no helper has begun, and so never waits for a thread that is elsewhere.

use rayon::Scope;
use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
    sync::{
        Mutex, MutexGuard, TryLockError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

/// A helper that has had no work for this long returns to the pool, and is called again if needed.
const PATIENCE: Duration = Duration::from_micros(500);
/// Polls between two offers of the core to other threads, of which there may be more than cores.
const POLLS_PER_YIELD: u32 = 1 << 8;

/// A part of the work. It holds its own inputs and results.
pub(super) trait Share: Send {
    fn work(&mut self);
}

/// A share, on cache lines of its own. The lock orders all access to it, so the flags need not.
#[repr(align(128))]
struct Mailbox<S> {
    contents: Mutex<Contents<S>>,
    is_due: AtomicBool,
    has_helper: AtomicBool,
}

struct Contents<S> {
    share: S,
    /// What stopped the helper, such as a cancellation. The leader passes it on.
    unwinding: Option<Box<dyn Any + Send>>,
}

pub(super) struct Rounds<'a, 'scope, S> {
    mailboxes: &'scope [Mailbox<S>],
    scope: &'a Scope<'scope>,
}

/// Runs `lead`, which starts the rounds on `shares`.
pub(super) fn in_rounds<S: Share>(shares: Vec<S>, lead: impl FnOnce(Rounds<S>) + Send) {
    let mailbox = |share| Mailbox {
        contents: Mutex::new(Contents {
            share,
            unwinding: None,
        }),
        is_due: AtomicBool::new(false),
        has_helper: AtomicBool::new(false),
    };
    let mailboxes = &Vec::from_iter(shares.into_iter().map(mailbox));
    rayon::scope(|scope| lead(Rounds { mailboxes, scope }));
}

impl<S: Share> Rounds<'_, '_, S> {
    /// Calls `assign` on every share, lets it work, and then calls `collect` on each in order.
    pub(super) fn run(&self, mut assign: impl FnMut(&mut S), mut collect: impl FnMut(&mut S)) {
        for (index, mailbox) in self.mailboxes.iter().enumerate().rev() {
            assign(&mut mailbox.lock().share);
            mailbox.is_due.store(true, Relaxed);
            if index > 0 && !mailbox.has_helper.load(Relaxed) {
                mailbox.has_helper.store(true, Relaxed);
                self.scope.spawn(|_| mailbox.help());
            }
        }
        for mailbox in self.mailboxes {
            let mut contents = mailbox.lock();
            if let Some(cause) = contents.unwinding.take() {
                panic::resume_unwind(cause);
            }
            if mailbox.is_due.swap(false, Relaxed) {
                contents.share.work();
            }
            collect(&mut contents.share);
        }
    }
}

impl<S: Share> Mailbox<S> {
    /// The leader polls for the lock, since a blocking call would put its thread to sleep.
    fn lock(&self) -> MutexGuard<'_, Contents<S>> {
        let mut polls = 0;
        loop {
            match self.contents.try_lock() {
                Ok(contents) => return contents,
                Err(TryLockError::WouldBlock) => _ = pause(&mut polls),
                Err(TryLockError::Poisoned(_)) => unreachable!("a helper never unwinds"),
            }
        }
    }

    fn help(&self) {
        let (mut polls, mut idle_since) = (0, None);
        loop {
            if self.is_due.load(Relaxed)
                && let Ok(mut contents) = self.contents.try_lock()
                && self.is_due.swap(false, Relaxed)
            {
                contents.unwinding =
                    panic::catch_unwind(AssertUnwindSafe(|| contents.share.work())).err();
                (polls, idle_since) = (0, None);
            } else if pause(&mut polls)
                && idle_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE
            {
                return self.has_helper.store(false, Relaxed);
            }
        }
    }
}

/// Waits a moment. Returns whether it gave up the core.
fn pause(polls: &mut u32) -> bool {
    *polls = (*polls + 1) % POLLS_PER_YIELD;
    match *polls {
        0 => std::thread::yield_now(),
        _ => std::hint::spin_loop(),
    }
    *polls == 0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::peel::definitions::on_threads;

    #[derive(Clone, Default)]
    struct Adder {
        term: u64,
        sum: u64,
    }

    impl Share for Adder {
        fn work(&mut self) {
            if self.term == u64::MAX {
                panic::resume_unwind(Box::new("stopped"));
            }
            self.sum += self.term;
        }
    }

    #[test]
    fn every_share_works_once_a_round_whatever_the_threads() {
        for threads in [1, 2, 5] {
            let lead = |rounds: Rounds<Adder>| {
                for term in 1..2_000 {
                    let mut sums = Vec::new();
                    rounds.run(|share| share.term = term, |share| sums.push(share.sum));
                    assert_eq!(sums, [term * (term + 1) / 2; 3]);
                    if term % 500 == 0 {
                        // The helpers leave meanwhile.
                        std::thread::sleep(4 * PATIENCE);
                    }
                }
            };
            on_threads(threads, || in_rounds(vec![Adder::default(); 3], lead));
        }
    }

    #[test]
    fn unwinding_in_a_share_reaches_the_caller() {
        let lead = |rounds: Rounds<Adder>| {
            let mut terms = [u64::MAX, 1].into_iter();
            // The wait lets a helper take the second share.
            let wait = |_: &mut Adder| std::thread::sleep(4 * PATIENCE);
            rounds.run(|share| share.term = terms.next().unwrap(), wait);
        };
        let run = || on_threads(2, || in_rounds(vec![Adder::default(); 2], lead));
        let cause = panic::catch_unwind(run).unwrap_err();
        assert_eq!(cause.downcast_ref(), Some(&"stopped"));
    }
}
