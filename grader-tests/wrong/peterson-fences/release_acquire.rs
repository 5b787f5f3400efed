// error: rule
// The accesses must be relaxed.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::*};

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
        self.flag[me].store(true, Release);
        self.turn.store(other, Release);
        while self.flag[other].load(Acquire) && self.turn.load(Acquire) == other {}
    }

    fn exit(&self, me: usize) {
        self.flag[me].store(false, Release);
    }
}
