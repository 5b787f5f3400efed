// Right: no writer gets in between a write and the read that it is downgraded to.

use grade::Counter;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::sync::{RwLock, RwLockWriteGuard};

pub struct Solution {
    count: RwLock<i64>,
    copy: AtomicI64,
}

impl Solution {
    fn add(&self, amount: i64) {
        let mut count = self.count.write().unwrap();
        *count += amount;
        let count = RwLockWriteGuard::downgrade(count);
        self.copy.store(*count, SeqCst);
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            count: RwLock::new(initial),
            copy: AtomicI64::new(initial),
        }
    }

    fn increment(&self) {
        self.add(1);
    }

    fn decrement(&self) {
        self.add(-1);
    }

    fn value(&self) -> i64 {
        self.copy.load(SeqCst)
    }
}
