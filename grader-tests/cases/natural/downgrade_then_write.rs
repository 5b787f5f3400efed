// Wrong: it asks to write again while it still holds the downgraded guard.

use grade::Counter;
use std::sync::{RwLock, RwLockWriteGuard};

pub struct Solution {
    count: RwLock<i64>,
}

impl Solution {
    fn add(&self, amount: i64) {
        let seen = RwLockWriteGuard::downgrade(self.count.write().unwrap());
        *self.count.write().unwrap() = *seen + amount;
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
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
        *self.count.read().unwrap()
    }
}
