// Right: a waiter reads the sequence and counts itself while it holds the mutex, so a later notifier sees it.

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
        let seen = self.sequence.load(SeqCst);
        self.waiters.fetch_add(1, SeqCst);
        mutex.unlock();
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
