// Two full fences keep the threads apart, and two weaker ones carry the data.

use grade::Lock;
use std::sync::atomic::{
    AtomicBool, AtomicUsize,
    Ordering::{Acquire, Relaxed, Release, SeqCst},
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
        self.flag[me].store(true, Relaxed);
        fence(SeqCst);
        self.turn.store(other, Relaxed);
        fence(SeqCst);
        while self.flag[other].load(Relaxed) && self.turn.load(Relaxed) == other {}
        fence(Acquire);
    }

    fn exit(&self, me: usize) {
        fence(Release);
        self.flag[me].store(false, Relaxed);
    }
}
