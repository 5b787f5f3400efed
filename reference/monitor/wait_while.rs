// The same with `wait_while`, counting the units in use.

use grade::ResourceAllocator;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    units: usize,
    used: Mutex<usize>,
    returned: Condvar,
}

impl ResourceAllocator for Solution {
    fn new(units: usize) -> Self {
        Self {
            units,
            used: Mutex::new(0),
            returned: Condvar::new(),
        }
    }

    fn acquire(&self, amount: usize) {
        let used = self.used.lock().unwrap();
        let mut used = self
            .returned
            .wait_while(used, |used| *used + amount > self.units)
            .unwrap();
        *used += amount;
    }

    fn release(&self, amount: usize) {
        let mut used = self.used.lock().unwrap();
        *used -= amount;
        self.returned.notify_all();
    }
}
