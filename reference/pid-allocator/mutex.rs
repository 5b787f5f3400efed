// The next id lives in a mutex.

use grade::PidAllocator;
use std::sync::Mutex;

pub struct Solution {
    next: Mutex<u32>,
}

impl PidAllocator for Solution {
    fn new(first: u32) -> Self {
        Self {
            next: Mutex::new(first),
        }
    }

    fn allocate(&self) -> u32 {
        let mut next = self.next.lock().unwrap();
        *next += 1;
        *next - 1
    }
}
