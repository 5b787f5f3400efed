// Only the holder writes `serving`, so a load and a store are enough there.

use grade::Lock;
use std::sync::atomic::{
    AtomicU32,
    Ordering::{Acquire, Relaxed, Release},
};

pub struct Solution {
    next: AtomicU32,
    serving: AtomicU32,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            next: AtomicU32::new(0),
            serving: AtomicU32::new(0),
        }
    }

    fn enter(&self, _me: usize) {
        let mine = self.next.fetch_add(1, Relaxed);
        while self.serving.load(Acquire) != mine {}
    }

    fn exit(&self, _me: usize) {
        let mine = self.serving.load(Relaxed);
        self.serving.store(mine.wrapping_add(1), Release);
    }
}
