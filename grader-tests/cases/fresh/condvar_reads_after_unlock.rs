// Wrong: the waiter unlocks, a producer adds and notifies, and the waiter then reads the new sequence and sleeps on it.

use grade::sync::futex;
use grade::{CallersMutex, ConditionVariable};
use std::sync::atomic::{AtomicU32, Ordering::*};

pub struct Solution {
    sequence: AtomicU32,
    waiters: AtomicU32,
}

impl ConditionVariable for Solution {
    fn new() -> Self {
        Self {
            sequence: AtomicU32::new(0),
            waiters: AtomicU32::new(0),
        }
    }

    fn wait(&self, mutex: &CallersMutex) {
        self.waiters.fetch_add(1, SeqCst);
        mutex.unlock();
        let seen = self.sequence.load(SeqCst);
        futex::wait(&self.sequence, seen);
        self.waiters.fetch_sub(1, SeqCst);
        mutex.lock();
    }

    fn notify_one(&self) {
        self.sequence.fetch_add(1, SeqCst);
        if self.waiters.load(SeqCst) > 0 {
            futex::wake_one(&self.sequence);
        }
    }

    fn notify_all(&self) {
        self.sequence.fetch_add(1, SeqCst);
        if self.waiters.load(SeqCst) > 0 {
            futex::wake_all(&self.sequence);
        }
    }
}
