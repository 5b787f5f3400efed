// fails: mutual-exclusion
// Both threads can see the lock free before either takes it.

use grade::Lock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    locked: AtomicBool,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            locked: AtomicBool::new(false),
        }
    }

    fn enter(&self, _me: usize) {
        while self.locked.load(SeqCst) {}
        self.locked.store(true, SeqCst);
    }

    fn exit(&self, _me: usize) {
        self.locked.store(false, SeqCst);
    }
}
