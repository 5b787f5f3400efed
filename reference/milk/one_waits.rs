// Roommate 0 waits for the other note to go. Roommate 1 gives up on seeing a note.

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
        if me == 0 {
            while self.note[1].load(SeqCst) {}
            if !fridge.has_milk() {
                fridge.buy_milk();
            }
        } else if !self.note[0].load(SeqCst) && !fridge.has_milk() {
            fridge.buy_milk();
        }
        self.note[me].store(false, SeqCst);
    }
}
