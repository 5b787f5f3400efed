// Orderings for a spinlock. The task and its rules are in README.md.

use grade::Lock;
#[allow(unused_imports)]
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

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
        while self.locked.swap(true, Relaxed) {
            std::hint::spin_loop();
        }
    }

    fn exit(&self, _me: usize) {
        self.locked.store(false, Relaxed);
    }
}
