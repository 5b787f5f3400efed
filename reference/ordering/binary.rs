// One signal fits in a binary semaphore.

use grade::InOrder;
use grade::sync::BinarySemaphore;

pub struct Solution {
    done: BinarySemaphore,
}

impl InOrder for Solution {
    fn new() -> Self {
        Self {
            done: BinarySemaphore::new(0),
        }
    }

    fn after_s1(&self) {
        self.done.up();
    }

    fn before_s2(&self) {
        self.done.down();
    }
}
