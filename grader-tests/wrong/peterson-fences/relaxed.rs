// fails: memory-ordering
// Both flags can still be in store buffers.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub struct Solution {
    flag: [AtomicBool; 2],
    turn: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            flag: [AtomicBool::new(false), AtomicBool::new(false)],
            turn: AtomicUsize::new(0),
        }
    }

    fn enter(&self, me: usize) {
        let other = 1 - me;
        self.flag[me].store(true, Relaxed);
        self.turn.store(other, Relaxed);
        while self.flag[other].load(Relaxed) && self.turn.load(Relaxed) == other {}
    }

    fn exit(&self, me: usize) {
        self.flag[me].store(false, Relaxed);
    }
}
