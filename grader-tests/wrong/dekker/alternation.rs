// fails: no-blocking-in-remainder
// The first attempt: strict turns.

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
