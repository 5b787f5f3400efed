// A spinlock from test-and-set. The task and its rules are in README.md.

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
