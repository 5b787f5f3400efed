// Wrong: the waiter counts itself and unlocks, the notifier wakes nobody and leaves the word as it is, and the waiter then sleeps.

use grade::sync::futex;
use grade::{CallersMutex, ConditionVariable};
use std::sync::atomic::{AtomicU32, Ordering::*};

pub struct Solution {
    waiters: AtomicU32,
}

impl ConditionVariable for Solution {
    fn new() -> Self {
        Self {
            waiters: AtomicU32::new(0),
        }
    }

    fn wait(&self, mutex: &CallersMutex) {
        let count = self.waiters.fetch_add(1, SeqCst) + 1;
        mutex.unlock();
        futex::wait(&self.waiters, count);
        mutex.lock();
        self.waiters.fetch_sub(1, SeqCst);
    }

    fn notify_one(&self) {
        if self.waiters.load(SeqCst) > 0 {
            futex::wake_one(&self.waiters);
        }
    }

    fn notify_all(&self) {
        if self.waiters.load(SeqCst) > 0 {
            futex::wake_all(&self.waiters);
        }
    }
}
