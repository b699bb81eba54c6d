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

/// A part of the work. It holds its own orders and results.
pub(super) trait Share: Send {
    fn work(&mut self);
}

/// A share, on cache lines of its own. The lock orders all access to it, so the flags need not.
#[repr(align(128))]
struct Post<S> {
    desk: Mutex<Desk<S>>,
    is_due: AtomicBool,
    has_helper: AtomicBool,
}

struct Desk<S> {
    share: S,
    /// What stopped the helper, such as a cancellation. The leader passes it on.
    unwinding: Option<Box<dyn Any + Send>>,
}

pub(super) struct Crew<'a, 'scope, S> {
    posts: &'scope [Post<S>],
    scope: &'a Scope<'scope>,
}

/// Runs `lead` with a crew for `shares`.
pub(super) fn with_crew<S: Share>(shares: Vec<S>, lead: impl FnOnce(Crew<S>) + Send) {
    let post = |share| Post {
        desk: Mutex::new(Desk {
            share,
            unwinding: None,
        }),
        is_due: AtomicBool::new(false),
        has_helper: AtomicBool::new(false),
    };
    let posts = &Vec::from_iter(shares.into_iter().map(post));
    rayon::scope(|scope| lead(Crew { posts, scope }));
}

impl<S: Share> Crew<'_, '_, S> {
    /// Takes every share through `brief`, its work and `debrief`, which sees them in order.
    pub(super) fn round(&self, mut brief: impl FnMut(&mut S), mut debrief: impl FnMut(&mut S)) {
        for (index, post) in self.posts.iter().enumerate().rev() {
            brief(&mut post.desk().share);
            post.is_due.store(true, Relaxed);
            if index > 0 && !post.has_helper.load(Relaxed) {
                post.has_helper.store(true, Relaxed);
                self.scope.spawn(|_| post.help());
            }
        }
        for post in self.posts {
            let mut desk = post.desk();
            if let Some(cause) = desk.unwinding.take() {
                panic::resume_unwind(cause);
            }
            if post.is_due.swap(false, Relaxed) {
                desk.share.work();
            }
            debrief(&mut desk.share);
        }
    }
}

impl<S: Share> Post<S> {
    /// The leader's way to the desk. A blocking lock would put it to sleep.
    fn desk(&self) -> MutexGuard<'_, Desk<S>> {
        let mut polls = 0;
        loop {
            match self.desk.try_lock() {
                Ok(desk) => return desk,
                Err(TryLockError::WouldBlock) => _ = pause(&mut polls),
                Err(TryLockError::Poisoned(_)) => unreachable!("a helper never unwinds"),
            }
        }
    }

    fn help(&self) {
        let (mut polls, mut idle_since) = (0, None);
        loop {
            if self.is_due.load(Relaxed)
                && let Ok(mut desk) = self.desk.try_lock()
                && self.is_due.swap(false, Relaxed)
            {
                desk.unwinding = panic::catch_unwind(AssertUnwindSafe(|| desk.share.work())).err();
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
            let lead = |crew: Crew<Adder>| {
                for term in 1..2_000 {
                    let mut sums = Vec::new();
                    crew.round(|share| share.term = term, |share| sums.push(share.sum));
                    assert_eq!(sums, [term * (term + 1) / 2; 3]);
                    if term % 500 == 0 {
                        // The helpers leave meanwhile.
                        std::thread::sleep(4 * PATIENCE);
                    }
                }
            };
            on_threads(threads, || with_crew(vec![Adder::default(); 3], lead));
        }
    }

    #[test]
    fn unwinding_in_a_share_reaches_the_caller() {
        let lead = |crew: Crew<Adder>| {
            let mut terms = [u64::MAX, 1].into_iter();
            // The wait lets a helper take the second share.
            let wait = |_: &mut Adder| std::thread::sleep(4 * PATIENCE);
            crew.round(|share| share.term = terms.next().unwrap(), wait);
        };
        let run = || on_threads(2, || with_crew(vec![Adder::default(); 2], lead));
        let cause = panic::catch_unwind(run).unwrap_err();
        assert_eq!(cause.downcast_ref(), Some(&"stopped"));
    }
}
