//! A lock that is one variable: wait until it is free, and then take it.
//!
//! There is nothing to edit here. Play the scheduler with `grade step break-lock-variable`.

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
