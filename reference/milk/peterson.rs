// The shopping is a critical section under Peterson's lock.

use grade::{Fridge, Roommates};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    note: [AtomicBool; 2],
    turn: AtomicUsize,
}

impl Roommates for Solution {
    fn new() -> Self {
        Self {
            note: [AtomicBool::new(false), AtomicBool::new(false)],
            turn: AtomicUsize::new(0),
        }
    }

    fn come_home(&self, me: usize, fridge: &Fridge) {
        let other = 1 - me;
        self.note[me].store(true, SeqCst);
        self.turn.store(other, SeqCst);
        while self.note[other].load(SeqCst) && self.turn.load(SeqCst) == other {}
        if !fridge.has_milk() {
            fridge.buy_milk();
        }
        self.note[me].store(false, SeqCst);
    }
}
