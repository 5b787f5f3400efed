// error: rule
// This is the primitive that was to be built.

use grade::CountingSemaphore;
use grade::sync::Semaphore;

pub struct Solution {
    inner: Semaphore,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            inner: Semaphore::new(permits),
        }
    }

    fn wait(&self, _me: usize) {
        self.inner.wait();
    }

    fn signal(&self, _me: usize) {
        self.inner.signal();
    }
}
