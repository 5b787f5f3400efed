// Wrong: a waiter reads the counter and unlocks, 1,000 notifications bring it back to the same value, and the waiter sleeps with items on the shelf.

use grade::sync::futex;
use grade::{CallersMutex, ConditionVariable};
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

pub struct Solution {
    round: AtomicU32,
}

impl Solution {
    fn advance(&self) {
        self.round
            .fetch_update(SeqCst, SeqCst, |round| Some((round + 1) % 1000))
            .unwrap();
    }
}

impl ConditionVariable for Solution {
    fn new() -> Self {
        Self {
            round: AtomicU32::new(0),
        }
    }

    fn wait(&self, mutex: &CallersMutex) {
        let round = self.round.load(SeqCst);
        mutex.unlock();
        futex::wait(&self.round, round);
        mutex.lock();
    }

    fn notify_one(&self) {
        self.advance();
        futex::wake_one(&self.round);
    }

    fn notify_all(&self) {
        self.advance();
        futex::wake_all(&self.round);
    }
}
