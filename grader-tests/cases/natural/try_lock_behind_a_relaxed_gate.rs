// Wrong: the relaxed flag does not order an unlock before the next `try_lock`, so a change can be dropped.

use grade::Counter;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Solution {
    gate: AtomicBool,
    count: Mutex<i64>,
}

impl Solution {
    fn add(&self, amount: i64) {
        while self.gate.swap(true, Relaxed) {}
        if let Ok(mut count) = self.count.try_lock() {
            *count += amount;
        }
        self.gate.store(false, Relaxed);
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            gate: AtomicBool::new(false),
            count: Mutex::new(initial),
        }
    }

    fn increment(&self) {
        self.add(1);
    }

    fn decrement(&self) {
        self.add(-1);
    }

    fn value(&self) -> i64 {
        while self.gate.swap(true, Relaxed) {}
        let count = *self.count.lock().unwrap();
        self.gate.store(false, Relaxed);
        count
    }
}
