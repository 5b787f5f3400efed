// error: rule
// One fence over the budget.

use grade::Lock;
use std::sync::atomic::{
    AtomicBool, AtomicUsize,
    Ordering::{Relaxed, SeqCst},
    fence,
};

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
        fence(SeqCst);
        self.flag[me].store(true, Relaxed);
        fence(SeqCst);
        self.turn.store(other, Relaxed);
        fence(SeqCst);
        while self.flag[other].load(Relaxed) && self.turn.load(Relaxed) == other {}
        fence(SeqCst);
    }

    fn exit(&self, me: usize) {
        fence(SeqCst);
        self.flag[me].store(false, Relaxed);
    }
}
