//! Peterson's lock, whose waiter raises its flag again in every round but the 30,000th.
use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

#[derive(Default)]
pub struct Solution {
    flag: [AtomicBool; 2],
    turn: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self::default()
    }

    fn enter(&self, me: usize) {
        let other = 1 - me;
        self.flag[me].store(true, SeqCst);
        self.turn.store(other, SeqCst);
        let mut round = 0usize;
        while self.flag[other].load(SeqCst) && self.turn.load(SeqCst) == other {
            round += 1;
            self.flag[me].store(round != 30_000, SeqCst);
        }
    }

    fn exit(&self, me: usize) {
        self.flag[me].store(false, SeqCst);
    }
}
