// fails: progress
// Each waits for the note of the other to go.

use grade::{Fridge, Roommates};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    note: [AtomicBool; 2],
}

impl Roommates for Solution {
    fn new() -> Self {
        Self {
            note: [AtomicBool::new(false), AtomicBool::new(false)],
        }
    }

    fn come_home(&self, me: usize, fridge: &Fridge) {
        self.note[me].store(true, SeqCst);
        while self.note[1 - me].load(SeqCst) {}
        if !fridge.has_milk() {
            fridge.buy_milk();
        }
        self.note[me].store(false, SeqCst);
    }
}
