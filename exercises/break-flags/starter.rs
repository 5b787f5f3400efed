//! A flag for each thread: raise your own, and then wait until the other's is down.
//!
//! There is nothing to edit here. Play the scheduler with `grade step break-flags`.

use grade::Lock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    flag: [AtomicBool; 2],
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            flag: [AtomicBool::new(false), AtomicBool::new(false)],
        }
    }

    fn enter(&self, me: usize) {
        let other = 1 - me;
        self.flag[me].store(true, SeqCst);
        while self.flag[other].load(SeqCst) {}
    }

    fn exit(&self, me: usize) {
        self.flag[me].store(false, SeqCst);
    }
}
