// error: rule
// A note cannot be read and written in one step.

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
        if !self.note.swap(true, SeqCst) {
            fridge.buy_milk();
        }
    }
}
