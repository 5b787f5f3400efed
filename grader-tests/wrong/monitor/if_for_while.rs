// fails: mutual-exclusion
// Being woken does not mean that the units are free.

use grade::ResourceAllocator;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    free: Mutex<isize>,
    returned: Condvar,
}

impl ResourceAllocator for Solution {
    fn new(units: usize) -> Self {
        Self {
            free: Mutex::new(units as isize),
            returned: Condvar::new(),
        }
    }

    fn acquire(&self, amount: usize) {
        let mut free = self.free.lock().unwrap();
        if *free < (amount as isize) {
            free = self.returned.wait(free).unwrap();
        }
        *free -= amount as isize;
    }

    fn release(&self, amount: usize) {
        *self.free.lock().unwrap() += amount as isize;
        self.returned.notify_all();
    }
}
