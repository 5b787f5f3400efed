// A shared counter. The task and its rules are in README.md.

use grade::Counter;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};

pub struct Solution {
    count: AtomicI64,
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            count: AtomicI64::new(initial),
        }
    }

    fn increment(&self) {
        let register = self.count.load(SeqCst);
        self.count.store(register + 1, SeqCst);
    }

    fn decrement(&self) {
        let register = self.count.load(SeqCst);
        self.count.store(register - 1, SeqCst);
    }

    fn value(&self) -> i64 {
        self.count.load(SeqCst)
    }
}
