// Too much milk. The task and its rules are in README.md.

use grade::{Fridge, Roommates};
#[allow(unused_imports)]
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    // Your notes go here.
}

impl Roommates for Solution {
    fn new() -> Self {
        Self {}
    }

    fn come_home(&self, _me: usize, fridge: &Fridge) {
        if !fridge.has_milk() {
            fridge.buy_milk();
        }
    }
}
