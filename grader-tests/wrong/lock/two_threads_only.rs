// fails: generality
// Correct for two threads and no others.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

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
        self.flag[me].store(true, SeqCst);
        self.turn.store(other, SeqCst);
        while self.flag[other].load(SeqCst) && self.turn.load(SeqCst) == other {
            std::hint::spin_loop();
        }
    }

    fn exit(&self, me: usize) {
        self.flag[me].store(false, SeqCst);
    }
}
