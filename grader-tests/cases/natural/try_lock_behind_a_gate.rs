// Right: the semaphore orders each unlock before the next `try_write`, which therefore succeeds.

use grade::Counter;
use grade::sync::Semaphore;
use std::sync::RwLock;

pub struct Solution {
    gate: Semaphore,
    count: RwLock<i64>,
}

impl Solution {
    fn add(&self, amount: i64) {
        self.gate.wait();
        *self.count.try_write().unwrap() += amount;
        self.gate.signal();
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            gate: Semaphore::new(1),
            count: RwLock::new(initial),
        }
    }

    fn increment(&self) {
        self.add(1);
    }

    fn decrement(&self) {
        self.add(-1);
    }

    fn value(&self) -> i64 {
        self.gate.wait();
        let count = *self.count.try_read().unwrap();
        self.gate.signal();
        count
    }
}
