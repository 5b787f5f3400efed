// A short spinlock makes the test and the decrement indivisible.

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
        loop {
            while self.locked.swap(true, SeqCst) {}
            let free = self.value.load(SeqCst);
            if free > 0 {
                self.value.fetch_sub(1, SeqCst);
            }
            self.locked.store(false, SeqCst);
            if free > 0 {
                return;
            }
        }
    }

    fn signal(&self, _me: usize) {
        self.value.fetch_add(1, SeqCst);
    }
}
