// fails: memory-ordering
// The second holder can read an old count.

use grade::Counter;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

pub struct Solution {
    count: AtomicI64,
    locked: AtomicBool,
}

impl Solution {
    fn add(&self, amount: i64) {
        while self.locked.swap(true, Relaxed) {}
        let register = self.count.load(Relaxed);
        self.count.store(register + amount, Relaxed);
        self.locked.store(false, Relaxed);
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            count: AtomicI64::new(initial),
            locked: AtomicBool::new(false),
        }
    }

    fn increment(&self) {
        self.add(1);
    }

    fn decrement(&self) {
        self.add(-1);
    }

    fn value(&self) -> i64 {
        self.count.load(Relaxed)
    }
}
