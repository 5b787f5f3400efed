//! Strict alternation: the threads take turns, and each hands the turn over as it leaves.
//!
//! There is nothing to edit here. Play the scheduler with `grade step break-alternation`.

use grade::Lock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    turn: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            turn: AtomicUsize::new(0),
        }
    }

    fn enter(&self, me: usize) {
        let other = 1 - me;
        while self.turn.load(SeqCst) == other {}
    }

    fn exit(&self, me: usize) {
        self.turn.store(1 - me, SeqCst);
    }
}
