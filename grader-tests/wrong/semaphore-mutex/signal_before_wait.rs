// fails: mutual-exclusion
// The two operations are swapped.

use grade::Lock;
use grade::sync::Semaphore;

pub struct Solution {
    mutex: Semaphore,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            mutex: Semaphore::new(1),
        }
    }

    fn enter(&self, _me: usize) {
        self.mutex.signal();
    }

    fn exit(&self, _me: usize) {
        self.mutex.wait();
    }
}
