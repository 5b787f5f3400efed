// Wrong: `decrement` goes on for as long as it gets the lock.

use grade::Counter;
use std::sync::Mutex;

pub struct Solution {
    count: Mutex<i64>,
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            count: Mutex::new(initial),
        }
    }

    fn increment(&self) {
        *self.count.lock().unwrap() += 1;
    }

    fn decrement(&self) {
        while let Ok(mut count) = self.count.lock() {
            *count -= 1;
        }
    }

    fn value(&self) -> i64 {
        *self.count.lock().unwrap()
    }
}
