//! A spinlock from test-and-set: `swap` tests the variable and sets it in one step.
//!
//! There is nothing to edit here. Play the scheduler with `grade step break-test-and-set`.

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
        while self.locked.swap(true, SeqCst) {}
    }

    fn exit(&self, _me: usize) {
        self.locked.store(false, SeqCst);
    }
}
