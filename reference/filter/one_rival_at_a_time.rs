// Waits for each rival in turn, and numbers the levels from 0.

use grade::Lock;
use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    level: Vec<AtomicI32>,
    last: Vec<AtomicUsize>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            level: (0..threads).map(|_| AtomicI32::new(-1)).collect(),
            last: (0..threads).map(|_| AtomicUsize::new(0)).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let n = self.level.len();
        for level in 0..n - 1 {
            self.level[me].store(level as i32, SeqCst);
            self.last[level].store(me, SeqCst);
            for rival in (0..n).filter(|&k| k != me) {
                while self.level[rival].load(SeqCst) >= level as i32
                    && self.last[level].load(SeqCst) == me
                {}
            }
        }
    }

    fn exit(&self, me: usize) {
        self.level[me].store(-1, SeqCst);
    }
}
