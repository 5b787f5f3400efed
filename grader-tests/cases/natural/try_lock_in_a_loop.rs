// Right: a `try_lock` that sees an old state only tries again.

use grade::Counter;
use std::sync::Mutex;

pub struct Solution {
    count: Mutex<i64>,
}

impl Solution {
    fn add(&self, amount: i64) {
        loop {
            if let Ok(mut count) = self.count.try_lock() {
                *count += amount;
                return;
            }
            std::thread::yield_now();
        }
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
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
        *self.count.lock().unwrap()
    }
}
