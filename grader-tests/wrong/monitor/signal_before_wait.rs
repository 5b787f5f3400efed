// fails: progress
// The mutex is dropped between the test and the wait, and a notification in that gap is lost.

use grade::ResourceAllocator;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    free: Mutex<usize>,
    returned: Condvar,
}

impl ResourceAllocator for Solution {
    fn new(units: usize) -> Self {
        Self {
            free: Mutex::new(units),
            returned: Condvar::new(),
        }
    }

    fn acquire(&self, amount: usize) {
        loop {
            let mut free = self.free.lock().unwrap();
            if *free >= amount {
                *free -= amount;
                return;
            }
            drop(free);
            drop(self.returned.wait(self.free.lock().unwrap()).unwrap());
        }
    }

    fn release(&self, amount: usize) {
        *self.free.lock().unwrap() += amount;
        self.returned.notify_all();
    }
}
