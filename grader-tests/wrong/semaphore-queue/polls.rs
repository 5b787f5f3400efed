// fails: no-busy-waiting, starvation-freedom
// It looks again and again instead of sleeping.

use grade::CountingSemaphore;
use grade::sync::Guard;

pub struct Solution {
    free: Guard<usize>,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            free: Guard::new(permits),
        }
    }

    fn wait(&self, _me: usize) {
        loop {
            let mut free = self.free.lock();
            if *free > 0 {
                *free -= 1;
                return;
            }
        }
    }

    fn signal(&self, _me: usize) {
        *self.free.lock() += 1;
    }
}
