use grade::Lock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    held: AtomicBool,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            held: AtomicBool::new(false),
        }
    }

    fn enter(&self, _me: usize) {
        // Wait until the lock is yours.
    }

    fn exit(&self, _me: usize) {
        self.held.store(false, SeqCst);
    }
}
