// fails: mutual-exclusion
// One weak exchange, whose failure is not retried.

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
        let _ = self
            .locked
            .compare_exchange_weak(false, true, SeqCst, SeqCst);
    }

    fn exit(&self, _me: usize) {
        self.locked.store(false, SeqCst);
    }
}
