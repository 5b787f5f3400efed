// fails: results
// Both can look before either leaves the note, and both buy.

use grade::{Fridge, Roommates};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    note: AtomicBool,
}

impl Roommates for Solution {
    fn new() -> Self {
        Self {
            note: AtomicBool::new(false),
        }
    }

    fn come_home(&self, _me: usize, fridge: &Fridge) {
        if !fridge.has_milk() && !self.note.load(SeqCst) {
            self.note.store(true, SeqCst);
            fridge.buy_milk();
            self.note.store(false, SeqCst);
        }
    }
}
