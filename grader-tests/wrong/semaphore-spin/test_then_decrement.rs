// fails: mutual-exclusion
// Two threads take the last permit.

use grade::CountingSemaphore;
use std::sync::atomic::{AtomicIsize, Ordering::SeqCst};

pub struct Solution {
    value: AtomicIsize,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            value: AtomicIsize::new(permits as isize),
        }
    }

    fn wait(&self, _me: usize) {
        while self.value.load(SeqCst) <= 0 {}
        self.value.fetch_sub(1, SeqCst);
    }

    fn signal(&self, _me: usize) {
        self.value.fetch_add(1, SeqCst);
    }
}
