// Dekker, as most textbooks give it.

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
        while self.flag[other].load(SeqCst) {
            if self.turn.load(SeqCst) == other {
                self.flag[me].store(false, SeqCst);
                while self.turn.load(SeqCst) == other {}
                self.flag[me].store(true, SeqCst);
            }
        }
    }

    fn exit(&self, me: usize) {
        self.turn.store(1 - me, SeqCst);
        self.flag[me].store(false, SeqCst);
    }
}
