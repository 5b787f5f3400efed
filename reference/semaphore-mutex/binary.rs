// A binary semaphore, in the words of other courses.

use grade::Lock;
use grade::sync::BinarySemaphore;

pub struct Solution {
    mutex: BinarySemaphore,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            mutex: BinarySemaphore::new(1),
        }
    }

    fn enter(&self, _me: usize) {
        self.mutex.down();
    }

    fn exit(&self, _me: usize) {
        self.mutex.up();
    }
}
