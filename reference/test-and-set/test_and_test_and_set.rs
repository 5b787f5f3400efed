// Spins on a load, which does not take the cache line from the holder.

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
        loop {
            while self.locked.load(SeqCst) {}
            if !self.locked.swap(true, SeqCst) {
                return;
            }
        }
    }

    fn exit(&self, _me: usize) {
        self.locked.store(false, SeqCst);
    }
}
