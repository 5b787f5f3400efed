// fails: mutual-exclusion
// It tries again after success, and enters after failure.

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
        while self
            .locked
            .compare_exchange(false, true, SeqCst, SeqCst)
            .is_ok()
        {}
    }

    fn exit(&self, _me: usize) {
        self.locked.store(false, SeqCst);
    }
}
