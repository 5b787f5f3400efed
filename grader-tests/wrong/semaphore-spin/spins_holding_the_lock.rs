// fails: progress
// `signal` needs the spinlock that the waiter holds.

use grade::CountingSemaphore;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    value: AtomicUsize,
    locked: AtomicBool,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            value: AtomicUsize::new(permits),
            locked: AtomicBool::new(false),
        }
    }

    fn wait(&self, _me: usize) {
        while self.locked.swap(true, SeqCst) {}
        while self.value.load(SeqCst) == 0 {}
        self.value.fetch_sub(1, SeqCst);
        self.locked.store(false, SeqCst);
    }

    fn signal(&self, _me: usize) {
        while self.locked.swap(true, SeqCst) {}
        self.value.fetch_add(1, SeqCst);
        self.locked.store(false, SeqCst);
    }
}
