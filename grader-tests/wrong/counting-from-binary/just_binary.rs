// fails: concurrency
// One permit, whatever was asked for.

use grade::CountingSemaphore;
use grade::sync::BinarySemaphore;

pub struct Solution {
    mutex: BinarySemaphore,
}

impl CountingSemaphore for Solution {
    fn new(_permits: usize, _threads: usize) -> Self {
        Self {
            mutex: BinarySemaphore::new(1),
        }
    }

    fn wait(&self, _me: usize) {
        self.mutex.wait();
    }

    fn signal(&self, _me: usize) {
        self.mutex.signal();
    }
}
