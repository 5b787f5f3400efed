// fails: concurrency
// A lock, whatever the number of permits.

use grade::CountingSemaphore;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    locked: AtomicBool,
}

impl CountingSemaphore for Solution {
    fn new(_permits: usize, _threads: usize) -> Self {
        Self {
            locked: AtomicBool::new(false),
        }
    }

    fn wait(&self, _me: usize) {
        while self.locked.swap(true, SeqCst) {}
    }

    fn signal(&self, _me: usize) {
        self.locked.store(false, SeqCst);
    }
}
