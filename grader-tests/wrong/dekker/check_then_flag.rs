// fails: mutual-exclusion
// The second attempt: look, then raise the flag.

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
        while self.flag[other].load(SeqCst) {}
        self.flag[me].store(true, SeqCst);
    }

    fn exit(&self, me: usize) {
        self.flag[me].store(false, SeqCst);
    }
}
