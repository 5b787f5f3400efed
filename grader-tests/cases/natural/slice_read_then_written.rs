// Wrong: the mutex around the slice is unlocked between the read and the write.

use grade::Counter;
use std::sync::{Arc, Mutex};

pub struct Solution {
    count: Arc<Mutex<[i64]>>,
}

impl Solution {
    fn add(&self, amount: i64) {
        let old = self.count.lock().unwrap()[0];
        self.count.lock().unwrap()[0] = old + amount;
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            count: Arc::new(Mutex::new([initial])),
        }
    }

    fn increment(&self) {
        self.add(1);
    }

    fn decrement(&self) {
        self.add(-1);
    }

    fn value(&self) -> i64 {
        self.count.lock().unwrap()[0]
    }
}
