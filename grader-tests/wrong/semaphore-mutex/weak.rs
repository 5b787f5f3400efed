// fails: starvation-freedom
// Two threads can wake each other for ever while a third sleeps.

use grade::Lock;
use grade::sync::Semaphore;

pub struct Solution {
    mutex: Semaphore,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            mutex: Semaphore::weak(1),
        }
    }

    fn enter(&self, _me: usize) {
        self.mutex.wait();
    }

    fn exit(&self, _me: usize) {
        self.mutex.signal();
    }
}
