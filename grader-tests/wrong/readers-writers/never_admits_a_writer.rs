// fails: progress
// Safe, and readers overlap, because no writer ever gets in.

use grade::ReadersWriters;
use grade::sync::Semaphore;

pub struct Solution {
    never: Semaphore,
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            never: Semaphore::new(0),
        }
    }

    fn start_read(&self, _me: usize) {}

    fn end_read(&self, _me: usize) {}

    fn start_write(&self, _me: usize) {
        self.never.wait();
    }

    fn end_write(&self, _me: usize) {}
}
