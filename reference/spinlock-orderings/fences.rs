// Relaxed accesses and fences.

use grade::Lock;
use std::sync::atomic::{
    AtomicBool,
    Ordering::{Acquire, Relaxed, Release},
    fence,
};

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
            .compare_exchange_weak(false, true, Relaxed, Relaxed)
            .is_err()
        {}
        fence(Acquire);
    }

    fn exit(&self, _me: usize) {
        fence(Release);
        self.locked.store(false, Relaxed);
    }
}
