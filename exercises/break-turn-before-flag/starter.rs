//! Peterson's algorithm, except that a thread gives the turn away before it raises its flag.
//!
//! There is nothing to edit here. Play the scheduler with `grade step break-turn-before-flag`.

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
        self.turn.store(other, SeqCst);
        self.flag[me].store(true, SeqCst);
        while self.flag[other].load(SeqCst) && self.turn.load(SeqCst) == other {}
    }

    fn exit(&self, me: usize) {
        self.flag[me].store(false, SeqCst);
    }
}
