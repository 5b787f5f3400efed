// fails: no-busy-waiting
// It looks again and again instead of sleeping.

use grade::ResourceAllocator;
use std::sync::Mutex;

pub struct Solution {
    free: Mutex<usize>,
}

impl ResourceAllocator for Solution {
    fn new(units: usize) -> Self {
        Self {
            free: Mutex::new(units),
        }
    }

    fn acquire(&self, amount: usize) {
        loop {
            let mut free = self.free.lock().unwrap();
            if *free >= amount {
                *free -= amount;
                return;
            }
        }
    }

    fn release(&self, amount: usize) {
        *self.free.lock().unwrap() += amount;
    }
}
