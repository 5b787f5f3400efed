// Doran and Thomas's form: a thread gives way at most once, so the outer loop is not needed.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    wants: [AtomicBool; 2],
    turn: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            wants: [AtomicBool::new(false), AtomicBool::new(false)],
            turn: AtomicUsize::new(0),
        }
    }

    fn enter(&self, me: usize) {
        let other = 1 - me;
        self.wants[me].store(true, SeqCst);
        if self.wants[other].load(SeqCst) {
            if self.turn.load(SeqCst) != me {
                self.wants[me].store(false, SeqCst);
                while self.turn.load(SeqCst) != me {}
                self.wants[me].store(true, SeqCst);
            }
            while self.wants[other].load(SeqCst) {}
        }
    }

    fn exit(&self, me: usize) {
        self.wants[me].store(false, SeqCst);
        self.turn.store(1 - me, SeqCst);
    }
}
